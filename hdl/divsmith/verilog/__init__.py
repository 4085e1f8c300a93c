"""A design as one flat file of Verilog-2005 or VHDL."""

from .export import describe, to_hdl, to_verilog, to_vhdl
from .instance import instantiation
from .names import default_name
from .ports import Field, Port, ports

__all__ = [
    "Field",
    "Port",
    "default_name",
    "describe",
    "instantiation",
    "ports",
    "to_hdl",
    "to_verilog",
    "to_vhdl",
]
