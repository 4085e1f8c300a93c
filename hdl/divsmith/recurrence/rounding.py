"""Rounding. Every mode either keeps the truncated magnitude of the quotient, or adds 1 to it."""

from amaranth.hdl import Cat, Const, Mux, Value

from ..datapath import Stage
from ..division import Division
from ..terms import NEAREST
from .adders import minus_divisor
from .algorithm import Algorithm
from .state import State
from .words import resized


def truncates(division: Division) -> bool:
    """Whether the rounding never changes the truncated quotient."""
    if division.rounding in ("floor", "euclid"):
        return division.signedness == "unsigned"
    return division.rounding == "trunc"


def tie_rounds_up(rounding: str, odd: Value, opposite: Value) -> Value:
    """For the modes that round to nearest: 1 if a magnitude that is exactly halfway rounds up."""
    match rounding:
        case "nearest":
            return odd
        case "nearest-away":
            return Const(1)
        case "nearest-up":
            return ~opposite
    raise ValueError(f"the rounding {rounding!r} has no rule for a tie")


def rounds_away(rounding: str, dividend_negative: Value, opposite: Value) -> Value:
    """For the directed modes: 1 if the magnitude of an inexact quotient rounds up."""
    match rounding:
        case "floor":
            return opposite
        case "ceil":
            return ~opposite
        case "euclid":
            return dividend_negative
    raise ValueError(f"the rounding {rounding!r} has no rule for its direction")


def round_magnitudes(algorithm: Algorithm) -> list[Stage]:
    """Gives `round_up`. If that is 1, these stages also subtract the divisor from `high`."""
    division, delays = algorithm.division, algorithm.delays
    rounding, width = division.rounding, division.divisor_width
    if truncates(division):
        return []

    def decide_nearest(s: State) -> None:
        # Twice the remainder, plus 1 if a tie rounds up, against the divisor.
        doubled = Cat(tie_rounds_up(rounding, s.low[0], s.opposite), s.high)
        s.round_up = (doubled > s.divisor) & ~s.zero

    def decide_directed(s: State) -> None:
        inexact = s.high.any()
        s.round_up = inexact & rounds_away(rounding, s.dividend_negative, s.opposite) & ~s.zero

    def adjust_remainder(s: State) -> None:
        high = resized(s.high, width + 1)
        lowered = s.path.wire("minus_divisor", minus_divisor(s, "minus_divisor", high[:width]))
        s.high = Mux(s.round_up, lowered, high).as_signed()

    note = f"Rounding ({rounding}): add 1 to the quotient's magnitude if "
    if rounding in NEAREST:
        note += "twice the remainder exceeds the divisor. The appended bit 0 decides a tie"
        stages = [State.stage(decide_nearest, delays.adder(width), "rounding", note)]
    else:
        note += "the remainder is not 0 and the signs require it"
        stages = [State.stage(decide_directed, delays.tree(width + 2), "rounding", note)]
    if "remainder" in division.results:
        note = "Rounding: if the quotient is rounded up, subtract the divisor from the remainder"
        stages.append(State.stage(adjust_remainder, delays.adder(width), "rounded", note))
    return stages
