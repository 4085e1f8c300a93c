"""Infers from the rows what a file does not state: its number base and its column order."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice, permutations
from typing import NamedTuple

from divsmith import UsageError
from divsmith_host.progress import Progress

from ..model.golden import NUMBERS, OPERANDS
from .header import Row
from .layout import ColumnLayout
from .rows import Plausibility, RowReader

BASE_NAMES = {10: "decimal", 16: "hexadecimal", 2: "binary"}
"""In order of preference."""

_ROWS_FOR_ALL_BASES = 200  # after this many rows, only the bases with the best score are tried
_DIGITS_TO_RULE_OUT_HEX = 32  # so many hexadecimal digits would almost surely include a letter
_ROWS_FOR_COLUMN_ORDER = 20
_SCORED = (Plausibility.CORRECT, Plausibility.IN_RANGE, Plausibility.READABLE)


class NumberBase(NamedTuple):
    radix: int
    alternative: int | None = None
    """Another base that suits the file equally well, but gives other numbers."""


@dataclass
class _DigitStyle:
    """How the operands without a prefix are written. This breaks a tie between bases."""

    significant_digits: int = 0
    """The number of digits whose weight depends on the base."""
    has_leading_zeros: bool = False
    has_minus_sign: bool = False
    full_width_bases: set[int] = field(default_factory=lambda: {2, 16})
    """The bases in which every operand has exactly as many digits as its port needs."""
    fewest_digits: int | None = None

    def update(self, row: Row, widths: dict[str, int]) -> None:
        for name, (text, base) in row.items():
            if name not in OPERANDS or base or not re.fullmatch(r"[-+]?[\d_]+", text):
                continue
            digits = re.sub(r"\D", "", text)
            self.significant_digits += max(len(digits.lstrip("0")) - 1, 0)
            self.has_leading_zeros |= len(digits) > 1 and digits[0] == "0"
            self.has_minus_sign |= text[0] == "-"
            if self.fewest_digits is None or len(digits) < self.fewest_digits:
                self.fewest_digits = len(digits)
            width = widths.get(name)
            if width and len(digits) != width:
                self.full_width_bases.discard(2)
            if width and len(digits) != (width + 3) // 4:
                self.full_width_bases.discard(16)

    def most_likely(self, bases: list[int]) -> int:
        if self.has_minus_sign or self.fewest_digits is None:
            return bases[0]
        looks_like_bits = self.has_leading_zeros and self.fewest_digits >= 4
        if 2 in bases and (2 in self.full_width_bases or looks_like_bits):
            return 2
        if 16 in bases and 16 in self.full_width_bases and self.has_leading_zeros:
            return 16
        return bases[0]


def infer_base(layout: ColumnLayout, reader: RowReader) -> NumberBase:
    """The base in which most rows are correct, or else in range, or else readable."""
    # A score counts the rows that reach each level of `_SCORED`. Lists compare in that order.
    scores = {base: [0] * len(_SCORED) for base in BASE_NAMES}
    style = _DigitStyle()
    progress = Progress(verb="read")

    def best_bases() -> list[int]:
        return [base for base in scores if scores[base] == max(scores.values())]

    for count, row in enumerate(_rows_until_error(layout)):
        progress.show(count)
        style.update(row, reader.operand_widths)
        for base, score in scores.items():
            plausibility = reader.plausibility(row, base)
            for index, level in enumerate(_SCORED):
                if plausibility >= level:
                    score[index] += 1
        if count >= _ROWS_FOR_ALL_BASES:
            scores = {base: scores[base] for base in best_bases()}
            if len(scores) == 1:
                break

    chosen = style.most_likely(best_bases())
    alternatives = [base for base in best_bases() if base != chosen]
    # Any decimal file is also valid hexadecimal. Do not warn about that if it is clearly decimal.
    is_clearly_decimal = not style.has_leading_zeros and (
        style.has_minus_sign
        or style.significant_digits >= _DIGITS_TO_RULE_OUT_HEX
        or not layout.is_default_order
    )
    if chosen == 10 and is_clearly_decimal:
        alternatives = [base for base in alternatives if base != 16]
    if alternatives and style.significant_digits:
        return NumberBase(chosen, alternatives[0])
    return NumberBase(chosen)


def better_column_order(layout: ColumnLayout, reader: RowReader, base: int) -> list[str] | None:
    """An order in which all the first rows are correct, if at most half are in the present one."""

    def is_correct(row: Row, base: int) -> bool:
        return reader.plausibility(row, base) == Plausibility.CORRECT

    rows = list(islice(_rows_until_error(layout), _ROWS_FOR_COLUMN_ORDER))
    names = [column.name for column in layout.columns if column.name and column.title]
    if len(rows) < 3 or len(names) < 3:  # too little evidence
        return None
    if 2 * sum(is_correct(row, base) for row in rows) > len(rows):
        return None
    for order in permutations(NUMBERS, len(names)):
        new_names = dict(zip(names, order, strict=True))
        renamed = [{new_names.get(name, name): cell for name, cell in row.items()} for row in rows]
        if any(all(is_correct(row, other) for row in renamed) for other in BASE_NAMES):
            return list(order)
    return None


def _rows_until_error(layout: ColumnLayout) -> Iterator[Row]:
    """The error is reported later, when the rows are read as vectors."""
    with suppress(UsageError):
        for _, row in layout.rows():
            yield row
