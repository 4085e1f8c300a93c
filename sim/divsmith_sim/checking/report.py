"""The report of `check`: what it assumed, and what it found."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from divsmith import Division
from divsmith.design import as_arguments
from divsmith.errors import flag

from ..driving.failure import Failure
from ..driving.step_text import step_lines
from ..driving.text import counted, listed, pass_line, row, span_json, span_row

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

    For a unit with several operations, `division`, `ports` and `ties` are those of the one that
    failed, or else of the first.
    """

    module: str
    division: Division
    handshake: str
    hold: str
    ports: Mapping[str, str]
    """The port of each role, in the form that `--port` takes."""
    ties: Mapping[str, int]
    unused: tuple[str, ...]
    """The outputs that were not checked."""
    simulator: str
    seed: int
    vectors: int
    """Results that were checked and right."""
    cycles: int
    exhaustive: bool
    """Whether every operand was tried, except the `unchecked` cases."""
    latency: tuple[int, int] | None
    """The least and the most that were measured."""
    unchecked: tuple[str, ...]
    """Of `zero_divisor` and `overflow`, those that can happen and were left out."""
    failure: Failure | None = None
    """The failure that `steps` lead to."""
    first_failure: Failure | None = None
    """The failure that the test met, before it was shrunk."""
    steps: tuple[Mapping[str, Any], ...] = ()
    """From power-up: each has `wait`, and `operands` and `stall` or a `signal`."""
    vcd: Path | None = None
    notes: tuple[str, ...] = ()
    operations: tuple[OperationReport, ...] = ()
    operation: str = ""
    """The name of the operation that failed."""
    tied: tuple[str, ...] = ()
    """The inputs that did not take all their values."""
    refused: tuple[str, ...] = ()
    """The numbers whose most negative value the divider refuses, with its overflow flag."""
    left_out: tuple[str, ...] = ()
    """The settings of the mode inputs that were found, and not tested."""
    assumptions: tuple[str, ...] = ()
    """The rules that the test's caller kept, and that a real caller must keep too."""

    @property
    def passed(self) -> bool:
        return self.failure is None

    def to_json(self) -> dict[str, Any]:
        plain = ("passed", "module", "handshake", "hold", "ports", "ties", "unused", "simulator")
        more = ("seed", "vectors", "cycles", "exhaustive", "unchecked", "steps", "notes")
        several = ("operation", "tied", "refused", "left_out", "assumptions")
        return {
            "version": FORMAT_VERSION,
            "options": self.division.options(),
            **{name: getattr(self, name) for name in (*plain, *more, *several)},
            "operations": [each.to_json() for each in self.operations],
            "measured": {"latency": span_json(self.latency)},
            "failure": self.failure and self.failure.to_json(),
            "first_failure": self.first_failure and self.first_failure.to_json(),
            "vcd": self.vcd and str(self.vcd),
        }

    def __str__(self) -> str:
        lines = list(self.reading)
        lines += self._failure_lines(self.failure) if self.failure else self._pass_lines()
        if self.vcd:
            lines.append(row("waveform", str(self.vcd)))
        lines += [row("note", note) for note in self.notes]
        return "\n".join(lines)

    @property
    def reading(self) -> tuple[str, ...]:
        """The lines that describe the module's ports, handshake and operations."""
        operations = self.operations if len(self.operations) > 1 else ()
        title = f"{len(operations)} operations" if operations else _options_text(self.division)
        shared_ports = {
            role: port
            for role, port in self.ports.items()
            if all(each.ports.get(role) == port for each in operations)
        }
        shared_ties = [
            f"{port}={value if value < 10 else hex(value)}"
            for port, value in self.ties.items()
            if all(each.ties.get(port) == value for each in operations)
        ]
        rows = {"handshake": self.handshake + _HOLDS[self.hold], **shared_ports}
        if "rst" in rows:
            rows["rst"] += " (active low)" if rows["rst"].startswith("~") else " (active high)"
        rows["tied"] = ", ".join(shared_ties)
        rows["unused"] = ", ".join(self.unused)
        lines = [(label, text) for label, text in rows.items() if text]
        for each in operations:
            details = [_options_text(each.division)]
            details += [
                f"{role} in {port}"
                for role, port in each.ports.items()
                if role not in shared_ports and role != "in_valid"
            ]
            # A name such as `insn=DIV[U]` does not show the value.
            details += [
                f"{port}={hex(value)}"
                for port, value in each.ties.items()
                if f"{port}=" in each.name and each.name.endswith("[U]")
            ]
            lines.append(("operation", f"{each.name}: {', '.join(details)}"))
        return f"{self.module}: {title}", *(f"  {label:12}{text}" for label, text in lines)

    def _pass_lines(self) -> Iterator[str]:
        line = pass_line(self.vectors, self.simulator, self.exhaustive)
        if self.exhaustive and self.unchecked:
            line += " but those skipped"
        untested = {
            "tied input": self.tied,
            "unexplained output": self.unused,
            "skipped case": self.unchecked,
            "refused value": self.refused,
            "operation": self.left_out,
        }
        counts = [counted(len(items), noun) for noun, items in untested.items() if items]
        yield f"{line}; untested: {', '.join(counts)}" if counts else line
        if self.latency:
            yield span_row("latency", self.latency)
        if self.unchecked:
            cases = " and ".join(name.replace("_", " ") for name in self.unchecked)
            yield row("skipped", f"{cases}: see {' and '.join(map(flag, self.unchecked))}")
        if self.left_out:
            yield row("left out", "; ".join(self.left_out))
        for assumption in self.assumptions:
            yield row("assumed", assumption)

    def _failure_lines(self, failure: Failure) -> Iterator[str]:
        formats = self.division.formats
        yield failure.text(formats)
        if self.operation:
            yield row("in", self.operation)

        lines = [line for step in self.steps for line in step_lines(step, formats)]
        if len(lines) > _SHOWN_STEPS:
            lines[:-_SHOWN_STEPS] = [f"({len(lines) - _SHOWN_STEPS} more, which --json lists)"]
        has_stall = any(step.get("stall") for step in self.steps)
        if len(lines) > 1 or has_stall or not failure.operands:
            for index, line in enumerate(lines):
                yield row("steps" if index == 0 else "", line)

        first = self.first_failure
        if first and first.operands and first.operands != failure.operands:
            operands = listed(first.operands, "", formats)
            yield row("found as", f"{operands} ({first.origin})" if first.origin else operands)


def _options_text(division: Division) -> str:
    return " ".join(as_arguments(division.options() | {"signedness": division.signedness}))
