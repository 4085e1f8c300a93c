"""The values that each result can take, from which its port gets its width."""

from fractions import Fraction
from math import ceil, floor, gcd, trunc

from amaranth.hdl import Shape

Bounds = tuple[int, int]  # least and greatest, both included


def bounds_of(shape: Shape) -> Bounds:
    least = -(1 << shape.width - 1) if shape.signed else 0
    return least, least + (1 << shape.width) - 1


def shape_of(bounds: Bounds) -> Shape:
    """The narrowest shape that holds the bounds, but never zero bits wide."""
    signed = bounds[0] < 0
    width = max((~end if end < 0 else end).bit_length() for end in bounds) + signed
    return Shape(max(width, 1), signed)


def holds(shape: Shape, bounds: Bounds) -> bool:
    least, greatest = bounds_of(shape)
    return least <= bounds[0] and bounds[1] <= greatest


def rounded(numerator: int, divisor: int, rounding: str) -> int:
    exact = Fraction(numerator, divisor)
    if rounding == "euclid":
        rounding = "floor" if divisor > 0 else "ceil"
    if rounding == "nearest":
        return round(exact)
    if rounding.startswith("nearest"):
        down = rounding == "nearest-away" and exact < 0
        return ceil(exact - Fraction(1, 2)) if down else floor(exact + Fraction(1, 2))
    return (
        floor(exact) if rounding == "floor" else ceil(exact) if rounding == "ceil" else trunc(exact)
    )


def quotient_bounds(numerators: Bounds, divisor: int, rounding: str) -> Bounds:
    least, greatest = sorted(rounded(end, divisor, rounding) for end in numerators)
    return least, greatest


def remainder_bounds(numerators: Bounds, stride: int, divisor: int, rounding: str) -> Bounds:
    """Bounds on the remainder, over the numerators that are multiples of `stride`.

    The remainder is a sawtooth that repeats every two divisors, so its extremes lie at the ends of
    the range or beside the first few multiples of half the divisor.
    """
    stride = gcd(stride, divisor)
    teeth = [half * divisor // 2 // stride * stride for half in range(-4, 5)]
    near = [tooth + offset for tooth in teeth for offset in (-stride, 0, stride)]
    candidates = [*numerators, *(n for n in near if numerators[0] <= n <= numerators[1])]
    remainders = [n - rounded(n, divisor, rounding) * divisor for n in candidates]
    return min(remainders), max(remainders)
