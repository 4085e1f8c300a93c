"""Finds the header, the separator and the rows of one file."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from divsmith import UsageError

from .header import Row, TableColumn, TableHeader
from .text import Lines, lines_without_block_comments, split_cells

_HEAD_LINES = 1000  # the header must be in these first lines; they are also the sample of a pipe
# A comment line. A spreadsheet's #N/A, #NUM! or ##### is not a comment.
_COMMENT = re.compile(r"\s*(//|#(?!N/A|[A-Z/0]+[!?]|#+[,;\t]))")
# An empty row, a horizontal rule, or a Markdown code fence.
_EMPTY = re.compile(r"""\s*```|[-=+:|,;"\s]*$""")
_READMEM_ADDRESS = re.compile(r"^\s*@[\dA-Fa-f]+\b")
# Anything that looks like a number, in any base or notation.
_NUMBER = re.compile(r"(?i)[-+\u2212]?('?\d[\w'.+]*|'s?[bodh]\w+|[\da-f_]+|x+)")
# Words that show that a comment is a sentence or a formula, and not a list of columns.
_SENTENCE_WORD = re.compile(r"(?i)and|by|then|of|is|are|[/%=:]|[-=]>")


class TableFile:
    def __init__(self, path: Path, required: Sequence[str]) -> None:
        """A line is a header only if it has the `required` columns."""
        self.path = path
        self._required = required
        lines = self._read_lines()
        self._head = list(islice(lines, _HEAD_LINES))
        self.pipe = None if path.is_file() else lines
        """The lines after the head, if the file is a pipe, which can be read only once."""
        self.header: TableHeader | None = None
        self.header_error: str | None = None
        """What is wrong with a line that looks like a header."""
        self._separator = " "
        self._last_line_before_rows = 0
        self._find_header()

        start = self._last_line_before_rows
        rows = [line for number, line in self._head if number > start and _looks_like_row(line)]
        self.sample = [_guess_cells(line) for line in rows]
        """The cells of the first rows."""
        if rows and len(required) > 1:
            self._correct_separator(rows[0])
        self.column_count = max(map(len, self.sample), default=0)
        self.skipped_lines = [n for n, line in self._head if self._may_be_a_skipped_row(n, line)]
        """The lines above the table that the user might have meant as rows."""

    def rows(
        self, columns: list[TableColumn] | None, *, consume_pipe: bool
    ) -> Iterator[tuple[str, Row]]:
        """The place and cells of each row. `columns` overrides the file's header."""
        own_columns = self.header.columns if self.header else []
        header = TableHeader(self._separator, columns or own_columns)
        if self.pipe is None:
            lines = self._read_lines()
        elif consume_pipe:
            lines = chain(self._head, self.pipe)
        else:
            lines = iter(self._head)
        for number, line in lines:
            if number <= self._last_line_before_rows or not _has_content(line):
                continue
            place = f"{self.path}, line {number}"
            try:
                new_header = self._later_header(line)
                if new_header:
                    new_header.check(self._required)
                    header = TableHeader(new_header.separator, columns or new_header.columns)
                    continue
                row = header.row(split_cells(line, header.separator, lines))
            except UsageError as error:
                raise UsageError(f"{place}: {error}") from None
            yield place, row

    def _read_lines(self) -> Lines:
        for number, line in lines_without_block_comments(self.path):
            yield number, _READMEM_ADDRESS.sub("", line)

    def _later_header(self, line: str) -> TableHeader | None:
        """A header between the rows, where two files were concatenated."""
        if re.search(r"\b\d|\b[a-fA-F\d]{2,}\b", line):  # a quick exit for a line with a number
            return None
        header = self._parse_header(line)
        return header if header and not _could_be_hex(line) else None

    def _parse_header(self, line: str) -> TableHeader | None:
        """The line as a header, if it has at least the first of the required columns."""
        header = TableHeader.parse(line)
        if header and self._required and self._required[0] not in header.names:
            return None
        return header

    def _find_header(self) -> None:
        """Find the header, the separator, and the line at which the rows start."""
        for number, line in self._head:
            header = self._parse_header(line) if _has_content(line) else None
            if header is None or self._is_hex_row(number, line):
                continue
            try:
                header.check(self._required)
            except UsageError as error:
                if len(header.columns) > 1:  # a single word is only a title
                    self.header_error = f"{self.path}, line {number}: {error}"
                    self._separator = header.separator
                    self._last_line_before_rows = number
                continue
            self.header, self.header_error = header, None
            self._separator = header.separator
            self._last_line_before_rows = number
            return
        if self.header_error:
            return
        for number, line in self._head:
            if _looks_like_row(line):
                self._separator = _guess_separator(line)
                self._last_line_before_rows = number - 1
                self._find_header_above(line)
                return

    def _is_hex_row(self, number: int, line: str) -> bool:
        """Whether a line such as `a b` is a row of hexadecimal digits, and not a header."""
        if not _could_be_hex(line):
            return False
        other_rows = {
            n: _guess_cells(text) for n, text in self._head if n != number and _looks_like_row(text)
        }
        cells = [cell for row in other_rows.values() for cell in row]
        others_look_alike = all(len(cell) == 1 for cell in cells) and any(map(str.isalpha, cells))
        follows_a_row = any(n < number for n in other_rows)
        return others_look_alike or follows_a_row or any(map(str.isdigit, line))

    def _find_header_above(self, first_row: str) -> None:
        """Above the first row, look for a header in a comment, or for one with unknown titles."""
        cell_count = len(_guess_cells(first_row))
        for number, line in self._head:
            if number > self._last_line_before_rows:
                return
            place = f"{self.path}, line {number}"
            if _has_content(line):
                is_split_alike = (
                    self._separator != " " and _guess_separator(line) == self._separator
                )
                if is_split_alike and len(_guess_cells(line)) == cell_count:
                    self.header_error = f"{place}: these column titles are not known"
                continue
            header = self._parse_header(line)
            if header is None or not _is_list_of_columns(header, cell_count):
                continue
            try:
                header.check(self._required)
            except UsageError as error:
                self.header_error = f"{place}: {error}"
                continue
            if header.separator != " " and header.separator in first_row:
                self._separator = header.separator
            self.header, self.header_error = header, None

    def _correct_separator(self, first_row: str) -> None:
        """A row needs two cells, so look for another separator if this one gives only one."""
        if len(split_cells(_without_comment(first_row), self._separator)) != 1:
            return
        cells = self.sample[0]
        if len(cells) > 1:  # the rows use another separator than the header
            self._separator = _guess_separator(first_row)
        elif "_" in cells[0] and self._separator == " ":  # one word for $readmemh, such as 64_07
            self._separator = "_"
            self.sample = [row[0].split("_") for row in self.sample]

    def _may_be_a_skipped_row(self, number: int, line: str) -> bool:
        if self.header:
            return number < self._last_line_before_rows and _looks_like_row(line)
        return number <= self._last_line_before_rows and _has_content(line)


def _is_list_of_columns(header: TableHeader, cell_count: int) -> bool:
    """Whether a comment lists the columns, and does not only mention some in a sentence."""
    if len(header.columns) < cell_count or len(header.names) < min(cell_count, 2):
        return False
    unknown_titles = [title for title, name, _ in header.columns if title and not name]
    if not unknown_titles:
        return True
    if header.separator == " " and len(header.columns) != cell_count:
        return False
    words = [word for title in unknown_titles for word in title.split()]
    return not any(map(_SENTENCE_WORD.fullmatch, words))


def _has_content(line: str) -> bool:
    return not (_COMMENT.match(line) or _EMPTY.match(line))


def _could_be_hex(line: str) -> bool:
    return bool(re.fullmatch(r"(?i)[a-f\d\W]*", _without_comment(line)))


def _looks_like_row(line: str) -> bool:
    if not _has_content(line):
        return False
    cells = [cell for cell in _guess_cells(line) if cell]
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    is_mostly_numbers = numbers > 0 and 2 * numbers >= len(cells)
    return is_mostly_numbers or (numbers > 1 and _guess_separator(line) != " ")


def _without_comment(line: str) -> str:
    return re.split(r"//|\s#", line)[0]


def _guess_separator(line: str) -> str:
    """Without a header, a tab counts as a space, as it does for $readmemh."""
    unquoted = re.sub(r'"[^"]*"', "", _without_comment(line))
    return next((separator for separator in ";,|" if separator in unquoted), " ")


def _guess_cells(line: str) -> list[str]:
    """Split a line before the file's separator is known."""
    separator = _guess_separator(line)
    return split_cells(_without_comment(line).rstrip().rstrip(separator), separator)
