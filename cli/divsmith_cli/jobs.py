"""Runs a subcommand on the divider of the command line, or on each one of a design file."""

import logging
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from divsmith import Design, DivsmithError, UsageError, read_designs
from divsmith.fitting import LANGUAGE_OF_SUFFIX, SUFFIXES

from .options import design_from, design_options, show

log = logging.getLogger("divsmith")

JSON_VERSION = 1
_FILE_SUFFIXES = (*LANGUAGE_OF_SUFFIX, ".vcd")


class Job(NamedTuple):
    design: Design
    name: str | None = None
    """Its name in the design file, if it comes from one."""
    alone: bool = True

    @property
    def suffix(self) -> str:
        return SUFFIXES[self.design.language]

    def source(self, path: Path | None) -> Path | None:
        """The divider's Verilog or VHDL, where the user may have named a folder."""
        in_folder = path and self.name and path.is_dir()
        return path / f"{self.name}{self.suffix}" if path and in_folder else path

    def output(self, path: Path | None, ending: str) -> Path | None:
        """The divider's own file. With a design file, `path` is a folder unless plainly not."""
        if not (path and self.name):
            return path
        if path.is_dir() or not (path.exists() or path.suffix.lower() in _FILE_SUFFIXES):
            return path / f"{self.name}{ending}"
        if not self.alone:
            raise UsageError(f"{path} is one file for several dividers: give a folder, or --only")
        return path


class Outcome(NamedTuple):
    document: Mapping[str, Any]
    text: str
    passed: bool = True


Work = Callable[[Namespace, Job], Outcome]


def add_design_file_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group(
        "several dividers",
        "Design options given here apply to each. A divider's files go in folders, under its name.",
    ).add_argument
    add("--design-file", type=Path, metavar="FILE", help="a TOML file that lists named dividers")
    add("--only", action="append", metavar="NAMES", help="some of them, between commas")


def listed_designs(arguments: Namespace, overrides: Mapping[str, Any]) -> dict[str, Design]:
    """The chosen dividers of the design file, or none if there is no file."""
    if arguments.only and not arguments.design_file:
        raise UsageError("--only needs --design-file")
    names = [name.strip() for each in arguments.only or () for name in each.split(",")]
    return chosen(arguments.design_file, names, overrides) if arguments.design_file else {}


def chosen(path: Path, names: Sequence[str], overrides: Mapping[str, Any]) -> dict[str, Design]:
    """With no `names`, all."""
    designs = read_designs(path, **overrides)
    for name in (name for name in names if name not in designs):
        raise UsageError(f"{path} has no divider {name!r}: choose from {', '.join(designs)}")
    return {name: designs[name] for name in names or designs}


def jobs_from(arguments: Namespace) -> list[Job]:
    designs = listed_designs(arguments, design_options(arguments))
    jobs = [Job(design, name, len(designs) == 1) for name, design in designs.items()]
    return jobs or [Job(design_from(arguments))]


def run_jobs(arguments: Namespace, jobs: Sequence[Job], work: Work, headings: bool = True) -> int:
    """Print each outcome, and return the exit status. An error waits until all jobs have run."""
    if jobs[0].name is None:
        return show(arguments, *work(arguments, jobs[0]))

    documents: dict[str, Mapping[str, Any]] = {}
    errors: dict[str, list[str]] = {}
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
        failed += [name] * (not outcome.passed)
        if not arguments.json:
            print(f"[{name}]\n" * headings + outcome.text, flush=True)
    if arguments.json:
        show(arguments, {"version": JSON_VERSION, "dividers": documents}, "")
    if failed:
        log.warning("%d of %d did not pass: %s", len(failed), len(jobs), ", ".join(failed))
    if errors:
        raise UsageError("; ".join(f"{', '.join(names)}: {why}" for why, names in errors.items()))
    return 1 if failed else 0
