"""Where the dividend and the quotient are in `low`, in the loop with one incrementer."""

from typing import NamedTuple, Self

from ..algorithm import Algorithm


class LowLayout(NamedTuple):
    """From bit 0 up, `low` starts with `serial_bits`, and then `high_bits`, of the numerator."""

    shift: int
    """The bits that enter and leave in each cycle."""
    omitted_zeros: int
    """The numerator's low zeros that are not stored. The steps get them after the serial bits."""
    serial_bits: int
    """The bits that are shifted out to the steps."""
    high_bits: int
    """The bits that move to `high` before the iterations. Only a narrow quotient has any."""
    quotient_bits: int
    """If overflow is tested, these include any guard bits, and a sign bit on top."""

    @classmethod
    def of(cls, algorithm: Algorithm) -> Self:
        division, shift = algorithm.division, algorithm.bits_per_iteration
        high_bits = max(division.numerator_width - algorithm.bits, 0)
        zeros = min(division.fraction_bits, high_bits, algorithm.bits - shift)
        zeros -= zeros % shift  # whole iterations only
        tests_overflow = division.narrow and division.flags
        quotient_bits = algorithm.bits + 1 if tests_overflow else division.quotient_width
        return cls(shift, zeros, algorithm.bits - zeros, high_bits, quotient_bits)

    @property
    def incrementer_bits(self) -> int:
        return max(self.serial_bits + self.high_bits, self.quotient_bits)
