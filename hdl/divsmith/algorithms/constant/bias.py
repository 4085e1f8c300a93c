"""The constants that turn any signedness and rounding into an unsigned division that rounds down.

Let n be the numerator, and d the magnitude of the divisor. One addition gives the unsigned number

    x = n - divisor * base + offset = Q * d + R.

`offset` moves the remainders that the rounding allows into the range 0 to d - 1, so the remainder
is R - offset. `base` is the quotient for Q = 0: the smallest quotient, or the largest if the
divisor is negative. So the quotient is base + Q or base - Q, and both are equal to Q XOR base.
Nothing has to be negated.
"""

from typing import NamedTuple

from amaranth.hdl import Shape

from ...ranges import bounds_of


class Bias(NamedTuple):
    base: int
    offset: int
    """The offset for a numerator that is not negative."""
    offset_if_negative: int
    tie_remainder: int | None = None
    """The value of R at a tie, if ties can occur and must be rounded to even."""


def choose_bias(divisor: int, rounding: str, quotient_shape: Shape, *, signed: bool) -> Bias:
    """`signed` says whether the numerator can be negative."""
    smallest, largest = bounds_of(quotient_shape)
    base = smallest if divisor > 0 else largest
    magnitude = abs(divisor)
    if rounding != "nearest":
        offset = _offset(divisor, rounding, negative=False)
        return Bias(base, offset, _offset(divisor, rounding, negative=signed))

    ties_raise_q = ties_go_up(quotient_shape) == (divisor > 0)
    offset = _half(magnitude, ties_raise_q)
    if magnitude % 2:  # an odd divisor has no ties
        return Bias(base, offset, offset)
    return Bias(base, offset, offset, tie_remainder=0 if ties_raise_q else magnitude - 1)


def ties_go_up(quotient_shape: Shape) -> bool:
    """For ties to even: the direction in which the bias rounds a tie, before bit 0 is cleared.

    Clearing bit 0 lowers an odd quotient, so ties go up. The exception is a signed quotient of one
    bit, in which clearing that bit raises -1 to 0.
    """
    smallest, _ = bounds_of(quotient_shape)
    return smallest % 2 == 0


def _offset(divisor: int, rounding: str, *, negative: bool) -> int:
    """The offset for a numerator of the given sign. An offset of d - 1 makes Q round up."""
    magnitude = abs(divisor)
    match rounding:
        case "nearest-away":
            return _half(magnitude, ties_raise_q=not negative)
        case "nearest-up":
            return _half(magnitude, ties_raise_q=divisor > 0)
        case "trunc":
            q_rounds_up = negative
        case "floor":
            q_rounds_up = divisor < 0
        case "ceil":
            q_rounds_up = divisor > 0
        case "euclid":
            q_rounds_up = False
        case _:
            raise ValueError(f"unknown rounding {rounding!r}")
    return magnitude - 1 if q_rounds_up else 0


def _half(magnitude: int, ties_raise_q: bool) -> int:
    """The offset that rounds Q to nearest."""
    return magnitude // 2 if ties_raise_q else (magnitude - 1) // 2
