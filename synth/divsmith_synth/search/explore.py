"""The search: cheap measurements first, each followed by pruning the candidates that must miss."""

import logging
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from divsmith import Design, Division, ToolError, UsageError
from divsmith.design import TARGETS
from divsmith.errors import flag, require_choice, require_integer
from divsmith.targets import FAMILIES

from ..asic import opensta
from ..asic.library import check_liberty
from ..comparison import compare, failure
from ..designs import named
from ..measure import MAX_SEEDS, SEEDS
from ..measurement import Failure, Measurement
from ..sources import File
from .candidates import best_case, candidates
from .constraints import Constraints, Figures
from .duplicates import Circuits
from .exploration import GOALS, Exploration
from .system_clock import AtSystemClock

log = logging.getLogger("divsmith")

NEAR_MISSES = 3
"""If nothing meets the constraints, up to this many pruned candidates are measured anyway."""


def explore(
    division: Division | None = None,
    constraints: Constraints | None = None,
    *,
    minimize: str = "cost",
    seeds: int = SEEDS,
    executor: Executor | None = None,
    liberty: File | None = None,
    **options: Any,
) -> Exploration:
    """Find the Pareto front, in area and time, of the designs that meet the constraints.

    Parameters
    ----------
    minimize
        What the best design minimizes: `cost` (area times time), `cells` (area) or `time`.
    executor
        Where to run the tools; by default on all cores of this machine.
    liberty
        The cell library of the `asic` target.
    options
        Options of `Design`. A single value is fixed; with a list, each value is tried.
    """
    require_choice("minimize", minimize, GOALS)
    require_integer("seeds", seeds, 1, MAX_SEEDS)
    constraints = constraints or Constraints()
    target = require_choice("target", options.get("target", Design().target), TARGETS)
    if constraints._timed and not FAMILIES[target].timed:
        timed_targets = " or ".join(name for name in TARGETS if FAMILIES[name].timed)
        raise UsageError(
            f"{flag(constraints._timed[0])} needs a clock rate, and --target {target} has no "
            f"timing: remove the constraint, or use --target {timed_targets}"
        )
    check_liberty(liberty, [target])
    if FAMILIES[target].standard_cells and not opensta.find_opensta():
        raise ToolError(f"explore needs the clock rate of each design, but {opensta.MISSING}")

    designs = candidates(division or Division(), constraints, options)
    search = _Search(designs, constraints, executor, liberty)
    # Synthesis alone is much faster than routing, and can rule out a design by any constraint
    # except the latency in cycles, which is already known.
    if FAMILIES[target].device and constraints.limits().keys() - {"max_latency"}:
        search.measure("Synthesizing", search.feasible(), seeds=0)
    search.measure("Measuring", search.feasible(), seeds)
    if not search.outcome(minimize).meeting:
        search.measure("Measuring near misses:", search.nearest(NEAR_MISSES), seeds)
    return search.outcome(minimize)


class _Search:
    """The state of a search. A candidate is *open* until it is fully measured or has failed."""

    def __init__(
        self,
        designs: list[Design],
        constraints: Constraints,
        executor: Executor | None,
        liberty: File | None,
    ) -> None:
        self._designs = named(designs)
        self._constraints = constraints
        self._executor = executor
        self._liberty = liberty
        self._open: dict[str, Figures] = {}  # the best-case figures of each open candidate
        self._built: set[str] = set()
        self._results: list[Measurement] = []
        self._failures: list[Failure] = []
        self._duplicates = 0
        circuits = Circuits()
        for name, design in zip(self._designs, designs, strict=True):
            try:
                if circuits.add(design):
                    self._open[name] = best_case(design)
                else:
                    self._duplicates += 1
            except Exception as error:
                self._failures.append(failure(name, error))

    def feasible(self) -> list[str]:
        """The open candidates that may still meet the constraints."""
        return [name for name in self._open if not self._shortfall(name)]

    def nearest(self, count: int) -> list[str]:
        """The open candidates with the smallest misses, if smaller than every measured miss."""
        timed = (Figures.of(result) for result in self._results if result.fmax_mhz)
        best_miss = min(map(self._constraints._shortfall, timed), default=float("inf"))
        closer = (name for name in self._open if self._shortfall(name) < best_miss)
        return sorted(closer, key=self._shortfall)[:count]

    def measure(self, activity: str, names: Iterable[str], seeds: int) -> None:
        chosen = {name: self._designs[name] for name in names}
        if not chosen:
            return
        log.info("%s %d of %d remaining candidates", activity, len(chosen), len(self._open))
        done = compare(chosen, seeds=seeds, executor=self._executor, liberty=self._liberty)
        self._failures += done.failures
        for name in chosen:
            del self._open[name]
        for result in done.results:
            figures = Figures.of(result)
            if seeds:
                misses = (miss.text for miss in self._constraints._misses(figures))
                result = replace(result, notes=(*result.notes, *misses))
                if self._constraints.clock_mhz:
                    result = AtSystemClock.of(result, self._constraints.clock_mhz)
                self._results.append(result)
            else:
                self._open[result.name] = figures
                self._built.add(result.name)

    def outcome(self, minimize: str) -> Exploration:
        built = len(self._built & self._open.keys())
        return Exploration(
            tuple(self._results),
            tuple(self._failures),
            self._constraints,
            minimize,
            pruned_unbuilt=len(self._open) - built,
            pruned_unrouted=built,
            duplicates=self._duplicates,
        )

    def _shortfall(self, name: str) -> float:
        return self._constraints._shortfall(self._open[name])
