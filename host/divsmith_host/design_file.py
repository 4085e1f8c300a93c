"""Reads a design file: a TOML file that lists several named dividers."""

import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from decimal import Decimal
from difflib import get_close_matches
from json import detect_encoding
from os import PathLike
from pathlib import Path
from typing import Any

from divsmith.design import OPTIONS, Design
from divsmith.errors import UsageError
from divsmith.verilog.export import module_name

from .files import FileKind, read_bytes

FORMAT_VERSION = 1
_SECTIONS = ("version", "defaults", "dividers")


def read_designs(path: str | PathLike[str], /, **overrides: Any) -> dict[str, Design]:
    """The dividers of a design file by module name, in the file's order.

    `overrides` are design options that apply to every divider, whatever the file says.
    """
    content = read_bytes(Path(path), FileKind.DESIGN_FILE)
    with _error_context(str(path)):
        document = _parsed(content)
        _check_outline(document)
        with _error_context("[defaults]"):
            defaults = options_of(document.get("defaults", {}))
        designs: dict[str, Design] = {}
        for name, table in document["dividers"].items():
            with _error_context(f"[dividers.{name}]"):
                design = Design.from_options(**defaults | options_of(table) | overrides)
                _check_distinct(name, designs)
                designs[module_name(design, name)] = design
        return designs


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


def _parsed(content: bytes) -> dict[str, Any]:
    # All keys and values are ASCII, so it is safe to accept a legacy code page or a no-break space.
    text = content.decode(detect_encoding(content), errors="replace").replace("\xa0", " ")
    lines = re.split(r"\r\n?|\n", text)
    try:
        return tomllib.loads("".join(f"{line}\n" for line in lines), parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"this is not TOML: {_explained(str(error), lines)}") from None
    except ValueError:  # Python's limit on digits
        raise UsageError("a number has more digits than any option takes") from None


def _explained(error: str, lines: list[str]) -> str:
    """Add the faulty line and a hint. Before Python 3.14, tomllib gives the place only as text."""
    place = re.search(r"at line (\d+)", error)
    line = lines[int(place[1]) - 1].strip()[:80] if place else ""
    if not line:
        return error
    message = f"{error}: {line!r}"
    if error.startswith("Invalid value") and re.search(r"=\s*[^\s\d\"'+-]", line):
        message += '; write text in "straight quotes", and true or false in lower case'
    return message


def _check_outline(document: dict[str, Any]) -> None:
    version = document.get("version")
    if version is not None and (type(version) is not int or version != FORMAT_VERSION):
        raise UsageError(f"this divsmith reads version = {FORMAT_VERSION}, not {version!r}")
    for key in document:
        if key not in _SECTIONS:
            raise _unknown(key, _SECTIONS, "options go under [defaults] or [dividers.NAME]")
    if version is None:
        raise UsageError(f"the version is missing: start the file with version = {FORMAT_VERSION}")
    dividers = document.get("dividers")
    if not isinstance(dividers, dict) or not dividers:
        raise UsageError("there are no named dividers: start each with a line [dividers.NAME]")


def _unknown(key: str, known: Collection[str], otherwise: str) -> UsageError:
    similar = get_close_matches(key.lower(), known, n=1, cutoff=0.7)
    hint = f"did you mean {similar[0]!r}?" if similar else otherwise
    return UsageError(f"unknown key {key!r}: {hint}")


@contextmanager
def _error_context(place: str) -> Iterator[None]:
    try:
        yield
    except UsageError as error:
        raise UsageError(f"{place}: {error}") from None
