"""2N/2N division: both operands and both results have two words.

For a zero divisor, the quotient is all ones and the remainder is the dividend. The most negative
number divided by -1 gives the most negative number, with remainder 0.
"""

from .double_arithmetic import (
    halve,
    magnitude,
    negate_if,
    shift_left,
    sign_extend,
    subtract,
    zero_extend,
)
from .word import Double, LongDivide


def unsigned_double_from_long(divide: LongDivide, n: Double, d: Double) -> tuple[Double, Double]:
    """Unsigned 2N/2N division, with one call of an unsigned 2N/N `divide`.

    It makes two calls if the quotient needs two words.
    """
    if _is_zero(d):
        return _all_ones(n), n
    if d.high == 0:  # long division, with words as digits
        if n.high < d.low:
            quotient_high, remainder = n.high.like(0), n.high
        else:
            quotient_high, remainder = divide(zero_extend(n.high), d.low)
        quotient_low, remainder = divide(Double(remainder, n.low), d.low)
        return Double(quotient_high, quotient_low), zero_extend(remainder)

    # Estimate the quotient from the top word of the normalised divisor. Halving the dividend
    # keeps that division from overflowing.
    shift = d.high.leading_zeros()
    quotient, _ = divide(halve(n), shift_left(d, shift).high)
    quotient >>= quotient.width - 1 - shift
    # The estimate is right or 1 too large. Lower it first, so that the product cannot overflow.
    if quotient != 0:
        quotient -= 1
    product = Double(quotient * d.high + quotient.multiply_high(d.low), quotient * d.low)
    difference = subtract(n, product)
    if difference >= d:
        return zero_extend(quotient + 1), subtract(difference, d)
    return zero_extend(quotient), difference


def signed_double_from_long(
    divide: LongDivide, n: Double, d: Double, *, signed_divide: LongDivide | None = None
) -> tuple[Double, Double]:
    """Signed 2N/2N division, with one or two calls of an unsigned 2N/N `divide`.

    If the divisor and the quotient each fit a word, it makes one call of the signed 2N/N
    `signed_divide` instead, if that is given.
    """
    if _is_zero(d):
        return _all_ones(n), n
    n_magnitude, d_magnitude = magnitude(n), magnitude(d)
    divisor_fits = d_magnitude.high == 0 and not d_magnitude.low.negative
    if signed_divide and divisor_fits:
        quotient_fits = n_magnitude < shift_left(d_magnitude, d.low.width - 1)
        if quotient_fits:
            short_quotient, short_remainder = signed_divide(n, d.low)
            return sign_extend(short_quotient), sign_extend(short_remainder)
    quotient, remainder = unsigned_double_from_long(divide, n_magnitude, d_magnitude)
    signs_differ = n.high.negative != d.high.negative
    return negate_if(quotient, signs_differ), negate_if(remainder, n.high.negative)


def _is_zero(number: Double) -> bool:
    return number.high == 0 and number.low == 0


def _all_ones(like: Double) -> Double:
    ones = like.low.like(-1)
    return Double(ones, ones)
