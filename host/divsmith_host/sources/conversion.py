"""Turns a module into the plain Verilog that simulators and the prover read."""

from dataclasses import replace

from ..ghdl import vhdl_to_verilog
from .module import Module
from .reader import find_module, module_names, sources_from_text
from .wrapper import needs_wrapper, wrapped


def plain_verilog(module: Module) -> Module:
    """The same logic in Verilog, with plain names, and with a plain vector for each port."""
    if module.is_vhdl:
        module = converted_to_verilog(module)
    if needs_wrapper(module):
        module = wrapped(module)
    return module


def converted_to_verilog(entity: Module) -> Module:
    """What GHDL synthesizes from a VHDL entity, with its generics set."""
    generics = {name: str(value) for name, value in entity.parameters.items()}
    text = vhdl_to_verilog(entity.named_texts, entity.name, generics)
    # GHDL prints the top module last.
    module = find_module(sources_from_text(text, "converted"), module_names(text)[-1])
    # In GHDL's Verilog, every port is unsigned.
    signed = {port.name.lower() for port in entity.ports if port.signed}
    ports = tuple(replace(port, signed=port.name.lower() in signed) for port in module.ports)
    return replace(module, files=entity.files, ports=ports)
