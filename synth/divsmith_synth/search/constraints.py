"""The constraints of a search, and how far a design misses them."""

from dataclasses import dataclass
from math import floor, inf
from typing import NamedTuple, Self

from divsmith import UsageError
from divsmith.errors import flag, require_integer

from ..measurement import Measurement
from ..report.columns import figure

_TIMED = ("clock_mhz", "min_mhz", "max_latency_ns", "min_throughput")


class Figures(NamedTuple):
    """The measured figures of a design, or their best-case bounds if it is not yet measured."""

    cells: int
    mhz: float
    latency: int
    interval: int

    @classmethod
    def of(cls, result: Measurement) -> Self:
        mhz = result.fmax_mhz or result._mhz_ceiling or inf
        return cls(result.area, mhz, result.latency or 0, result.interval or 1)


class Miss(NamedTuple):
    """One constraint that a design does not meet."""

    factor: float
    """How many times too large or too slow the design is."""
    text: str


@dataclass(frozen=True, kw_only=True)
class Constraints:
    """Limits on a design. Each is off by default, and applies to the worst case.

    Parameters
    ----------
    max_cells
        Limits `Measurement.area`, so flip-flops count.
    clock_mhz
        The system clock. A design must reach it, and its times are counted at it.
    min_mhz
        A design must reach this too, but its times are counted at its own highest frequency.
    max_latency
        In clock cycles; a combinational divider takes 0.
    max_latency_ns
        The latency in nanoseconds; a combinational divider takes one clock period.
    min_throughput
        In millions of divisions a second.
    """

    max_cells: int | None = None
    min_mhz: float | None = None
    max_latency: int | None = None
    max_latency_ns: float | None = None
    min_throughput: float | None = None
    clock_mhz: float | None = None

    def __post_init__(self) -> None:
        for name, value in self.limits().items():
            if name == "max_cells":
                require_integer(name, value, 1, 10**9)
            elif name == "max_latency":
                require_integer(name, value, 0, 10**9)
            elif not _is_positive_number(value):
                raise UsageError(f"{flag(name)} must be a number above 0, not {value!r}")

    def limits(self) -> dict[str, float]:
        return {name: value for name, value in vars(self).items() if value is not None}

    @property
    def _timed(self) -> list[str]:
        """The names of the limits that need a clock frequency."""
        return [name for name in self.limits() if name in _TIMED]

    @property
    def _most_latency(self) -> int | None:
        """The most cycles of latency, if that is known before any design is measured."""
        limits = [self.max_latency]
        if self.clock_mhz and self.max_latency_ns:
            limits.append(floor(self.max_latency_ns * self.clock_mhz / 1000))
        return min((cycles for cycles in limits if cycles is not None), default=None)

    @property
    def _most_interval(self) -> int | None:
        """The same for the interval."""
        if self.clock_mhz and self.min_throughput:
            return floor(self.clock_mhz / self.min_throughput)
        return None

    def _misses(self, figures: Figures) -> list[Miss]:
        cells, mhz, latency, interval = figures
        running_mhz = min(mhz, self.clock_mhz or inf)
        actual = {
            "max_cells": (cells, "cells"),
            "min_mhz": (mhz, "MHz"),
            "clock_mhz": (mhz, "MHz"),
            "max_latency": (latency, "cycles"),
            "max_latency_ns": (1000 * max(latency, 1) / running_mhz, "ns"),
            "min_throughput": (running_mhz / interval, "million divisions a second"),
        }
        misses = []
        for name, limit in self.limits().items():
            value, unit = actual[name]
            # The constraint is met when low <= high.
            low, high = (value, limit) if name.startswith("max") else (limit, value)
            if low > high:
                text = f"misses {flag(name)} {limit:g} with {figure(value)} {unit}"
                factor = low / high if high else low + 1  # --max-latency may be 0
                misses.append(Miss(factor, text))
        return misses

    def _shortfall(self, figures: Figures) -> float:
        """The factor of the worst miss, which is above 1. It is 0 if every constraint is met."""
        return max((miss.factor for miss in self._misses(figures)), default=0)


def _is_positive_number(value: object) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return False
    return 0 < value < inf
