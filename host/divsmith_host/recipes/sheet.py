"""`find_recipes`: derives or checks formulas that divide by a constant."""

from collections.abc import Callable
from dataclasses import replace
from math import inf

from divsmith.errors import UsageError, require_choice, require_integer, shown
from divsmith.recipes.digits import trailing_zeros
from divsmith.recipes.formula import FailureSearchError
from divsmith.recipes.magic import Magic, smallest_magic
from divsmith.recipes.search import shortest_recipes
from divsmith.recipes.steps import Recipe

from .c import max_magnitude
from .methods import EXACT, FAILS, NEEDS_CORRECTION, RESULTS, Method, Recipes
from .signed import SignedMagic, compiler_interpretations, ones_complement_magnitude

MAX_WIDTH = 128


def find_recipes(
    by: int,
    *,
    width: int = 32,
    signedness: str | None = None,
    steps: str | None = None,
    multiplier: int | None = None,
    shift: int | None = None,
    addend: int | None = None,
    pre_shift: int | None = None,
) -> Recipes:
    """Derive magic numbers and shift-add steps that divide by `by`, or check the ones given.

    Parameters
    ----------
    width
        The number of bits in the dividend.
    signedness
        `unsigned` or `signed`. The default is `signed` if `by` is negative, and else `unsigned`.
    steps
        Shift-add steps to check, such as "a(1,1) q(4,0) q(8,3)".
    multiplier, shift, addend, pre_shift
        A multiplication to check: Q = ((A >> pre_shift) * multiplier + addend) >> shift. In a
        signed division, a multiplier without `addend` and `pre_shift` is checked as compilers use
        it, unless it gives better results on the dividend's magnitude.
    """
    require_integer("width", width, 1, MAX_WIDTH)
    if isinstance(by, bool) or not isinstance(by, int) or not 0 < by.bit_length() <= MAX_WIDTH:
        raise UsageError(
            f"--by must be a whole number other than 0, with at most {MAX_WIDTH} bits, "
            f"not {shown(by)}"
        )
    if signedness is None:
        signedness = "signed" if by < 0 else "unsigned"
    signed = require_choice("signedness", signedness, ("unsigned", "signed")) == "signed"
    if by < 0 and not signed:
        raise UsageError(f"--by {by} is negative, so it needs --signedness signed")
    divisor, max_dividend = abs(by), max_magnitude(width, signed)

    if (multiplier, shift, addend, pre_shift) == (None, None, None, None):
        derived = steps is None
        formulas: dict[str, Magic | Recipe]
        if steps is None:
            formulas = _derive(divisor, max_dividend)
        else:
            formulas = {"shift-add": Recipe.parse(steps)}
        methods = [
            _check(name, formula, divisor, max_dividend) for name, formula in formulas.items()
        ]
        return Recipes(by, width, signedness, tuple(methods), derived)

    if steps is not None:
        raise UsageError("give either --steps, or --multiplier and --shift")
    if multiplier is None or shift is None:
        raise UsageError("give both --multiplier and --shift, for (A * multiplier) >> shift")
    methods = []
    if signed and isinstance(multiplier, int) and not addend and not pre_shift:
        for signed_magic in compiler_interpretations(multiplier, shift, by, width):
            methods.append(_check_signed(signed_magic, divisor, width))
    # If no interpretation accepts a negative multiplier, `Magic` raises the error for it.
    if not methods or multiplier >= 0:
        magic = Magic(multiplier, shift, addend or 0, pre_shift or 0)
        methods.append(_check("multiply", magic, divisor, max_dividend))
    # The interpretation with the best result is taken to be the one that the user meant.
    return Recipes(by, width, signedness, (min(methods, key=_rank),), _derived=False)


def _derive(divisor: int, max_dividend: int) -> dict[str, Magic | Recipe]:
    """An addend, a pre-shift or a correction is offered only if it saves something."""

    def best_recipe(*, exact: bool) -> Recipe:
        recipes = shortest_recipes(divisor, max_dividend, exact=exact)
        return min(recipes, key=lambda recipe: abs(recipe.guard))

    plain = smallest_magic(divisor, max_dividend, addend=False)
    plain_bits = plain.multiplier.bit_length()
    formulas: dict[str, Magic | Recipe] = {"multiply": plain}

    with_addend = smallest_magic(divisor, max_dividend, addend=True)
    if with_addend.multiplier.bit_length() < plain_bits:
        formulas["multiply-add"] = with_addend

    zeros = trailing_zeros(divisor)
    if zeros:
        for_odd_part = smallest_magic(divisor >> zeros, max_dividend >> zeros, addend=False)
        if for_odd_part.multiplier.bit_length() < plain_bits:
            formulas["shift-multiply"] = replace(for_odd_part, pre_shift=zeros)

    exact, inexact = best_recipe(exact=True), best_recipe(exact=False)
    formulas["shift-add"] = exact
    if len(inexact.steps) < len(exact.steps):
        formulas["shift-add-correct"] = inexact
    return formulas


def _check(name: str, formula: Magic | Recipe, divisor: int, max_dividend: int) -> Method:
    """Find where a formula for an unsigned dividend first goes wrong."""

    def search(max_error: int) -> tuple[int | None, bool]:
        """The first dividend with a larger error, and whether the search ran to its end."""
        try:
            return formula.first_failure(divisor, exact=max_error == 0), True
        except FailureSearchError as error:
            # The partial search, or else the error bound, may still cover the whole width.
            if error.bound > max_dividend:
                return error.bound, False
            if isinstance(formula, Recipe) and formula.has_error_within(
                max_error, divisor, max_dividend
            ):
                return max_dividend + 1, False
            raise

    first_inexact, inexact_is_settled = search(max_error=0)
    first_failure, failure_is_settled = search(max_error=1)
    result = _result(first_inexact, first_failure, lambda dividend: dividend <= max_dividend)
    settled = inexact_is_settled and failure_is_settled
    return Method(name, formula, first_inexact, first_failure, result, settled)


def _check_signed(magic: SignedMagic, divisor: int, width: int) -> Method:
    def fits_width(dividend: int) -> bool:
        return ones_complement_magnitude(dividend) < 1 << (width - 1)

    first_inexact = magic.first_failure(divisor, exact=True)
    first_failure = magic.first_failure(divisor, exact=False)
    result = _result(first_inexact, first_failure, fits_width)
    return Method("multiply", magic, first_inexact, first_failure, result)


def _result(
    first_inexact: int | None, first_failure: int | None, fits_width: Callable[[int], bool]
) -> str:
    if first_failure is not None and fits_width(first_failure):
        return FAILS
    if first_inexact is not None and fits_width(first_inexact):
        return NEEDS_CORRECTION
    return EXACT


def _rank(method: Method) -> tuple[int, bool, float]:
    """Prefer the best result, then the compiler's interpretation, then the widest exact range."""
    exact_range = inf if method.first_inexact is None else abs(method.first_inexact)
    return RESULTS.index(method.result), method.reading != "compiler", -exact_range
