"""Every rounding mode, as a choice between the truncated magnitude and the next one up."""

from amaranth.hdl import Cat, Const, Mux, Value

from ..datapath import Stage
from ..division import Division
from ..terms import NEAREST
from .adders import minus_divisor
from .algorithm import Algorithm
from .state import State
from .words import resized


def truncates(division: Division) -> bool:
    unsigned = division.signedness == "unsigned"
    return division.rounding == "trunc" or (unsigned and division.rounding in ("floor", "euclid"))


def tips_a_tie(rounding: str, odd: Value, opposite: Value) -> Value:
    """For a rounding to nearest: whether a magnitude that lies halfway goes up."""
    return {"nearest": odd, "nearest-away": Const(1), "nearest-up": ~opposite}[rounding]


def rounds_away(rounding: str, dividend_negative: Value, opposite: Value) -> Value:
    """For the others: whether a magnitude that is not whole goes up."""
    return {"floor": opposite, "ceil": ~opposite, "euclid": dividend_negative}[rounding]


def round_magnitudes(algorithm: Algorithm) -> list[Stage]:
    """Gives `round_up`, and takes the divisor off `high` where it is set."""
    division, delays = algorithm.division, algorithm.delays
    rounding, width = division.rounding, division.divisor_width
    if truncates(division):
        return []

    def wanted(s: State) -> Value:
        if rounding in NEAREST:
            return Cat(tips_a_tie(rounding, s.low[0], s.opposite), s.high) > s.divisor
        return s.high.any() & rounds_away(rounding, s.dividend_negative, s.opposite)

    def decide(s: State) -> None:
        s.round_up = wanted(s) & ~s.zero

    def adjust(s: State) -> None:
        high = resized(s.high, width + 1)
        lowered = s.path.wire("less_divisor", minus_divisor(s, high[:width]))
        s.high = Mux(s.round_up, lowered, high).as_signed()

    deciding = delays.adder(width) if rounding in NEAREST else delays.tree(width + 2)
    note = "Rounding: whether the quotient's magnitude is to gain 1"
    stages = [State.stage(decide, deciding, "rounding", note)]
    if "remainder" in division.results:
        note = "Rounding: if it is, the remainder loses a divisor"
        stages.append(State.stage(adjust, delays.adder(width), "rounded", note))
    return stages
