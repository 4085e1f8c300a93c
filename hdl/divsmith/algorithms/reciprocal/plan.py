"""Error analysis: finds the smallest table and multipliers that give an accurate enough estimate.

The divisor d has its leading 1 at position s, and is normalized to d' in [1, 2). The table gives
y >= 1 / d', so d' y = 1 + x. The small relative error x is called the excess. A step of Newton's
method replaces a value v by v (1 - x):

* On v = y, the step squares the relative error.
* On v = (n + d / 2) y, it gives n / d + 1/2 with an error of at most 1/2. The integer part of that
  is the quotient, or the quotient + 1.

A short divisor needs the most precision, but all its bits fit in the table's index. A long divisor
is truncated, but its quotient is short. So the error is bounded separately for each s.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import count
from math import ceil, ldexp
from typing import NamedTuple

MOST_INDEX_BITS = 11
_GUARD_BITS = 12  # with this many extra bits, truncating a value does no harm
_ROUND_UP = 1 + 2**-30  # an upper bound stays valid, however floating point rounds


class NewtonStep(NamedTuple):
    """One step of Newton's method. Each size is a number of fraction bits."""

    divisor_bits: int
    excess_bits: int
    factor_bits: int
    """Of v, as a factor of v * excess. If it is negative, integer bits are dropped too."""
    result_bits: int
    excess_zeros: int
    """The excess is below 2 ** -excess_zeros."""
    lift: int
    """Added to the reciprocal, in units of its last bit, so that it stays above the true value."""


class Widths(NamedTuple):
    numerator: int
    divisor: int
    quotient: int


@dataclass(frozen=True)
class Plan:
    widths: Widths
    index_bits: int
    entry_bits: int
    """The fraction bits of a table entry. It also has one integer bit."""
    steps: tuple[NewtonStep, ...]
    """The last step refines the quotient. With no steps, d / 2 is not added."""
    product_bits: int
    """The total width of numerator * reciprocal."""

    @property
    def table(self) -> tuple[int, ...]:
        return _table(self.index_bits, self.entry_bits)

    @property
    def estimate_bits(self) -> int:
        point = [self.entry_bits, *(step.result_bits for step in self.steps[:-1])][-1]
        return min(self.widths.quotient + 1, self.product_bits - point - bool(self.steps))

    def table_error(self, top_bit: int) -> int:
        """The maximum of entry * index - 1, for divisors whose leading 1 is at `top_bit`."""
        return _table_error(self.index_bits, self.entry_bits, min(top_bit, self.index_bits))


@cache
def plan_for(numerator_width: int, divisor_width: int, quotient_width: int) -> Plan:
    """The fewest steps, then the smallest table, and then the narrowest multipliers."""
    numerator_width = min(numerator_width, quotient_width + divisor_width)
    widths = Widths(numerator_width, divisor_width, quotient_width)
    for steps in range(numerator_width.bit_length() + 1):
        for index_bits in range(min(divisor_width, MOST_INDEX_BITS + 1)):
            generous = _generous_sizes(widths, index_bits, steps)
            if _try_plan(widths, index_bits, generous):
                return _minimized(widths, index_bits, generous)
    raise AssertionError("unreachable")


def _generous_sizes(widths: Widths, index_bits: int, steps: int) -> list[int]:
    """Sizes with a wide margin: `entry_bits`, then the first four fields of each `NewtonStep`."""
    bits = widths.quotient + _GUARD_BITS
    precisions = [min(bits, (index_bits << number) + 4) for number in range(steps)]
    sizes = precisions[:1] if steps > 1 else [bits]
    for result in [*precisions[1:], _GUARD_BITS][:steps]:
        sizes += [bits, bits, bits, result]
    return sizes


def _minimized(widths: Widths, index_bits: int, generous: list[int]) -> Plan:
    """Reduce the sizes as far as the error allows.

    The floor of a size is where it alone uses the whole error budget. All sizes start at the same
    distance above their floors, and are then reduced one by one.
    """
    planned, least = partial(_try_plan, widths, index_bits), -widths.numerator - 1

    def floor(sizes: list[int], at: int) -> int:
        def works(size: int) -> bool:
            return bool(planned([*sizes[:at], size, *sizes[at + 1 :]]))

        return least + bisect_left(range(least, sizes[at]), True, key=works)

    if (
        len(generous) <= 5
    ):  # at most one step: the entry is a factor of both products, so it is first
        generous = [floor(generous, 0), *generous[1:]]
    floors = [floor(generous, at) for at in range(len(generous))]
    trials = (
        [min(a, f + spare) for a, f in zip(generous, floors, strict=True)] for spare in count()
    )
    sizes = next(sizes for sizes in trials if planned(sizes))
    for at in range(len(sizes)):
        while planned(fewer := [*sizes[:at], sizes[at] - 1, *sizes[at + 1 :]]):
            sizes = fewer
    plan = planned(sizes)
    assert plan
    return plan


def _try_plan(widths: Widths, index_bits: int, sizes: Sequence[int]) -> Plan | None:
    """The plan with these sizes, or None if the error is too large for some divisor length."""
    entry_bits, tops = sizes[0], range(widths.divisor)
    if entry_bits < 1:
        return None
    # Upper bounds of the excess and of the quotient, for each position s of the leading 1.
    unit = _ulp(index_bits + entry_bits)
    excess = [_table_error(index_bits, entry_bits, min(s, index_bits)) * unit for s in tops]
    most = [_ulp(-min(widths.quotient, widths.numerator - s)) for s in tops]
    seen, bits, steps = index_bits, entry_bits, list[NewtonStep]()

    def widened(known: int) -> Iterator[float]:
        """The excess relative to the divisor's top `known` bits, instead of its top `seen` bits."""
        for s, x in enumerate(excess):
            yield _ROUND_UP * (x + (1 + x) * (_ulp(seen) - _ulp(max(seen, min(s, known)))))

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
        lost = [_ulp(kept) if kept < min(s, known) + bits else 0 for s in tops]
        if at + 4 < len(sizes):  # not the last step, so it refines the reciprocal
            factor, lift = min(factor, bits), ceil(worst**2 / _ulp(result))
            if factor < 0 or result < bits:
                return None
            dropped = [_ulp(factor) * x if factor < bits else 0 for x in excess]
            slack = (lift + 1) * _ulp(result)
            excess = [2 * (slack + 2 * a + b) for a, b in zip(lost, dropped, strict=True)]
            steps.append(NewtonStep(known, kept, factor, result, zeros, lift))
            bits = result
            continue
        factor, result = min(factor, bits + 1), min(result, bits + 1)
        greatest = 0.0
        for s, x in enumerate(excess):
            tail = _ulp(known) if s > known else 0  # the divisor's truncated bits
            quotient = most[s] + _ulp(1)
            last_place = _ulp(result + s)
            product = _ROUND_UP * quotient * (1 + x + 2 * tail)
            under = quotient * x * x + last_place
            over = product * (tail + lost[s]) + last_place + _ulp(factor + s) * x
            if _ROUND_UP * max(under, over) > _ulp(1) or result < 0:
                return None
            greatest = max(greatest, product / _ulp(s + bits + 1))
        steps.append(NewtonStep(known, kept, factor, result, zeros, 0))
        product_bits = int(greatest).bit_length()
        if product_bits <= bits + 1 - factor:
            return None
        return Plan(widths, index_bits, entry_bits, tuple(steps), product_bits)
    # There are no Newton steps, so the table alone must be accurate enough.
    if any(q * x > 1 for q, x in zip(most, widened(widths.divisor - 1), strict=True)):
        return None
    return Plan(widths, index_bits, entry_bits, (), widths.numerator + entry_bits)


def _ulp(bits: int) -> float:
    """The unit in the last place of a number with this many fraction bits."""
    return ldexp(1, -bits)


@cache
def _table(index_bits: int, entry_bits: int) -> tuple[int, ...]:
    one = 1 << index_bits + entry_bits
    return tuple(-(-one // top) for top in range(1 << index_bits, 2 << index_bits))


@cache
def _table_error(index_bits: int, entry_bits: int, used_bits: int) -> int:
    """The maximum error, over the indices whose bits below the top `used_bits` are zero."""
    tops = range(1 << index_bits, 2 << index_bits, 1 << index_bits - used_bits)
    return max(-(1 << index_bits + entry_bits) % top for top in tops)
