"""What Yosys's cells compute, on two rails.

A bit is a value and a doubt. Where the doubt is false, every simulator and every synthesis of the
text gives that value. Where it is true, a simulator may show X or Z, and the value means nothing.
"""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce

from ..gates import FALSE, TRUE, Gates
from ..words import Word
from .netlist import Cell

Bit = tuple[int, int]
Bits = Sequence[Bit]
LOW, HIGH, UNKNOWN = (FALSE, FALSE), (TRUE, FALSE), (FALSE, TRUE)

BITWISE = ("$pos", "$not", "$and", "$or", "$xor", "$xnor", "$mux", "$bwmux")
"""A bit of the output depends only on the same bit of each operand."""


def _quotient_and_remainder(a: Word, b: Word) -> tuple[Word, Word]:
    """Rounded toward zero."""
    dividend, divisor = ((each < 0).choose(-each, each) for each in (a, b))
    gates, width = a.gates, len(b.bits) - (b.bits[-1] == FALSE)
    digits: list[int] = []
    rest = a.cast(0)
    for bit in reversed(dividend.low(len(a.bits) - (a.bits[-1] == FALSE))):
        shifted = Word(gates, [bit, *rest.low(width)])
        fits = shifted >= divisor
        digits.insert(0, fits.truth)
        rest = Word(gates, fits.choose(shifted - divisor, shifted).low(width))
    quotient = Word(gates, digits)
    return ((a < 0) ^ (b < 0)).choose(-quotient, quotient), (a < 0).choose(-rest, rest)


# Extending operands by their signedness and cutting an exact result is Yosys's own rule.
_ON_NUMBERS: dict[str, Callable[..., Word]] = {
    "$neg": operator.neg,
    "$add": operator.add,
    "$sub": operator.sub,
    "$mul": operator.mul,
    "$div": lambda a, b: _quotient_and_remainder(a, b)[0],
    "$mod": lambda a, b: _quotient_and_remainder(a, b)[1],
}
_COMPARISONS: dict[str, Callable[..., Word]] = {
    "$lt": operator.lt,
    "$le": operator.le,
    "$gt": operator.gt,
    "$ge": operator.ge,
    "$eqx": operator.eq,  # a simulator can tell an X by these, and hardware cannot
    "$nex": operator.ne,
}


def inverse(bit: Bit) -> Bit:
    return bit[0] ^ 1, bit[1]


def extended(bits: Sequence, width: int, signed: bool, zero: object = LOW) -> list:
    return [*bits[:width], *[bits[-1] if signed and bits else zero] * (width - len(bits))]


def is_signed(cell: Cell) -> bool:
    return all(cell.flag(f"{pin}_SIGNED") for pin in cell.inputs)


class Logic:
    def __init__(self, gates: Gates) -> None:
        self.gates = gates

    def evaluate(self, cell: Cell, pins: Mapping[str, Bits]) -> Bits | None:
        """The cell's output, or None for a kind of cell that is not plain logic."""
        kind, width, signed = cell.kind, len(cell.output), is_signed(cell)
        a, b, select = (pins.get(pin, ()) for pin in "ABS")
        if kind in _ON_NUMBERS or kind in _COMPARISONS:
            words = [self._word(pins[pin], signed) for pin in sorted(pins)]
            result = (_ON_NUMBERS | _COMPARISONS)[kind](*words).low(width)
            doubt = self._doubt([*a, *b])
            if kind in ("$div", "$mod"):
                doubt = self.gates.either(doubt, words[1].truth ^ 1)
            bits = [(value, doubt) for value in result]
            return extended(bits[:1], width, False) if kind in _COMPARISONS else bits
        if (truth := self._test(kind, a, b, signed)) is not None:
            return extended([truth], width, False)
        match kind:
            case "$mux":
                return self._choose_all(select[0], b, a)
            case "$bwmux":
                return list(map(self._choose, select, b, a))
            case "$pmux":  # its cases exclude each other
                for index, bit in enumerate(select):
                    a = self._choose_all(bit, b[index * width : (index + 1) * width], a)
                return a
            case "$bmux":
                return self._spoiled(self._entry(a, select, width), select)
            case "$demux":
                placed = self._shifted(extended(a, width, False), select, -len(a), LOW)
                return self._spoiled(placed, select)
            case "$shl" | "$sshl" | "$shr" | "$sshr" | "$shift" | "$shiftx":
                return self._spoiled(self._shift(cell, a, b)[:width], b)
            case "$pow" if self._word(a, cell.flag("A_SIGNED")).constant == 2:
                power = self._shifted(extended([HIGH], width, False), b, -1, LOW)
                negative = b[-1] if cell.flag("B_SIGNED") else LOW
                return self._spoiled(self._choose_all(negative, [LOW] * width, power), [*a, *b])
        a, b = extended(a, width, signed), extended(b, width, signed)
        bitwise: dict[str, Callable[[Bit, Bit], Bit]] = {
            "$pos": lambda x, _: x,
            "$not": lambda x, _: inverse(x),
            "$and": self._both,
            "$or": self._either,
            "$xor": self._differ,
            "$xnor": lambda x, y: inverse(self._differ(x, y)),
        }
        return list(map(bitwise[kind], a, b)) if kind in bitwise else None

    def _test(self, kind: str, a: Bits, b: Bits, signed: bool) -> Bit | None:
        match kind:
            case "$reduce_and":
                return reduce(self._both, a, HIGH)
            case "$reduce_or" | "$reduce_bool":
                return self._any(a)
            case "$logic_not":
                return inverse(self._any(a))
            case "$logic_and":
                return self._both(self._any(a), self._any(b))
            case "$logic_or":
                return self._either(self._any(a), self._any(b))
            case "$reduce_xor" | "$reduce_xnor":
                return reduce(self._differ, a, LOW if kind == "$reduce_xor" else HIGH)
            case "$eq" | "$ne":
                a, b = (extended(each, max(len(a), len(b)), signed) for each in (a, b))
                unequal = self._any(map(self._differ, a, b))
                return unequal if kind == "$ne" else inverse(unequal)
        return None

    def _shift(self, cell: Cell, a: Bits, distance: Bits) -> Bits:
        kind, width = cell.kind, max(len(a), len(cell.output))
        if kind == "$shiftx":
            fill, a = UNKNOWN, extended(a, width, False, UNKNOWN)
        else:
            a = extended(a, width, cell.flag("A_SIGNED"))
            fill = a[-1] if kind == "$sshr" and cell.flag("A_SIGNED") else LOW
        shifted = self._shifted(a, distance, -1 if kind.endswith("l") else 1, fill)
        if kind.startswith("$shift") and cell.flag("B_SIGNED"):
            back = [(bit, FALSE) for bit in (-self._word(distance, True)).low(len(distance))]
            return self._choose_all(distance[-1], self._shifted(a, back, -1, fill), shifted)
        return shifted

    def _shifted(self, bits: Bits, distance: Bits, step: int, fill: Bit) -> Bits:
        """Toward bit 0, by `step` times the distance."""
        for bit in distance:
            places = range(step, step + len(bits))
            moved = [bits[place] if 0 <= place < len(bits) else fill for place in places]
            bits, step = self._choose_all(bit, moved, bits), 2 * step
        return bits

    def _entry(self, table: Bits, address: Bits, width: int) -> Bits:
        words = [table[start : start + width] for start in range(0, len(table), width)]
        for bit in address:
            pairs = zip(words[::2], [*words[1::2], [UNKNOWN] * width], strict=False)
            words = [self._choose_all(bit, odd, even) for even, odd in pairs]
        return words[0]

    def _both(self, a: Bit, b: Bit) -> Bit:
        gates, doubt = self.gates, FALSE
        if a[1] or b[1]:
            doubt = gates.all([gates.either(a[1], b[1]), gates.either(*a), gates.either(*b)])
        return gates.both(a[0], b[0]), doubt

    def _either(self, a: Bit, b: Bit) -> Bit:
        return inverse(self._both(inverse(a), inverse(b)))

    def _differ(self, a: Bit, b: Bit) -> Bit:
        return self.gates.differ(a[0], b[0]), self.gates.either(a[1], b[1])

    def _any(self, bits: Iterable[Bit]) -> Bit:
        return reduce(self._either, bits, LOW)

    def _choose(self, select: Bit, chosen: Bit, other: Bit) -> Bit:
        """A doubtful choice has no effect only where both sides agree."""
        gates = self.gates
        if select[0] <= TRUE and not select[1]:
            return chosen if select[0] else other
        doubt = gates.choose(select[0], chosen[1], other[1])
        if select[1]:
            unlike = gates.any([chosen[1], other[1], gates.differ(chosen[0], other[0])])
            doubt = gates.choose(select[1], unlike, doubt)
        if TRUE in (chosen[1], other[1]):  # that side's value is of no use
            return (other if chosen[1] == TRUE else chosen)[0], doubt
        return gates.choose(select[0], chosen[0], other[0]), doubt

    def _choose_all(self, select: Bit, chosen: Bits, other: Bits) -> Bits:
        return [self._choose(select, *pair) for pair in zip(chosen, other, strict=True)]

    def _word(self, bits: Bits, signed: bool) -> Word:
        return Word(self.gates, [value for value, _ in bits], signed=signed)

    def _doubt(self, bits: Bits) -> int:
        return self.gates.any(sorted({doubt for _, doubt in bits}))

    def _spoiled(self, bits: Bits, by: Bits) -> Bits:
        doubt = self._doubt(by)
        return [(value, self.gates.either(own, doubt)) for value, own in bits]
