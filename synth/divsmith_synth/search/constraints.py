"""Limits on a design, and by how much one misses them."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple, Self

from divsmith import UsageError
from divsmith.errors import flag, require_integer

from ..measurement import Measurement
from ..report.columns import figure

_TIMED = ("min_mhz", "max_latency_ns", "min_throughput")


class Figures(NamedTuple):
    """Those of a design, or the best that it can hope for before they are measured."""

    cells: int
    mhz: float
    latency: int
    interval: int

    @classmethod
    def of(cls, result: Measurement) -> Self:
        mhz = result.fmax_mhz or result._mhz_ceiling or inf
        return cls(result.area, mhz, result.latency or 0, result.interval or 1)


class Miss(NamedTuple):
    factor: float
    """How many times too large or too slow the design is."""
    text: str


@dataclass(frozen=True, kw_only=True)
class Constraints:
    """Each is off by default, and applies to the worst case.

    Parameters
    ----------
    max_cells
        Limits `Measurement.area`, so flip-flops count.
    max_latency
        In clock cycles; a combinational divider takes 0.
    max_latency_ns
        The same as a time, in which a combinational divider takes one clock period.
    min_throughput
        In millions of divisions a second.
    """

    max_cells: int | None = None
    min_mhz: float | None = None
    max_latency: int | None = None
    max_latency_ns: float | None = None
    min_throughput: float | None = None

    def __post_init__(self) -> None:
        for name, value in self.limits().items():
            if name not in _TIMED:
                require_integer(name, value, int(name == "max_cells"), 10**9)
            elif isinstance(value, bool) or not (
                isinstance(value, int | float) and 0 < value < inf
            ):
                raise UsageError(f"{flag(name)} must be a number above 0, not {value!r}")

    def limits(self) -> dict[str, float]:
        return {name: value for name, value in vars(self).items() if value is not None}

    @property
    def _timed(self) -> list[str]:
        return [name for name in self.limits() if name in _TIMED]

    def _misses(self, figures: Figures) -> list[Miss]:
        cells, mhz, latency, interval = figures
        actual = {
            "max_cells": (cells, "cells"),
            "min_mhz": (mhz, "MHz"),
            "max_latency": (latency, "cycles"),
            "max_latency_ns": (1000 * max(latency, 1) / mhz, "ns"),
            "min_throughput": (mhz / interval, "million divisions a second"),
        }
        misses = []
        for name, limit in self.limits().items():
            value, unit = actual[name]
            low, high = (value, limit) if name.startswith("max") else (limit, value)
            if low > high:
                text = f"misses {flag(name)} {limit:g} with {figure(value)} {unit}"
                misses.append(Miss(low / high if high else low + 1, text))
        return misses

    def _shortfall(self, figures: Figures) -> float:
        """0 if all are met, and else above 1."""
        return max((miss.factor for miss in self._misses(figures)), default=0)
