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
  const bool tie_goes_away = ROUNDING == Rounding::nearest      ? truncated % 2 != 0
                             : ROUNDING == Rounding::nearest_up ? !negative
                                                                : true;
  const bool away_from_zero = ROUNDING == Rounding::trunc    ? false
                              : ROUNDING == Rounding::floor  ? negative
                              : ROUNDING == Rounding::ceil   ? !negative
                              : ROUNDING == Rounding::euclid ? rest < 0
                              : past_half == 0               ? tie_goes_away
                                                             : past_half > 0;
  return truncated + (!away_from_zero ? 0 : negative ? -1 : 1);
}

// The quotient of a zero divisor or an overflow.
inline Number special(Rule rule, bool negative, Shape shape) {
  const Number greatest = (Number{1} << (shape.width - shape.is_signed)) - 1;
  const Number bits = rule == Rule::zero                ? 0
                      : rule == Rule::saturate          ? greatest + negative
                      : rule == Rule::mips && negative ? 1
                                                        : -1;
  return wrap(bits, shape);
}

// The operands are bits, of which only those of their shapes count.
inline Expected expected(Number dividend, Number divisor_bits, const Shapes& shapes) {
  const Number numerator = NUMERATOR ? NUMERATOR : wrap(dividend, shapes.dividend) * GAIN;
  const Number divisor =
      BY ? BY : wrap(divisor_bits, shapes.divisor) * (Number{1} << DIVISOR_SHIFT);
  if (divisor == 0) {
    const Number quotient = TEXTBOOK ? wrap(~numerator >> shapes.quotient.width, shapes.quotient)
                                     : special(ON_ZERO, numerator < 0, shapes.quotient);
    const bool meaningful = !NARROW || TEXTBOOK || ON_ZERO != Rule::usual;
    return {quotient, wrap(numerator, shapes.remainder), meaningful, true, false};
  }
  const Number quotient = rounded_quotient(numerator, divisor);
  const Number wrapped = wrap(quotient, shapes.quotient);
  const bool overflow = wrapped != quotient, may_wrap = divisor < 0 && (BY == 0 || BY == -1);
  if (overflow && ON_OVERFLOW != Rule::usual)
    return {special(ON_OVERFLOW, quotient < 0, shapes.quotient), 0, true, false, true};
  return {may_wrap ? wrapped : quotient, numerator - quotient * divisor, !(NARROW && overflow),
          false, overflow};
}

inline Expected expected_of_words(Number dividend, Number divisor, const Shapes& half,
                                  const Shapes& whole) {
  Expected word = expected(dividend, divisor, half);
  word.quotient = wrap(wrap(word.quotient, {half.quotient.width, true}), whole.quotient);
  word.remainder = wrap(wrap(word.remainder, {half.remainder.width, true}), whole.remainder);
  return word;
}
