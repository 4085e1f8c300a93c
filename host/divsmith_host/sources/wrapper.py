"""Writes a wrapper module around a module that some tools cannot take as their top.

The wrapper sets the parameters. Its names are plain: the escaped port `\\io.a` becomes `io_a`.
It has one port for each element of an unpacked array, and for each field of a struct or an
interface: `operand[1]` becomes `operand_1`, and `request.valid` becomes `request_valid`.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

from divsmith.errors import UsageError
from divsmith.verilog.names import KEYWORDS, MAX_LENGTH

from .module import Module, Port, is_expression

_SUFFIX = "_wrapper"
INSTANCE = "wrapped"
"""The name of the user's module inside its wrapper."""


def has_plain_name(module: Module) -> bool:
    """Whether the name can stand in a command line or a tool's script as it is."""
    return _is_plain(module.name) and len(module.name) <= MAX_LENGTH


def has_interface(module: Module) -> bool:
    return any(port.direction == "interface" for port in module.ports)


def needs_wrapper(module: Module) -> bool:
    """Whether a simulator could not take the module as its top."""
    if not has_plain_name(module) or has_interface(module):
        return True
    if any(map(is_expression, module.parameters.values())):
        return True
    return any(
        port.name != _plain(port.name) or port.dimensions or port.fields for port in module.ports
    )


def wrapped(module: Module) -> Module:
    body = _Body(module.name)
    connections = [f".{_identifier(port.name)}({body.connect(port)})" for port in module.ports]
    check_unique(module, [*body.signals, *(port.name for port in body.ports)])

    instance = [_identifier(module.name)]
    if module.parameters:
        settings = (f".{name}({text})" for name, text in module.parameter_literals.items())
        instance.append(f"#({', '.join(settings)})")
    instance += [INSTANCE, f"({', '.join(connections)});"]

    name = wrapper_name(module)
    header = ",\n".join(
        f"  {port.direction} wire {_vector_type(port)} {_identifier(port.name)}"
        for port in body.ports
    )
    # A port of an enum type is connected to plain bits.
    lines = ["/* verilator lint_off ENUMVALUE */", f"module {name} (", header, ");"]
    lines += [f"  {line}" for line in [*body.lines, " ".join(instance)]]
    text = "\n".join([*lines, "endmodule", ""])

    is_system_verilog = body.signals or any(map(is_expression, module.parameters.values()))
    path = Path(f"{name}.sv" if is_system_verilog else f"{name}.v").absolute()
    texts = {**module.texts, path: text}
    return replace(module, name=name, texts=texts, parameters={}, ports=tuple(body.ports))


def wrapper_name(module: Module) -> str:
    name = _plain(module.name).replace("$", "_")[: MAX_LENGTH // 2] + _SUFFIX
    # The user may already have a module or a file of that name.
    while any(name == path.stem or name in text for path, text in module.texts.items()):
        name += "2" if module.is_vhdl else "_"  # a VHDL name cannot end in _
    return name


def check_unique(module: Module, names: Iterable[str]) -> None:
    seen = {INSTANCE}
    for name in names:
        if name in seen:
            raise UsageError(
                f"{module.name} needs a wrapper, in which the name {name} would be used "
                "twice: rename that port"
            )
        seen.add(name)


def numbered_indices(left: int, right: int) -> list[tuple[int, int]]:
    """For each element of an array: the number in the name of its port, and its index.

    `[3:0]` keeps its indices. Any other range is numbered from 0, starting at its left bound.
    """
    if right == 0 and left > 0:
        return [(index, index) for index in range(left + 1)]
    step = 1 if left <= right else -1
    return list(enumerate(range(left, right + step, step)))


class _Body:
    """Collects the ports of the wrapper, and the lines that connect them to the module."""

    def __init__(self, module: str) -> None:
        self._module = module
        self.ports: list[Port] = []
        self.signals: list[str] = []
        """The arrays, unpacked structs and interfaces that the wrapper declares."""
        self.lines: list[str] = []

    def connect(self, port: Port) -> str:
        """Add what a port of the module needs, and return the expression to connect it to."""
        port = replace(port, name=_plain(port.name), source_name=port.name)
        if port.width is not None and not port.dimensions:
            return self._add_packed(port)

        signal = _identifier(port.name)
        ranges = "".join(f"[{left}:{right}]" for left, right in port.dimensions)
        self.signals.append(port.name)
        if port.width is not None:
            kind = "bit" if port.two_state else "wire"  # connected arrays need equivalent elements
            self.lines.append(f"{kind} {_vector_type(port)} {signal} {ranges};")
        elif not port.type_name:
            raise self._unsupported(port)
        elif port.direction == "interface":
            pins = [
                f".{_identifier(field.name)}({self._connect_pin(port, field)})"
                for field in port.fields
                if field.is_pin
            ]
            self.lines.append(f"{_identifier(port.type_name)} {signal} ({', '.join(pins)});")
        else:
            self.lines.append(f"{port.type_name} {signal} {ranges};")
        self._assign(port, signal)
        return signal

    def _connect_pin(self, interface: Port, pin: Port) -> str:
        if pin.width is None or pin.dimensions:
            raise self._unsupported(interface.member(pin))
        return self._add_packed(interface.member(pin))

    def _assign(self, port: Port, signal: str) -> None:
        """Connect each packed part of `signal` to ports of the wrapper."""
        if port.direction == "inout":
            raise self._unsupported(port)
        if port.dimensions:
            for element, subscript in _elements(port):
                self._assign(element, signal + subscript)
        elif port.width is not None and port.direction == "input":
            self.lines.append(f"assign {signal} = {self._add_packed(port)};")
        elif port.width is not None:
            self.lines.append(f"assign {self._add_packed(port)} = {signal};")
        elif port.fields:
            for field in port.fields:
                if not field.is_pin:
                    self._assign(port.member(field), f"{signal}.{_identifier(field.name)}")
        else:
            raise self._unsupported(port)

    def _add_packed(self, port: Port) -> str:
        """Add a port for a vector, or for each field of a packed struct. Return their bits."""
        if port.fields:
            parts = [self._add_packed(port.member(field)) for field in port.fields]
            return f"{{{', '.join(parts)}}}"
        name = _plain(port.name)
        self.ports.append(
            Port(name, port.direction, port.signed, port.width, source_name=port.source_name)
        )
        return _identifier(name)

    def _unsupported(self, port: Port) -> UsageError:
        return UsageError(
            f"port {port.source_name} of {self._module} is not a plain vector, or an array, a "
            "named struct or a named interface of them: write a small wrapper module that has "
            "only such ports"
        )


def _elements(array: Port) -> Iterator[tuple[Port, str]]:
    """Each element of an array, with its subscript."""
    for choice in product(*(numbered_indices(*bounds) for bounds in array.dimensions)):
        name = array.name + "".join(f"_{number}" for number, _ in choice)
        subscript = "".join(f"[{index}]" for _, index in choice)
        source_name = array.source_name + subscript
        yield replace(array, name=name, source_name=source_name, dimensions=()), subscript


def _vector_type(port: Port) -> str:
    assert port.width is not None
    sign = "signed " if port.signed else ""
    return f"{sign}[{port.width - 1}:0]"


def _identifier(name: str) -> str:
    return name if _is_plain(name) else f"\\{name} "


def _plain(name: str) -> str:
    """The nearest name that needs no escape, unless it is a keyword."""
    name = re.sub(r"[^\w$]+", "_", name.removesuffix("]"), flags=re.ASCII)
    return name if re.match("[A-Za-z_]", name) else f"_{name}"


def _is_plain(name: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII)) and name not in KEYWORDS
