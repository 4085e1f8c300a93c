"""The base class of magic numbers and shift-add recipes. It finds where a formula fails."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from ..errors import UsageError
from .integer_program import LinearForm, RangeConstraint, WorkLimitError, minimize

MAX_SHIFT = 4096

DIVIDEND = 0
"""The index of the dividend A among the variables of a `ShiftedSum`."""


class FailureSearchError(UsageError):
    """The search for the first failure reached its work limit. No failure is before `bound`."""

    def __init__(self, bound: int) -> None:
        super().__init__(
            "the search for the first failure reached its work limit, and showed only that no "
            f"failure comes before {bound}: use fewer q steps"
        )
        self.bound = bound


class ShiftedSum(NamedTuple):
    """(constant + the sum of factor * variable) >> shift.

    Variable 0 is the dividend, and variable n is the result of the nth sum of the formula.
    """

    factors: dict[int, int]
    """The factor of each variable."""
    constant: int
    shift: int


class QuotientFormula(ABC):
    """Computes an estimate Q of the quotient from a dividend A, without dividing."""

    @abstractmethod
    def shifted_sums(self) -> Iterator[ShiftedSum]:
        """The formula as a sequence of sums. The last one is Q."""

    def first_failure(
        self, by: int, *, exact: bool = False, negative: bool = False, include_zero: bool = True
    ) -> int | None:
        """The smallest A for which Q is wrong, or None if Q is never wrong.

        It solves an integer program, so the time does not depend on how large that A is.

        Parameters
        ----------
        exact
            Q must equal A // by. Otherwise Q may also be 1 too small.
        negative
            Search downward from -1, with arithmetic shifts and floor division.
        include_zero
            Search upward from 0. Otherwise the search starts at 1.
        """
        if isinstance(by, bool) or not isinstance(by, int) or by < 1:
            raise UsageError(f"the divisor must be a positive whole number, not {by!r}")
        sums = list(self.shifted_sums())
        quotient = len(sums)  # the index of the last variable
        sign = -1 if negative else 1
        start = 0 if include_zero and not negative else 1

        def form(factors: dict[int, int], constant: int) -> LinearForm:
            return [constant, *(factors.get(variable, 0) for variable in range(quotient + 1))]

        # The first form is minimized. It is the distance of A from the start of the search.
        constraints = [RangeConstraint(form({DIVIDEND: sign}, -start), _search_limit(sums, by))]
        for variable, term in enumerate(sums, 1):
            # variable = sum >> shift means 0 <= sum - variable * 2 ** shift < 2 ** shift.
            scale = 1 << term.shift
            shifted_out = form(term.factors | {variable: -scale}, term.constant)
            constraints.append(RangeConstraint(shifted_out, scale - 1))

        # Q is wrong if the remainder A - by * Q is negative, or if it reaches the limit.
        remainder_limit = by if exact else 2 * by
        too_large = form({DIVIDEND: -1, quotient: by}, -1)
        too_small = form({DIVIDEND: 1, quotient: -by}, -remainder_limit)
        try:
            distance = minimize(constraints, [too_large, too_small])
        except WorkLimitError as error:
            raise FailureSearchError(sign * (error.bound + start)) from None
        return None if distance is None else sign * (distance + start)


def _search_limit(sums: list[ShiftedSum], divisor: int) -> int:
    """If the formula fails at all, it fails for an A that is at most this far from 0."""
    # Each variable is gain * A, plus or minus its error.
    gains, errors = [Fraction(1)], [Fraction(0)]
    for term in sums:
        scale, factors = Fraction(1, 1 << term.shift), term.factors.items()
        inherited_error = sum(factor * errors[variable] for variable, factor in factors)
        gains.append(scale * sum(factor * gains[variable] for variable, factor in factors))
        errors.append(1 + scale * (abs(term.constant) + inherited_error))
    gain_error = abs(gains[-1] - Fraction(1, divisor))
    if gain_error == 0:  # the error of Q is then periodic in A, with this period
        return divisor << sum(term.shift for term in sums)
    return ceil((errors[-1] + 3) / gain_error)
