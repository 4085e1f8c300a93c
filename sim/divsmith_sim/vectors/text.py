"""The lines and cells of a text table, however it was saved."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path

from divsmith import UsageError

SEPARATORS = ("\t", ";", ",", "|", " ")

Lines = Iterator[tuple[int, str]]

_LONGEST_ROW = 100_000
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# A mark in mid-file, invisible characters, DOS's end of file, and a code page's no-break space.
_DEBRIS = re.compile("[\ufeff\u200b\u200e\u200f\x1a\udca0]")


def numbered_lines(path: Path) -> Lines:
    try:
        file = path.open("rb")
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    with file:
        start = file.peek(4)[:64]
        if start.startswith(_WORKBOOKS):
            raise UsageError(f"{path} is a workbook or an archive: save the table as CSV")
        encoding = _encoding(start)
        errors = "surrogateescape" if encoding == "utf-8" else "replace"
        with io.TextIOWrapper(file, encoding, errors) as text:
            for number, line in enumerate(iter(lambda: text.readline(_LONGEST_ROW), ""), 1):
                if len(line) == _LONGEST_ROW or "\0" in line:
                    raise UsageError(f"{path}, line {number}: this is not text; save it as CSV")
                yield number, _DEBRIS.sub(lambda found: " " * (found[0] == "\udca0"), line)


def without_blocks(path: Path) -> Lines:
    """The lines without /* and */. Such a comment that has a line to itself starts with //."""
    opened = None
    for number, line in numbered_lines(path):
        if opened:
            line = f"/*{line.lstrip(' *') if '*/' not in line else line}"
        if re.search(r'^[^"/#]*(?<![^\s,;\d])/\*', line):
            remarks = " ".join(re.findall(r"/\*(.*?)(?:\*/|$)", line))
            line = re.sub(r"/\*.*?\*/", " ", line)
            line, still_open, _ = line.partition("/*")
            opened = (opened or number) if still_open else None
            line = line if line.strip() else f"//{remarks}"
        yield number, line
    if opened:
        raise UsageError(f"{path}, line {opened}: this comment is never closed")


def cells_of(line: str, separator: str, more: Lines | None = None) -> list[str]:
    """Split a row. One with a line break between quotes goes on in `more`."""
    if separator == " ":
        line = re.sub(r"\s+", " ", line.strip())
    if '"' not in line and "'" not in line:
        return [cell.strip() for cell in line.split(separator)]
    cells = _split(line, separator)
    while more and cells[-1].endswith("\n"):
        _, sequel = next(more, (0, ""))
        line += sequel
        if not sequel or len(line) > _LONGEST_ROW:
            raise UsageError("a quotation mark is never closed")
        cells = _split(line, separator)
    return [_unguarded(cell.strip()) for cell in cells]


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True)) or [""]


def _unguarded(cell: str) -> str:
    """Without the ="..." or the apostrophe that keeps a spreadsheet from rounding a number."""
    guarded = re.fullmatch(r"""="(.*)"|'([-+\d].*?)'?""", cell)
    return (guarded[1] or guarded[2] or "") if guarded else cell


def _encoding(start: bytes) -> str:
    """Names and numbers are ASCII, so no code page needs telling from UTF-8."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if start.count(0) > len(start) // 8:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8"
