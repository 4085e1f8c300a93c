"""Reads a TOML file that the user wrote, with errors that say where the fault is."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from json import detect_encoding
from pathlib import Path
from typing import Any

from divsmith.errors import UsageError

from .files import FileKind, read_bytes


def read_toml(path: Path, kind: FileKind) -> dict[str, Any]:
    content = read_bytes(path, kind)
    with error_context(str(path)):
        return _parsed(content)


def check_version(document: Mapping[str, Any], known: int) -> None:
    version = document.get("version")
    if version is None:
        raise UsageError(f"the version is missing: start the file with version = {known}")
    if type(version) is not int or version != known:
        raise UsageError(f"this divsmith reads version = {known}, not {version!r}")


@contextmanager
def error_context(place: str) -> Iterator[None]:
    """Begin the message of a `UsageError` with this place, unless it is empty."""
    try:
        yield
    except UsageError as error:
        raise UsageError(f"{place}: {error}" if place else str(error)) from None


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
