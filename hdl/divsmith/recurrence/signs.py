"""Signed division: take the operands' magnitudes before the steps, and restore the signs after."""

from amaranth.hdl import Cat, Const, Mux, Value

from ..datapath import Named, Stage, explained
from .algorithm import Algorithm
from .negation import NEGATION, Negation, NegationInputs, with_cuts
from .rounding import truncates
from .state import State
from .words import resized


def take_magnitudes(
    algorithm: Algorithm, *, negate_dividend: bool, complement_divisor: bool
) -> Stage:
    """Gives `numerator`, `divisor` and `zero`, and the sign of each operand that has one."""
    division, signed = algorithm.division, algorithm.signed

    def operand_negation(port: Named, bits: int) -> Negation:
        def inputs(s: State) -> NegationInputs:
            value = s.path[port].as_unsigned()
            is_signed = s.is_signed if division.signedness == "runtime" else 1
            return NegationInputs(value, is_signed & value[-1])

        return Negation(port.name, bits, inputs)

    dividend_negation = operand_negation(State.dividend, division.dividend_width)
    divisor_negation = operand_negation(State.divisor, division.divisor_width)

    def dividend_magnitude(s: State, dividend: Value) -> Value:
        s.dividend_negative = s.is_signed & dividend[-1]
        if not negate_dividend:
            return dividend
        magnitude = s.path.wire("dividend", dividend_negation.result(s))
        return explained(magnitude, NEGATION)

    def divisor_magnitude(s: State, divisor: Value) -> Value:
        s.divisor_negative = s.is_signed & divisor[-1]
        if not algorithm.has_borrow:
            return divisor_negation.result(s)
        s.borrow = s.divisor_negative
        if not complement_divisor:
            return divisor
        complemented = s.path.wire("divisor", divisor ^ s.divisor_negative.replicate(len(divisor)))
        note = "a negative divisor is only complemented: the steps add the missing 1, as a borrow"
        return explained(complemented, note)

    def logic(s: State) -> None:
        dividend, divisor = s.dividend.as_unsigned(), s.divisor.as_unsigned()
        if State.zero not in s.path:  # the adapter has a quicker test for word operations
            s.zero = divisor == 0
        if division.signedness != "runtime":
            s.is_signed = signed.dividend
        if division.divisor_width < min(division.remainder_shape.width, division.numerator_width):
            s.zero_remainder_top = (dividend << division.fraction_bits)[division.divisor_width]
        if signed.dividend:
            dividend = dividend_magnitude(s, dividend)
            if signed.divisor:
                divisor = divisor_magnitude(s, divisor)
            s.opposite = s.dividend_negative ^ s.divisor_negative
        s.numerator = Cat(Const(0, division.fraction_bits), dividend)
        s.divisor = divisor
        if not algorithm.design.family.carry_inverts:
            for key in algorithm.subtrahends:
                s.path.inverted[key] = "the carry chain cannot invert an input"

    if not signed.dividend:
        return State.stage(logic, 0, "operand", "Operands")
    delay = algorithm.delays.adder(max(division.dividend_width, division.divisor_width))
    note = "Operand signs: the steps divide magnitudes, and the signs are kept for the results"
    stage = State.stage(logic, delay, "operand", note)
    if not algorithm.cuts_negations:
        return stage
    negations = [dividend_negation]
    if signed.divisor and not algorithm.has_borrow:
        negations.append(divisor_negation)
    return with_cuts(stage, negations, algorithm.delays)


def zero_rule(algorithm: Algorithm) -> str | None:
    """The value of `on_zero` that the quotient follows before the adapter, or None if none.

    The steps give all ones for x / 0. If those then get the dividend's sign, that is MIPS's rule.
    The adapter implements every other rule.
    """
    if algorithm.division.narrow:
        return None
    return "mips" if algorithm.design.division.on_zero == "mips" else "ones"


def negative_quotient(algorithm: Algorithm, s: State, magnitude: Value) -> Value:
    """1 if the quotient must be negated."""
    division = algorithm.division
    width = division.quotient_width
    if zero_rule(algorithm) != "ones":
        return s.opposite
    if division.flags or width == 1:
        zero = s.zero
        note = "x / 0 is not negated: it stays all ones"
    else:
        zero = magnitude[width - 2 : width].all()
        note = "x / 0 stays all ones. No other magnitude starts with 11, which saves a zero test"
    return explained(s.path.wire("negate_quotient", s.opposite & ~zero), note)


def restore_signs(algorithm: Algorithm) -> Stage:
    """Turns `low`, `round_up` and `high` into `quotient` and `remainder`."""
    division, signed = algorithm.division, algorithm.signed.dividend
    width = division.quotient_width
    if division.narrow and division.flags:
        width += 2  # for the overflow test: the carry of the rounding, and the sign
    needs_quotient = "quotient" in division.results or "overflow" in division.results

    def magnitude(s: State) -> Value:
        return resized(s.low[: division.quotient_width], width)

    def quotient_inputs(s: State) -> NegationInputs:
        value, negative = magnitude(s), negative_quotient(algorithm, s, s.low)
        return NegationInputs(value, negative, s.round_up if State.round_up in s.path else None)

    quotient_negation = Negation("quotient", width, quotient_inputs)

    def quotient(s: State) -> Value:
        if signed:
            return quotient_negation.result(s)
        if State.round_up in s.path:
            return (magnitude(s) + s.round_up)[:width]
        return magnitude(s)

    def logic(s: State) -> None:
        if needs_quotient:
            s.quotient = quotient(s)
        if "remainder" in division.results:
            s.remainder = _signed_remainder(algorithm, s)

    # Unsigned floor and euclid need no adder here. Without --mhz its delay still counts, because
    # the released latencies depend on that.
    no_rounding = truncates(division) if algorithm.design.mhz else division.rounding == "trunc"
    delay = 0.0
    if signed or (needs_quotient and not no_rounding):
        widest = max(width if needs_quotient else 0, division.remainder_shape.width)
        delay = algorithm.delays.adder(widest)
    note = "Results"
    if signed:
        note = (
            "Result signs: negate the quotient if the operands' signs differ, and the remainder "
            f"if the dividend was negative. {NEGATION}"
        )
    stage = State.stage(logic, delay, "result", note)
    if not (signed and algorithm.cuts_negations):
        return stage
    negations = [quotient_negation] if needs_quotient else []
    if "remainder" in division.results:
        negations.append(_remainder_negation(algorithm))
    return with_cuts(stage, negations, algorithm.delays)


def restore_remainder_sign(algorithm: Algorithm) -> Stage:
    """Like `restore_signs`, for a quotient that has its sign already."""

    def logic(s: State) -> None:
        s.remainder = _signed_remainder(algorithm, s)

    delay = algorithm.delays.adder(algorithm.division.remainder_shape.width)
    note = f"Negate the remainder if the dividend was negative. {NEGATION}"
    return State.stage(logic, delay, "result", note)


def with_zero_remainder_top(algorithm: Algorithm, s: State, remainder: Value) -> Value:
    """The remainder of x / 0 can have one bit more than `high`. This puts that bit in."""
    zero_is_defined = algorithm.design.division.on_zero or not algorithm.division.narrow
    if State.zero_remainder_top in s.path and zero_is_defined:
        return Cat(remainder[:-1], Mux(s.zero, s.zero_remainder_top, remainder[-1]))
    return remainder


def _signed_remainder(algorithm: Algorithm, s: State) -> Value:
    if algorithm.signed.dividend:
        value = s.path.wire("signed_remainder", _remainder_negation(algorithm).result(s))
    else:
        value = _remainder_magnitude(algorithm, s)
    return with_zero_remainder_top(algorithm, s, value)


def _remainder_magnitude(algorithm: Algorithm, s: State) -> Value:
    return s.path.wire("magnitude", s.high, algorithm.division.remainder_shape).as_unsigned()


def _remainder_negation(algorithm: Algorithm) -> Negation:
    def inputs(s: State) -> NegationInputs:
        return NegationInputs(_remainder_magnitude(algorithm, s), s.dividend_negative)

    return Negation("remainder", algorithm.division.remainder_shape.width, inputs)
