"""Normalisation: SRT needs the divisor's top bit to be 1.

Both operands shift left by the same distance, which leaves the quotient unchanged. The remainder
shifts back at the end.
"""

from functools import partial

from amaranth.hdl import Cat, Const, Mux

from ...datapath import Named, Stage, explained
from ...recurrence import Algorithm, State
from ...recurrence.words import resized

_MUX_LEVEL = 0.8  # the delay of one level of the right shifter, in LUT delays


class NormalisedState(State):
    norm_divisor = Named("the normalised divisor: shifted left until its top bit is 1")
    shift_count = Named("by how many bits the operands were shifted left")


def normalise(algorithm: Algorithm) -> list[Stage]:
    """Gives `norm_divisor` and `shift_count`, and shifts `numerator` unless the divisor is 0."""
    width, delays = algorithm.width, algorithm.delays

    def start(s: NormalisedState) -> None:
        s.norm_divisor = resized(s.divisor, width)
        s.shift_count = Const(0, 0)

    def shift_left(distance: int, s: NormalisedState) -> None:
        top_is_zero = s.path.wire("top_is_zero", s.norm_divisor[-distance:] == 0)
        shifts = s.path.wire("shifts", top_is_zero & ~s.zero)
        explained(shifts, "x / 0 is not shifted")
        # Shifting a zero divisor does no harm, so its mux can ignore `zero`. That helps small LUTs.
        select = top_is_zero if algorithm.design.family.lut_inputs < 6 else shifts
        s.norm_divisor = Mux(select, s.norm_divisor.shift_left(distance), s.norm_divisor)[:width]
        s.numerator = Mux(shifts, s.numerator.shift_left(distance), s.numerator)
        s.shift_count = Cat(shifts, s.shift_count)

    note = "Normalisation: shift both operands left until the divisor's top bit is 1"
    # The first stage has no logic. Its delay stands for the test for zero.
    stages = [NormalisedState.stage(start, delays.tree(width) - delays.lut, "unshifted", note)]
    for distance in _distances(width):
        logic, delay = partial(shift_left, distance), delays.tree(distance) + delays.lut
        stages.append(NormalisedState.stage(logic, delay, f"left{distance}", note))
    return stages


def denormalise(algorithm: Algorithm) -> list[Stage]:
    """Shifts the remainder, in `high`, right by `shift_count`."""

    def shift_right(distance: int, s: NormalisedState) -> None:
        s.high = Mux(s.shift_count[distance.bit_length() - 1], s.high[distance:], s.high)

    delay = algorithm.delays.lut * _MUX_LEVEL
    note = "Undo the normalisation: shift the remainder right by the same distance"
    return [
        NormalisedState.stage(partial(shift_right, distance), delay, f"right{distance}", note)
        for distance in _distances(algorithm.width)
    ]


def _distances(width: int) -> list[int]:
    """The levels of a barrel shifter, largest first."""
    return [1 << n for n in reversed(range((width - 1).bit_length()))]
