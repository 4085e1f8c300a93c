"""SRT needs the divisor's top bit set: both operands shift left, and the remainder back."""

from functools import partial

from amaranth.hdl import Cat, Const, Mux

from ...datapath import Named, Stage
from ...recurrence import Algorithm, State
from ...recurrence.words import resized


class Scaled(State):
    scaled = Named("the divisor, shifted left until its top bit is set")
    scale = Named("by how many bits the operands were shifted")


def normalise(algorithm: Algorithm) -> list[Stage]:
    """Gives `scaled` and `scale`, and shifts `numerator`. A zero divisor shifts nothing."""
    width, delays = algorithm.width, algorithm.delays

    def begin(s: Scaled) -> None:
        s.scaled, s.scale = resized(s.divisor, width), Const(0, 0)

    def shift(distance: int, s: Scaled) -> None:
        empty = s.path.wire("empty", s.scaled[-distance:] == 0)
        room = s.path.wire("room", empty & ~s.zero)
        # A shift leaves 0 as it is, so the divisor can skip `zero`. That pays in small LUTs.
        moves = empty if algorithm.design.family.lut_inputs < 6 else room
        s.scaled = Mux(moves, s.scaled.shift_left(distance), s.scaled)[:width]
        s.numerator = Mux(room, s.numerator.shift_left(distance), s.numerator)
        s.scale = Cat(room, s.scale)

    note = "Normalising: both operands shift left until the divisor's top bit is set"
    return [
        Scaled.stage(begin, delays.tree(width) - delays.lut, "unscaled", note),
        *(
            Scaled.stage(partial(shift, n), delays.tree(n) + delays.lut, f"left{n}", note)
            for n in _distances(width)
        ),
    ]


def unscale(algorithm: Algorithm) -> list[Stage]:
    def shift(distance: int, s: Scaled) -> None:
        s.high = Mux(s.scale[distance.bit_length() - 1], s.high[distance:], s.high)

    delay, note = algorithm.delays.lut * 0.8, "The remainder shifts back as far as it was scaled"
    distances = _distances(algorithm.width)
    return [Scaled.stage(partial(shift, n), delay, f"right{n}", note) for n in distances]


def _distances(width: int) -> list[int]:
    return [1 << n for n in reversed(range((width - 1).bit_length()))]
