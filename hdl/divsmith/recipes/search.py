"""A beam search for short shift-add recipes.

The multipliers that give the right quotient form an interval. The search undoes steps, from the
last to the first, until the interval contains a power of two. Undoing an m step removes the top
bit. Undoing a q step divides by 1 + 2 ** -s, which halves the length of a repeating fraction.
The error bound then sets the number of guard bits.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from heapq import nsmallest
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from .bound import critical_dividends
from .digits import roundest_between, trailing_zeros
from .steps import Recipe, RecipeStep, StepKind

_EFFORT = 1024  # the beam width, times the bits of precision
_MIN_BEAM_WIDTH = 4
_MAX_RECIPES = 8
_EXTRA_FRACTION_BITS = 16


class _UndoneStep(NamedTuple):
    kind: StepKind
    amount: int
    """For an m step, the position of the removed bit. For a q step, its shift s."""


class _Interval(NamedTuple):
    """The fixed-point multipliers from `low` to `high` that the earlier steps may produce."""

    low: int
    high: int
    undone: tuple[_UndoneStep, ...] = ()
    """The later steps, with the last one first."""

    @property
    def roundest(self) -> int:
        return roundest_between(self.low, self.high)

    @property
    def additions_left(self) -> int:
        """The number of steps that are still needed if only m steps are used."""
        return self.roundest.bit_count() - 1

    @property
    def precision(self) -> int:
        """The number of bits that a multiplier needs, to lie in the interval."""
        return (self.high // (self.high - self.low + 1)).bit_length()

    @property
    def rank(self) -> tuple[int, float]:
        """Fewer additions come first. Then wider intervals do, as they need fewer guard bits."""
        return self.additions_left, self.low / self.high - 1

    def undo_m_step(self) -> "_Interval":
        top = self.low.bit_length() - 1
        undone = (*self.undone, _UndoneStep(StepKind.M, top))
        return _Interval(self.low - (1 << top), self.high - (1 << top), undone)

    def undo_q_steps(self) -> Iterator["_Interval"]:
        """One interval for each possible shift."""
        for shift in range(1, self.precision + 2):
            factor = (1 << shift) + 1
            low = -(-(self.low << shift) // factor)
            high = (self.high << shift) // factor
            if low <= high:
                yield _Interval(low, high, (*self.undone, _UndoneStep(StepKind.Q, shift)))


@lru_cache(maxsize=64)
def shortest_recipes(divisor: int, max_dividend: int, *, exact: bool) -> tuple[Recipe, ...]:
    """The recipes with the fewest steps that the search finds, each with its fewest guard bits.

    They give the quotient of every dividend up to `max_dividend`. Unless `exact`, they may also
    give 1 less.
    """
    max_error = 0 if exact else 1
    max_quotient = max_dividend // divisor
    if max_quotient <= max_error:  # the constant 0 is close enough
        return (Recipe((), -max_dividend.bit_length()),)
    if divisor.bit_count() == 1:
        return (Recipe((), -trailing_zeros(divisor)),)

    fraction_bits = 2 * max_dividend.bit_length() + _EXTRA_FRACTION_BITS
    # Q must not be too small at the last multiple of the divisor, and must never be too large.
    low = ((max_quotient - max_error) << fraction_bits) // (max_quotient * divisor) + 1
    high = min(
        (((dividend // divisor + 1) << fraction_bits) - 1) // dividend
        for dividend in critical_dividends(divisor, max_dividend)
    )

    def with_fewest_guard_bits(recipe: Recipe) -> Recipe:
        def is_enough(guard: int) -> bool:
            return recipe.with_guard(guard).has_error_within(max_error, divisor, max_dividend)

        if not recipe.steps:
            return recipe
        # The range has an answer: with enough guard bits, only the last shift loses anything.
        guards = range(-recipe.steps[-1].result_shift, 2 * fraction_bits)
        return recipe.with_guard(guards[bisect_left(guards, True, key=is_enough)])

    intervals = _beam_search(_Interval(low, high))
    return tuple(with_fewest_guard_bits(_to_recipe(found, fraction_bits)) for found in intervals)


def _beam_search(start: _Interval) -> list[_Interval]:
    """The first intervals that contain a power of two."""
    # Each q step makes `first_failure` slower. This many are enough, since each can double the
    # precision.
    max_q_steps = start.precision.bit_length()
    beam_width = max(_EFFORT // start.precision, _MIN_BEAM_WIDTH)
    beam = [start]
    while beam[0].additions_left:
        children = [interval.undo_m_step() for interval in beam]
        for interval in beam:
            if sum(step.kind == StepKind.Q for step in interval.undone) < max_q_steps:
                children += interval.undo_q_steps()
        # The same q steps in another order give the same interval, apart from rounding errors.
        distinct = {child.high >> (_EXTRA_FRACTION_BITS // 2): child for child in children}
        beam = nsmallest(beam_width, distinct.values(), key=attrgetter("rank"))
    return [interval for interval in beam if not interval.additions_left][:_MAX_RECIPES]


def _to_recipe(found: _Interval, fraction_bits: int) -> Recipe:
    """Put the undone steps in forward order, and work out the shifts between them."""
    # A run of steps of one kind is sorted, so that the smallest shifts come first.
    runs = groupby(reversed(found.undone), key=attrgetter("kind"))
    in_order = [step for _, run in runs for step in sorted(run)]

    position = found.roundest.bit_length() - 1  # the bit of the multiplier that has the weight of A
    steps: list[RecipeStep] = []
    for step in in_order:
        if step.kind == StepKind.Q:
            # At the start Q equals A, so the first step is written as an a step.
            steps.append(RecipeStep(StepKind.Q if steps else StepKind.A, step.amount, 0))
            continue
        shift = step.amount - position
        position = step.amount
        if steps:
            steps[-1] = replace(steps[-1], result_shift=shift)
            steps.append(RecipeStep(StepKind.M, 0, 0))
        else:
            steps.append(RecipeStep(StepKind.A, shift, 0))
    final_shift = fraction_bits - position
    if not steps:
        return Recipe((), -final_shift)
    steps[-1] = replace(steps[-1], result_shift=final_shift)
    return Recipe(tuple(steps))
