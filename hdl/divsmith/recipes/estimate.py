"""What recipes and multipliers share: each is a few floors, with a first failure to solve for."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from ..errors import UsageError
from .lattice import Limit, Unsettled, least_point

MAX_SHIFT = 4096


class TooHardError(UsageError):
    """The search for a first failure was given up. There is none before `bound`."""

    def __init__(self, bound: int) -> None:
        super().__init__(
            f"the first failure is too hard to find; none comes before {bound}: try fewer q steps"
        )
        self.bound = bound


class Floor(NamedTuple):
    """(constant + the sum of factor * value) >> shift. Value 0 is A, and value n the nth floor."""

    factors: dict[int, int]
    constant: int
    shift: int


class Estimate(ABC):
    """A quotient Q, computed from a dividend A with no division."""

    @abstractmethod
    def floors(self) -> Iterator[Floor]:
        """The computation; Q is the last."""

    def first_failure(
        self, by: int, *, exact: bool = False, negative: bool = False, zero: bool = True
    ) -> int | None:
        """The least A at which Q is neither A // by nor, unless `exact`, one less. None if never.

        If `negative`, the first going down from -1, with arithmetic shifts and floor division.
        Without `zero`, A starts at 1.
        The answer is that of an integer program, so its time does not depend on the range.
        """
        if isinstance(by, bool) or not isinstance(by, int) or by < 1:
            raise UsageError(f"the divisor must be a positive whole number, not {by!r}")
        floors, sign = list(self.floors()), -1 if negative else 1
        size, start = len(floors) + 1, int(negative or not zero)

        def form(factors: dict[int, int], constant: int, scale: int = 1) -> list[int]:
            return [scale * term for term in (constant, *(factors.get(v, 0) for v in range(size)))]

        limits = [Limit(form({0: sign}, -start), _horizon(floors, by))]
        for index, (factors, constant, shift) in enumerate(floors, 1):
            limits.append(Limit(form(factors | {index: -1 << shift}, constant), (1 << shift) - 1))
        remainder = {0: 1, size - 1: -by}
        too_high, too_low = form(remainder, 1, -1), form(remainder, -by * (1 if exact else 2))
        try:
            distance = least_point(limits, [too_high, too_low])
        except Unsettled as error:
            raise TooHardError(sign * (error.bound + start)) from None
        return None if distance is None else sign * (distance + start)


def _horizon(floors: list[Floor], divisor: int) -> int:
    """A distance from 0 within which a failure lies, if there is one at all."""
    gains, errors = [Fraction(1)], [Fraction(0)]
    for factors, constant, shift in floors:
        scale = Fraction(1, 1 << shift)
        gains.append(scale * sum(factor * gains[v] for v, factor in factors.items()))
        errors.append(1 + scale * (abs(constant) + sum(f * errors[v] for v, f in factors.items())))
    drift = abs(gains[-1] - Fraction(1, divisor))
    # With no drift, the error repeats.
    return ceil((errors[-1] + 3) / drift) if drift else divisor << sum(f.shift for f in floors)
