"""Signs come off before the division and go back on after it."""

from amaranth.hdl import Cat, Const, Mux, Value

from ..datapath import Stage
from .algorithm import Algorithm
from .rounding import truncates
from .state import State
from .words import resized


def negated(value: Value, negative: Value) -> Value:
    """-value if `negative`. As ~(value - 1), the carry chain need not invert its input."""
    return Mux(negative, ~(value - 1), value)[: len(value)]


def take_magnitudes(
    algorithm: Algorithm, *, negate_dividend: bool, complement_divisor: bool
) -> Stage:
    """Gives `numerator`, `divisor`, `zero`, and a flag for each sign that can be negative."""
    division = algorithm.division
    signed = division.signedness != "unsigned"

    def logic(s: State) -> None:
        dividend, divisor = s.dividend.as_unsigned(), s.divisor.as_unsigned()
        if State.zero not in s.path:  # or else the adapter knows
            s.zero = divisor == 0
        if division.signedness != "runtime":
            s.is_signed = signed
        if division.remainder_shape.width > division.divisor_width < division.numerator_width:
            s.spill = (dividend << division.fraction_bits)[division.divisor_width]
        if signed:
            s.dividend_negative = s.is_signed & dividend[-1]
            if negate_dividend:
                dividend = s.path.wire("magnitude", negated(dividend, s.dividend_negative))
            if division.signedness != "mixed":
                s.divisor_negative = s.is_signed & divisor[-1]
                if algorithm.borrows:
                    s.borrow = s.divisor_negative
                    if complement_divisor:
                        divisor ^= s.divisor_negative.replicate(len(divisor))
                else:
                    divisor = negated(divisor, s.divisor_negative)
            s.opposite = s.dividend_negative ^ s.divisor_negative
        s.numerator = Cat(Const(0, division.fraction_bits), dividend)
        s.divisor = divisor
        if not algorithm.design.family.carry_inverts:
            s.path.inverted.update(algorithm.subtrahends)

    delay = algorithm.delays.adder(max(division.dividend_width, division.divisor_width))
    note = "Signs: the steps divide magnitudes" if signed else "Operands"
    return State.stage(logic, delay * signed, "operand", note)


def zero_rule(algorithm: Algorithm) -> str | None:
    """The quotient of x / 0, before the adapter. MIPS's is all ones with the dividend's sign."""
    if algorithm.division.narrow:
        return None
    return "mips" if algorithm.design.division.on_zero == "mips" else "ones"


def negative_quotient(algorithm: Algorithm, s: State, magnitude: Value) -> Value:
    """Whether to negate the quotient. The all ones of a zero divisor must stay as they are."""
    division = algorithm.division
    width = division.quotient_width
    if zero_rule(algorithm) != "ones":
        return s.opposite
    # No other magnitude of a signed quotient starts with two ones, which saves a test for zero.
    zero = s.zero if division.flags or width == 1 else magnitude[width - 2 : width].all()
    return s.opposite & ~zero


def restore_signs(algorithm: Algorithm) -> Stage:
    """Turns `low`, `round_up` and `high` into `quotient` and `remainder`."""
    division = algorithm.division
    signed = division.signedness != "unsigned"
    # Two more bits hold the carry of rounding and the sign, for the overflow test.
    quotient_width = division.quotient_width + 2 * (division.narrow and division.flags)
    remainder_width = division.remainder_shape.width
    wants_quotient = "quotient" in division.results or "overflow" in division.results

    def quotient(s: State) -> Value:
        value = resized(s.low[: division.quotient_width], quotient_width)
        if not signed:
            return (value + s.round_up)[:quotient_width] if State.round_up in s.path else value
        negative = negative_quotient(algorithm, s, s.low)
        if State.round_up not in s.path:
            return negated(value, negative)
        # On one carry chain: -(q + 1) is ~q, and -q is ~(q - 1).
        addend = Cat(negative ^ s.round_up, (negative & ~s.round_up).replicate(quotient_width - 1))
        rounded = s.path.wire("rounded", (value + addend)[:quotient_width])
        return rounded ^ negative.replicate(quotient_width)

    def remainder(s: State) -> Value:
        value = s.path.wire("magnitude", s.high, division.remainder_shape).as_unsigned()
        if signed:
            value = s.path.wire("signed_remainder", negated(value, s.dividend_negative))
        defined = algorithm.design.division.on_zero or not division.narrow
        if State.spill in s.path and defined:  # `high` cannot hold that bit
            value = Cat(value[:-1], Mux(s.zero, s.spill, value[-1]))
        return value

    def logic(s: State) -> None:
        if wants_quotient:
            s.quotient = quotient(s)
        if "remainder" in division.results:
            s.remainder = remainder(s)

    # Unsigned floor and euclid add nothing here. Without --mhz, their released latency stands.
    plain = truncates(division) if algorithm.design.mhz else division.rounding == "trunc"
    rounds = wants_quotient and not plain
    widest = max(quotient_width * wants_quotient, remainder_width)
    note = "Signs: the quotient is negative if they differ; the remainder takes the dividend's"
    delay = algorithm.delays.adder(widest) * (signed or rounds)
    return State.stage(logic, delay, "result", note if signed else "Results")
