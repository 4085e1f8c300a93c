"""Between a division as it was asked for and `division.core`, which is what an algorithm does.

Formats, a constant numerator, word operations and chosen special results all live here, as one
stage before the core and one after it. Where the core is the division itself, there is neither.
"""

from typing import NamedTuple, Self

from amaranth.hdl import Cat, Const, Mux, Shape, Value

from .datapath import Named, Stage, View
from .division import Division
from .ranges import bounds_of, holds
from .targets.target import Delays


class Ends(View):
    """Operands and results have the names of their ports, on both sides of the adapter."""

    dividend = Named("the dividend")
    divisor = Named("the divisor")
    is_signed = Named("operands and results are two's complement")
    is_word = Named("this operation is on the low halves")
    quotient = Named("the quotient, with its sign")
    remainder = Named("the remainder, with its sign")
    div_by_zero = Named("the divisor is 0")
    overflow = Named("the quotient does not fit", default=0)
    # Of word operations, for a core that can do with less than the extended operands.
    zero = Named("the divisor is 0")
    dividend_top = Named("the dividend's high half, as it came")
    divisor_top = Named("the divisor's high half, as it came")
    # The core also tells these.
    dividend_negative = Named("the dividend was negative", default=0)
    opposite = Named("the operands' signs differ", default=0)


class Pattern(NamedTuple):
    """A special quotient, at any width: one bit repeated, but for the two ends."""

    fill: Value
    odd: Value
    """The lowest bit is set, whatever the rest."""
    flipped: Value
    """The top bit is the other way."""

    @classmethod
    def of(cls, rule: str, negative: Value, signed: Value) -> Self:
        """`rule` is a value of `on_zero` or `on_overflow`. `signed` is said of the quotient."""
        fill = {"ones": Const(1), "zero": Const(0)}.get(rule, ~negative)
        return cls(fill, Const(rule == "mips"), signed if rule == "saturate" else Const(0))

    def bits(self, width: int) -> list[Value]:
        bits = [self.fill | self.odd, *[self.fill] * (width - 1)]
        return [*bits[:-1], bits[-1] ^ self.flipped]


def reshapes(division: Division) -> bool:
    """Whether the core's numbers have other shapes than the ports."""
    core = division.core
    return (division.operands, division.quotient_shape) != (core.operands, core.quotient_shape)


def adapt_operands(division: Division, delays: Delays) -> list[Stage]:
    shapes, core = division.operands, division.core.operands
    if shapes == core:
        return []

    def operand(s: Ends, name: str, value: Value) -> Value:
        if not division.word_ops:
            return value
        half = len(value) // 2
        sign = s.is_signed if "is_signed" in shapes else shapes[name].signed
        return _extended(value, half, s.is_word, value[half - 1] & sign)

    def logic(s: Ends) -> None:
        if division.word_ops:
            half = division.divisor_width // 2
            s.dividend_top, s.divisor_top = s.dividend[half:], s.divisor[half:]
            s.zero = (s.divisor[:half] == 0) & (s.is_word | (s.divisor_top == 0))
        n = division.constant_numerator
        dividend = Const(n) if n else operand(s, "dividend", s.dividend)
        divisor = operand(s, "divisor", s.divisor).shift_left(division.divisor_shift)
        s.dividend = _cast(dividend, core["dividend"])
        s.divisor = _cast(divisor, core["divisor"])

    note = "Word operations: a low half stands for its operand" * division.word_ops
    note = note or "The operands as whole numbers with one binary point"
    return [Ends.stage(logic, delays.lut * division.word_ops, "given", note)]


def adapt_results(division: Division, delays: Delays, zero_rule: str | None) -> list[Stage]:
    """`zero_rule` is the value of `on_zero` that the core's own quotient follows, if any."""
    core, port, results = division.core, division.quotient_shape, division.results
    inner = core.quotient_shape
    on_zero = division.on_zero or (None if division.narrow else "ones")
    if on_zero == zero_rule and inner == port:
        on_zero = None
    on_overflow = division.on_overflow if division.can_overflow else None
    if not (on_zero or on_overflow or division.word_ops or inner != port):
        return []

    def overflows(s: Ends) -> Value:
        """The core knows of neither a word nor the port's sign."""
        if division.word_ops and "quotient" in results:
            wraps = s.quotient[port.width // 2 - 1] & ~s.quotient[-1] & _signed(s, division)
            return s.overflow | s.is_word & (wraps & ~s.div_by_zero if port.width == 2 else wraps)
        if inner.signed == port.signed or holds(port, bounds_of(inner)):
            return s.overflow
        return s.overflow | s.quotient[inner.width - 1] & ~s.div_by_zero

    def special(s: Ends, rule: str, negative: Value) -> Value:
        pattern, width = Pattern.of(rule, negative, _signed(s, division)), port.width
        bits = pattern.bits(width)
        if division.word_ops and rule == "saturate":
            top = width // 2 - 1
            bits[top] = Mux(s.is_word, pattern.bits(top + 1)[top], bits[top])
        return Cat(bits)

    def quotient(s: Ends) -> Value:
        value = s.path.wire("quotient_bits", _cast(s.quotient, inner), port).as_unsigned()
        if on_zero and on_zero == on_overflow:  # a zero divisor is not negative
            return Mux(s.div_by_zero | s.overflow, special(s, on_zero, s.opposite), value)
        if on_overflow:
            value = Mux(s.overflow, special(s, on_overflow, s.opposite), value)
        if on_zero:
            value = Mux(s.div_by_zero, special(s, on_zero, s.dividend_negative), value)
        return value

    def as_word(s: Ends, name: str, value: Value) -> Value:
        if not division.word_ops:
            return value
        value, bits = s.path.wire(f"whole_{name}", value), division.word.results[name].width
        return _extended(value, bits, s.is_word, value[bits - 1])

    def logic(s: Ends) -> None:
        if on_overflow or "overflow" in results:
            s.overflow = overflows(s)
        if "quotient" in results:
            s.quotient = as_word(s, "quotient", quotient(s))
        if "remainder" in results:
            # The most negative number over -1 leaves nothing anyway.
            cleared = on_overflow and (division.narrow or division.rounding != "trunc")
            remainder = s.remainder.as_unsigned()
            remainder = Mux(s.overflow, 0, remainder) if cleared else remainder
            s.remainder = as_word(s, "remainder", remainder)

    jobs = {
        "that of a zero divisor": on_zero,
        "those of an overflow": on_overflow,
        "a word's, sign-extended": division.word_ops,
    }
    note = "; ".join(job for job, wanted in jobs.items() if wanted)
    delay = delays.lut * (bool(on_zero or on_overflow) + division.word_ops)
    return [Ends.stage(logic, delay, "final", f"Results: {note or 'in the format of the port'}")]


def _signed(s: Ends, division: Division) -> Value:
    """Whether the quotient is two's complement."""
    runtime = division.signedness == "runtime"
    return s.is_signed if runtime else Const(division.quotient_shape.signed)


def _extended(value: Value, bits: int, wanted: Value, sign: Value) -> Value:
    """If `wanted`, all but the low `bits` give way to `sign`."""
    return Cat(value[:bits], Mux(wanted, sign.replicate(len(value) - bits), value[bits:]))


def _cast(value: Value, shape: Shape) -> Value:
    """Extended by its own sign, or cut."""
    if isinstance(value, Const):
        return Const(value.value, shape)
    filler = value[-1] if value.shape().signed else Const(0)
    bits = Cat(value, filler.replicate(max(shape.width - len(value), 0)))[: shape.width]
    return bits.as_signed() if shape.signed else bits
