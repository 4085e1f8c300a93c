"""The range of values that each result can take. A port gets its width from that range."""

from fractions import Fraction
from math import ceil, floor, gcd, trunc

from amaranth.hdl import Shape

Bounds = tuple[int, int]
"""The least and the greatest value, both included."""


def bounds_of(shape: Shape) -> Bounds:
    least = -(1 << (shape.width - 1)) if shape.signed else 0
    return least, least + (1 << shape.width) - 1


def shape_of(bounds: Bounds) -> Shape:
    """The narrowest shape that holds the bounds. It has at least one bit."""
    least, _ = bounds
    signed = least < 0
    width = max((~end if end < 0 else end).bit_length() for end in bounds)
    if signed:
        width += 1
    return Shape(max(width, 1), signed)


def holds(shape: Shape, bounds: Bounds) -> bool:
    """Whether every value within the bounds fits the shape."""
    least, greatest = bounds_of(shape)
    return all(least <= end <= greatest for end in bounds)


def rounded(numerator: int, divisor: int, rounding: str) -> int:
    """The quotient of two integers in the given rounding mode."""
    exact, half = Fraction(numerator, divisor), Fraction(1, 2)
    match rounding:
        case "trunc":
            return trunc(exact)
        case "floor":
            return floor(exact)
        case "ceil":
            return ceil(exact)
        case "euclid":
            return floor(exact) if divisor > 0 else ceil(exact)
        case "nearest":
            return round(exact)  # Python rounds a tie to even
        case "nearest-away":
            return ceil(exact - half) if exact < 0 else floor(exact + half)
        case "nearest-up":
            return floor(exact + half)
    raise ValueError(f"unknown rounding mode {rounding!r}")


def quotient_bounds(numerators: Bounds, divisor: int, rounding: str) -> Bounds:
    least, greatest = sorted(rounded(end, divisor, rounding) for end in numerators)
    return least, greatest


def remainder_bounds(numerators: Bounds, stride: int, divisor: int, rounding: str) -> Bounds:
    """Bounds on the remainder, over the numerators that are multiples of `stride`.

    As a function of the numerator, the remainder is a sawtooth with a period of two divisors. So
    its extremes are at the ends of the range, or next to the first multiples of half the divisor.
    """
    least, greatest = numerators
    stride = gcd(stride, divisor)
    jumps = [half * divisor // 2 // stride * stride for half in range(-4, 5)]
    near_jumps = [jump + offset for jump in jumps for offset in (-stride, 0, stride)]
    candidates = [least, greatest, *(n for n in near_jumps if least <= n <= greatest)]
    remainders = [n - rounded(n, divisor, rounding) * divisor for n in candidates]
    return min(remainders), max(remainders)
