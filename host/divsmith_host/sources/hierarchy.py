"""Finds the top module among the design units, and the files that it needs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from divsmith.errors import UsageError

_MAX_NAMES_LISTED = 12


@dataclass
class Definition:
    """A Verilog module or a VHDL entity."""

    name: str
    has_ports: bool
    instantiates: set[str] = field(default_factory=set)


@dataclass
class FileSummary:
    """How one file depends on the others."""

    declares: set[str] = field(default_factory=set)
    """The names of its modules, packages and other design units."""
    packages: set[str] = field(default_factory=set)
    """Those of them that a tool must read before their first use."""
    mentions: set[str] = field(default_factory=set)
    """Every name in its code. Too many names only keep a file that is not needed."""
    macros: set[tuple[str, Path]] = field(default_factory=set)
    """The macros that it defines, each with the file of the `define: itself, or a header."""
    always_needed: bool = False
    """Whether it has declarations outside a design unit, which any other file may rely on."""


def choose_top(definitions: Sequence[Definition], top: str | None) -> str:
    """The name of `top`, or else of the one module that no other instantiates."""
    names = list(dict.fromkeys(definition.name for definition in definitions))
    if top is not None:
        if top not in names:
            raise UsageError(f"there is no module {top}: the files have the modules {_list(names)}")
        return top
    if len(names) == 1:
        return names[0]
    # A testbench has no ports. It is not a candidate, and what it instantiates still is.
    designs = [definition for definition in definitions if definition.has_ports]
    used = {name for design in designs for name in design.instantiates - {design.name}}
    tops = list(dict.fromkeys(design.name for design in designs if design.name not in used))
    if len(tops) != 1:
        raise UsageError(
            f"the top module could be any of {_list(tops or names)}: choose one with --top"
        )
    return tops[0]


def needed_files(summaries: Mapping[Path, FileSummary], units: Iterable[str]) -> list[Path]:
    """The files that these design units may need, in the given order, but with packages first.

    A testbench or an unrelated module in another file then cannot stop a tool.
    """
    declared_in = defaultdict(list)
    defined_in: defaultdict[str, dict[Path, Path]] = defaultdict(dict)
    for path, summary in summaries.items():
        for name in summary.declares:
            declared_in[name].append(path)
        for name, origin in summary.macros:
            defined_in[name].setdefault(origin, path)  # the first file to include it is enough

    needed: set[Path] = set()
    pending = [path for unit in units for path in declared_in[unit]]
    pending += [path for path in summaries if summaries[path].always_needed]
    while pending:
        path = pending.pop()
        if path in needed:
            continue
        needed.add(path)
        summary = summaries[path]
        for name in summary.mentions:
            pending += declared_in.get(name, ())
            # A macro from a header that this file includes itself needs no other file.
            for origin, other in defined_in.get(name, {}).items():
                if (name, origin) not in summary.macros:
                    pending.append(other)
    return _packages_first({path: summaries[path] for path in summaries if path in needed})


def _packages_first(summaries: Mapping[Path, FileSummary]) -> list[Path]:
    package_files = {name: path for path, each in summaries.items() for name in each.packages}
    ordered: list[Path] = []
    visited: set[Path] = set()

    def add(path: Path) -> None:
        if path not in visited:
            visited.add(path)
            for package in sorted(summaries[path].mentions & package_files.keys()):
                add(package_files[package])
            ordered.append(path)

    for path in summaries:
        add(path)
    return ordered


def _list(names: Iterable[str]) -> str:
    names = list(names)
    text = ", ".join(names[:_MAX_NAMES_LISTED])
    if len(names) > _MAX_NAMES_LISTED:
        text += f" and {len(names) - _MAX_NAMES_LISTED} more"
    return text
