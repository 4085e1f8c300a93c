"""Arithmetic on two-word numbers, written with single-word operations."""

from .word import Double, Word


def zero_extend(word: Word) -> Double:
    return Double(word.like(0), word)


def sign_extend(word: Word) -> Double:
    return Double(word.like(-1 if word.negative else 0), word)


def subtract(a: Double, b: Double) -> Double:
    borrow = int(a.low < b.low)
    return Double(a.high - b.high - borrow, a.low - b.low)


def negate_if(a: Double, condition: bool) -> Double:
    if not condition:
        return a
    borrow = int(a.low != 0)
    return Double(-a.high - borrow, -a.low)


def magnitude(a: Double) -> Double:
    """The absolute value as an unsigned number, so that even the most negative number fits."""
    return negate_if(a, a.high.negative)


def shift_left(a: Double, distance: int) -> Double:
    # Two shifts, because with a distance of 0 a single shift would be by the whole word.
    into_high = (a.low >> 1) >> (a.low.width - 1 - distance)
    return Double((a.high << distance) | into_high, a.low << distance)


def halve(a: Double) -> Double:
    into_low = a.high << (a.low.width - 1)
    return Double(a.high >> 1, into_low | (a.low >> 1))
