"""Magic numbers: division by a constant as one multiplication and a shift."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..errors import UsageError, flag, require_integer, shown
from .bound import critical_dividends
from .digits import roundest_between
from .formula import DIVIDEND, MAX_SHIFT, QuotientFormula, ShiftedSum


@dataclass(frozen=True)
class Magic(QuotientFormula):
    """Q = ((A >> pre_shift) * multiplier + addend) >> shift."""

    multiplier: int
    shift: int
    addend: int = 0
    pre_shift: int = 0

    def __post_init__(self) -> None:
        require_integer("shift", self.shift, 0, MAX_SHIFT)
        require_integer("pre_shift", self.pre_shift, 0, MAX_SHIFT)
        for name, value in (("multiplier", self.multiplier), ("addend", self.addend)):
            if not isinstance(value, int) or value < 0 or value.bit_length() > MAX_SHIFT:
                raise UsageError(
                    f"{flag(name)} must be a whole number from 0 to 2^{MAX_SHIFT} - 1, "
                    f"not {shown(value)}"
                )

    def __call__(self, dividend: int) -> int:
        if self.pre_shift:
            dividend >>= self.pre_shift
        return (dividend * self.multiplier + self.addend) >> self.shift

    def shifted_sums(self) -> Iterator[ShiftedSum]:
        multiplicand = DIVIDEND
        if self.pre_shift:
            yield ShiftedSum({DIVIDEND: 1}, 0, self.pre_shift)
            multiplicand += 1
        yield ShiftedSum({multiplicand: self.multiplier}, self.addend, self.shift)

    def __str__(self) -> str:
        multiplicand = f"(A >> {self.pre_shift})" if self.pre_shift else "A"
        addend = f" + 0x{self.addend:X}" if self.addend else ""
        return f"({multiplicand} * 0x{self.multiplier:X}{addend}) >> {self.shift}"


def smallest_magic(divisor: int, max_dividend: int, *, addend: bool) -> Magic:
    """The magic number with the smallest shift that is exact for dividends up to `max_dividend`.

    It is the reciprocal rounded up. If `addend` is true, it may instead be the reciprocal rounded
    down, with an addend, if that allows a smaller shift.
    """
    shift = 0
    while True:
        rounded_down = (1 << shift) // divisor
        rounded_up = -(-(1 << shift) // divisor)
        if 0 in _exact_addends(rounded_up, shift, divisor, max_dividend):
            return Magic(rounded_up, shift)
        addends = _exact_addends(rounded_down, shift, divisor, max_dividend)
        if addend and addends:
            # The roundest addend needs the shortest adder.
            return Magic(rounded_down, shift, roundest_between(addends[0], addends[-1]))
        shift += 1


def _exact_addends(multiplier: int, shift: int, divisor: int, max_dividend: int) -> range:
    """The addends that make the multiplier exact.

    The error is linear in the dividend, so only the ends of its range need to be checked.
    """
    # Q must not be too small at the last multiple of the divisor, and must never be too large.
    smallest = max(max_dividend // divisor * ((1 << shift) - multiplier * divisor), 0)
    limit = min(
        ((dividend // divisor + 1) << shift) - dividend * multiplier
        for dividend in critical_dividends(divisor, max_dividend)
    )
    return range(smallest, limit)
