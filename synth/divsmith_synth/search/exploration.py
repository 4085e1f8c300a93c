"""What a search found."""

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
    """`results` holds every candidate that was measured in full, also those that then missed.

    Attributes
    ----------
    pruned_unbuilt, pruned_unrouted
        How many candidates were sure to miss before synthesis, and before place and route.
    """

    constraints: Constraints
    minimize: str
    pruned_unbuilt: int
    pruned_unrouted: int

    @property
    def meeting(self) -> list[Measurement]:
        """The results that fit the device and meet the constraints."""
        return [result for result in self._fitting if not self._shortfall(result)]

    @property
    def front(self) -> list[Measurement]:
        return pareto_front(self.meeting)

    @property
    def best(self) -> Measurement | None:
        goal, timed = GOALS[self.minimize], times(self.front)[1]
        return min(timed, key=lambda pair: goal(pair[1].area, pair[0]))[1] if timed else None

    @property
    def nearest(self) -> Measurement | None:
        """If none meets the constraints, the result that misses them by the smallest factor."""
        return None if self.meeting else min(self._fitting, key=self._shortfall, default=None)

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {
            "constraints": self.constraints.limits(),
            "minimize": self.minimize,
            "pruned": {"unbuilt": self.pruned_unbuilt, "unrouted": self.pruned_unrouted},
            "meeting": [result.name for result in self.meeting],
            "best": self.best and self.best.to_json(),
            "nearest": self.nearest and self.nearest.to_json(),
        }

    def to_html(self) -> str:
        missed = [result for result in self.results if result not in self.meeting]
        shown = self.results, self.front, self.failures, missed
        return page.to_html("Dividers explored", self._verdict(), *shown)

    def __str__(self) -> str:
        shown = self.front or ([self.nearest] if self.nearest else self.results)
        heading = "Pareto front:\n" if self.front else ""
        verdict = [
            f"  {line}" if line.startswith("divsmith ") else line for line in self._verdict()
        ]
        return "\n".join([heading + text.table(shown, self.failures), "", *verdict])

    @property
    def _fitting(self) -> list[Measurement]:
        return [r for r in self.results if r.fmax_mhz or not FAMILIES[r.target].timed]

    def _shortfall(self, result: Measurement) -> float:
        return self.constraints._shortfall(Figures.of(result))

    def _verdict(self) -> list[str]:
        counts = {
            "pruned before synthesis": self.pruned_unbuilt,
            "pruned before place and route": self.pruned_unrouted,
            "measured": len(self.results),
            "failed": len(self.failures),
        }
        parts = ", ".join(f"{count} {fate}" for fate, count in counts.items() if count)
        lines = [f"Candidates: {sum(counts.values())} ({parts})."]
        limits = " ".join(f"{flag(n)} {limit:g}" for n, limit in self.constraints.limits().items())
        if limits:
            lines.append(f"Within {limits}: {len(self.meeting) or 'none'}.")
        if self.best:
            return [*lines, f"Best by {self.minimize}: {self.best.name}", str(self.best.command)]
        if self.nearest:
            return [*lines, f"Nearest miss: {self.nearest.name}", str(self.nearest.command)]
        return [*lines, "No candidate could be measured in full."]
