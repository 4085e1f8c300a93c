// What a division must give, from C++'s own operators. Like the golden model, which the tests
// compare it with, it has no arithmetic in common with the circuits.
#pragma once
#include "design.h"

struct Expected {
  Number quotient, remainder;
  bool meaningful;  // whether the two above are defined
  bool div_by_zero, overflow;
};

// The number that the low bits stand for.
inline Number wrap(Number bits, Shape shape) {
  const Number values = Number{1} << shape.width, low = bits & (values - 1);
  return shape.is_signed && low >= values / 2 ? low - values : low;
}

inline Number magnitude(Number value) { return value < 0 ? -value : value; }

inline Number rounded_quotient(Number numerator, Number divisor) {
  const Number truncated = numerator / divisor, rest = numerator % divisor;
  if (rest == 0) return truncated;
  const bool negative = (numerator < 0) != (divisor < 0);
  const Number past_half = 2 * magnitude(rest) - magnitude(divisor);
  const bool away_from_zero =
      ROUNDING == Rounding::floor     ? negative
      : ROUNDING == Rounding::ceil    ? !negative
      : ROUNDING == Rounding::euclid  ? rest < 0
      : ROUNDING == Rounding::nearest ? past_half > 0 || (past_half == 0 && truncated % 2 != 0)
                                      : false;
  return truncated + (!away_from_zero ? 0 : negative ? -1 : 1);
}

inline Expected expected(Number dividend, Number divisor, const Shapes& shapes) {
  const Number numerator = dividend * (Number{1} << FRACTION_BITS);
  if (divisor == 0) {
    const Number high_word = TEXTBOOK ? numerator >> shapes.quotient.width : 0;
    return {wrap(~high_word, shapes.quotient), wrap(numerator, shapes.remainder),
            !NARROW || TEXTBOOK, true, false};
  }
  const Number quotient = rounded_quotient(numerator, divisor);
  const Number wrapped = wrap(quotient, shapes.quotient);
  const bool overflow = wrapped != quotient, may_wrap = divisor < 0 && (BY == 0 || BY == -1);
  return {may_wrap ? wrapped : quotient, numerator - quotient * divisor, !(NARROW && overflow),
          false, overflow};
}
