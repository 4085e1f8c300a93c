"""Reports for a terminal, and CSV."""

import csv
import io
from collections.abc import Sequence

from ..measurement import Failure, Measurement
from .columns import columns_for, figure

_CSV_KEYS = (
    *("name", "target", "cells", "luts", "carries", "flip_flops", "dsps", "block_rams", "depth"),
    *("fmax_mhz", "latency", "interval", "ns", "cost", "path_from", "path_to", "command"),
    *("on_front", "notes", "error", "area", "delay_ns", "estimated_mhz"),
)


def details(result: Measurement) -> str:
    """All about one circuit."""
    kinds = {
        "LUTs": result.luts,
        "carries": result.carries,
        "flip-flops": result.flip_flops,
        "DSPs": result.dsps,
        "block RAMs": result.block_rams,
    }
    seeds = ", ".join(map(figure, result.seed_mhz))
    source = f"by seed: {seeds}" if seeds else "estimated, without routing"
    cycles = {"latency": result.latency, "interval": result.interval}
    rows = {
        "cells": f"{result.cells} {result.cell_unit}",
        "area": result.area != result.cells and f"{result.area} cells, for its flip-flops",
        "by kind": ", ".join(f"{count} {kind}" for kind, count in kinds.items()),
        "logic depth": result.depth is not None and f"{result.depth} cells",
        "Fmax": result.fmax_mhz and f"{figure(result.fmax_mhz)} MHz ({source})",
        "delay": result.delay_ns and f"{figure(result.delay_ns)} ns",
        "critical path": " -> ".join(result.critical_path or ()),
        "cycles": ", ".join(f"{name} {n}" for name, n in cycles.items() if n is not None),
        "per division": result.ns and f"{figure(result.ns)} ns",
        "cost": result.cost and f"{figure(result.cost)} thousand cells x ns",
        "tools": ", ".join(f"{tool} {version}" for tool, version in result.tools.items()),
    }
    lines = [(label, text) for label, text in rows.items() if text]
    lines += [("note", note) for note in result.notes]
    heading = f"{result.name} on {result.device or result.target}"
    return "\n".join([heading, *(f"  {label:15}{text}" for label, text in lines)])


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
    """Each note once, with the circuits that it is about unless that is all of them."""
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
        writer.writerow({key: _inert(value) for key, value in row.items()})
    return text.getvalue()


def _row(result: Measurement) -> dict[str, object]:
    start, end = result.critical_path or ("", "")
    return result.to_json() | {"path_from": start, "path_to": end, "notes": "; ".join(result.notes)}


def _inert(value: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(tuple("=+-@\t\r")) else value
