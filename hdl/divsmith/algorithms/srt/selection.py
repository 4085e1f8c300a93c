"""Derives SRT's quotient-digit selection table from the bounds on the partial remainder.

The divisor d is normalised into [1/2, 1). With the digits -a to a in radix r, the redundancy is
p = a / (r - 1). Digit k keeps the next partial remainder within its bounds if the shifted partial
remainder is in [(k - p) d, (k + p) d].
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import count
from math import ceil, inf


@dataclass(frozen=True)
class Selection:
    """A table of thresholds to compare with the estimate of the shifted partial remainder.

    The estimate is the sum of the top bits of the two carry-save words. The selected digit is the
    greatest one whose threshold the estimate reaches, or the least digit if it reaches none.
    """

    radix: int
    divisor_bits: int
    """The number of divisor bits, after the leading 1, that select a row of `thresholds`."""
    fraction_bits: int
    """The number of bits after the binary point in the estimate."""
    thresholds: tuple[tuple[int, ...], ...]
    """Each row has the thresholds of the digits -a + 1 to a, in units of the estimate's LSB."""

    @property
    def greatest_digit(self) -> int:
        return self.radix // 2

    @property
    def redundancy(self) -> Fraction:
        return Fraction(self.greatest_digit, self.radix - 1)

    @property
    def integer_bits(self) -> int:
        """The number of bits before the binary point in the estimate, with its sign."""
        # Truncating two words can make the estimate up to two units too low.
        magnitude = self.radix * self.redundancy + Fraction(2, 1 << self.fraction_bits)
        return (ceil(magnitude) - 1).bit_length() + 1


@cache
def derive(radix: int) -> Selection:
    """The selection table that reads the fewest bits of the divisor and the remainder."""
    for total_bits in count(1):
        for divisor_bits in range(total_bits):
            empty = Selection(radix, divisor_bits, total_bits - divisor_bits, ())
            digits = range(1 - empty.greatest_digit, empty.greatest_digit + 1)
            rows = [
                [_safe_thresholds(empty, row, digit) for digit in digits]
                for row in range(1 << divisor_bits)
            ]
            if all(safe for row in rows for safe in row):
                table = tuple(tuple(max(safe, key=_roundness) for safe in row) for row in rows)
                return replace(empty, thresholds=table)
    raise AssertionError("unreachable")


def _safe_thresholds(selection: Selection, row: int, digit: int) -> range:
    """The thresholds between `digit - 1` and `digit` that are right for all divisors of a row."""
    unit = Fraction(1, 1 << selection.fraction_bits)
    rows = 1 << selection.divisor_bits
    divisor_bounds = [Fraction(rows + row + end, 2 * rows) for end in (0, 1)]
    least = max((digit - selection.redundancy) * d for d in divisor_bounds)
    # An estimate one unit below the threshold can come from a remainder almost one unit above it.
    greatest = min((digit - 1 + selection.redundancy) * d for d in divisor_bounds) - unit
    return range(ceil(least / unit), greatest // unit + 1)


def _roundness(threshold: int) -> float:
    """Higher for more trailing zeros, which leave fewer bits to compare."""
    return threshold & -threshold if threshold else inf
