"""Reads a text file in any common encoding as lines, and splits a line into cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from divsmith import UsageError
from divsmith_host.files import FileKind, open_input

SEPARATORS = ("\t", ";", ",", "|", " ")

Lines = Iterator[tuple[int, str]]
"""The number and the text of each line."""

_MAX_LINE_LENGTH = 100_000
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx and .ods; .xls
_BYTE_ORDER_MARKS = {  # UTF-32 comes first, because its mark starts with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# A byte order mark, a zero-width space, the marks of text direction, and DOS's end of file.
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a]")
_LEGACY_NO_BREAK_SPACE = "\udca0"  # the byte 0xA0 of a code page, as `surrogateescape` decodes it
# A /* that is not in a string or in another comment.
_BLOCK_COMMENT_START = re.compile(r'^[^"/#]*(?<![^\s,;\d])/\*')


def lines_without_block_comments(path: Path) -> Lines:
    """Remove each /* */ comment. One that fills a line becomes a // comment: it may be a header."""
    opened_at = None  # the line at which a comment started, while it is open
    for number, line in _numbered_lines(path):
        if opened_at:
            if "*/" not in line:
                line = line.lstrip(" *")
            line = f"/*{line}"
        if _BLOCK_COMMENT_START.search(line):
            comments = " ".join(re.findall(r"/\*(.*?)(?:\*/|$)", line))
            line = re.sub(r"/\*.*?\*/", " ", line)
            line, still_open, _ = line.partition("/*")
            if not still_open:
                opened_at = None
            elif opened_at is None:
                opened_at = number
            if not line.strip():
                line = f"//{comments}"
        yield number, line
    if opened_at:
        raise UsageError(f"{path}, line {opened_at}: this /* comment is never closed")


def split_cells(line: str, separator: str, next_lines: Lines | None = None) -> list[str]:
    """Split a row. If a quoted cell has a line break, the row continues in `next_lines`."""
    if separator == " ":
        line = re.sub(r"\s+", " ", line.strip())
    if '"' not in line and "'" not in line:  # most rows, and much faster than `csv`
        return [cell.strip() for cell in line.split(separator)]
    lines = _continued(line, next_lines) if next_lines and line.endswith("\n") else [line]
    cells = next(csv.reader(lines, delimiter=separator, skipinitialspace=True)) or [""]
    return [_without_text_marker(cell.strip()) for cell in cells]


def _numbered_lines(path: Path) -> Lines:
    with open_input(path, FileKind.VECTORS) as file:
        start = file.peek(4)[:64]
        if start.startswith(_WORKBOOK_SIGNATURES):
            raise UsageError(f"{path} is a workbook or an archive: save the table as CSV")
        encoding = _detect_encoding(start)
        errors = "surrogateescape" if encoding == "utf-8" else "replace"
        with io.TextIOWrapper(file, encoding, errors) as text:
            # The limit keeps a file with no line ends, such as /dev/zero, from filling the memory.
            read_line = partial(text.readline, _MAX_LINE_LENGTH + 1)
            for number, line in enumerate(iter(read_line, ""), 1):
                if "\0" in line:
                    raise UsageError(f"{path}, line {number}: this is not text: save it as CSV")
                if len(line.removesuffix("\n")) > _MAX_LINE_LENGTH:
                    raise UsageError(
                        f"{path}, line {number}: a line may have at most {_MAX_LINE_LENGTH} "
                        "characters: put each vector on its own line"
                    )
                yield number, _INVISIBLE.sub("", line).replace(_LEGACY_NO_BREAK_SPACE, " ")


def _continued(line: str, next_lines: Lines) -> Iterator[str]:
    """The lines of one row. `csv` asks for another only while a quotation mark is open."""
    yield line
    length = len(line)
    for _, continuation in next_lines:
        length += len(continuation)
        if length > _MAX_LINE_LENGTH:
            break
        yield continuation
    raise UsageError("a quotation mark is never closed")


def _without_text_marker(cell: str) -> str:
    """Remove the ="..." or the apostrophe that keeps a spreadsheet from rounding a number."""
    marked = re.fullmatch(r"""="(.*)"|'([-+\d].*?)'?""", cell)
    if not marked:
        return cell
    return marked[1] or marked[2] or ""


def _detect_encoding(start: bytes) -> str:
    """A legacy code page is read as UTF-8. That is safe, because titles and numbers are ASCII."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    if start.count(0) > len(start) // 8:  # in UTF-16, each ASCII character has one zero byte
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8"
