"""The first thing that went wrong in a simulation."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import Any

from divsmith import Format

from .text import listed, row

Values = Mapping[str, int | None]


class Cause(StrEnum):
    """The check that failed. Code looks at this, and never at the text of a message."""

    OTHER = auto()
    WRONG = auto()
    DIFFERS_FROM_VECTOR = auto()
    PADDING = auto()
    UNKNOWN = auto()
    UNSTABLE = auto()
    EXTRA_RESULT = auto()
    LOST_RESULT = auto()
    READY_TOO_EARLY = auto()
    READY_IN_FLUSH = auto()
    RESET = auto()
    CLOCK_ENABLE = auto()
    TIMING = auto()
    TIMEOUT = auto()


@dataclass(frozen=True)
class Failure:
    """The first thing that went wrong."""

    kind: str
    """`wrong`, `unknown` (an X or Z), `handshake`, `timing`, `hang` or `stopped` (by `$finish`)."""
    reason: str
    cycle: int | None = None
    operands: Values = field(default_factory=dict)
    got: Values = field(default_factory=dict)
    """None stands for a value with an X or Z in it."""
    wanted: Values = field(default_factory=dict)
    """None stands for a port that may have any value."""
    cause: Cause = field(default=Cause.OTHER, compare=False, repr=False)
    signal: str = field(default="", compare=False, repr=False)
    """The role of the output that broke the rule."""
    origin: str = field(default="", compare=False, repr=False)
    """Where the vector came from, such as a line of a file."""

    def to_json(self) -> dict[str, Any]:
        keys = ("kind", "reason", "cycle", "operands", "got", "wanted")
        return {key: getattr(self, key) for key in keys}

    def __str__(self) -> str:
        return self.text({})

    def text(self, formats: Mapping[str, Format]) -> str:
        """A number that has a format is shown as a real number, with its bits."""
        when = "" if self.cycle is None else f" in cycle {self.cycle}"
        lines = [f"FAIL{when}: {self.reason}"]
        if self.operands:
            lines.append(row("operands", listed(self.operands, "", formats)))
        if self.got:
            lines.append(row("got", listed(self.got, "X", formats)))
        if self.wanted:
            lines.append(row("wanted", listed(self.wanted, "any", formats)))
        return "\n".join(lines)


class Mismatch(Exception):
    """Ends a simulation at its first failure."""

    def __init__(self, failure: Failure) -> None:
        super().__init__(failure)
        self.failure = failure


@dataclass
class Statistics:
    """What a simulation has seen so far."""

    vectors: int = 0
    """The results that were checked and right."""
    cycles: int = 0
    latencies: set[int] = field(default_factory=set)
    intervals: set[int] = field(default_factory=set)
    """Latencies and intervals are measured only on operations that no stall delayed."""
    exhaustive: bool = False
    failure: Failure | None = None

    @contextmanager
    def until_failure(self) -> Iterator[None]:
        """A `Mismatch` ends the block, and is kept as `failure`."""
        try:
            yield
        except Mismatch as mismatch:
            self.failure = mismatch.failure
