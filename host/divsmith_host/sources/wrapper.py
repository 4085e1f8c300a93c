"""Writes a wrapper module around a module that some tools cannot take as their top.

The wrapper sets the parameters. Its names are plain: the escaped port `\\io.a` becomes `io_a`.
It has one port for each element of an unpacked array: `operand[1]` becomes `operand_1`.
"""

import re
from dataclasses import replace
from itertools import product
from pathlib import Path

from divsmith.errors import UsageError
from divsmith.verilog.names import KEYWORDS, MAX_LENGTH

from .module import Module, Port

_SUFFIX = "_wrapper"
_INSTANCE = "wrapped"


def has_plain_name(module: Module) -> bool:
    """Whether the name can stand in a command line or a tool's script as it is."""
    return _is_plain(module.name) and len(module.name) <= MAX_LENGTH


def has_plain_ports(module: Module) -> bool:
    return all(port.name == _plain(port.name) and not port.dimensions for port in module.ports)


def wrapped(module: Module) -> Module:
    ports: list[Port] = []
    body: list[str] = []
    for port in module.ports:
        if port.width is None or (port.dimensions and port.direction == "inout"):
            raise UsageError(
                f"port {port.name} of {module.name} is not a plain vector or an array of them: "
                "write a small wrapper module that has only such ports"
            )
        port = replace(port, name=_plain(port.name))
        if port.dimensions:
            elements, lines = _split_array(port)
            ports += elements
            body += lines
        else:
            ports.append(port)
    _check_unique(module, ports)
    body.append(_instance(module))

    name = _wrapper_name(module)
    header = ",\n".join(f"  {port.direction} wire {_declaration(port)}" for port in ports)
    # A port of an enum type is connected to plain bits.
    lines = ["/* verilator lint_off ENUMVALUE */", f"module {name} (", header, ");"]
    lines += [f"  {line}" for line in body]
    text = "\n".join([*lines, "endmodule", ""])

    has_arrays = any(port.dimensions for port in module.ports)
    path = Path(f"{name}.sv" if has_arrays else f"{name}.v").absolute()
    texts = {**module.texts, path: text}
    return replace(module, name=name, texts=texts, parameters={}, ports=tuple(ports))


def _wrapper_name(module: Module) -> str:
    name = _plain(module.name).replace("$", "_")[: MAX_LENGTH // 2] + _SUFFIX
    # The user may already have a module or a file of that name.
    while any(name == path.stem or name in text for path, text in module.texts.items()):
        name += "_"
    return name


def _split_array(port: Port) -> tuple[list[Port], list[str]]:
    """A port for each element, and the lines that connect them to an array in the wrapper.

    Elements are numbered from 0. `[3:0]` keeps its indices; any other range counts from its left.
    """
    lengths = [abs(left - right) + 1 for left, right in port.dimensions]
    ranges = ""
    for length, (_, right) in zip(lengths, port.dimensions, strict=True):
        ranges += f"[{length - 1}:0]" if right == 0 else f"[0:{length - 1}]"
    kind = "bit" if port.two_state else "wire"  # connected arrays must have equivalent elements
    elements, lines = [], [f"{kind} {_declaration(port)} {ranges};"]
    for indices in product(*map(range, lengths)):
        element = Port(
            "_".join([port.name, *map(str, indices)]), port.direction, port.signed, port.width
        )
        elements.append(element)
        outside = _identifier(element.name)
        inside = _identifier(port.name) + "".join(f"[{index}]" for index in indices)
        if port.direction == "input":
            lines.append(f"assign {inside} = {outside};")
        else:
            lines.append(f"assign {outside} = {inside};")
    return elements, lines


def _check_unique(module: Module, ports: list[Port]) -> None:
    seen = {_INSTANCE, *(_plain(port.name) for port in module.ports if port.dimensions)}
    for port in ports:
        if port.name in seen:
            raise UsageError(
                f"{module.name} needs a wrapper, in which the name {port.name} would be used "
                "twice: rename that port"
            )
        seen.add(port.name)


def _instance(module: Module) -> str:
    words = [_identifier(module.name)]
    if module.parameters:
        settings = (f".{name}({text})" for name, text in module.parameter_literals.items())
        words.append(f"#({', '.join(settings)})")
    connections = ", ".join(
        f".{_identifier(port.name)}({_identifier(_plain(port.name))})" for port in module.ports
    )
    return " ".join([*words, _INSTANCE, f"({connections});"])


def _declaration(port: Port) -> str:
    assert port.width is not None
    sign = "signed " if port.signed else ""
    return f"{sign}[{port.width - 1}:0] {_identifier(port.name)}"


def _identifier(name: str) -> str:
    return name if _is_plain(name) else f"\\{name} "


def _plain(name: str) -> str:
    """The nearest name that needs no escape, unless it is a keyword."""
    name = re.sub(r"[^\w$]+", "_", name.removesuffix("]"), flags=re.ASCII)
    return name if re.match("[A-Za-z_]", name) else f"_{name}"


def _is_plain(name: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII)) and name not in KEYWORDS
