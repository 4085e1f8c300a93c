"""Reads and writes a design file: a TOML file that lists several named dividers."""

import json
import re
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import Any

from divsmith.design import OPTIONS, Design
from divsmith.errors import UsageError
from divsmith.verilog.export import module_name

from .clock_notes import log_clock_notes
from .files import FileKind
from .toml import check_version, error_context, read_toml

FORMAT_VERSION = 1
_SECTIONS = ("version", "defaults", "dividers")


def read_designs(path: str | PathLike[str], /, **overrides: Any) -> dict[str, Design]:
    """The dividers of a design file by module name, in the file's order.

    `overrides` are design options that apply to every divider, whatever the file says.
    """
    document = read_toml(Path(path), FileKind.DESIGN_FILE)
    with error_context(str(path)):
        _check_outline(document)
        with error_context("[defaults]"):
            defaults = options_of(document.get("defaults", {}))
        designs: dict[str, Design] = {}
        for name, table in document["dividers"].items():
            with error_context(f"[dividers.{name}]"):
                options = defaults | options_of(table) | overrides
                design = Design.from_options(**options)
                log_clock_notes(options)
                _check_distinct(name, designs)
                designs[module_name(design, name)] = design
        return designs


def design_file_text(name: str, options: Mapping[str, Any]) -> str:
    """A design file with one divider. JSON writes these values in the same way as TOML."""
    lines = [f"{option} = {json.dumps(value)}" for option, value in options.items()]
    return "\n".join([f"version = {FORMAT_VERSION}", "", f"[dividers.{name}]", *lines, ""])


def options_of(table: object, also: Collection[str] = ()) -> dict[str, Any]:
    """The keyword arguments of a design, from a table whose keys may have - for _.

    Any other key is refused, unless it is in `also`.
    """
    if not isinstance(table, dict):
        raise UsageError("this must be a table of options, with lines such as width = 32")
    options, known = {}, (*OPTIONS, *also)
    for key, value in table.items():
        name = str(key).replace("-", "_")
        if name in ("no_flags", "no_backpressure", "no_initial"):
            raise UsageError(f"unknown key {key!r}: set {name.removeprefix('no_')} to false")
        if name not in known:
            raise _unknown(str(key), known, "the keys are the design options of `generate`")
        if name in options:
            raise UsageError(f"{name} is given twice: drop one")
        # TOML fractions are read as exact decimals, for `by`. A clock frequency is a float.
        is_clock = name == "mhz" and re.fullmatch(r"\d+\.\d+", str(value))
        options[name] = float(value) if is_clock else value
    return options


def _check_distinct(name: str, others: Collection[str]) -> None:
    for other in others:
        if other.lower() == name.lower():
            raise UsageError(
                f"this name differs from {other} only in case, so on some systems both would be "
                "written to one file: rename it"
            )


def _check_outline(document: dict[str, Any]) -> None:
    if "version" in document:  # a later version may have other keys
        check_version(document, FORMAT_VERSION)
    for key in document:
        if key not in _SECTIONS:
            raise _unknown(key, _SECTIONS, "options go under [defaults] or [dividers.NAME]")
    check_version(document, FORMAT_VERSION)
    dividers = document.get("dividers")
    if not isinstance(dividers, dict) or not dividers:
        raise UsageError("there are no named dividers: start each with a line [dividers.NAME]")


def _unknown(key: str, known: Collection[str], otherwise: str) -> UsageError:
    similar = get_close_matches(key.lower(), known, n=1, cutoff=0.7)
    hint = f"did you mean {similar[0]!r}?" if similar else otherwise
    return UsageError(f"unknown key {key!r}: {hint}")
