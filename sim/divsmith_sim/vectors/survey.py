"""What the rows together say about a file: the base of its bare digits, and its columns' order."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice, permutations
from math import inf
from typing import NamedTuple

from divsmith import UsageError
from divsmith_host.progress import Progress

from ..model.golden import NUMBERS, OPERANDS
from .header import Row
from .layout import Layout
from .rows import Grade, RowReader

NAMES = {10: "decimal", 16: "hexadecimal", 2: "binary"}
_ENOUGH_ROWS = 200  # after these, a base that is behind is dropped
_ENOUGH_DIGITS = 32  # of hexadecimal, to have shown a letter
_SAMPLE = 20


class Base(NamedTuple):
    radix: int
    rival: int | None = None
    """Another base that would do as well, and give other numbers."""


@dataclass
class _Looks:
    """How the bare digits are written, which decides where the arithmetic does not."""

    digits: int = 0
    """Those that count differently in each base."""
    padded: bool = False
    negative: bool = False
    full: set[int] = field(default_factory=lambda: {2, 16})
    """The bases in which each operand has just as many digits as its port."""
    shortest: float = inf

    def see(self, row: Row, widths: dict[str, int]) -> None:
        for name, (text, base) in row.items():
            if name not in OPERANDS or base or not re.fullmatch(r"[-+]?[\d_]+", text):
                continue
            digits = re.sub(r"\D", "", text)
            self.digits += max(len(digits.lstrip("0")) - 1, 0)
            self.padded |= len(digits) > 1 and digits[0] == "0"
            self.negative |= text[0] == "-"
            self.shortest = min(self.shortest, len(digits))
            if width := widths.get(name):
                self.full &= {b for b, n in ((2, width), (16, -(-width // 4))) if n == len(digits)}

    def favourite(self, bases: list[int]) -> int:
        if not self.negative and self.shortest < inf:
            if 2 in bases and (2 in self.full or (self.padded and self.shortest >= 4)):
                return 2
            if 16 in bases and 16 in self.full and self.padded:
                return 16
        return bases[0]


def settle_base(layout: Layout, reader: RowReader) -> Base:
    """That in which most rows add up; failing that, fit their ports; failing that, can be read."""
    scores = {base: [0] * (len(Grade) - 1) for base in NAMES}
    looks, progress = _Looks(), Progress(verb="read")

    def leaders() -> list[int]:
        return [base for base in scores if scores[base] == max(scores.values())]

    for count, row in enumerate(_sound_rows(layout)):
        progress.show(count)
        looks.see(row, reader.operand_widths)
        for base, score in scores.items():
            for reached in range(reader.grade(row, base)):
                score[~reached] += 1
        if count >= _ENOUGH_ROWS:
            scores = {base: scores[base] for base in leaders()}
            if len(scores) == 1:
                break
    chosen = looks.favourite(rivals := leaders())
    rivals.remove(chosen)
    is_plain = looks.negative or looks.digits >= _ENOUGH_DIGITS or not layout.is_assumed
    if chosen == 10 and is_plain and not looks.padded:
        rivals = [base for base in rivals if base != 16]
    return Base(chosen, rivals[0] if rivals and looks.digits else None)


def better_order(layout: Layout, reader: RowReader, base: int) -> list[str] | None:
    """Names under which the first rows all add up, if most do not under the present ones."""
    rows = list(islice(_sound_rows(layout), _SAMPLE))
    right = sum(reader.grade(row, base) == Grade.ADDS_UP for row in rows)
    names = [column.name for column in layout.columns if column.name and column.title]
    if len(rows) < 3 or len(names) < 3 or 2 * right > len(rows):
        return None
    for order in permutations(NUMBERS, len(names)):
        renamed = dict(zip(names, order, strict=True))
        moved = [{renamed.get(name, name): cell for name, cell in row.items()} for row in rows]
        if any(all(reader.grade(row, b) == Grade.ADDS_UP for row in moved) for b in NAMES):
            return list(order)
    return None


def _sound_rows(layout: Layout) -> Iterator[Row]:
    """Up to the first fault, which is reported in its turn when the rows are read."""
    with suppress(UsageError):
        yield from (row for _, row in layout.rows())
