"""Reports as plain text for a terminal, and as CSV."""

import csv
import io
from collections.abc import Sequence

from ..measurement import Failure, Measurement
from .columns import columns_for, figure

_CSV_KEYS = (
    *("name", "target", "cells", "luts", "carries", "flip_flops", "dsps", "block_rams", "depth"),
    *("fmax_mhz", "latency", "interval", "ns", "cost", "path_from", "path_to", "command"),
    *("on_front", "notes", "error", "area", "delay_ns", "estimated_mhz", "area_um2", "timing"),
)


def details(result: Measurement) -> str:
    """Every figure of one circuit, one on each line. A figure that is missing has no line."""
    lines = [("cells", f"{result.cells} {result.cell_unit}")]
    if result.area != result.cells:
        lines.append(("area", f"{result.area} cells, set by the number of flip-flops"))
    if result.area_um2 is not None:
        lines.append(("area", f"{figure(result.area_um2)} um2, in {result.liberty}"))
    lines.append(("by kind", ", ".join(f"{n} {kind}" for kind, n in _by_kind(result).items())))
    if result.depth is not None:
        lines.append(("logic depth", f"{result.depth} cells"))
    if result.fmax_mhz:
        seeds = ", ".join(map(figure, result.seed_mhz))
        source = f"routed, by seed: {seeds}" if seeds else "estimated, without routing"
        lines.append(("Fmax", f"{figure(result.fmax_mhz)} MHz ({source})"))
        lines.append(("delay", f"{figure(result.delay_ns)} ns"))
    if result.critical_path:
        lines.append(("critical path", " -> ".join(result.critical_path)))
    cycles = {"latency": result.latency, "interval": result.interval}
    known_cycles = [f"{name} {count}" for name, count in cycles.items() if count is not None]
    if known_cycles:
        lines.append(("cycles", ", ".join(known_cycles)))
    if result.ns:
        lines.append(("per division", f"{figure(result.ns)} ns"))
    if result.cost:
        lines.append(("cost", f"{figure(result.cost)} thousand cells x ns"))
    tools = ", ".join(f"{tool} {version}" for tool, version in result.tools.items())
    lines.append(("tools", tools))
    lines += [("note", note) for note in result.notes]
    heading = f"{result.name} on {result.device or result.target}"
    return "\n".join([heading, *(f"  {label:15}{text}" for label, text in lines)])


def _by_kind(result: Measurement) -> dict[str, int]:
    if result.area_um2 is not None:
        gates = sum(result.cell_types.values()) - result.flip_flops
        return {"gates": gates, "flip-flops": result.flip_flops}
    return {
        "LUTs": result.luts,
        "carries": result.carries,
        "flip-flops": result.flip_flops,
        "DSPs": result.dsps,
        "block RAMs": result.block_rams,
    }


def table(results: Sequence[Measurement], failures: Sequence[Failure] = ()) -> str:
    """A row for each circuit, and then the notes and failures."""
    columns = columns_for(results)
    rows = [["design", *(column.heading for column in columns)]]
    rows += [[result.name, *(column.text(result) for column in columns)] for result in results]
    first, *widths = (max(map(len, cells)) for cells in zip(*rows, strict=True))
    lines = ["  ".join([name.ljust(first), *map(str.rjust, rest, widths)]) for name, *rest in rows]
    notes = [f"note: {note}" for note in notes_of(results)]
    notes += [f"failed: {failure.name}: {failure.error}" for failure in failures]
    return "\n".join([*lines, *notes] if results else notes)


def notes_of(results: Sequence[Measurement]) -> list[str]:
    """Each distinct note once. A note that applies to only some circuits names them."""
    about: dict[str, list[str]] = {}
    for result in results:
        for note in result.notes:
            about.setdefault(note, []).append(result.name)
    return [
        note if len(names) == len(results) else f"{'; '.join(names)}: {note}"
        for note, names in about.items()
    ]


def to_csv(
    results: Sequence[Measurement], front: Sequence[Measurement], failures: Sequence[Failure] = ()
) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, _CSV_KEYS, extrasaction="ignore")
    writer.writeheader()
    rows = [_row(result) | {"on_front": int(result in front)} for result in results]
    for row in [*rows, *(failure.to_json() for failure in failures)]:
        writer.writerow({key: _escape_formula(value) for key, value in row.items()})
    return text.getvalue()


def _row(result: Measurement) -> dict[str, object]:
    start, end = result.critical_path or ("", "")
    return result.to_json() | {"path_from": start, "path_to": end, "notes": "; ".join(result.notes)}


def _escape_formula(value: object) -> object:
    """Quote text that starts like a formula, because a spreadsheet would evaluate it."""
    if isinstance(value, str) and value.startswith(tuple("=+-@\t\r")):
        return f"'{value}"
    return value
