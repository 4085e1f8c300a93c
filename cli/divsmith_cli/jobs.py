"""Runs a subcommand on the divider that the options describe, or on each one in a design file."""

import logging
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from divsmith import Design, DivsmithError, UsageError, read_designs
from divsmith.integration import LANGUAGE_OF_SUFFIX, SUFFIXES

from .options import design_from, design_options, show

log = logging.getLogger("divsmith")

JSON_VERSION = 1
_FILE_SUFFIXES = (*LANGUAGE_OF_SUFFIX, ".vcd")


class Job(NamedTuple):
    """One divider that a subcommand works on."""

    design: Design
    name: str | None = None
    """Its name in the design file, if it comes from one."""
    alone: bool = True
    """Whether it is the only divider of this run."""

    @property
    def suffix(self) -> str:
        return SUFFIXES[self.design.language]

    def source(self, path: Path | None) -> Path | None:
        """The divider's Verilog or VHDL file. With a design file, `path` may be a folder."""
        if path and self.name and path.is_dir():
            return path / f"{self.name}{self.suffix}"
        return path

    def output(self, path: Path | None, ending: str) -> Path | None:
        """The divider's output file.

        With a design file, `path` is a folder, unless it is an existing file or has a file suffix.
        """
        if not (path and self.name):
            return path
        looks_like_file = path.exists() or path.suffix.lower() in _FILE_SUFFIXES
        if path.is_dir() or not looks_like_file:
            return path / f"{self.name}{ending}"
        if not self.alone:
            raise UsageError(
                f"several dividers cannot share the file {path}: give a folder, or --only"
            )
        return path


class Outcome(NamedTuple):
    """The result of a job: as JSON, as text, and whether it passed."""

    document: Mapping[str, Any]
    text: str
    passed: bool = True


Work = Callable[[Namespace, Job], Outcome]


def add_design_file_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group(
        "several dividers",
        "Design options on the command line apply to every divider in the file. An output path is "
        "then a folder, and each file in it has the name of its divider.",
    ).add_argument
    add("--design-file", type=Path, metavar="FILE", help="a TOML file that lists named dividers")
    add("--only", action="append", metavar="NAMES", help="use only these dividers: a,b,c")


def listed_designs(arguments: Namespace, overrides: Mapping[str, Any]) -> dict[str, Design]:
    """The chosen dividers of the design file, or none if there is no file."""
    if arguments.only and not arguments.design_file:
        raise UsageError("--only needs --design-file")
    if not arguments.design_file:
        return {}
    names = [name.strip() for each in arguments.only or () for name in each.split(",")]
    return select_designs(arguments.design_file, names, overrides)


def select_designs(
    path: Path, names: Sequence[str], overrides: Mapping[str, Any]
) -> dict[str, Design]:
    """The dividers of a design file that have these names, or all of them if `names` is empty."""
    designs = read_designs(path, **overrides)
    for name in names:
        if name not in designs:
            raise UsageError(f"{path} has no divider {name!r}: choose from {', '.join(designs)}")
    return {name: designs[name] for name in names or designs}


def jobs_from(arguments: Namespace) -> list[Job]:
    designs = listed_designs(arguments, design_options(arguments))
    if not designs:
        return [Job(design_from(arguments))]
    return [Job(design, name, alone=len(designs) == 1) for name, design in designs.items()]


def run_jobs(arguments: Namespace, jobs: Sequence[Job], work: Work, headings: bool = True) -> int:
    """Print each outcome, and return the exit status. Errors are raised after all jobs have run."""
    if jobs[0].name is None:
        outcome = work(arguments, jobs[0])
        return show(arguments, outcome.document, outcome.text, outcome.passed)

    documents: dict[str, Mapping[str, Any]] = {}
    errors: dict[str, list[str]] = {}  # each message, with the dividers that it applies to
    failed = []
    for job in jobs:
        name = str(job.name)
        try:
            outcome = work(arguments, job)
        except (DivsmithError, OSError) as error:
            documents[name] = {"error": str(error)}
            errors.setdefault(str(error), []).append(name)
            continue
        documents[name] = outcome.document
        if not outcome.passed:
            failed.append(name)
        if not arguments.json:
            if headings:
                print(f"[{name}]")
            print(outcome.text, flush=True)
    if arguments.json:
        show(arguments, {"version": JSON_VERSION, "dividers": documents}, "")
    if failed:
        log.warning("%d of %d did not pass: %s", len(failed), len(jobs), ", ".join(failed))
    if errors:
        raise UsageError("; ".join(f"{', '.join(names)}: {why}" for why, names in errors.items()))
    return 1 if failed else 0
