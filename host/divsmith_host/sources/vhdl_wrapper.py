"""Writes a wrapper around a VHDL entity, so that a simulator and synthesis see the same ports.

The wrapper sets the generics. Each of its ports is a `std_logic` or a `std_logic_vector`, and it
has one for each field of a record and each element of an array: `request.valid` becomes
`request_valid`. Only GHDL can compute the sizes, so they are printed by a short simulation first.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from divsmith.errors import UsageError

from ..ghdl import reports_of
from .module import Direction, Module, Port
from .vhdl_declarations import Declaration, Entity, Kind, Types, entities_in
from .vhdl_overloads import NUMERIC
from .vhdl_tokens import Tokens
from .wrapper import INSTANCE, check_unique, numbered_indices, wrapper_name

SIGNAL_PREFIX = "wrapper_"
"""The start of each name that the wrapper declares."""
# For each kind of bit: the conversion from a std_logic, and the conversion to one.
_BITS = {
    Kind.LOGIC: ("{}", "{}"),
    Kind.BIT: ("to_bit({})", "to_stdulogic({})"),
    Kind.BOOLEAN: ("{} = '1'", "'1' when {} else '0'"),
}
_LITERAL = re.compile(r"[\w .,()'=>+-]+", re.ASCII)  # it cannot end the declaration
_MOST_MODES = 16


class UnsupportedPort(UsageError):
    """No `std_logic_vector` can stand for this port."""


def wrapped_entity(module: Module) -> Module:
    """The wrapper, with the width of each port. A wrapper itself is returned as it is."""
    if all(port.width for port in module.ports):
        return module
    files = [Tokens(text) for text in module.texts.values()]
    entity, types = entities_in(files)[module.name.lower()], Types(files)
    name = wrapper_name(module)
    path = Path(f"{name}.vhd").absolute()
    constants = list(_constants(module, entity, types))

    questions: list[str] = []

    def note_question(expression: str) -> int:
        questions.append(expression)
        return 0

    draft = _Body(entity, types, note_question)
    reports = [f'report "{n} " & integer\'image({each});' for n, each in enumerate(questions)]
    process = ["process begin", *reports, "wait;", "end process;"]
    probe = _text(entity, name, [], [*constants, *draft.declarations], process)
    answers = {}
    for report in reports_of({**module.named_texts, path.name: probe}, name):
        if found := re.fullmatch(r"(\d+) (-?\d+)", report):
            answers[questions[int(found[1])]] = int(found[2])

    body = _Body(entity, types, answers.__getitem__)
    check_unique(module, [port.name.lower() for port in body.ports])
    instance = f"{INSTANCE} : entity work.{entity.name}"
    if generics := [f"{each.name} => {each.name}" for each in entity.declarations("generic")]:
        instance += f" generic map ({', '.join(generics)})"
    instance += f" port map ({', '.join(body.connections)});"
    text = _text(
        entity, name, body.ports, [*constants, *body.declarations], [*body.lines, instance]
    )
    texts = {**module.texts, path: text}
    return replace(module, name=name, texts=texts, parameters={}, ports=tuple(body.ports))


def _constants(module: Module, entity: Entity, types: Types) -> Iterable[str]:
    """A constant for each generic, with the user's value or else the default."""
    generics = entity.declarations("generic")
    names = [generic.name for generic in generics]
    given = {name.lower(): str(value) for name, value in module.parameters.items()}
    for name in module.parameters:
        if name.lower() not in map(str.lower, names):
            others = f"the generics {', '.join(names)}" if names else "no generics"
            raise UsageError(f"generic {name} not found: entity {entity.name} has {others}")
    for generic in generics:
        value = generic.default
        if generic.name.lower() in given:
            value = _literal(generic, given[generic.name.lower()], types)
        if not value:
            raise UsageError(
                f"generic {generic.name} of {entity.name} has no default value: "
                f"give --parameter {generic.name}=VALUE"
            )
        yield f"constant {generic.name} : {generic.subtype} := {value};"


def _literal(generic: Declaration, value: str, types: Types) -> str:
    found = types.of(generic.subtype)
    is_of_bits = types.of(found.element).kind in (Kind.LOGIC, Kind.BIT)
    if found.element == "character" or (is_of_bits and re.fullmatch("[01]+", value)):
        return f'"{value}"'
    if found.kind in (Kind.LOGIC, Kind.BIT) and len(value) == 1:
        return f"'{value}'"
    if found.kind is Kind.BOOLEAN and value in ("0", "1"):
        return f"{value} = 1"
    if not _LITERAL.fullmatch(value) or "--" in value:
        raise UsageError(f"generic {generic.name} cannot be {value}: give a VHDL literal or a name")
    return value


def _text(
    entity: Entity, name: str, ports: list[Port], declarations: list[str], statements: list[str]
) -> str:
    lines = [entity.context, "library ieee;", "use ieee.std_logic_1164.all;", f"entity {name} is"]
    if ports:
        lines.append(f"  port ({'; '.join(map(_port_declaration, ports))});")
    lines += ["end;", f"architecture wrapper of {name} is"]
    lines += [f"  {line}" for line in declarations]
    lines.append("begin")
    lines += [f"  {line}" for line in statements]
    return "\n".join([*lines, "end;", ""])


def _port_declaration(port: Port) -> str:
    assert port.width is not None
    mode = "in" if port.direction == "input" else "out"
    if port.width == 1:
        return f"{port.name} : {mode} std_logic"
    return f"{port.name} : {mode} std_logic_vector({port.width - 1} downto 0)"


class _Part(NamedTuple):
    """A port of the entity, or a field or an element of one."""

    name: str
    source_name: str
    direction: Direction
    subtype: str
    signal: str
    """Its name inside the wrapper."""
    sample: str
    """The same, but with the leftmost element of each array: that index needs no simulation."""

    def inner(self, name: str, subtype: str, suffix: str, sample_suffix: str) -> "_Part":
        return self._replace(
            name=f"{self.name}_{name}",
            source_name=self.source_name + suffix,
            subtype=subtype,
            signal=self.signal + suffix,
            sample=self.sample + sample_suffix,
        )


class _Body:
    """The ports of the wrapper, and the lines that connect them to the entity."""

    def __init__(self, entity: Entity, types: Types, value_of: Callable[[str], int]) -> None:
        """`value_of` gives the value of a VHDL expression."""
        self._entity, self._types, self._value_of = entity, types, value_of
        self._subtype_names: dict[str, str] = {}
        self.ports: list[Port] = []
        self.declarations: list[str] = []
        self.lines: list[str] = []
        self.connections: list[str] = []
        for port in entity.declarations("port"):
            name = "_".join(re.findall("[A-Za-z0-9]+", port.name))
            signal = f"{SIGNAL_PREFIX}{name}"
            part = _Part(name, port.name, port.direction, port.subtype, signal, signal)
            if port.direction == "inout":
                raise self._unsupported(part, "is an inout port")
            if types.of(port.subtype).kind is Kind.LOGIC:  # so that a clock has no delta delay
                self._add_port(part, 1)
                self.connections.append(f"{port.name} => {name}")
            else:
                self.declarations.append(f"signal {signal} : {port.subtype};")
                self.connections.append(f"{port.name} => {signal}")
                self._flatten(part)

    def _flatten(self, part: _Part) -> None:
        found = self._types.of(part.subtype)
        if found.kind in _BITS:
            self._add_port(part, 1)
            self.lines.append(_assignment(part, found.kind, part.signal, part.name))
        elif found.kind is Kind.RECORD:
            for field in found.fields:
                suffix = f".{field.name}"
                self._flatten(part.inner(field.name, field.subtype, suffix, suffix))
        elif found.kind is Kind.ARRAY and self._types.of(found.element).kind in _BITS:
            self._add_vector(part, self._types.of(found.element).kind, found.signed)
        elif found.kind is Kind.ARRAY:
            left = self._value_of(f"{part.sample}'left")
            right = self._value_of(f"{part.sample}'right")
            for number, index in numbered_indices(left, right):
                leftmost = f"({part.sample}'left)"
                self._flatten(part.inner(str(number), found.element, f"({index})", leftmost))
        elif found.kind in (Kind.INTEGER, Kind.ENUMERATION):
            self._add_number(part, found.kind)
        else:
            raise self._unsupported(part, f"has the type {part.subtype}")

    def _add_vector(self, part: _Part, element: Kind, signed: bool) -> None:
        width = self._value_of(f"{part.sample}'length")
        if width == 0:
            return
        self._add_port(part, width, signed)
        index = f"{SIGNAL_PREFIX}index"
        outside = f"{part.name}(abs ({index} - {part.signal}'right))" if width > 1 else part.name
        assignment = _assignment(part, element, f"{part.signal}({index})", outside)
        self.lines.append(
            f"{SIGNAL_PREFIX}bits{len(self.lines)} : for {index} in {part.signal}'range generate "
            f"{assignment} end generate;"
        )

    def _add_number(self, part: _Part, kind: Kind) -> None:
        """An integer, or an enumeration by the position of its value."""
        subtype = self._subtype_name(part.subtype)
        low = self._value_of(f"{subtype}'pos({subtype}'low)")
        high = self._value_of(f"{subtype}'pos({subtype}'high)")
        signed = low < 0
        if signed:
            width = max((~low).bit_length(), max(high, 0).bit_length()) + 1
        else:
            width = max(high.bit_length(), 1)
        # A value outside the range would stop the simulator, so the nearest one takes its place.
        # That does no harm to a mode or to the 0 of a `positive`, but it would to other operands.
        missing = 2**width - (high - low + 1)
        if part.direction == "input" and missing > 1 and 2**width > _MOST_MODES:
            raise self._unsupported(part, f"takes {low} to {high}, not all values of {width} bits")
        self._add_port(part, width, signed)

        vector = "signed" if signed else "unsigned"
        if part.direction == "output":
            # GHDL's synthesis fails on the `'pos` of an integer.
            to_integer = "integer" if kind is Kind.INTEGER else f"{subtype}'pos"
            bits = f"{NUMERIC}.to_{vector}({to_integer}({part.signal}), {width})"
            value = f"std_logic_vector({bits})" if width > 1 else f"{bits}(0)"
            self.lines.append(f"{part.name} <= {value};")
            return
        bits = f"({part.name})" if width > 1 else f"'(0 => {part.name})"
        number = f"{NUMERIC}.to_integer({NUMERIC}.{vector}{bits})"
        value = f"{subtype}'val({number})"
        if missing:
            value = (
                f"{subtype}'low when {number} < {low} else "
                f"{subtype}'high when {number} > {high} else {value}"
            )
        self.lines.append(f"{part.signal} <= {value};")

    def _subtype_name(self, subtype: str) -> str:
        if subtype not in self._subtype_names:
            name = self._subtype_names[subtype] = f"{SIGNAL_PREFIX}type{len(self._subtype_names)}"
            self.declarations.append(f"subtype {name} is {subtype};")
        return self._subtype_names[subtype]

    def _add_port(self, part: _Part, width: int, signed: bool = False) -> None:
        port = Port(part.name, part.direction, signed, width, source_name=part.source_name)
        self.ports.append(port)

    def _unsupported(self, part: _Part, reason: str) -> UnsupportedPort:
        return UnsupportedPort(
            f"port {part.source_name} of {self._entity.name} {reason}: write a small wrapper "
            "entity whose ports are std_logic and std_logic_vector inputs and outputs"
        )


def _assignment(part: _Part, kind: Kind, inside: str, outside: str) -> str:
    from_logic, to_logic = _BITS[kind]
    if part.direction == "input":
        return f"{inside} <= {from_logic.format(outside)};"
    return f"{outside} <= {to_logic.format(inside)};"
