"""A trace as text for a terminal."""

from collections.abc import Iterable, Mapping, Sequence
from textwrap import fill

from .recording import Trace, TracedSignal

_WIDEST_TABLE = 160
_LINE_WIDTH = 100
_LONGEST_VALUE = 40
_FIRST_ROWS, _LAST_ROWS = 28, 12
_MOST_CHANGES = 24


def trace_text(trace: Trace) -> str:
    first, last = trace.cycles[0], trace.cycles[-1]
    inputs, outputs = trace.of_kind("input"), trace.of_kind("output")
    if not trace.of_kind("handshake"):
        steps = [f"{step.title}\n{_listed('  ', step.wires, first)}" for step in trace.steps]
        parts = [_listed("Inputs: ", inputs, first), *_cut(steps, "steps")]
        parts.append(_listed("Outputs: ", outputs, last))
    else:
        parts = [_listed("Cycle 0 accepts: ", inputs, first), *_clocked(trace)]
        parts.append(_listed(f"Cycle {len(trace.cycles) - 1} gives: ", outputs, last))
    return "\n".join([*parts, "Values are binary, or hexadecimal after 0x."])


def _clocked(trace: Trace) -> list[str]:
    """A table if it fits on the screen, or else the changes in each cycle."""
    digits = [signal for signal in trace.signals if signal.name in ("in_digit", "out_digit")]
    registers = trace.of_kind("register")
    held = [r for r in registers if len({cycle[r.name] for cycle in trace.cycles[1:]}) == 1]
    handshake = [*trace.of_kind("handshake"), *digits]
    header, *rows = _table([*handshake, *(r for r in registers if r not in held)], trace.cycles)
    if len(header) > _WIDEST_TABLE:
        changes = _changes([*handshake, *registers], trace.cycles)
        return ["The signals that change:", *_cut(changes, "cycles")]
    footer = [_listed("Constant from cycle 1: ", held, trace.cycles[-1])] if held else []
    return [header, *_cut(rows, "cycles"), *footer]


def _table(signals: Sequence[TracedSignal], cycles: Sequence[Mapping[str, int]]) -> list[str]:
    rows = [["cycle", *(signal.name for signal in signals)]]
    for number, values in enumerate(cycles):
        rows.append([str(number), *(_value(signal, values) for signal in signals)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in rows]


def _changes(signals: Sequence[TracedSignal], cycles: Sequence[Mapping[str, int]]) -> list[str]:
    lines = []
    for number, values in enumerate(cycles):
        if number == 0:
            changed = [signal for signal in signals if signal.kind != "register"]
        else:
            changed = [s for s in signals if values[s.name] != cycles[number - 1][s.name]]
        lines.append(_listed(f"{number:5}  ", changed[:_MOST_CHANGES], values))
        if len(changed) > _MOST_CHANGES:
            lines[-1] += f" and {len(changed) - _MOST_CHANGES} more"
    return lines


def _listed(start: str, signals: Iterable[TracedSignal], values: Mapping[str, int]) -> str:
    text = ", ".join(f"{signal.name}={_value(signal, values)}" for signal in signals)
    indent = " " * len(start)
    return fill(text or "none", _LINE_WIDTH, initial_indent=start, subsequent_indent=indent)


def _value(signal: TracedSignal, values: Mapping[str, int]) -> str:
    text = signal.text(values[signal.name])
    return text if len(text) <= _LONGEST_VALUE else f"{text[:10]}...{text[-16:]}"


def _cut(rows: list[str], unit: str) -> list[str]:
    left_out = len(rows) - _FIRST_ROWS - _LAST_ROWS
    if left_out <= 1:
        return rows
    gap = f"  ...  {left_out} {unit} are left out here; --json has all of them"
    return [*rows[:_FIRST_ROWS], gap, *rows[-_LAST_ROWS:]]
