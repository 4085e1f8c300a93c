"""The result of a search, and its reports."""

from dataclasses import dataclass
from typing import Any

from divsmith.errors import flag
from divsmith.targets import FAMILIES

from ..comparison import Comparison
from ..front import pareto_front, times
from ..measurement import Measurement
from ..report import page, text
from .constraints import Constraints, Figures

GOALS = {
    "cost": lambda cells, time: cells * time,
    "cells": lambda cells, time: cells,
    "time": lambda cells, time: time,
}


@dataclass(frozen=True)
class Exploration(Comparison):
    """The result of `explore`. `results` has every fully measured candidate, even one that misses.

    Attributes
    ----------
    pruned_unbuilt, pruned_unrouted
        How many candidates were dropped before synthesis, and before place and route, because
        they could not meet the constraints.
    duplicates
        How many candidates were dropped because an earlier one is the same circuit.
    """

    constraints: Constraints
    minimize: str
    pruned_unbuilt: int
    pruned_unrouted: int
    duplicates: int = 0

    @property
    def meeting(self) -> list[Measurement]:
        """The results that fit the device and meet the constraints."""
        return [result for result in self._fit_the_device if not self._shortfall(result)]

    @property
    def front(self) -> list[Measurement]:
        return pareto_front(self.meeting)

    @property
    def best(self) -> Measurement | None:
        """The result on the front with the lowest value of `minimize`."""
        goal = GOALS[self.minimize]
        _, timed = times(self.front)
        values = {result.name: goal(result.area, time) for time, result in timed}
        results = [result for _, result in timed]
        return min(results, key=lambda result: values[result.name], default=None)

    @property
    def nearest(self) -> Measurement | None:
        """If none meets the constraints, the result that misses them by the smallest factor."""
        if self.meeting:
            return None
        return min(self._fit_the_device, key=self._shortfall, default=None)

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {
            "constraints": self.constraints.limits(),
            "minimize": self.minimize,
            "pruned": {"unbuilt": self.pruned_unbuilt, "unrouted": self.pruned_unrouted},
            "duplicates": self.duplicates,
            "meeting": [result.name for result in self.meeting],
            "best": self.best and self.best.to_json(),
            "nearest": self.nearest and self.nearest.to_json(),
        }

    def to_html(self) -> str:
        missed = [result for result in self.results if result not in self.meeting]
        return page.to_html(
            "Dividers explored",
            self._summary(),
            self.results,
            self.front,
            self.failures,
            missed,
            self._command(),
        )

    def __str__(self) -> str:
        if self.front:
            lines = ["Pareto front:", text.table(self.front, self.failures)]
        elif self.nearest:
            lines = [text.table([self.nearest], self.failures)]
        else:
            lines = [text.table(self.results, self.failures)]
        lines += ["", *self._summary()]
        command = self._command()
        if command:
            lines.append(f"  {command}")
        return "\n".join(lines)

    @property
    def _fit_the_device(self) -> list[Measurement]:
        # On a target with timing, a design without a clock frequency could not be routed.
        return [r for r in self.results if r.fmax_mhz or not FAMILIES[r.target].timed]

    def _shortfall(self, result: Measurement) -> float:
        return self.constraints._shortfall(Figures.of(result))

    def _summary(self) -> list[str]:
        counts = {
            "pruned before synthesis": self.pruned_unbuilt,
            "pruned before place and route": self.pruned_unrouted,
            "measured": len(self.results),
            "failed": len(self.failures),
        }
        parts = ", ".join(f"{count} {fate}" for fate, count in counts.items() if count)
        lines = [f"Candidates: {sum(counts.values())} ({parts})."]
        if self.constraints.clock_mhz:
            lines.append(f"ns and cost are counted at {self.constraints.clock_mhz:g} MHz.")
        limits = " ".join(f"{flag(n)} {limit:g}" for n, limit in self.constraints.limits().items())
        if limits:
            lines.append(f"Within {limits}: {len(self.meeting) or 'none'}.")
        if self.best:
            lines.append(f"Best by {self.minimize}: {self.best.name}")
        elif self.nearest:
            lines.append(f"Nearest miss: {self.nearest.name}")
        else:
            lines.append("No candidate could be measured in full.")
        return lines

    def _command(self) -> str | None:
        """The command that generates the design which the summary names."""
        named = self.best or self.nearest
        return named.command if named else None
