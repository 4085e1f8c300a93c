"""Unsigned N/N division on a CPU that has only a signed divide.

For a zero divisor, the quotient is all ones and the remainder is the dividend.
"""

from .double_arithmetic import zero_extend
from .word import Divide, LongDivide, Word


def unsigned_from_signed(divide: Divide, n: Word, d: Word) -> tuple[Word, Word]:
    """Unsigned N/N division, with at most one call of a signed N/N `divide`."""
    if d == 0:
        return n.like(-1), n
    if d.negative:  # the divisor's top bit is set, so the quotient is 0 or 1
        quotient, remainder = n.like(0), n
    else:
        # Half of the dividend is never negative. Doubling the results leaves one bit to find.
        quotient, remainder = divide(n >> 1, d)
        quotient = quotient << 1
        remainder = (remainder << 1) | (n & 1)
    if remainder >= d:
        return quotient + 1, remainder - d
    return quotient, remainder


def unsigned_from_signed_long(divide: LongDivide, n: Word, d: Word) -> tuple[Word, Word]:
    """Unsigned N/N division, with at most one call of a signed 2N/N `divide`."""
    if d == 0:
        return n.like(-1), n
    if n < d:
        return n.like(0), n
    if d == 1:  # only with this divisor can the quotient reach the sign bit
        return n, n.like(0)
    if d.negative:  # the divisor's top bit is set, and n >= d
        return n.like(1), n - d
    return divide(zero_extend(n), d)
