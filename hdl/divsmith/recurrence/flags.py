"""The flags `div_by_zero` and `overflow`."""

from amaranth.hdl import Mux, Value

from ..datapath import Stage
from .algorithm import Algorithm
from .state import State


def screen_numerator(algorithm: Algorithm) -> list[Stage]:
    """Gives `too_large` for those overflows of a narrow quotient that the steps would miss."""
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
    return [State.stage(logic, delay, "screen", "Overflows that the steps would miss")]


def raise_flags(algorithm: Algorithm) -> list[Stage]:
    division = algorithm.division
    width = division.quotient_width

    def overflow(s: State) -> Value:
        if not division.narrow:  # only a negative over a negative can reach the sign bit
            return s.dividend_negative & s.divisor_negative & s.quotient[-1]
        extension = Mux(s.is_signed & s.quotient[width - 1], 0b11, 0b00)
        wrapped = s.quotient[width:] != extension
        guard_bits = s.low[width:]
        return (s.too_large | guard_bits.any() | wrapped) & ~s.zero

    def logic(s: State) -> None:
        s.div_by_zero = s.zero
        if "overflow" in division.results:
            s.overflow = overflow(s)

    delay = algorithm.delays.lut * ("overflow" in division.results)
    wanted = division.flags or algorithm.design.division is not division  # by the adapter
    return [State.stage(logic, delay, "flag", "Flags")] * wanted


def foresee_flags(algorithm: Algorithm) -> Stage:
    """Those of a narrow quotient, from its magnitude: a cycle sooner than from its sign."""
    width = algorithm.division.quotient_width

    def logic(s: State) -> None:
        up = s.round_up if State.round_up in s.path else 0
        top, rest = s.low[width - 1], s.low[: width - 1]
        positive = Mux(s.is_signed, top | rest.all() & up, top & rest.all() & up)
        beyond = Mux(s.opposite, top & (rest.any() | up), positive)
        s.overflow = (s.too_large | s.low[width:].any() | beyond) & ~s.zero
        s.div_by_zero = s.zero

    return State.stage(logic, algorithm.delays.tree(width + 8), "flag", "Flags")
