"""Every rounding mode, as a choice between the truncated magnitude and the next one up."""

from amaranth.hdl import Cat, Mux, Value

from ..datapath import Stage
from .adders import minus_divisor
from .algorithm import Algorithm
from .state import State
from .words import resized


def round_magnitudes(algorithm: Algorithm) -> list[Stage]:
    """Gives `round_up`, and takes the divisor off `high` where it is set."""
    division, delays = algorithm.division, algorithm.delays
    rounding, width = division.rounding, division.divisor_width
    if rounding == "trunc" or (
        division.signedness == "unsigned" and rounding in ("floor", "euclid")
    ):
        return []

    def wanted(s: State) -> Value:
        if rounding == "nearest":  # an odd quotient tips a tie
            return Cat(s.low[0], s.high) > s.divisor
        sign = s.dividend_negative if rounding == "euclid" else s.opposite
        return s.high.any() & (~sign if rounding == "ceil" else sign)

    def decide(s: State) -> None:
        s.round_up = wanted(s) & ~s.zero

    def adjust(s: State) -> None:
        high = resized(s.high, width + 1)
        lowered = s.path.wire("less_divisor", minus_divisor(s, high[:width]))
        s.high = Mux(s.round_up, lowered, high).as_signed()

    deciding = delays.adder(width) if rounding == "nearest" else delays.tree(width + 2)
    note = "Rounding: whether the quotient's magnitude is to gain 1"
    stages = [State.stage(decide, deciding, "rounding", note)]
    if "remainder" in division.results:
        note = "Rounding: if it is, the remainder loses a divisor"
        stages.append(State.stage(adjust, delays.adder(width), "rounded", note))
    return stages
