"""Recognizes the titles of a table's columns, and names the cells of a row by them."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from typing import NamedTuple

from divsmith import UsageError

from ..model.golden import FLAGS, NUMBERS
from .text import SEPARATORS, split_cells

BASE_WORDS = {"hex": 16, "hexadecimal": 16, "dec": 10, "decimal": 10, "bin": 2, "binary": 2}

_SPELLINGS = {
    "dividend": ("dividend", "numerator"),
    "divisor": ("divisor", "denominator"),
    "quotient": ("quotient", "quot", "quo", "q"),
    "remainder": ("remainder", "rem", "r"),
    "div_by_zero": ("div_by_zero", "divide_by_zero", "divbyzero", "div_zero", "div0", "dbz", "dz"),
    "overflow": ("overflow", "ovf", "ov"),
    "is_signed": ("is_signed", "signed", "signedness"),
    "is_word": ("is_word", "word"),
    "op": ("op",),
    "expected": ("expected", "result"),
    "width": ("width",),
    "dividend_width": ("dividend_width",),
    "divisor_width": ("divisor_width",),
}
_NAMES = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings}
# Short titles for the dividend and the divisor. They could mean anything, so they count only as a
# pair, and only if no other column is the dividend.
_SHORT_TITLES = (
    ("a", "b"),
    ("n", "d"),
    ("x", "y"),
    ("num", "den"),
    ("num", "denom"),
    ("rs1", "rs2"),
)
_SKIP_TITLES = ("", "-", "_", "skip")
# The start of a comment in a cell. A spreadsheet's #N/A, #DIV/0! or ##### is not a comment.
_COMMENT = re.compile(r"//|(?<!\S)#(?!N/A|[A-Z/0]+[!?]|#+$)")
_COMMENT_PREFIX = re.compile(r"^ *(#+|//+) *(\w+: +)?")  # as in "// Format: a, b, q"


class TableColumn(NamedTuple):
    title: str
    name: str | None
    """What it holds, such as `dividend`. None for a column that is ignored."""
    base: int | None = None
    """The base of its numbers, if the title states one."""


class TableCell(NamedTuple):
    text: str
    base: int | None


Row = dict[str, TableCell]
"""The cells that are not empty, by the name of their column."""

_EXTRA_COLUMN = TableColumn("", "extra")  # catches a cell after the last column


class TableHeader(NamedTuple):
    separator: str
    columns: list[TableColumn]

    @classmethod
    def parse(cls, line: str) -> "TableHeader | None":
        """Split the line at the separator that gives the most known titles. None if it has none."""
        line = _COMMENT_PREFIX.sub("", line).rstrip()
        candidates = [
            cls(separator, _columns(split_cells(line.rstrip(separator), separator)))
            for separator in SEPARATORS
        ]
        best = max(candidates, key=lambda header: len(header.names))
        is_sentence = best.separator == " " and 2 * len(best.names) <= len(best.columns)
        return best if best.names and not is_sentence else None

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns if column.name]

    def check(self, required: Sequence[str]) -> None:
        """Refuse a header with which results would be misread, or not be checked."""
        absent = {*NUMBERS, *FLAGS} - set(self.names)
        for title, name, _ in self.columns:
            if name is None:
                similar = get_close_matches(title.lower(), absent, n=1, cutoff=0.8)
                if similar:
                    raise UsageError(f"unknown column {title!r}: did you mean {similar[0]}?")
            elif self.names.count(name) > 1:
                raise UsageError(f"two columns hold the {name}: rename or remove one")
        for name in required:
            if name not in self.names:
                message = f"there is no column for the {name}: add one"
                if name == "divisor" and len(required) > 1:
                    message += ", or give --by"
                raise UsageError(message)

    def row(self, cells: list[str]) -> Row:
        row = {}
        for column, cell in zip([*self.columns, _EXTRA_COLUMN], cells, strict=False):
            # An ignored column may hold any text, so there only a leading // starts a comment.
            comment = _COMMENT.search(cell) if column.name else re.match("//", cell)
            text = cell[: comment.start()].rstrip() if comment else cell
            if column.name and text:
                row[column.name] = TableCell(text, column.base)
            if comment:
                break
        if _EXTRA_COLUMN.name in row:
            raise UsageError(
                "the row has more cells than the table has columns: name every column, and write "
                "numbers without thousands separators"
            )
        return row


def parse_columns_option(titles: str | Sequence[str]) -> list[TableColumn]:
    """The columns that `--columns` lists."""
    if isinstance(titles, str):
        titles = titles.split(",")
    columns = _columns([str(title).strip() for title in titles])
    for title, name, _ in columns:
        if not name and title not in _SKIP_TITLES:
            known = ", ".join(_SPELLINGS)
            raise UsageError(f"--columns has the unknown name {title!r}: use {known}, or skip")
    return [column if column.name else TableColumn("", None) for column in columns]


def _columns(titles: list[str]) -> list[TableColumn]:
    columns = [_column(title, _NAMES) for title in titles]
    if any(column.name == "dividend" for column in columns):
        return columns
    for dividend, divisor in _SHORT_TITLES:
        with_pair = _NAMES | {dividend: "dividend", divisor: "divisor"}
        candidate = [_column(title, with_pair) for title in titles]
        names = [column.name for column in candidate]
        # With a constant divisor, as in "x q r", half a pair counts if all other titles are known.
        are_all_known = len(names) > 1 and all(names)
        if "dividend" in names and ("divisor" in names or are_all_known):
            return candidate
    return columns


def _column(title: str, names: dict[str, str]) -> TableColumn:
    """Besides the name, a title may have a base, the word "expected", or a remark in brackets."""
    words = _words(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", title))  # this splits camelCase
    words_before_bracket = _words(re.split(r"[(\[]", title)[0])
    base = next((BASE_WORDS[word] for word in words if word in BASE_WORDS), None)
    # "expected" is kept at first, because it is also the name of a column.
    for ignored in ({*BASE_WORDS}, {*BASE_WORDS, "expected", "exp"}):
        for candidate in (words, words_before_bracket):
            spelling = "_".join(word for word in candidate if word not in ignored)
            if spelling in names:
                return TableColumn(title, names[spelling], base)
    return TableColumn(title, None, base)


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z\d]+", text.lower())
