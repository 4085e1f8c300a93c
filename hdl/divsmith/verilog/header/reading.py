"""Reads the header of a generated file.

The options come from the `divsmith generate` command. Other facts come from the metadata line,
which is JSON. Version 1 headers have no such line, and state these facts only in sentences.
"""

import json
import re
from dataclasses import dataclass
from typing import Any

from ...errors import UsageError

VERSION = 2
METADATA_LABEL = "divsmith-metadata:"

_COMMENT_BLOCK = re.compile(r"(?:^(?://|--).*\n?)+", re.MULTILINE)
_OPTION = re.compile(r"--(no-)?([\w-]+)(?: (?!--)(\S+))?")
_VERSION_1_READY_LOW = "s_axis_tready is low while aresetn is low."
_VERSION_1_PICKED = re.compile(r"auto picked ([\w-]+),")


@dataclass(frozen=True)
class Header:
    """What the header of a generated file says about its module."""

    options: dict[str, Any]
    """The keyword arguments for `Design.from_options`."""
    ready_low_in_reset: bool
    """Whether `s_axis_tready` is low during reset. Files of the first release lack this rule."""
    picked_algorithm: str | None
    """The algorithm that `--algorithm auto` chose, or None for any other algorithm."""


def read_header(text: str, module: str) -> Header | None:
    """The header of `module`, or None if divsmith did not generate that module.

    `text` is Verilog or VHDL, and may contain several modules.
    """
    command = re.compile(
        rf"^(?://|--)\s+divsmith generate (.*) --name {re.escape(module)}\s*$", re.MULTILINE
    )
    found = command.search(text)
    if found is None:
        return None
    comment = next(
        block[0] for block in _COMMENT_BLOCK.finditer(text) if block.end() > found.start()
    )
    options = _parse_options(found[1])
    metadata = re.search(f"{METADATA_LABEL}(.*)", comment)
    if metadata is None:
        return _from_sentences(options, comment)
    return _from_metadata(options, metadata[1].strip(), module)


def _from_sentences(options: dict[str, Any], comment: str) -> Header:
    picked = _VERSION_1_PICKED.search(comment)
    return Header(
        options,
        ready_low_in_reset=_VERSION_1_READY_LOW in comment,
        picked_algorithm=picked[1] if picked else None,
    )


def _from_metadata(options: dict[str, Any], text: str, module: str) -> Header:
    try:
        metadata = json.loads(text)
    except ValueError:
        metadata = None
    match metadata:
        case {"version": int(version)} if version > VERSION:
            raise UsageError(
                f"the header of {module} has version {version}, but this divsmith reads versions "
                f"up to {VERSION}: upgrade divsmith"
            )
        case {"ready_low_in_reset": bool(ready_low), "picked_algorithm": str() | None as picked}:
            return Header(options, ready_low, picked)
    raise UsageError(
        f"the line {METADATA_LABEL!r} in the header of {module} is damaged: generate the file again"
    )


def _parse_options(arguments: str) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for negated, flag, value in _OPTION.findall(arguments):
        name = flag.replace("-", "_")
        options[name] = _parse_value(name, value) if value else not negated
    return options


def _parse_value(option: str, text: str) -> int | float | str:
    if re.fullmatch(r"-?[0-9]+", text):
        return int(text)
    if option == "mhz" and re.fullmatch(r"[0-9]+\.[0-9]+", text):
        return float(text)
    return text  # any other fraction, as in `--by 1.36`, must stay exact
