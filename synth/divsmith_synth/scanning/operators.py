"""Finds the dividers among the cells of a netlist, and the chains of them that make digits."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from divsmith import Division
from divsmith.terms import MAX_BASE

from ..flow.netlist import Bit, Cell
from .bounds import Bounds, constant_value, is_signed
from .elaboration import Elaborated
from .finding import Finding, Place


class _Operand(NamedTuple):
    bits: tuple[Bit, ...]
    """Without the top bits that are always 0, or that repeat the sign."""
    signed: bool
    """Whether it can be negative."""

    @property
    def constant(self) -> int | None:
        return constant_value(self.bits, self.signed)


@dataclass(eq=False)
class _Divider:
    """The operators that have the same operands."""

    dividend: _Operand
    divisor: _Operand
    rounding: str
    operators: list[tuple[str, Place]] = field(default_factory=list)
    quotient: tuple[Bit, ...] = ()
    remainder: tuple[Bit, ...] = ()

    @property
    def by(self) -> int:
        """The constant divisor, or 0."""
        return self.divisor.constant or 0

    @property
    def is_shift(self) -> bool:
        return self.by > 0 and self.by.bit_count() == 1


class _Link(NamedTuple):
    """A divider in a chain. Its dividend is a part of `number / scale`."""

    divider: _Divider
    number: _Operand
    scale: int


def find_operators(design: Elaborated) -> list[Finding]:
    optimized = _dividers(design, design.module.get("cells", {}), Bounds(design.module))
    dividers = [divider for divider in optimized if not divider.is_shift]
    written = _dividers(design, design.written_divisions, Bounds({}))
    findings = [_finding(divider) for divider in written if divider.is_shift]
    for chain, base, count in _digit_chains(dividers):
        findings.append(_digits_finding(chain, base, count))
        dividers = [each for each in dividers if all(each is not link.divider for link in chain)]
    return [*findings, *map(_finding, dividers)]


def _dividers(design: Elaborated, cells: dict[str, Cell], bounds: Bounds) -> list[_Divider]:
    dividers: dict[object, _Divider] = {}
    for name, cell in cells.items():
        if cell["type"] not in ("$div", "$mod"):
            continue
        dividend, divisor = (_operand(cell, pin, bounds) for pin in "AB")
        if divisor.constant == 0 or None not in (dividend.constant, divisor.constant):
            continue
        operator = design.operator(cell)
        # VHDL's `mod` has the sign of the divisor.
        is_floor = operator == "mod" and (dividend.signed or divisor.signed)
        key = dividend, divisor, "floor" if is_floor else "trunc"
        divider = dividers.setdefault(key, _Divider(*key))
        divider.operators.append((operator, design.place(name, cell)))
        result = tuple(cell["connections"]["Y"])
        if cell["type"] == "$div":
            divider.quotient = max(divider.quotient, result, key=len)
        else:
            divider.remainder = max(divider.remainder, result, key=len)
    return list(dividers.values())


def _operand(cell: Cell, pin: str, bounds: Bounds) -> _Operand:
    bits = cell["connections"][pin]
    if not (is_signed(cell) and bounds.may_be_negative(bits)):
        return _Operand(tuple(bits[: max(bounds.largest(bits).bit_length(), 1)]), signed=False)
    width = len(bits)
    while width > 1 and bits[width - 1] == bits[width - 2]:
        width -= 1
    return _Operand(tuple(bits[:width]), signed=True)


def _finding(divider: _Divider) -> Finding:
    operators = tuple(sorted(set(divider.operators), key=lambda each: (each[1], each[0])))
    _, place = operators[0]
    division, notes = _division(divider), []
    has_signs = divider.dividend.signed and divider.divisor.signed
    if has_signs and division.can_overflow and len(divider.quotient) > division.quotient_width:
        notes.append(
            "your quotient has room for the most negative dividend over -1: if that can occur, "
            "give the replacement one more dividend bit"
        )
    return Finding(
        "shift" if divider.is_shift else "division", place, division, operators, notes=tuple(notes)
    )


def _division(divider: _Divider) -> Division:
    dividend, divisor = divider.dividend, divider.divisor
    options: dict[str, Any] = {"rounding": divider.rounding}
    if not (divider.quotient and divider.remainder):
        options["outputs"] = "quotient" if divider.quotient else "remainder"
    width = len(dividend.bits)
    if divider.by:
        signedness = "signed" if dividend.signed else "unsigned"
        return Division(width=width, by=divider.by, signedness=signedness, **options)

    options |= {"divisor_width": len(divisor.bits), "flags": False}
    if divisor.signed:
        options["signedness"] = "signed"
        if not dividend.signed:
            width += 1
    elif dividend.signed:
        options["signedness"] = "mixed"
    if dividend.constant:
        return Division(numerator=dividend.constant, **options)
    return Division(dividend_width=width, **options)


def _digit_chains(dividers: list[_Divider]) -> Iterator[tuple[list[_Link], int, int]]:
    """Each group that divides one number by powers of one base, with the base and the digits."""
    constants = [each for each in dividers if each.by > 0 and not each.dividend.signed]
    chains = defaultdict(list)
    for divider in constants:
        link = _link(divider, constants)
        chains[link.number].append(link)
    for chain in chains.values():
        base = min(link.divider.by for link in chain)
        powers = [base**exponent for exponent in range(len(chain[0].number.bits) + 1)]
        weights = [link.scale * link.divider.by for link in chain]
        has_remainder = any(link.divider.remainder for link in chain)
        if len(chain) > 1 and has_remainder and base <= MAX_BASE and set(weights) <= set(powers):
            yield chain, base, powers.index(max(weights))


def _link(divider: _Divider, dividers: list[_Divider]) -> _Link:
    """Follow the dividend back through the results of other dividers."""
    number, scale, others = divider.dividend, 1, [each for each in dividers if each is not divider]
    while source := next((each for each in others if _gives(each, number)), None):
        others.remove(source)
        if number.bits[0] in source.quotient:
            scale *= source.by
        number = source.dividend
    return _Link(divider, number, scale)


def _gives(divider: _Divider, operand: _Operand) -> bool:
    width = len(operand.bits)
    return operand.bits in (divider.quotient[:width], divider.remainder[:width])


def _digits_finding(chain: list[_Link], base: int, count: int) -> Finding:
    parts = tuple(sorted((_finding(link.divider) for link in chain), key=lambda part: part.place))
    # A chain that ends in `/` also uses what is left of the number.
    last = [link.divider for link in chain if link.scale * link.divider.by == base**count]
    outputs = "both" if any(divider.quotient for divider in last) else "remainder"
    division = Division(width=len(chain[0].number.bits), by=base, digits=count, outputs=outputs)
    operators = tuple(operator for part in parts for operator in part.operators)
    return Finding("digits", parts[0].place, division, operators, parts)
