"""Helpers that the benchmark's sections share: measuring designs, and writing Markdown."""

import platform
import re
from argparse import ArgumentParser
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from textwrap import fill
from typing import TypeVar

from divsmith import Design, ToolError
from divsmith_cli.options import add_design_options, design_from
from divsmith_host.process import cores
from divsmith_synth import Measurement, compare
from divsmith_synth.designs import named
from divsmith_synth.measure import SEEDS
from divsmith_synth.report.columns import figure
from divsmith_synth.sources import Subject

Key = TypeVar("Key")
Row = list[str | float | None]


def design(text: str) -> Design:
    """The design for these command-line options."""
    parser = ArgumentParser(prog=f"design({text!r})", allow_abbrev=False)
    add_design_options(parser)
    return design_from(parser.parse_args(text.split()))


def measure(subjects: Mapping[Key, Subject], seeds: int = SEEDS) -> dict[Key, Measurement]:
    """Measure in parallel. Any failure is an error, because an incomplete table would mislead."""
    distinct = named(subjects.values())
    done = compare(distinct, seeds=seeds)
    if done.failures:
        failure = done.failures[0]
        raise ToolError(f"{failure.name}: {failure.error}")
    measured = list(distinct.values())
    return {key: done.results[measured.index(subject)] for key, subject in subjects.items()}


def table(headings: Sequence[str], rows: Iterable[Sequence[str | float | None]]) -> str:
    """A Markdown table. Columns of numbers are aligned to the right."""
    rows = list(rows)
    columns = zip(*rows, strict=True)
    rule = ["---" if any(isinstance(v, str) for v in column) else "--:" for column in columns]
    lines = [headings, rule, *(list(map(figure, row)) for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def paragraph(text: str) -> str:
    return fill(" ".join(text.split()), 100, break_on_hyphens=False, break_long_words=False)


def machine() -> str:
    """A description of the computer that runs the benchmark."""
    path = Path("/proc/cpuinfo")
    cpu_info = path.read_text(encoding="utf-8") if path.exists() else ""
    model = re.search(r"model name\s*: (.*)", cpu_info)
    processor = model[1] if model else platform.machine()
    return f"{cores()} cores of {processor}, with Python {platform.python_version()}"
