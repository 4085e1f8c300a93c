"""Models of Yosys's combinational cells, in a dual-rail encoding: a value rail and an X rail.

Where the X rail is false, every simulator and every synthesis tool gives the value on the value
rail. Where it is true, a simulator may show X or Z, and the value rail has no meaning.
"""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple, TypeVar

from ..gates import FALSE, TRUE, Gates
from ..words import Word
from .netlist import Cell

T = TypeVar("T")


class DualRail(NamedTuple):
    """One bit of a signal, as two literals."""

    value: int
    is_x: int

    @property
    def inverse(self) -> "DualRail":
        return DualRail(self.value ^ 1, self.is_x)


Bits = Sequence[DualRail]
LOW = DualRail(FALSE, is_x=FALSE)
HIGH = DualRail(TRUE, is_x=FALSE)
UNKNOWN = DualRail(FALSE, is_x=TRUE)

BITWISE = ("$pos", "$not", "$and", "$or", "$xor", "$xnor", "$mux", "$bwmux")
"""The cells in which each output bit depends only on the same bit of each operand."""

_RIGHT, _LEFT = 1, -1


def _divide(a: Word, b: Word) -> tuple[Word, Word]:
    """Verilog's / and %, which round toward zero, as restoring division of the magnitudes."""
    gates = a.gates
    dividend, divisor = ((each < 0).mux(-each, each) for each in (a, b))
    width = _magnitude_width(b)
    quotient_bits: list[int] = []
    remainder = a.cast(0)
    for bit in reversed(dividend.low(_magnitude_width(a))):
        shifted = Word(gates, [bit, *remainder.low(width)])
        fits = shifted >= divisor
        quotient_bits.insert(0, fits.is_nonzero)
        remainder = Word(gates, fits.mux(shifted - divisor, shifted).low(width))
    quotient = Word(gates, quotient_bits)
    signs_differ = (a < 0) ^ (b < 0)
    return signs_differ.mux(-quotient, quotient), (a < 0).mux(-remainder, remainder)


def _magnitude_width(word: Word) -> int:
    is_unsigned = word.bits[-1] == FALSE
    return len(word.bits) - 1 if is_unsigned else len(word.bits)


# Yosys defines these cells in the same way: extend the operands, and truncate the exact result.
_ARITHMETIC: dict[str, Callable[..., Word]] = {
    "$neg": operator.neg,
    "$add": operator.add,
    "$sub": operator.sub,
    "$mul": operator.mul,
    "$div": lambda a, b: _divide(a, b)[0],
    "$mod": lambda a, b: _divide(a, b)[1],
}
_COMPARISONS: dict[str, Callable[..., Word]] = {
    "$lt": operator.lt,
    "$le": operator.le,
    "$gt": operator.gt,
    "$ge": operator.ge,
    # A simulator's === and !== can detect an X, but hardware cannot. So here an X input gives X.
    "$eqx": operator.eq,
    "$nex": operator.ne,
}


def resize(bits: Sequence[T], width: int, fill: T, *, signed: bool = False) -> list[T]:
    """Truncate or extend to `width`. A signed vector repeats its sign, and others get `fill`."""
    if signed and bits:
        fill = bits[-1]
    return [*bits[:width], *[fill] * (width - len(bits))]


def is_signed(cell: Cell) -> bool:
    return all(cell.flag(f"{pin}_SIGNED") for pin in cell.inputs)


class CellModels:
    """Builds the gates of each cell."""

    def __init__(self, gates: Gates) -> None:
        self._gates = gates

    def evaluate(self, cell: Cell, pins: Mapping[str, Bits]) -> Bits | None:
        """The cell's output, or None if there is no model for this kind of cell."""
        kind, width, signed = cell.kind, len(cell.output), is_signed(cell)
        a, b, select = (pins.get(pin, ()) for pin in "ABS")
        if kind in _ARITHMETIC or kind in _COMPARISONS:
            return self._word_level(cell, pins)
        one_bit = self._reduction(kind, a, b, signed)
        if one_bit is not None:
            return resize([one_bit], width, LOW)
        match kind:
            case "$mux":
                return self._mux_word(select[0], b, a)
            case "$bwmux":
                return list(map(self._mux, select, b, a))
            case "$pmux":  # at most one select bit is set, so the order does not matter
                for index, bit in enumerate(select):
                    a = self._mux_word(bit, b[index * width : (index + 1) * width], a)
                return a
            case "$bmux":
                return self._x_if_any_x(self._read_table(a, select, width), select)
            case "$demux":
                placed = self._barrel_shift(resize(a, width, LOW), select, _LEFT * len(a), LOW)
                return self._x_if_any_x(placed, select)
            case "$shl" | "$sshl" | "$shr" | "$sshr" | "$shift" | "$shiftx":
                return self._x_if_any_x(self._shift(cell, a, b)[:width], b)
            case "$pow" if self._word(a, cell.flag("A_SIGNED")).constant == 2:
                power = self._barrel_shift(resize([HIGH], width, LOW), b, _LEFT, LOW)
                is_negative = b[-1] if cell.flag("B_SIGNED") else LOW
                return self._x_if_any_x(self._mux_word(is_negative, [LOW] * width, power), [*a, *b])
        bitwise: dict[str, Callable[[DualRail, DualRail], DualRail]] = {
            "$pos": lambda x, _: x,
            "$not": lambda x, _: x.inverse,
            "$and": self._and,
            "$or": self._or,
            "$xor": self._xor,
            "$xnor": lambda x, y: self._xor(x, y).inverse,
        }
        if kind not in bitwise:
            return None
        a, b = (resize(operand, width, LOW, signed=signed) for operand in (a, b))
        return list(map(bitwise[kind], a, b))

    def _word_level(self, cell: Cell, pins: Mapping[str, Bits]) -> Bits:
        """Arithmetic and ordering. As in Verilog, one X in an operand makes the whole result X."""
        width = len(cell.output)
        operands = [self._word(pins[pin], is_signed(cell)) for pin in sorted(pins)]
        result = (_ARITHMETIC | _COMPARISONS)[cell.kind](*operands).low(width)
        is_x = self._any_x([*pins.get("A", ()), *pins.get("B", ())])
        if cell.kind in ("$div", "$mod"):
            _, divisor = operands
            is_x = self._gates.or_(is_x, divisor.is_nonzero ^ 1)  # x / 0 is X too
        bits = [DualRail(value, is_x) for value in result]
        if cell.kind in _COMPARISONS:
            return resize(bits[:1], width, LOW)
        return bits

    def _reduction(self, kind: str, a: Bits, b: Bits, signed: bool) -> DualRail | None:
        """The output of a reduction, a logical operator or an equality. None for other cells."""
        match kind:
            case "$reduce_and":
                return reduce(self._and, a, HIGH)
            case "$reduce_or" | "$reduce_bool":
                return self._any(a)
            case "$logic_not":
                return self._any(a).inverse
            case "$logic_and":
                return self._and(self._any(a), self._any(b))
            case "$logic_or":
                return self._or(self._any(a), self._any(b))
            case "$reduce_xor":
                return reduce(self._xor, a, LOW)
            case "$reduce_xnor":
                return reduce(self._xor, a, HIGH)
            case "$eq" | "$ne":
                width = max(len(a), len(b))
                a, b = (resize(operand, width, LOW, signed=signed) for operand in (a, b))
                unequal = self._any(map(self._xor, a, b))
                return unequal if kind == "$ne" else unequal.inverse
        return None

    def _shift(self, cell: Cell, a: Bits, distance: Bits) -> Bits:
        kind, width = cell.kind, max(len(a), len(cell.output))
        if kind == "$shiftx":  # a part-select: a bit that is out of range reads as X
            a, fill = resize(a, width, UNKNOWN), UNKNOWN
        else:
            a = resize(a, width, LOW, signed=cell.flag("A_SIGNED"))
            fill = a[-1] if kind == "$sshr" and cell.flag("A_SIGNED") else LOW
        direction = _LEFT if kind in ("$shl", "$sshl") else _RIGHT
        shifted = self._barrel_shift(a, distance, direction, fill)
        if kind in ("$shift", "$shiftx") and cell.flag("B_SIGNED"):
            # A negative distance shifts to the left.
            negated = (-self._word(distance, signed=True)).low(len(distance))
            left = self._barrel_shift(a, [DualRail(bit, FALSE) for bit in negated], _LEFT, fill)
            return self._mux_word(distance[-1], left, shifted)
        return shifted

    def _barrel_shift(self, bits: Bits, distance: Bits, step: int, fill: DualRail) -> Bits:
        """Shift right by `step` times the distance. A negative `step` shifts left."""
        for bit in distance:
            sources = range(step, step + len(bits))
            moved = [bits[source] if 0 <= source < len(bits) else fill for source in sources]
            bits = self._mux_word(bit, moved, bits)
            step *= 2
        return bits

    def _read_table(self, table: Bits, address: Bits, width: int) -> Bits:
        """A mux tree. An address beyond the end of the table reads X."""
        words = [table[start : start + width] for start in range(0, len(table), width)]
        for bit in address:
            pairs = zip(words[::2], [*words[1::2], [UNKNOWN] * width], strict=False)
            words = [self._mux_word(bit, odd, even) for even, odd in pairs]
        return words[0]

    def _and(self, a: DualRail, b: DualRail) -> DualRail:
        """The output is X if an input is X, unless the other input is a known 0."""
        gates = self._gates
        is_x = FALSE
        if a.is_x != FALSE or b.is_x != FALSE:
            any_x = gates.or_(a.is_x, b.is_x)
            a_may_be_1 = gates.or_(a.value, a.is_x)
            b_may_be_1 = gates.or_(b.value, b.is_x)
            is_x = gates.all([any_x, a_may_be_1, b_may_be_1])
        return DualRail(gates.and_(a.value, b.value), is_x)

    def _or(self, a: DualRail, b: DualRail) -> DualRail:
        return self._and(a.inverse, b.inverse).inverse

    def _xor(self, a: DualRail, b: DualRail) -> DualRail:
        return DualRail(self._gates.xor(a.value, b.value), self._gates.or_(a.is_x, b.is_x))

    def _any(self, bits: Iterable[DualRail]) -> DualRail:
        return reduce(self._or, bits, LOW)

    def _mux(self, select: DualRail, if_true: DualRail, if_false: DualRail) -> DualRail:
        """An X on the select input gives X, unless both data inputs are known and equal."""
        gates = self._gates
        if select == HIGH:
            return if_true
        if select == LOW:
            return if_false
        is_x = gates.mux(select.value, if_true.is_x, if_false.is_x)
        if select.is_x != FALSE:
            values_differ = gates.xor(if_true.value, if_false.value)
            may_differ = gates.any([if_true.is_x, if_false.is_x, values_differ])
            is_x = gates.mux(select.is_x, may_differ, is_x)
        # The value of an input that is always X has no meaning, so the value rail needs no mux.
        if if_true.is_x == TRUE:
            return DualRail(if_false.value, is_x)
        if if_false.is_x == TRUE:
            return DualRail(if_true.value, is_x)
        return DualRail(gates.mux(select.value, if_true.value, if_false.value), is_x)

    def _mux_word(self, select: DualRail, if_true: Bits, if_false: Bits) -> Bits:
        return [self._mux(select, a, b) for a, b in zip(if_true, if_false, strict=True)]

    def _word(self, bits: Bits, signed: bool) -> Word:
        return Word(self._gates, [bit.value for bit in bits], signed=signed)

    def _any_x(self, bits: Bits) -> int:
        return self._gates.any(sorted({bit.is_x for bit in bits}))

    def _x_if_any_x(self, bits: Bits, controls: Bits) -> Bits:
        """The same bits, but all are X if any bit of `controls` is."""
        is_x = self._any_x(controls)
        return [DualRail(bit.value, self._gates.or_(bit.is_x, is_x)) for bit in bits]
