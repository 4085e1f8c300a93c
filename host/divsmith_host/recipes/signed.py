"""Signed magic numbers as compilers use them: the dividend keeps its sign."""

from collections.abc import Iterator
from dataclasses import dataclass

from divsmith.recipes.formula import DIVIDEND, QuotientFormula, ShiftedSum
from divsmith.recipes.magic import Magic


@dataclass(frozen=True)
class SignedMagic:
    """Q = (A * multiplier) >> shift with an arithmetic shift, plus 1 if the product is negative."""

    multiplier: int
    shift: int

    @property
    def sign(self) -> int:
        """The sign of the multiplier, which is also that of the divisor: 1 or -1."""
        return 1 if self.multiplier > 0 else -1

    @property
    def negative_product_operator(self) -> str:
        """The product is negative if A compares with 0 in this way."""
        return "<" if self.multiplier > 0 else ">"

    def first_failure(self, by: int, *, exact: bool) -> int | None:
        """Of the first failures above and below zero, the one that needs fewer bits."""
        magnitude = abs(self.multiplier)
        if_positive = Magic(magnitude, self.shift).first_failure(by, exact=exact)
        if_negative = _NegativeProduct(magnitude, self.shift).first_failure(
            by, exact=exact, include_zero=False
        )
        failures = []
        if if_positive:
            failures.append(self.sign * if_positive)
        if if_negative:
            failures.append(-self.sign * if_negative)
        return min(failures, key=ones_complement_magnitude, default=None)

    def __str__(self) -> str:
        minus = "" if self.multiplier > 0 else "-"
        product = f"A * {minus}0x{abs(self.multiplier):X}"
        return f"(({product}) >> {self.shift}) + (A {self.negative_product_operator} 0)"


@dataclass(frozen=True)
class _NegativeProduct(QuotientFormula):
    """|Q| from |A|, if the product -p is negative: -((-p >> shift) + 1) is (p - 1) >> shift."""

    multiplier: int
    shift: int

    def shifted_sums(self) -> Iterator[ShiftedSum]:
        yield ShiftedSum({DIVIDEND: self.multiplier}, -1, self.shift)


def compiler_interpretations(constant: int, shift: int, by: int, width: int) -> list[SignedMagic]:
    """The multipliers for which a constant in an assembly listing can stand.

    If the top bit gives the constant the wrong sign, a compiler adds A to the high word of the
    product, or subtracts it. That changes the multiplier by 2 ** width. For a negative divisor,
    some compilers negate the quotient, and others negate the multiplier.
    """
    positive = constant + (1 << width) if constant < 0 else constant
    negative = constant - (1 << width) if constant > 0 else constant
    interpretations = []
    if positive > 0:
        interpretations.append(SignedMagic(positive, shift))
    if by < 0 and negative < 0:
        interpretations.append(SignedMagic(negative, shift))
    return interpretations


def ones_complement_magnitude(dividend: int) -> int:
    """A dividend fits N signed bits exactly if this number is less than 2 ** (N - 1)."""
    return ~dividend if dividend < 0 else dividend
