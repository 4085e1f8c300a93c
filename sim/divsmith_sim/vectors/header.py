"""Which column of a table holds what."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from typing import NamedTuple

from divsmith import UsageError

from ..model.golden import FLAGS, NUMBERS
from .text import SEPARATORS, cells_of

BASES = {"hex": 16, "hexadecimal": 16, "dec": 10, "decimal": 10, "bin": 2, "binary": 2}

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
# These may title anything, so they count only in pairs, and where no column is the dividend.
_LETTERS = (("a", "b"), ("n", "d"), ("x", "y"), ("num", "den"), ("num", "denom"), ("rs1", "rs2"))
_REMARK = re.compile(r"//|(?<!\S)#(?!N/A|[A-Z/0]+[!?]|#+$)")


class Column(NamedTuple):
    title: str
    name: str | None
    """None for a column that means nothing to us."""
    base: int | None = None
    """That of its bare digits, if the title tells."""


class Cell(NamedTuple):
    text: str
    base: int | None


Row = dict[str, Cell]
"""The cells that are filled, by their column's name."""


class Header(NamedTuple):
    separator: str
    columns: list[Column]

    @classmethod
    def parse(cls, line: str) -> "Header | None":
        """None for a line that is no header, such as a title."""
        line = re.sub(r"^ *(#+|//+) *(\w+: +)?", "", line)
        headers = [
            cls(mark, _columns(cells_of(line.rstrip().rstrip(mark), mark))) for mark in SEPARATORS
        ]
        best = max(headers, key=lambda header: len(header.names))
        is_prose = best.separator == " " and 2 * len(best.names) <= len(best.columns)
        return best if best.names and not is_prose else None

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns if column.name]

    def check(self, needed: Sequence[str]) -> None:
        """Refuse a header by which results would go unchecked or be misread."""
        for title, name, _ in self.columns:
            if name and self.names.count(name) > 1:
                raise UsageError(f"two columns hold the {name}: rename or remove one")
            absent = {*NUMBERS, *FLAGS} - set(self.names)
            if not name and (meant := get_close_matches(title.lower(), absent, 1, 0.8)):
                raise UsageError(f"no column is called {title!r}: did you mean {meant[0]}?")
        for name in (name for name in needed if name not in self.names):
            cure = "name it" + ", or give --by" * (name == "divisor" and len(needed) > 1)
            raise UsageError(f"there is no column {name}: {cure}")

    def row(self, cells: list[str]) -> Row:
        row = {}
        for (_, name, base), cell in zip([*self.columns, _BEYOND], cells, strict=False):
            remark = _REMARK.search(cell) if name else re.match("//", cell)
            text = cell[: remark.start()].rstrip() if remark else cell
            if name and text:
                row[name] = Cell(text, base)
            if remark:
                break
        if _BEYOND.name in row:
            raise UsageError(
                "the row has more cells than the table has columns: name every column, and write "
                "numbers without separators"
            )
        return row


_BEYOND = Column("", "beyond")


def named_columns(titles: str | Sequence[str]) -> list[Column]:
    """Those of `--columns`."""
    titles = titles.split(",") if isinstance(titles, str) else titles
    columns = _columns([str(title).strip() for title in titles])
    for title, name, _ in columns:
        if not name and title not in ("", "-", "_", "skip"):
            known = ", ".join(_SPELLINGS)
            raise UsageError(f"--columns has {title!r}: choose from {known}, or skip")
    return [column if column.name else Column("", None) for column in columns]


def _columns(titles: list[str]) -> list[Column]:
    columns = [_column(title, _NAMES) for title in titles]
    if any(column.name == "dividend" for column in columns):
        return columns
    for dividend, divisor in _LETTERS:
        lettered = [_column(t, _NAMES | {dividend: "dividend", divisor: "divisor"}) for t in titles]
        names = [column.name for column in lettered]
        if "dividend" in names and ("divisor" in names or (all(names) and len(names) > 1)):
            return lettered
    return columns


def _column(title: str, names: dict[str, str]) -> Column:
    """Besides its name, a title may have a base, the word "expected" or a remark in brackets."""
    words = re.findall(r"[a-z\d]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", title).lower())
    base = next((BASES[word] for word in words if word in BASES), None)
    bare = re.findall(r"[a-z\d]+", re.split(r"[(\[]", title)[0].lower())
    spellings = (
        "_".join(word for word in form if word not in (*BASES, *fillers))
        for fillers in ((), ("expected", "exp"))
        for form in (words, bare)
    )
    return Column(title, next((names[s] for s in spellings if s in names), None), base)
