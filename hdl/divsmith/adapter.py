"""Adapts the ports of a division to `division.core`, the integer division that an algorithm does.

Fixed-point formats, a constant numerator, word operations, `on_zero` and `on_overflow` are all
handled here, by one stage before the core and one after it. A plain division needs neither stage.
"""

from typing import NamedTuple, Self

from amaranth.hdl import Cat, Const, Mux, Shape, Value

from .datapath import Named, Stage, View
from .division import Division
from .ranges import bounds_of, holds
from .targets.target import Delays


class Ends(View):
    """The operands and results. They have their ports' names on both sides of the adapter."""

    dividend = Named("the dividend")
    divisor = Named("the divisor")
    is_signed = Named("operands and results are two's complement")
    is_word = Named("this operation divides the low halves of the operands")
    quotient = Named("the quotient, with its sign")
    remainder = Named("the remainder, with its sign")
    div_by_zero = Named("the divisor is 0")
    overflow = Named("the quotient does not fit", default=0)
    # With word operations, a core may read these instead of the extended operands, to save logic.
    zero = Named("the divisor is 0")
    dividend_top = Named("the high half of the dividend port")
    divisor_top = Named("the high half of the divisor port")
    numerator_bits = Named("the low bits of the dividend: the quotient of a zero divisor")
    # The core provides these for the special quotients.
    dividend_negative = Named("the dividend was negative", default=0)
    opposite = Named("the operands' signs differ", default=0)


class Pattern(NamedTuple):
    """The quotient of a zero divisor or an overflow, described so that it suits any width."""

    fill: Value
    """The value of all bits, with the two exceptions below."""
    odd: Value
    """The lowest bit is 1, whatever `fill` is."""
    flipped: Value
    """The top bit is the inverse of `fill`."""

    @classmethod
    def of(cls, rule: str, negative: Value, signed: Value) -> Self:
        """`rule` is a value of `on_zero` or `on_overflow`.

        `negative` is the sign of the true quotient, and `signed` says that the port is signed.
        """
        match rule:
            case "ones":
                return cls(fill=Const(1), odd=Const(0), flipped=Const(0))
            case "zero":
                return cls(fill=Const(0), odd=Const(0), flipped=Const(0))
            case "mips":
                return cls(fill=~negative, odd=Const(1), flipped=Const(0))
            case "saturate":
                return cls(fill=~negative, odd=Const(0), flipped=signed)
        raise ValueError(f"unknown rule {rule!r} for a special quotient")

    def bits(self, width: int) -> list[Value]:
        """The lowest bit comes first."""
        bits = [self.fill] * width
        bits[0] |= self.odd
        bits[-1] ^= self.flipped
        return bits


def reshapes(division: Division) -> bool:
    """Whether the core's operands or quotient have other shapes than the ports."""
    core = division.core
    return (division.operands, division.quotient_shape) != (core.operands, core.quotient_shape)


def adapt_operands(division: Division, delays: Delays) -> list[Stage]:
    """The stages from the operand ports to the core's operands, if any are needed."""
    return [*_reshape_operands(division, delays), *_keep_numerator(division)]


def _reshape_operands(division: Division, delays: Delays) -> list[Stage]:
    shapes, core = division.operands, division.core.operands
    if shapes == core:
        return []

    def operand(s: Ends, name: str, value: Value) -> Value:
        if not division.word_ops:
            return value
        half = len(value) // 2
        signed = s.is_signed if "is_signed" in shapes else shapes[name].signed
        return _extend_word(value, half, s.is_word, value[half - 1] & signed)

    def logic(s: Ends) -> None:
        if division.word_ops:
            half = division.divisor_width // 2
            s.dividend_top, s.divisor_top = s.dividend[half:], s.divisor[half:]
            s.zero = (s.divisor[:half] == 0) & (s.is_word | (s.divisor_top == 0))
        n = division.constant_numerator
        dividend = Const(n) if n else operand(s, "dividend", s.dividend)
        divisor = operand(s, "divisor", s.divisor).shift_left(division.divisor_shift)
        s.dividend = _resize(dividend, core["dividend"])
        s.divisor = _resize(divisor, core["divisor"])

    if division.word_ops:
        note = "Word operation: extend the low half of each operand to the full width"
        return [Ends.stage(logic, delays.lut, "given", note)]
    note = "Align the binary points, so that the operands can be divided as integers"
    return [Ends.stage(logic, 0, "given", note)]


def _keep_numerator(division: Division) -> list[Stage]:
    """For `--on-zero dividend`: keep a copy of n, because the core overwrites its own."""
    if division.on_zero != "dividend" or _remainder_has_numerator(division):
        return []
    core, width = division.core, division.quotient_width

    def logic(s: Ends) -> None:
        signed = s.is_signed if "is_signed" in core.operands else core.operands["dividend"].signed
        sign_bits = (s.dividend[-1] & signed)[0].replicate(width)
        s.numerator_bits = Cat(Const(0, core.fraction_bits), s.dividend, sign_bits)[:width]

    return [Ends.stage(logic, 0, "kept", "Keep the dividend, in case the divisor is 0")]


def _remainder_has_numerator(division: Division) -> bool:
    """The core's remainder of x / 0 is the low bits of n. Are they enough for the quotient?"""
    remainder = division.core.results.get("remainder")
    return remainder is not None and remainder.width >= division.quotient_width


def adapt_results(division: Division, delays: Delays, zero_rule: str | None) -> list[Stage]:
    """The stage from the core's results to the result ports, if one is needed.

    `zero_rule` is the value of `on_zero` that the core's own quotient follows, if any.
    """
    results, port, core = division.results, division.quotient_shape, division.core.quotient_shape
    on_zero = division.on_zero
    if on_zero is None and not division.narrow:
        on_zero = "ones"  # the documented default; a narrow quotient has none
    if on_zero == zero_rule and core == port:
        on_zero = None  # the core gives this quotient already
    on_overflow = division.on_overflow if division.can_overflow else None
    replaces_remainder = division.on_zero_remainder != "dividend" and "remainder" in results
    if not (on_zero or replaces_remainder or on_overflow or division.word_ops or core != port):
        return []

    def overflow(s: Ends) -> Value:
        """The core's flag covers neither a word operation nor a port of another signedness."""
        if division.word_ops and "quotient" in results:
            # A positive quotient has reached the sign bit of the word.
            wraps = s.quotient[port.width // 2 - 1] & ~s.quotient[-1] & _is_signed(s, division)
            if port.width == 2:  # a special quotient of two bits can look like that too
                wraps &= ~s.div_by_zero
            return s.overflow | (s.is_word & wraps)
        if core.signed == port.signed or holds(port, bounds_of(core)):
            return s.overflow
        return s.overflow | (s.quotient[core.width - 1] & ~s.div_by_zero)

    def special_quotient(s: Ends, rule: str, negative: Value) -> Value:
        if rule == "dividend" and _remainder_has_numerator(division):
            return s.remainder[: port.width]
        if rule == "dividend":
            return s.numerator_bits
        pattern = Pattern.of(rule, negative, _is_signed(s, division))
        bits = pattern.bits(port.width)
        if division.word_ops and rule == "saturate":
            half = port.width // 2
            bits[half - 1] = Mux(s.is_word, pattern.bits(half)[-1], bits[half - 1])
        return Cat(bits)

    def core_quotient(s: Ends) -> Value:
        """The core's quotient at the width of the port."""
        value = _resize(s.quotient, core)
        extension = port.width - core.width
        if division.signedness == "runtime" and extension > 0:
            # The shape is unsigned, so only `is_signed` tells whether the top bit is a sign.
            value = Cat(value, (value[-1] & s.is_signed).replicate(extension))
        return s.path.wire("quotient_bits", value, port).as_unsigned()

    def quotient(s: Ends) -> Value:
        value = core_quotient(s)
        if on_zero and on_zero == on_overflow:
            # One mux serves both cases: with a zero divisor, `opposite` is the dividend's sign.
            return Mux(s.div_by_zero | s.overflow, special_quotient(s, on_zero, s.opposite), value)
        if on_overflow:
            value = Mux(s.overflow, special_quotient(s, on_overflow, s.opposite), value)
        if on_zero:
            value = Mux(s.div_by_zero, special_quotient(s, on_zero, s.dividend_negative), value)
        return value

    def remainder(s: Ends) -> Value:
        value = s.remainder.as_unsigned()
        # If the only overflow is the most negative number over -1, the remainder is 0 already.
        if on_overflow and (division.narrow or division.rounding != "trunc"):
            value = Mux(s.overflow, 0, value)
        if replaces_remainder:
            fill = Const(division.on_zero_remainder == "ones")
            value = Mux(s.div_by_zero, fill.replicate(division.remainder_shape.width), value)
        return value

    def word_result(s: Ends, name: str, value: Value) -> Value:
        if not division.word_ops:
            return value
        value = s.path.wire(f"whole_{name}", value)
        bits = division.word.results[name].width
        return _extend_word(value, bits, s.is_word, value[bits - 1])

    def logic(s: Ends) -> None:
        if on_overflow or "overflow" in results:
            s.overflow = overflow(s)
        if "quotient" in results:
            s.quotient = word_result(s, "quotient", quotient(s))
        if "remainder" in results:
            s.remainder = word_result(s, "remainder", remainder(s))

    jobs, mux_levels = [], 0
    if on_zero:
        jobs.append("select the quotient of a zero divisor")
    if replaces_remainder:
        jobs.append("select the remainder of a zero divisor")
    if on_overflow:
        jobs.append("select the results of an overflow")
    if on_zero or replaces_remainder or on_overflow:
        mux_levels += 1
    if division.word_ops:
        jobs.append("sign-extend the results of a word operation")
        mux_levels += 1
    note = "; ".join(jobs) or "resize the quotient to its port"
    return [Ends.stage(logic, delays.lut * mux_levels, "final", f"Results: {note}")]


def _is_signed(s: Ends, division: Division) -> Value:
    """Whether the quotient is two's complement."""
    if division.signedness == "runtime":
        return s.is_signed
    return Const(division.quotient_shape.signed)


def _extend_word(value: Value, bits: int, is_word: Value, sign: Value) -> Value:
    """If `is_word` is high, replace all but the low `bits` by `sign`."""
    return Cat(value[:bits], Mux(is_word, sign.replicate(len(value) - bits), value[bits:]))


def _resize(value: Value, shape: Shape) -> Value:
    """Truncate the value, or extend it according to its own signedness."""
    if isinstance(value, Const):
        return Const(value.value, shape)
    filler = value[-1] if value.shape().signed else Const(0)
    bits = Cat(value, filler.replicate(max(shape.width - len(value), 0)))[: shape.width]
    return bits.as_signed() if shape.signed else bits
