"""What `check` assumed, and what it found."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from divsmith import Division, Format
from divsmith.design import as_arguments
from divsmith.errors import flag

from ..driving.report import Failure, listed, pass_line, row, span_json, span_row
from ..model.golden import OPERANDS, show

FORMAT_VERSION = 1

_SHOWN_STEPS = 10
_HOLDS = {"none": "", "operands": ", operands held", "start": ", start and operands held"}


@dataclass(frozen=True)
class OperationReport:
    """One of the things that a unit can be told to do."""

    name: str
    division: Division
    ports: Mapping[str, str]
    ties: Mapping[str, int]
    vectors: int

    def to_json(self) -> dict[str, Any]:
        plain = {name: getattr(self, name) for name in ("name", "ports", "ties", "vectors")}
        return plain | {"options": self.division.options()}


@dataclass(frozen=True)
class CheckReport:
    """The outcome of `check`. `str` gives the text of the command, `to_json` its JSON.

    Of a unit with several operations, `division`, `ports` and `ties` are those of the one that
    failed, or else of the first.
    """

    module: str
    division: Division
    handshake: str
    hold: str
    ports: Mapping[str, str]
    """By role, as `check` takes them."""
    ties: Mapping[str, int]
    unused: tuple[str, ...]
    """Outputs that were not looked at."""
    simulator: str
    seed: int
    vectors: int
    """Results that were checked and right."""
    cycles: int
    exhaustive: bool
    """Whether every operand was tried, but for the `unchecked` cases."""
    latency: tuple[int, int] | None
    """The least and the most that were measured."""
    unchecked: tuple[str, ...]
    """Of `zero_divisor` and `overflow`, those that can happen and were left out."""
    failure: Failure | None = None
    """As it happens after `steps`."""
    first_failure: Failure | None = None
    """As the test met it, before it was shrunk."""
    steps: tuple[Mapping[str, Any], ...] = ()
    """From power-up: each has `wait`, and `operands` and `stall` or a `signal`."""
    vcd: Path | None = None
    notes: tuple[str, ...] = ()
    operations: tuple[OperationReport, ...] = ()
    operation: str = ""
    """The name of the one that failed."""
    tied: tuple[str, ...] = ()
    """The inputs that did not take all their values."""
    refused: tuple[str, ...] = ()
    """The numbers whose most negative value the divider refuses, with its overflow flag."""
    left_out: tuple[str, ...] = ()
    """The operations that were found, and not tested."""

    @property
    def passed(self) -> bool:
        return self.failure is None

    def to_json(self) -> dict[str, Any]:
        plain = ("passed", "module", "handshake", "hold", "ports", "ties", "unused", "simulator")
        more = ("seed", "vectors", "cycles", "exhaustive", "unchecked", "steps", "notes")
        several = ("operation", "tied", "refused", "left_out")
        return {
            "version": FORMAT_VERSION,
            "options": self.division.options(),
            **{name: getattr(self, name) for name in (*plain, *more, *several)},
            "operations": [each.to_json() for each in self.operations],
            "measured": {"latency": span_json(self.latency)},
            "failure": self.failure and asdict(self.failure),
            "first_failure": self.first_failure and asdict(self.first_failure),
            "vcd": self.vcd and str(self.vcd),
        }

    def __str__(self) -> str:
        verdict = self._failure(self.failure) if self.failure else self._success()
        waveform = [row("waveform", str(self.vcd))] if self.vcd else []
        notes = [row("note", note) for note in self.notes]
        return "\n".join([*self.reading, *verdict, *waveform, *notes])

    @property
    def reading(self) -> tuple[str, ...]:
        """The lines that say what the module was taken for."""
        others = self.operations if len(self.operations) > 1 else ()
        title = f"{len(others)} operations" if others else _words(self.division)
        ports = {r: p for r, p in self.ports.items() if all(o.ports.get(r) == p for o in others)}
        ties = {n: v for n, v in self.ties.items() if all(o.ties.get(n) == v for o in others)}
        rows = {"handshake": self.handshake + _HOLDS[self.hold], **ports}
        if "rst" in rows:
            rows["rst"] += f" (active {'low' if rows['rst'].startswith('~') else 'high'})"
        rows["tied"] = ", ".join(f"{n}={v if v < 10 else hex(v)}" for n, v in ties.items())
        rows["unused"] = ", ".join(self.unused)
        lines = [(label, text) for label, text in rows.items() if text]
        for each in others:
            own = [f"{r} in {p}" for r, p in each.ports.items() if r not in (*ports, "in_valid")]
            lines.append(("operation", f"{each.name}: {', '.join([_words(each.division), *own])}"))
        return f"{self.module}: {title}", *(f"  {label:12}{text}" for label, text in lines)

    def _success(self) -> Iterator[str]:
        proviso = " but those skipped" * bool(self.exhaustive and self.unchecked)
        counts = {
            "tied input": len(self.tied),
            "unexplained output": len(self.unused),
            "skipped case": len(self.unchecked),
            "refused value": len(self.refused),
            "operation": len(self.left_out),
        }
        gaps = ", ".join(f"{n} {what}{'s' * (n > 1)}" for what, n in counts.items() if n)
        verdict = pass_line(self.vectors, self.simulator, self.exhaustive)
        yield verdict + proviso + f"; untested: {gaps}" * bool(gaps)
        if self.latency:
            yield span_row("latency", self.latency)
        if self.unchecked:
            cases = " and ".join(name.replace("_", " ") for name in self.unchecked)
            yield row("skipped", f"{cases}: see {' and '.join(map(flag, self.unchecked))}")
        if self.left_out:
            yield row("left out", "; ".join(self.left_out))

    def _failure(self, failure: Failure) -> Iterator[str]:
        formats = self.division.formats
        yield failure.text(formats)
        if self.operation:
            yield row("in", self.operation)
        lines = [line for step in self.steps for line in _described(step, formats)]
        if len(lines) > _SHOWN_STEPS:
            lines[:-_SHOWN_STEPS] = [f"({len(lines) - _SHOWN_STEPS} more, which --json lists)"]
        if len(lines) > 1 or not failure.operands or any(step.get("stall") for step in self.steps):
            yield from (row("" if index else "steps", line) for index, line in enumerate(lines))
        if (first := self.first_failure) and first.operands and first.operands != failure.operands:
            origin = first.reason[first.reason.index(" (") :] if " (" in first.reason else ""
            yield row("found as", listed(first.operands, "", formats) + origin)


def _words(division: Division) -> str:
    return " ".join(as_arguments(division.options() | {"signedness": division.signedness}))


def _described(step: Mapping[str, Any], formats: Mapping[str, Format]) -> Iterator[str]:
    def cycles(count: int) -> str:
        return f"{count} cycle{'s' * (count != 1)}"

    if step["wait"]:
        yield f"wait {cycles(step['wait'])}"
    if "signal" in step:
        yield f"raise {step['signal']}"
    if operands := step.get("operands"):
        numbers = ["the numerator"] * ("dividend" not in operands) + [
            formats[name].text(operands[name]) if formats else show(operands[name])
            for name in OPERANDS
            if name in operands
        ]
        modes = ", signed" * operands.get("is_signed", 0)
        modes += ", as words" * operands.get("is_word", 0)
        operation = f", with {step['operation']}" if "operation" in step else ""
        stall = f", and leave the result for {cycles(step['stall'])}" * bool(step["stall"])
        yield f"divide {' by '.join(numbers)}{modes}{operation}{stall}"
