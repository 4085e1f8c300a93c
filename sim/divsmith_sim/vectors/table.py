"""One file as rows, with or without a header."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from divsmith import UsageError

from .header import Column, Header, Row
from .text import Lines, cells_of, without_blocks

_HEAD = 1000  # the lines in which the header lies, and by which a pipe is judged
# A comment, but not a spreadsheet's #NUM! or #####.
_COMMENT = re.compile(r"\s*(//|#(?!N/A|[A-Z/0]+[!?]|#+[,;\t]))")
_EMPTY = re.compile(r"""\s*```|[-=+:|,;"\s]*$""")
_ADDRESS = re.compile(r"^\s*@[\dA-Fa-f]+\b")  # of $readmemh
_NUMBER = re.compile(r"(?i)[-+\u2212]?('?\d[\w'.+]*|'s?[bodh]\w+|[\da-f_]+|x+)")
_CONNECTIVE = re.compile(r"(?i)and|by|then|of|is|are|[/%=:]|[-=]>")


class Table:
    """A pipe is read once, so it keeps its first lines."""

    def __init__(self, path: Path, needed: Sequence[str]) -> None:
        """`needed` are the columns without which a line is no header."""
        self.path, self._needed = path, needed
        lines = self._lines()
        self._head = list(islice(lines, _HEAD))
        self.pipe = None if path.is_file() else lines
        self.header: Header | None = None
        """The file's own."""
        self.problem: str | None = None
        """Why what looks like a header is none."""
        self.separator, self._start = " ", 0
        self._find_start()
        rows = [line for number, line in self._head if number > self._start and _is_row(line)]
        self.sample = [_bare_cells(line) for line in rows]
        if rows and len(needed) > 1 and len(cells_of(_uncommented(rows[0]), self.separator)) == 1:
            # The header is parted in another way, or the row is one word for $readmemb.
            self.separator = _separator(rows[0]) if len(self.sample[0]) > 1 else self.separator
            if len(self.sample[0]) == 1 and "_" in self.sample[0][0] and self.separator == " ":
                self.separator, self.sample = "_", [cells[0].split("_") for cells in self.sample]
        self.width = max(map(len, self.sample), default=0)
        self.skipped = [
            number
            for number, line in self._head
            if (number < self._start and _is_row(line))
            or (number <= self._start and not self.header and _is_text(line))
        ]
        """The lines above the table that might have been meant as rows."""

    def rows(self, columns: list[Column] | None, once: bool) -> Iterator[tuple[str, Row]]:
        """Each with its place. Only `once` may a pipe be read beyond its first lines."""
        header = Header(self.separator, columns or (self.header.columns if self.header else []))
        lines = chain(self._head, self.pipe if once else ()) if self.pipe else self._lines()
        for number, line in lines:
            if number <= self._start or _COMMENT.match(line) or _EMPTY.match(line):
                continue
            place = f"{self.path}, line {number}"
            try:
                if another := self._joined(line):
                    another.check(self._needed)
                    header = another._replace(columns=columns or another.columns)
                    continue
                row = header.row(cells_of(line, header.separator, lines))
            except UsageError as error:
                raise UsageError(f"{place}: {error}") from None
            yield place, row

    def _lines(self) -> Lines:
        for number, line in without_blocks(self.path):
            yield number, _ADDRESS.sub("", line)

    def _joined(self, line: str) -> Header | None:
        """The header of another file, which was joined to this one."""
        if re.search(r"\b\d|\b[a-fA-F\d]{2,}\b", line):
            return None
        header = Header.parse(line)
        return header if header and self._is_about_us(header) and not _is_hex(line) else None

    def _is_about_us(self, header: Header) -> bool:
        return not self._needed or self._needed[0] in header.names

    def _find_start(self) -> None:
        first = next(((n, line) for n, line in self._head if _is_row(line)), None)
        for number, line in self._head:
            if _is_text(line) and (header := Header.parse(line)) and self._is_about_us(header):
                if _is_hex(line) and self._is_numbers(number, line):
                    continue
                try:
                    header.check(self._needed)
                except UsageError as error:
                    if len(header.columns) > 1:  # or else it is only a title
                        self.problem = f"{self.path}, line {number}: {error}"
                        self.separator, self._start = header.separator, number
                    continue
                self.header, self.problem = header, None
                self.separator, self._start = header.separator, number
                return
        if first and not self.problem:
            self.separator, self._start = _separator(first[1]), first[0] - 1
            self._look_above(len(_bare_cells(first[1])), first[1])

    def _is_numbers(self, number: int, line: str) -> bool:
        """`a b` is titles, unless it comes after a row or the others are single digits of hex."""
        rows = {n: _bare_cells(text) for n, text in self._head if n != number and _is_row(text)}
        cells = [cell for row in rows.values() for cell in row]
        alike = all(len(cell) == 1 for cell in cells) and any(map(str.isalpha, cells))
        return alike or any(map(str.isdigit, line)) or min(rows, default=number) < number

    def _look_above(self, cells: int, row: str) -> None:
        """Above the first row may be a header in a comment, or one whose titles are unknown."""
        for number, line in self._head:
            if number > self._start:
                return
            if _is_text(line):
                if cells == len(_bare_cells(line)) and _separator(line) == self.separator != " ":
                    self.problem = f"{self.path}, line {number}: these titles are not known"
            elif (header := Header.parse(line)) and self._describes(header, cells):
                try:
                    header.check(self._needed)
                except UsageError as error:
                    self.problem = f"{self.path}, line {number}: {error}"
                    continue
                if header.separator != " " and header.separator in row:
                    self.separator = header.separator
                self.header, self.problem = header, None

    def _describes(self, header: Header, cells: int) -> bool:
        """Whether a comment lists the columns, rather than speaks of them."""
        others = [title for title, name, _ in header.columns if title and not name]
        words = [word for title in others for word in title.split()]
        enough = len(header.columns) >= cells
        exact = len(header.columns) == cells or (enough and header.separator != " ")
        is_list = exact and not any(map(_CONNECTIVE.fullmatch, words)) if others else enough
        return is_list and self._is_about_us(header) and len(header.names) >= min(cells, 2)


def _is_text(line: str) -> bool:
    return not (_COMMENT.match(line) or _EMPTY.match(line))


def _is_hex(line: str) -> bool:
    return bool(re.fullmatch(r"(?i)[a-f\d\W]*", _uncommented(line)))


def _is_row(line: str) -> bool:
    if not _is_text(line):
        return False
    cells = [cell for cell in _bare_cells(line) if cell]
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    return 2 * numbers >= max(len(cells), 1) or (numbers > 1 and _separator(line) != " ")


def _uncommented(line: str) -> str:
    return re.split(r"//|\s#", line)[0]


def _separator(line: str) -> str:
    """With no header to tell, a tab is a space like any other, as it is to $readmemh."""
    unquoted = re.sub(r'"[^"]*"', "", _uncommented(line))
    return next((mark for mark in ";,|" if mark in unquoted), " ")


def _bare_cells(line: str) -> list[str]:
    mark = _separator(line)
    return cells_of(_uncommented(line).rstrip().rstrip(mark), mark)
