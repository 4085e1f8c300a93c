"""A multiplier on a dividend that keeps its sign, as compilers use it."""

from collections.abc import Iterator
from dataclasses import dataclass

from divsmith.recipes.estimate import Estimate, Floor
from divsmith.recipes.magic import Magic


@dataclass(frozen=True)
class SignedMagic:
    """Q = (A * multiplier) >> shift, rounded down, and then one more if the product is negative."""

    multiplier: int
    shift: int

    def divisor(self, by: int) -> int:
        """`by`, with the sign that this multiplier gives it."""
        return abs(by) if self.multiplier > 0 else -abs(by)

    def first_failure(self, by: int, *, exact: bool) -> int | None:
        """Of the first on each side of zero, the one that fewer bits can hold."""
        size, sign = abs(self.multiplier), self.divisor(1)
        above = Magic(size, self.shift).first_failure(by, exact=exact)
        below = _NegativeProduct(size, self.shift).first_failure(by, exact=exact, zero=False)
        firsts = [side * first for side, first in ((sign, above), (-sign, below)) if first]
        return min(firsts, key=reach, default=None)

    def __str__(self) -> str:
        sign, side = ("", "<") if self.multiplier > 0 else ("-", ">")
        return f"((A * {sign}0x{abs(self.multiplier):X}) >> {self.shift}) + (A {side} 0)"


@dataclass(frozen=True)
class _NegativeProduct(Estimate):
    """The magnitude of Q, from that of A: -((-p >> shift) + 1) is (p - 1) >> shift."""

    multiplier: int
    shift: int

    def floors(self) -> Iterator[Floor]:
        yield Floor({0: self.multiplier}, -1, self.shift)


def compiler_readings(multiplier: int, shift: int, by: int, width: int) -> list[SignedMagic]:
    """What a constant in a listing may stand for.

    Where its top bit has the wrong sign, a compiler adds A to the product's high word, or takes A
    from it. For a negative divisor, some negate the quotient and others the multiplier.
    """
    word = 1 << width
    positive = multiplier + word * (multiplier < 0)
    negative = multiplier - word * (multiplier > 0)
    values = [positive] * (positive > 0) + [negative] * (by < 0 and negative < 0)
    return [SignedMagic(value, shift) for value in values]


def reach(dividend: int) -> int:
    """The magnitude, less one if negative, since two's complement reaches one further there."""
    return max(dividend, ~dividend)
