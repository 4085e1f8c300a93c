"""Error bounds for sums and shifts of a dividend A, in exact arithmetic."""

from dataclasses import dataclass
from fractions import Fraction
from math import floor


@dataclass(frozen=True)
class ErrorBound:
    """A value between gain * A - loss and gain * A, with `zeros` trailing zero bits.

    The default is A itself. Run a recipe on it in place of a number, to bound the recipe's error.
    """

    gain: Fraction = Fraction(1)
    loss: Fraction = Fraction(0)
    """The most that right shifts can have truncated."""
    zeros: int = 0

    def __add__(self, other: "ErrorBound") -> "ErrorBound":
        zeros = min(self.zeros, other.zeros)
        return ErrorBound(self.gain + other.gain, self.loss + other.loss, zeros)

    def __lshift__(self, bits: int) -> "ErrorBound":
        if bits == 0:
            return self
        return ErrorBound(self.gain * (1 << bits), self.loss * (1 << bits), self.zeros + bits)

    def __rshift__(self, bits: int) -> "ErrorBound":
        if bits == 0:
            return self
        truncated = max((1 << bits) - (1 << self.zeros), 0)
        scale = Fraction(1, 1 << bits)
        zeros = max(self.zeros - bits, 0)
        return ErrorBound(self.gain * scale, (self.loss + truncated) * scale, zeros)

    def max_error(self, divisor: int, max_dividend: int) -> int | None:
        """How far the value can be below A // divisor, or None if it can be above it."""
        for dividend in critical_dividends(divisor, max_dividend):
            if self.gain * dividend >= dividend // divisor + 1:
                return None
        # The error is linear in the quotient, so it is largest at one end of the range.
        max_quotient = max_dividend // divisor
        ends = (min(1, max_quotient), max_quotient)
        return max(floor(quotient * (1 - self.gain * divisor) + self.loss) for quotient in ends)


def critical_dividends(divisor: int, max_dividend: int) -> set[int]:
    """If an estimate that is linear in A is too large anywhere, it is too large at one of these.

    They are the first and the last dividend with the largest remainder, and the largest dividend.
    """
    candidates = (divisor - 1, max_dividend - max_dividend % divisor - 1, max_dividend)
    return {dividend for dividend in candidates if 0 <= dividend <= max_dividend}
