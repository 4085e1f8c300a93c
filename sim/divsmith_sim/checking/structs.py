"""The tools see each field of a struct as a plain port. The user knows it by a dotted name."""

from collections.abc import Mapping
from dataclasses import replace

from divsmith import UsageError
from divsmith_host.sources import Module

from ..contract.ports import tie_bits
from ..dut import Pin
from ..infer import Overrides
from ..infer.ports.user_ports import user_pin
from ..simulators import Interface
from ..simulators.compiling import Compiled


def dotted_names(module: Module, wrapper: Module) -> dict[str, str]:
    """The user's name for each port of the wrapper that is a field, such as `req.valid`."""
    whole_ports = {port.name for port in module.ports}
    return {
        port.name: port.source_name
        for port in wrapper.ports
        if "." in port.source_name and port.source_name not in whole_ports
    }


def with_port_names(compiled: Compiled, names: Mapping[str, str]) -> Compiled:
    inputs, outputs = ({names.get(p, p): side[p] for p in side} for side in compiled.interface)
    return compiled._replace(interface=Interface(inputs, outputs))


def in_terms_of_fields(overrides: Overrides, module: Module, wrapper: Module) -> Overrides:
    """A packed struct is also a vector, as in `--tie req=5` and `--port start=req[2]`."""
    ports, ties = dict(overrides.ports), dict(overrides.ties)
    for struct in module.ports:
        if not (struct.fields and struct.width):
            continue
        fields = _fields(struct.name, wrapper)
        vector = Interface({struct.name: struct.width}, {struct.name: struct.width})
        if struct.name in ties:
            bits = tie_bits(vector, struct.name, ties.pop(struct.name))
            ties = {name: place.read(bits) for name, place in fields.items()} | ties
        for role, text in ports.items():
            if text and text.lstrip("~!").partition("[")[0] == struct.name:
                _, pin = user_pin(vector, role, text)
                assert pin is not None
                part = _part_of_field(pin, fields)
                ports[role] = f"~{part}" if text[0] in "~!" else str(part)
                if part.offset is None and struct.name in overrides.ties:
                    ties.pop(part.port, None)
    return replace(overrides, ports=ports, ties=ties)


def _fields(struct: str, wrapper: Module) -> dict[str, Pin]:
    """The place of each field in the vector. The last field has the lowest bits."""
    fields, offset = {}, 0
    for port in reversed(wrapper.ports):
        if port.width and port.source_name.startswith(f"{struct}."):
            fields[port.source_name] = Pin(struct, port.width, offset)
            offset += port.width
    return fields


def _part_of_field(pin: Pin, fields: Mapping[str, Pin]) -> Pin:
    for name, place in fields.items():
        offset = (pin.offset or 0) - (place.offset or 0)
        if offset >= 0 and offset + pin.width <= place.width:
            return Pin(name, pin.width, None if pin.width == place.width else offset)
    raise UsageError(f"{pin} is not within one field: name one of {', '.join(fields)}")
