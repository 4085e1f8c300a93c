"""Multiplication by the reciprocal as a few shifts and adds, after D. W. Jones's tutorial."""

from bisect import bisect_left
from collections.abc import Callable
from itertools import accumulate
from typing import Any

from ...recipes.bound import Bound
from ...recipes.search import shortest_recipes
from ...recipes.steps import Recipe
from .circuit import Circuit
from .fold import by_folding
from .problem import Problem, Solution
from .sums import add, remainder_of
from .table import short_division

_SPARE_GUARD = 2  # for the last steps; `_drops` takes back what is not needed


def by_shifts_and_adds(circuit: Circuit, problem: Problem) -> Solution:
    if not problem.wants_quotient:
        return by_folding(circuit, problem)

    def cells(candidate: tuple[Recipe, bool]) -> float:
        trial = Circuit(circuit.target)
        return trial.cells(_follow(trial, problem, *candidate)[:2])

    candidates = [
        (recipe, exact)
        for exact in (True, False)
        for recipe in shortest_recipes(problem.divisor, problem.x.greatest, exact=exact)
    ]
    return _follow(circuit, problem, *min(candidates, key=cells))


def _follow(circuit: Circuit, problem: Problem, recipe: Recipe, exact: bool) -> Solution:
    x, divisor = problem.x, problem.divisor
    recipe, drops = _drops(problem, recipe, exact)
    estimate = recipe(x, _dropping(drops, lambda n, a, b: add(circuit, f"step{n + 1}_sum", a, b)))
    circuit.lemma(
        [x], [estimate], lambda x, q: [q <= x // divisor, q >= x // divisor - (not exact)]
    )
    steps = f"{len(recipe.steps)} step{'s' * (len(recipe.steps) != 1)}"
    if exact:
        remainder = remainder_of(circuit, x, estimate, divisor, exact=True)
        return Solution(estimate, remainder, steps)
    leftover = remainder_of(circuit, x, estimate, divisor, exact=False)
    missing, remainder = short_division(circuit, "correction", leftover, divisor)
    quotient = add(circuit, "corrected_quotient", estimate, missing, problem.quotient_bits)
    return Solution(quotient, remainder, f"{steps} and a correction")


def _drops(problem: Problem, recipe: Recipe, exact: bool) -> tuple[Recipe, list[int]]:
    """The low bits that each step's adder can do without. Those that are shifted out later go."""
    recipe = recipe.guarded(recipe.guard + _SPARE_GUARD)
    shifts = list(accumulate(step.outer for step in reversed(recipe.steps)))[::-1]

    def drops(fraction_bits: int) -> list[int]:
        return [max(shift - fraction_bits, 0) for shift in shifts]

    def holds(fraction_bits: int) -> bool:
        bound = recipe(Bound(), _dropping(drops(fraction_bits), lambda _, a, b: a + b))
        return bound.shortfall(problem.divisor, problem.x.greatest) in range(2 - exact)

    return recipe, drops(bisect_left(range(max(shifts, default=0)), True, key=holds))


def _dropping(drops: list[int], adder: Callable[..., Any]) -> Callable[..., Any]:
    return lambda n, left, right: adder(n, left >> drops[n], right >> drops[n]) << drops[n]
