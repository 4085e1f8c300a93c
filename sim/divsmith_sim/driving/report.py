"""What a simulation found."""

import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from divsmith import Design, Format

from ..model.golden import show

FORMAT_VERSION = 1

Values = Mapping[str, int | None]


@dataclass(frozen=True)
class Failure:
    """The first thing that went wrong."""

    kind: str
    """`wrong`, `unknown` (an X or Z), `handshake`, `timing`, `hang` or `stopped` (by itself)."""
    reason: str
    cycle: int | None = None
    operands: Values = field(default_factory=dict)
    got: Values = field(default_factory=dict)
    """None stands for a value with an X or Z in it."""
    wanted: Values = field(default_factory=dict)
    """None stands for a port that has no meaning."""

    def __str__(self) -> str:
        return self.text({})

    def text(self, formats: Mapping[str, Format]) -> str:
        """A number that has a format is shown as a real one, with its bits."""
        when = "" if self.cycle is None else f" in cycle {self.cycle}"
        rows = (
            ("operands", self.operands, ""),
            ("got", self.got, "X"),
            ("wanted", self.wanted, "any"),
        )
        lines = [
            row(label, listed(values, none, formats)) for label, values, none in rows if values
        ]
        return "\n".join([f"FAIL{when}: {self.reason}", *lines])


class Mismatch(Exception):
    """Ends a simulation at its first failure."""

    def __init__(self, failure: Failure) -> None:
        super().__init__(failure)
        self.failure = failure


@dataclass
class Tally:
    """What a bench has seen so far."""

    vectors: int = 0
    """Results that were checked and right."""
    cycles: int = 0
    latencies: set[int] = field(default_factory=set)
    intervals: set[int] = field(default_factory=set)
    """Like the latencies, these are of operations that no stall delayed."""
    exhaustive: bool = False
    failure: Failure | None = None

    @contextmanager
    def until_failure(self) -> Iterator[None]:
        """A `Mismatch` ends the block, and is kept as `failure`."""
        try:
            yield
        except Mismatch as mismatch:
            self.failure = mismatch.failure


@dataclass(frozen=True)
class Report:
    """The outcome of `simulate`. `str` gives the text of the command, `to_json` its JSON."""

    design: Design
    simulator: str
    seed: int
    vectors: int
    """Results that were checked and right."""
    cycles: int
    exhaustive: bool
    """Whether every possible operand was tried."""
    latency: tuple[int, int] | None
    """The least and the most that were measured."""
    interval: tuple[int, int] | None
    failure: Failure | None
    arguments: tuple[str, ...]
    """The words after `divsmith simulate` that repeat the run."""

    @classmethod
    def of(cls, design: Design, simulator: str, seed: int, tally: Tally, words: list[str]) -> Self:
        return cls(
            *(design, simulator, seed, tally.vectors, tally.cycles),
            exhaustive=tally.exhaustive and not tally.failure,
            latency=span(tally.latencies),
            interval=span(tally.intervals),
            failure=tally.failure,
            arguments=(*design.arguments(), "--simulator", simulator, "--seed", str(seed), *words),
        )

    @property
    def passed(self) -> bool:
        return self.failure is None

    @property
    def command(self) -> str:
        return shlex.join(["divsmith", "simulate", *self.arguments])

    def to_json(self) -> dict[str, Any]:
        measured = {"latency": self.latency, "interval": self.interval}
        plain = ("passed", "simulator", "seed", "vectors", "cycles", "exhaustive", "command")
        return {
            "version": FORMAT_VERSION,
            "options": self.design.options(),
            **{name: getattr(self, name) for name in plain},
            "measured": {name: span_json(times) for name, times in measured.items()},
            "failure": self.failure and asdict(self.failure),
        }

    def __str__(self) -> str:
        if self.failure:
            formats = self.design.division.formats
            return "\n".join([self.failure.text(formats), row("repeat", self.command)])
        measured = {"latency": self.latency, "interval": self.interval}
        rows = (span_row(name, times) for name, times in measured.items() if times)
        return "\n".join([pass_line(self.vectors, self.simulator, self.exhaustive), *rows])


def span(times: set[int]) -> tuple[int, int] | None:
    return (min(times), max(times)) if times else None


def span_json(times: tuple[int, int] | None) -> dict[str, int] | None:
    return {"least": times[0], "most": times[1]} if times else None


def span_row(label: str, times: tuple[int, int]) -> str:
    return row(label, " to ".join(map(str, dict.fromkeys(times))))


def pass_line(vectors: int, simulator: str, exhaustive: bool) -> str:
    extent = ", with every possible operand" * exhaustive
    return f"PASS: {vectors} vector{'s' * (vectors != 1)} on {simulator}{extent}"


def listed(values: Values, none: str = "", formats: Mapping[str, Format] | None = None) -> str:
    def text(name: str, value: int) -> str:
        if format := (formats or {}).get(name):
            return f"{format.text(value)} (0x{value % (1 << format.width):X})"
        return show(value)

    return ", ".join(f"{k}={none if v is None else text(k, v)}" for k, v in values.items())


def row(label: str, text: str) -> str:
    return f"  {label:9}{text}"
