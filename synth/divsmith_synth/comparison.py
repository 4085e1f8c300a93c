"""Measures several circuits, to compare them."""

import logging
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor, as_completed
from dataclasses import dataclass
from functools import partial
from typing import Any

from divsmith import DivsmithError
from divsmith.errors import require_integer
from divsmith.targets import FAMILIES
from divsmith_host.process import ToolCrashed

from .asic.library import check_liberty
from .designs import named
from .front import pareto_front
from .jobs import submitted
from .measure import MAX_SEEDS, SEEDS, synthesize, tools_for
from .measurement import JSON_VERSION, Failure, Measurement
from .report import page, text
from .report.columns import figure
from .sources import File, Subject, require_subject

log = logging.getLogger("divsmith")


@dataclass(frozen=True)
class Comparison:
    """The measurements of several circuits. `str` gives a table for the terminal."""

    results: tuple[Measurement, ...]
    failures: tuple[Failure, ...]

    @property
    def front(self) -> list[Measurement]:
        """The Pareto front of area and time, from the smallest design to the largest."""
        return pareto_front(self.results)

    def to_json(self) -> dict[str, Any]:
        return {
            "version": JSON_VERSION,
            "results": [result.to_json() for result in self.results],
            "front": [result.name for result in self.front],
            "failures": [failure.to_json() for failure in self.failures],
        }

    def to_csv(self) -> str:
        return text.to_csv(self.results, self.front, self.failures)

    def to_html(self) -> str:
        """A self-contained HTML page."""
        return page.to_html("Dividers compared", [], self.results, self.front, self.failures)

    def __str__(self) -> str:
        return text.table(self.results, self.failures)


def compare(
    subjects: Mapping[str, Subject] | Iterable[Subject],
    *,
    seeds: int = SEEDS,
    executor: Executor | None = None,
    liberty: File | None = None,
) -> Comparison:
    """Measure designs and `Verilog` modules in parallel. One that fails does not stop the rest.

    Parameters
    ----------
    subjects
        A mapping from name to design, or a list. In a list, each is named by how it differs.
    executor
        Where the measurements run. By default, on all cores of this machine.
    liberty
        The cell library for the subjects on the `asic` target.
    """
    require_integer("seeds", seeds, 0, MAX_SEEDS)
    if not isinstance(subjects, Mapping):
        subjects = named(map(require_subject, subjects))
    for subject in subjects.values():
        tools_for(FAMILIES[require_subject(subject).target])
    check_liberty(liberty, (subject.target for subject in subjects.values()))

    def job(name: str, subject: Subject) -> Callable[[], Measurement]:
        measure = partial(synthesize, subject, seeds=seeds, name=name)
        if FAMILIES[subject.target].standard_cells:
            return partial(measure, liberty=liberty)
        return measure

    outcomes: dict[str, Measurement | Failure] = {}
    jobs = (job(name, subject) for name, subject in subjects.items())
    with submitted(jobs, executor) as futures:
        names = dict(zip(futures, subjects, strict=True))
        for future in as_completed(futures):
            name = names[future]
            try:
                outcomes[name] = future.result()
            except Exception as error:  # even a lost worker or a bug must not stop the rest
                outcomes[name] = failure(name, error)
            log.info("[%d/%d] %s: %s", len(outcomes), len(futures), name, _brief(outcomes[name]))
    ordered = [outcomes[name] for name in subjects]
    return Comparison(
        tuple(outcome for outcome in ordered if isinstance(outcome, Measurement)),
        tuple(outcome for outcome in ordered if isinstance(outcome, Failure)),
    )


def failure(name: str, error: Exception) -> Failure:
    message = str(error) if isinstance(error, DivsmithError) else repr(error)
    crashed = isinstance(error, ToolCrashed | MemoryError | OSError)
    return Failure(name, " ".join(message.split()), crashed)


def _brief(outcome: Measurement | Failure) -> str:
    if isinstance(outcome, Failure):
        return "failed"
    if outcome.fmax_mhz:
        return f"{outcome.cells} cells, {figure(outcome.fmax_mhz)} MHz"
    return f"{outcome.cells} cells"
