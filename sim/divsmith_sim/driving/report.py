"""The report of `simulate`."""

import shlex
from dataclasses import dataclass
from typing import Any, Self

from divsmith import Design

from .failure import Failure, Statistics
from .text import pass_line, row, span, span_json, span_row

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Report:
    """The outcome of `simulate`. `str` gives the text of the command, and `to_json` its JSON."""

    design: Design
    simulator: str
    seed: int
    vectors: int
    """The results that were checked and right."""
    cycles: int
    exhaustive: bool
    """Whether every possible operand was tried."""
    latency: tuple[int, int] | None
    """The least and the most that were measured."""
    interval: tuple[int, int] | None
    failure: Failure | None
    arguments: tuple[str, ...]
    """The arguments of `divsmith simulate` that repeat the run."""

    @classmethod
    def of(
        cls, design: Design, simulator: str, seed: int, statistics: Statistics, words: list[str]
    ) -> Self:
        return cls(
            design=design,
            simulator=simulator,
            seed=seed,
            vectors=statistics.vectors,
            cycles=statistics.cycles,
            exhaustive=statistics.exhaustive and not statistics.failure,
            latency=span(statistics.latencies),
            interval=span(statistics.intervals),
            failure=statistics.failure,
            arguments=(*design.arguments(), "--simulator", simulator, "--seed", str(seed), *words),
        )

    @property
    def passed(self) -> bool:
        return self.failure is None

    @property
    def command(self) -> str:
        return shlex.join(["divsmith", "simulate", *self.arguments])

    def to_json(self) -> dict[str, Any]:
        plain = ("passed", "simulator", "seed", "vectors", "cycles", "exhaustive", "command")
        return {
            "version": FORMAT_VERSION,
            "options": self.design.options(),
            **{name: getattr(self, name) for name in plain},
            "measured": {"latency": span_json(self.latency), "interval": span_json(self.interval)},
            "failure": self.failure and self.failure.to_json(),
        }

    def __str__(self) -> str:
        if self.failure:
            formats = self.design.division.formats
            return "\n".join([self.failure.text(formats), row("repeat", self.command)])
        lines = [pass_line(self.vectors, self.simulator, self.exhaustive)]
        if self.latency:
            lines.append(span_row("latency", self.latency))
        if self.interval:
            lines.append(span_row("interval", self.interval))
        return "\n".join(lines)
