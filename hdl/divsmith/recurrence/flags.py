"""The flags `div_by_zero` and `overflow`."""

from amaranth.hdl import Mux, Value

from ..datapath import Stage, explained
from .algorithm import Algorithm
from .state import State

_NOTE = "Status flags"


def precheck_overflow(algorithm: Algorithm) -> list[Stage]:
    """Gives `too_large`, for the overflows of a narrow quotient that the steps would miss."""
    division = algorithm.division
    if not (division.narrow and division.flags):
        return []

    def logic(s: State) -> None:
        high_word = s.numerator[division.quotient_width :]
        if not algorithm.survives_overflow:
            s.too_large = high_word >= s.divisor
        elif len(high_word) > division.divisor_width:
            s.too_large = high_word[division.divisor_width :].any()

    delay = 0 if algorithm.survives_overflow else algorithm.delays.adder(division.divisor_width)
    note = "Overflow check before the steps, for dividends too large for the steps to handle"
    return [State.stage(logic, delay, "precheck", note)]


def flags_from_quotient(algorithm: Algorithm) -> list[Stage]:
    """The flags, after the quotient has its sign."""
    division = algorithm.division
    width = division.quotient_width
    is_adapted = algorithm.design.division is not division  # the adapter reads the flags too
    if not (division.flags or is_adapted):
        return []
    has_overflow = "overflow" in division.results

    def overflow(s: State) -> Value:
        if not division.narrow:
            negative = s.dividend_negative & s.divisor_negative & s.quotient[-1]
            note = "negative / negative gave a negative quotient: the most negative number / -1"
            return explained(s.path.wire("overflow", negative), note)
        extra_bits = s.quotient[width:]
        sign_extension = Mux(s.is_signed & s.quotient[width - 1], (1 << len(extra_bits)) - 1, 0)
        wrapped = s.path.wire("wrapped", extra_bits != sign_extension)
        explained(wrapped, "the extra quotient bits are not a sign or zero extension")
        guard = s.low[width:].any()
        overflows = s.path.wire("overflow", (s.too_large | guard | wrapped) & ~s.zero)
        if algorithm.needs_guard_bit:
            explained(overflows, "the steps compute an extra quotient bit, only to detect overflow")
        return overflows

    def logic(s: State) -> None:
        s.div_by_zero = s.zero
        if has_overflow:
            s.overflow = overflow(s)

    return [State.stage(logic, algorithm.delays.lut if has_overflow else 0, "flag", _NOTE)]


def flags_from_magnitude(algorithm: Algorithm) -> Stage:
    """The flags of a narrow quotient, before it has its sign. They are ready one cycle sooner."""
    width = algorithm.division.quotient_width

    def logic(s: State) -> None:
        round_up = s.round_up if State.round_up in s.path else 0
        top, rest = s.low[width - 1], s.low[: width - 1]
        # Whether the rounded magnitude is above the limit, for each kind of quotient.
        as_unsigned = top & rest.all() & round_up
        as_positive = top | rest.all() & round_up
        as_negative = top & (rest.any() | round_up)
        out_of_range = Mux(s.opposite, as_negative, Mux(s.is_signed, as_positive, as_unsigned))
        out_of_range = s.path.wire("out_of_range", out_of_range)
        s.overflow = (s.too_large | s.low[width:].any() | out_of_range) & ~s.zero
        s.div_by_zero = s.zero

    note = f"{_NOTE}, from the quotient's magnitude, so that they are ready before the results"
    return State.stage(logic, algorithm.delays.tree(width + 8), "flag", note)
