// The reference model of the C++ harness. It uses C++'s own division operators, and shares no
// arithmetic with the circuits or with the golden model.
#pragma once
#include <cstdio>
#include <cstdlib>

#include "design.h"

struct Expected {
  Number quotient, remainder;
  bool defined;  // whether the quotient and the remainder must be checked
  bool div_by_zero, overflow;
};

// The number that the low bits stand for.
inline Number wrap(Number bits, Shape shape) {
  const Number values = Number{1} << shape.width, low = bits & (values - 1);
  return shape.is_signed && low >= values / 2 ? low - values : low;
}

inline Number magnitude(Number value) { return value < 0 ? -value : value; }

// A value that a switch below does not list must never be treated as one that it does.
[[noreturn]] inline void unknown(const char* option) {
  fprintf(stderr, "the reference model does not know this value of %s\n", option);
  std::_Exit(2);
}

// Whether an inexact quotient is rounded away from zero. The arguments come from C++'s truncating
// division, and `negative` is the sign of the exact quotient.
inline bool rounds_away(Number truncated, Number remainder, Number divisor, bool negative) {
  const bool above_half = 2 * magnitude(remainder) > magnitude(divisor);
  const bool is_tie = 2 * magnitude(remainder) == magnitude(divisor);
  switch (ROUNDING) {
    case Rounding::trunc: return false;
    case Rounding::floor: return negative;
    case Rounding::ceil: return !negative;
    case Rounding::euclid: return remainder < 0;
    case Rounding::nearest: return above_half || (is_tie && truncated % 2 != 0);
    case Rounding::nearest_away: return above_half || is_tie;
    case Rounding::nearest_up: return above_half || (is_tie && !negative);
  }
  unknown("--rounding");
}

inline Number rounded_quotient(Number numerator, Number divisor) {
  const Number truncated = numerator / divisor, remainder = numerator % divisor;
  const bool negative = (numerator < 0) != (divisor < 0);
  if (remainder == 0 || !rounds_away(truncated, remainder, divisor, negative)) return truncated;
  return negative ? truncated - 1 : truncated + 1;
}

// A result of a special case. `number` is the numerator for a zero divisor, or the true quotient.
inline Number special(Rule rule, Number number, Shape shape) {
  const bool negative = number < 0;
  const Number greatest = (Number{1} << (shape.width - shape.is_signed)) - 1;
  const Number least = shape.is_signed ? -greatest - 1 : 0;
  switch (rule) {
    case Rule::none:  // without --on-zero, x / 0 gives all ones
    case Rule::ones: return wrap(-1, shape);
    case Rule::zero: return 0;
    case Rule::saturate: return negative ? least : greatest;
    case Rule::mips: return wrap(negative ? 1 : -1, shape);
    case Rule::dividend: return wrap(number, shape);
  }
  unknown("--on-zero or --on-overflow");
}

// The operands are bit patterns. The bits above their shapes are ignored.
inline Expected expected(Number dividend, Number divisor_bits, const Shapes& shapes) {
  const Number numerator = NUMERATOR ? NUMERATOR : wrap(dividend, shapes.dividend) * GAIN;
  const Number divisor =
      BY ? BY : wrap(divisor_bits, shapes.divisor) * (Number{1} << DIVISOR_SHIFT);
  if (divisor == 0) {
    const Number quotient = TEXTBOOK ? wrap(~numerator >> shapes.quotient.width, shapes.quotient)
                                     : special(ON_ZERO, numerator, shapes.quotient);
    const bool defined = !NARROW || TEXTBOOK || ON_ZERO != Rule::none;
    return {quotient, special(ON_ZERO_REMAINDER, numerator, shapes.remainder), defined, true, false};
  }
  const Number quotient = rounded_quotient(numerator, divisor);
  const Number wrapped = wrap(quotient, shapes.quotient);
  const bool overflow = wrapped != quotient;
  // Only the most negative dividend over -1 may wrap.
  const bool may_wrap = divisor < 0 && (BY == 0 || BY == -1);
  if (overflow && ON_OVERFLOW != Rule::none)
    return {special(ON_OVERFLOW, quotient, shapes.quotient), 0, true, false, true};
  return {may_wrap ? wrapped : quotient, numerator - quotient * divisor, !(NARROW && overflow),
          false, overflow};
}

// The output of --digits. Its digits are those of the remainder.
inline Number packed_digits(Number remainder) {
  Number packed = 0;
  for (int index = 0; index < DIGITS; index++, remainder /= BASE)
    packed |= remainder % BASE << index * DIGIT_BITS;
  return packed;
}

// A word operation divides the low halves, and sign-extends both results.
inline Expected expected_of_words(Number dividend, Number divisor, const Shapes& half,
                                  const Shapes& whole) {
  Expected word = expected(dividend, divisor, half);
  word.quotient = wrap(wrap(word.quotient, {half.quotient.width, true}), whole.quotient);
  word.remainder = wrap(wrap(word.remainder, {half.remainder.width, true}), whole.remainder);
  return word;
}
