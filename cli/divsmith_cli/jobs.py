"""Runs a subcommand on the divider of the command line, or on each one of a design file."""

import logging
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from divsmith import Design, DivsmithError, UsageError, read_designs
from divsmith.fitting import LANGUAGE_OF_SUFFIX, SUFFIXES

from .options import design_from, design_options, print_json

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


def add_design_file_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group(
        "several dividers",
        "Design options given here apply to each. A divider's files go in folders, under its name.",
    ).add_argument
    add("--design-file", type=Path, metavar="FILE", help="a TOML file that lists named dividers")
    add("--only", action="append", metavar="NAMES", help="some of them, between commas")


def listed_designs(arguments: Namespace, overrides: Mapping[str, Any]) -> dict[str, Design]:
    """The chosen dividers of the design file, or none if there is no file."""
    if arguments.design_file:
        designs = read_designs(arguments.design_file, **overrides)
        if not arguments.only:
            return designs
        names = [name.strip() for name in ",".join(arguments.only).split(",")]
        return chosen(designs, names, arguments.design_file)
    if arguments.only:
        raise UsageError("--only needs --design-file")
    return {}


def chosen(designs: dict[str, Design], names: Sequence[str], path: Path) -> dict[str, Design]:
    for name in (name for name in names if name not in designs):
        raise UsageError(f"{path} has no divider {name!r}: choose from {', '.join(designs)}")
    return {name: designs[name] for name in names}


def jobs_from(arguments: Namespace) -> list[Job]:
    designs = listed_designs(arguments, design_options(arguments))
    jobs = [Job(design, name, len(designs) == 1) for name, design in designs.items()]
    return jobs or [Job(design_from(arguments))]


def run_jobs(
    jobs: Sequence[Job], work: Callable[[Job], Outcome], *, json: bool, headings: bool = True
) -> int:
    """Print each outcome, and return the exit status. An error waits until all jobs have run."""
    if jobs[0].name is None:
        outcome = work(jobs[0])
        if json:
            print_json(outcome.document)
        else:
            print(outcome.text)
        return 0 if outcome.passed else 1

    documents: dict[str, Mapping[str, Any]] = {}
    errors: dict[str, list[str]] = {}
    failed = []
    for job in jobs:
        name = str(job.name)
        try:
            outcome = work(job)
        except (DivsmithError, OSError) as error:
            documents[name] = {"error": str(error)}
            errors.setdefault(str(error), []).append(name)
            continue
        documents[name] = outcome.document
        failed += [name] * (not outcome.passed)
        if not json:
            print(f"[{name}]\n" * headings + outcome.text, flush=True)
    if json:
        print_json({"version": JSON_VERSION, "dividers": documents})
    if failed:
        log.warning("%d of %d did not pass: %s", len(failed), len(jobs), ", ".join(failed))
    if errors:
        raise UsageError("; ".join(f"{', '.join(names)}: {why}" for why, names in errors.items()))
    return 1 if failed else 0
