"""The size of the table and of each product: the least with which the estimate is close enough.

The divisor d, of s + 1 bits, is scaled to d' in [1, 2). The table gives y >= 1 / d', so d' y is
1 + x with a small excess x, and a step of Newton's method takes any v to v (1 - x). Taken on y it
squares the excess. Taken on (n + d / 2) y it gives n / d + 1 / 2, to within 1 / 2, and so the
quotient or one more.

A short divisor needs the most precision, but then the table's index is all of it. A long one is
cut, but its quotient is short. That is why errors are worked out for each s.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import count
from math import ceil, ldexp
from typing import NamedTuple

MOST_INDEX_BITS = 11
_AMPLE = 12  # bits beyond the quotient's, at which cutting a number does no harm
_UP = 1 + 2**-30  # keeps a bound a bound, however floating point rounds


class Step(NamedTuple):
    """A step of Newton's method. Each size counts the bits after the binary point."""

    divisor_bits: int
    excess_bits: int
    factor_bits: int
    """Of v, where it is multiplied by the excess. If negative, whole bits are dropped."""
    result_bits: int
    excess_zeros: int
    """The excess is below 2 ** -excess_zeros."""
    lift: int
    """Added to a reciprocal in its last place, so that it stays above the true one."""


class Widths(NamedTuple):
    numerator: int
    divisor: int
    quotient: int


@dataclass(frozen=True)
class Plan:
    widths: Widths
    index_bits: int
    entry_bits: int
    """After the binary point. Before it there is one."""
    steps: tuple[Step, ...]
    """The last is on the quotient. With none, the table is enough, and no d / 2 is added."""
    product_bits: int
    """Of the numerator times the reciprocal, in all."""

    @property
    def table(self) -> tuple[int, ...]:
        return _table(self.index_bits, self.entry_bits)

    @property
    def estimate_bits(self) -> int:
        point = [self.entry_bits, *(step.result_bits for step in self.steps[:-1])][-1]
        return min(self.widths.quotient + 1, self.product_bits - point - bool(self.steps))

    def table_error(self, top_bit: int) -> int:
        """The most by which an entry times its index is over 1, for divisors with this top bit."""
        return _table_error(self.index_bits, self.entry_bits, min(top_bit, self.index_bits))


@cache
def plan_for(numerator_width: int, divisor_width: int, quotient_width: int) -> Plan:
    """The fewest steps, then the smallest table, and then the narrowest multipliers."""
    numerator_width = min(numerator_width, quotient_width + divisor_width)
    widths = Widths(numerator_width, divisor_width, quotient_width)
    for steps in range(numerator_width.bit_length() + 1):
        for index_bits in range(min(divisor_width, MOST_INDEX_BITS + 1)):
            if _planned(widths, index_bits, ample := _ample(widths, index_bits, steps)):
                return _narrowed(widths, index_bits, ample)
    raise AssertionError("unreachable")


def _ample(widths: Widths, index_bits: int, steps: int) -> list[int]:
    """The entry's bits, and then the first four sizes of each step."""
    bits = widths.quotient + _AMPLE
    precisions = [min(bits, (index_bits << number) + 4) for number in range(steps)]
    sizes = precisions[:1] if steps > 1 else [bits]
    for result in [*precisions[1:], _AMPLE][:steps]:
        sizes += [bits, bits, bits, result]
    return sizes


def _narrowed(widths: Widths, index_bits: int, ample: list[int]) -> Plan:
    """Each size has a floor, at which it alone uses up the error. All stay a little above."""
    planned, least = partial(_planned, widths, index_bits), -widths.numerator - 1

    def floor(sizes: list[int], at: int) -> int:
        def works(size: int) -> bool:
            return bool(planned([*sizes[:at], size, *sizes[at + 1 :]]))

        return least + bisect_left(range(least, sizes[at]), True, key=works)

    if len(ample) <= 5:  # the entry is a factor of both products, and its error has its own limit
        ample = [floor(ample, 0), *ample[1:]]
    floors = [floor(ample, at) for at in range(len(ample))]
    trials = ([min(a, f + spare) for a, f in zip(ample, floors, strict=True)] for spare in count())
    sizes = next(sizes for sizes in trials if planned(sizes))
    for at in range(len(sizes)):
        while planned(fewer := [*sizes[:at], sizes[at] - 1, *sizes[at + 1 :]]):
            sizes = fewer
    plan = planned(sizes)
    assert plan
    return plan


def _planned(widths: Widths, index_bits: int, sizes: Sequence[int]) -> Plan | None:
    """None unless the error is small enough, for every length of divisor."""
    entry_bits, tops = sizes[0], range(widths.divisor)
    if entry_bits < 1:
        return None
    # For each top bit: bounds of the excess, and of the quotient.
    unit = _ulp(index_bits + entry_bits)
    excess = [_table_error(index_bits, entry_bits, min(s, index_bits)) * unit for s in tops]
    most = [_ulp(-min(widths.quotient, widths.numerator - s)) for s in tops]
    seen, bits, steps = index_bits, entry_bits, list[Step]()

    def widened(known: int) -> Iterator[float]:
        """The excess, once more bits of the divisor are known."""
        for s, x in enumerate(excess):
            yield _UP * (x + (1 + x) * (_ulp(seen) - _ulp(max(seen, min(s, known)))))

    for at in range(1, len(sizes), 4):
        known, kept, factor, result = sizes[at : at + 4]
        if known < seen:
            return None
        known = min(known, widths.divisor - 1)
        excess, seen, kept = [*widened(known)], known, min(kept, known + bits)
        worst = max(excess)
        if kept < 2 or worst >= _ulp(1):
            return None
        zeros = next(n for n in count() if n == kept - 1 or worst >= _ulp(n + 1))
        lost = [_ulp(kept) * (kept < min(s, known) + bits) for s in tops]
        if at + 4 < len(sizes):
            factor, lift = min(factor, bits), ceil(worst**2 / _ulp(result))
            if factor < 0 or result < bits:
                return None
            dropped = [_ulp(factor) * x * (factor < bits) for x in excess]
            slack = (lift + 1) * _ulp(result)
            excess = [2 * (slack + 2 * a + b) for a, b in zip(lost, dropped, strict=True)]
            steps.append(Step(known, kept, factor, result, zeros, lift))
            bits = result
            continue
        factor, result = min(factor, bits + 1), min(result, bits + 1)
        greatest = 0.0
        for s, x in enumerate(excess):
            tail, quotient, last_place = (
                _ulp(known) * (s > known),
                most[s] + _ulp(1),
                _ulp(result + s),
            )
            product = _UP * quotient * (1 + x + 2 * tail)
            under = quotient * x * x + last_place
            over = product * (tail + lost[s]) + last_place + _ulp(factor + s) * x
            if _UP * max(under, over) > _ulp(1) or result < 0:
                return None
            greatest = max(greatest, product / _ulp(s + bits + 1))
        steps.append(Step(known, kept, factor, result, zeros, 0))
        product_bits = int(greatest).bit_length()
        if product_bits <= bits + 1 - factor:
            return None
        return Plan(widths, index_bits, entry_bits, tuple(steps), product_bits)
    if any(q * x > 1 for q, x in zip(most, widened(widths.divisor - 1), strict=True)):
        return None
    return Plan(widths, index_bits, entry_bits, (), widths.numerator + entry_bits)


def _ulp(bits: int) -> float:
    return ldexp(1, -bits)


@cache
def _table(index_bits: int, entry_bits: int) -> tuple[int, ...]:
    one = 1 << index_bits + entry_bits
    return tuple(-(-one // top) for top in range(1 << index_bits, 2 << index_bits))


@cache
def _table_error(index_bits: int, entry_bits: int, used_bits: int) -> int:
    """Over the indices that have only zeros below their top `used_bits`."""
    tops = range(1 << index_bits, 2 << index_bits, 1 << index_bits - used_bits)
    return max(-(1 << index_bits + entry_bits) % top for top in tops)
