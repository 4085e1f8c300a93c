"""A design as one flat file of Verilog-2005 or VHDL."""

from .export import describe, to_hdl, to_verilog, to_vhdl
from .names import default_name
from .ports import Field, Port, ports

__all__ = ["Field", "Port", "default_name", "describe", "ports", "to_hdl", "to_verilog", "to_vhdl"]
