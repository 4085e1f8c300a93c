"""2N/N division: a two-word dividend, and a one-word divisor, quotient and remainder.

For an overflow or a zero divisor, both results are all ones if unsigned, and the most negative
number if signed. No valid division has that remainder, so the caller can detect the case.
"""

from .double_arithmetic import magnitude, shift_left
from .word import Divide, Double, LongDivide, Word


def shift_and_subtract(n: Double, d: Word) -> tuple[Word, Word]:
    """Unsigned 2N/N restoring division in N iterations. It needs no divider and no multiplier."""
    if n.high >= d:
        return d.like(-1), d.like(-1)
    for _ in range(d.width):
        # The high word is the partial remainder, and quotient bits enter the low word.
        carry = n.high.negative
        n = shift_left(n, 1)
        if carry or n.high >= d:
            n = Double(n.high - d, n.low + 1)
    return n.low, n.high


def unsigned_long_from_short(divide: Divide, n: Double, d: Word) -> tuple[Word, Word]:
    """Unsigned 2N/N division, with two calls of an unsigned N/N `divide`, or three if N is odd.

    It is Knuth's Algorithm D, with half-words as digits.
    """
    if n.high >= d:
        return d.like(-1), d.like(-1)
    # Normalise: with the divisor's top bit set, the estimate of each digit is nearly right.
    shift = d.leading_zeros()
    d = d << shift
    n = shift_left(n, shift)
    remainder, unused_bits = n.high, n.low
    quotient = d.like(0)
    digit_widths = [d.width // 2, d.width // 2]
    if d.width % 2:
        digit_widths += [1]
    for bits in digit_widths:
        new_bits = unused_bits >> (d.width - bits)
        unused_bits = unused_bits << bits
        digit = _quotient_digit(divide, remainder, new_bits, d, bits)
        # Both terms can overflow, but their difference is less than d, so it comes out right.
        remainder = ((remainder << bits) | new_bits) - digit * d
        quotient = (quotient << bits) | digit
    return quotient, remainder >> shift


def _quotient_digit(divide: Divide, remainder: Word, new_bits: Word, d: Word, bits: int) -> Word:
    """{remainder, new_bits} / d. The estimate is tested against all of d, so it is exact."""
    d_high, d_low = d >> bits, d & ((1 << bits) - 1)
    digit, rest = divide(remainder, d_high)
    while digit >> bits or digit * d_low > ((rest << bits) | new_bits):
        digit = digit - 1
        rest = rest + d_high
        if rest >> (d.width - bits):  # the test would overflow, and the digit is known to be right
            break
    return digit


def signed_long_from_unsigned(divide: LongDivide, n: Double, d: Word) -> tuple[Word, Word]:
    """Signed 2N/N division, with at most one call of an unsigned 2N/N `divide`."""
    most_negative = d.like(1) << (d.width - 1)
    signs_differ = n.high.negative != d.negative
    n_magnitude = magnitude(n)
    d_magnitude = -d if d.negative else d
    if n_magnitude.high >= d_magnitude:
        return most_negative, most_negative
    quotient, remainder = divide(n_magnitude, d_magnitude)
    if signs_differ:
        quotient = -quotient
    if n.high.negative:
        remainder = -remainder
    if quotient != 0 and quotient.negative != signs_differ:  # the wrong sign shows an overflow
        return most_negative, most_negative
    return quotient, remainder
