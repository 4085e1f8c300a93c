"""`--algorithm shift-add`: multiplication by the reciprocal, with a few shifts and adders.

The steps are those of D. W. Jones's tutorial on reciprocal multiplication.
"""

from bisect import bisect_left
from itertools import accumulate
from typing import Any, NamedTuple

from ...datapath import Number
from ...recipes.bound import ErrorBound
from ...recipes.search import shortest_recipes
from ...recipes.steps import Adder, Recipe
from .adders import add, remainder_from_quotient
from .bounded import BoundedValue
from .dataflow import DataflowGraph
from .modular_reduction import remainder_by_reduction
from .odd_division import OddDivision, OddDivisionResult
from .table import division_step
from .wording import count_text, number_text

_EXTRA_GUARD_BITS = 2
"""They leave room to truncate the adders. `_truncations` removes them where they are not needed."""

_EXPLANATION = (
    "Shifts and adders multiply by the reciprocal. Each adder leaves out the low bits that an "
    "error bound shows to be unnecessary."
)
_CORRECTION = "The product can be 1 less than the quotient, so a correction step follows."


class _Candidate(NamedTuple):
    recipe: Recipe
    max_error: int
    """0 if the recipe is exact, and 1 if its result can be 1 too small."""


def divide_by_shifts_and_adds(graph: DataflowGraph, task: OddDivision) -> OddDivisionResult:
    if not task.needs_quotient:
        return remainder_by_reduction(graph, task)

    def cells(candidate: _Candidate) -> float:
        scratch = DataflowGraph(graph.target)
        result = _build(scratch, task, candidate)
        return scratch.cells([result.quotient, result.remainder])

    candidates = [
        _Candidate(recipe, max_error)
        for max_error in (0, 1)
        for recipe in shortest_recipes(task.divisor, task.dividend.maximum, exact=max_error == 0)
    ]
    return _build(graph, task, min(candidates, key=cells))


def _build(graph: DataflowGraph, task: OddDivision, candidate: _Candidate) -> OddDivisionResult:
    dividend, divisor, max_error = task.dividend, task.divisor, candidate.max_error
    recipe = candidate.recipe.with_guard(candidate.recipe.guard + _EXTRA_GUARD_BITS)

    def adder(index: int, left: BoundedValue, right: BoundedValue) -> BoundedValue:
        return add(graph, f"step{index + 1}_sum", left, right)

    def claims(x: Number, q: Number) -> list[Number]:
        return [q <= x // divisor, q >= x // divisor - max_error]

    graph.heading = f"Multiply by the reciprocal of {number_text(divisor)}, with shifts and adds"
    estimate = recipe(dividend, _truncating(adder, _truncations(task, recipe, max_error)))
    graph.add_lemma([dividend], [estimate], claims)
    remainder = remainder_from_quotient(graph, dividend, estimate, divisor, exact=max_error == 0)
    steps = count_text(len(recipe.steps), "step")
    if max_error == 0:
        return OddDivisionResult(estimate, remainder, steps, _EXPLANATION)

    graph.heading = (
        "Correction: if remainder >= divisor, subtract the divisor and increment the quotient"
    )
    if len(remainder) > graph.target.widest_table:
        graph.heading += ". The comparison is the carry out of adding the negated divisor"
    correction, remainder = division_step(graph, "correction", remainder, divisor)
    quotient = add(graph, "corrected_quotient", estimate, correction, task.quotient_bits)
    summary, explanation = f"{steps} and a correction", f"{_EXPLANATION} {_CORRECTION}"
    return OddDivisionResult(quotient, remainder, summary, explanation)


def _truncations(task: OddDivision, recipe: Recipe, max_error: int) -> list[int]:
    """The number of low bits that the adder of each step can leave out."""
    # The sum of a step is later shifted right by this much in total, so these are fraction bits.
    fraction_bits = list(accumulate(step.result_shift for step in reversed(recipe.steps)))[::-1]

    def truncations(kept_bits: int) -> list[int]:
        return [max(bits - kept_bits, 0) for bits in fraction_bits]

    def is_accurate_enough(kept_bits: int) -> bool:
        adder = _truncating(lambda _, left, right: left + right, truncations(kept_bits))
        error = recipe(ErrorBound(), adder).max_error(task.divisor, task.dividend.maximum)
        return error is not None and 0 <= error <= max_error

    choices = range(max(fraction_bits, default=0))
    return truncations(bisect_left(choices, True, key=is_accurate_enough))


def _truncating(adder: Adder, truncations: list[int]) -> Adder:
    """An adder that ignores the lowest `truncations[index]` bits of both operands."""

    def truncating_adder(index: int, left: Any, right: Any) -> Any:
        bits = truncations[index]
        return adder(index, left >> bits, right >> bits) << bits

    return truncating_adder
