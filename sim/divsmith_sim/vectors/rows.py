"""From the cells of a row to an operation of one division."""

import re
from collections.abc import Mapping
from enum import IntEnum
from typing import TypeVar

from amaranth.hdl import Shape, signed

from divsmith import Division, Format, UsageError
from divsmith.formats import real_text

from ..model.golden import (
    FLAGS,
    NUMBERS,
    OPERANDS,
    RESULTS,
    Model,
    Results,
    fits,
    misfit,
    number_shapes,
    sign_modes,
    wrap,
)
from ..model.stimulus import FlaggedVector, Vector, WordVector
from .header import Cell, Row
from .literals import Literal, is_constant, parse_operand, parse_result

T = TypeVar("T")

_TRUTHS = dict.fromkeys(("1", "true", "yes"), True) | dict.fromkeys(("0", "false", "no"), False)
_SIGNED = _TRUTHS | {"signed": True, "unsigned": False}
OPS = {
    op + suffix: (result, "u" not in suffix, "w" in suffix)
    for op, result in (("div", "quotient"), ("rem", "remainder"))
    for suffix in ("", "u", "w", "uw")
}
_WORD = 32  # of RV64's operations that end in w
_ANY = re.compile(r"(?i)-|(\d*'[bodh])?[x_]+|#DIV/0!")
_SPREADSHEET_DIGITS = re.compile(r"-?[1-9]\d{14}0+")


class Grade(IntEnum):
    """How much sense a row makes in some base."""

    UNREADABLE = 0
    READABLE = 1
    FITS = 2
    ADDS_UP = 3


class _UnreadableError(UsageError):
    """A cell is no number, in the base that it was read in."""


class RowReader:
    def __init__(self, division: Division) -> None:
        self._division = division
        self._model = Model(division.complete)
        self._shapes = {mode: number_shapes(division, mode) for mode in sign_modes(division)}
        self._formats = division.formats
        self._ports = set(division.results)
        self._results = [name for name in RESULTS if name in self._ports]
        n, d = division.dividend_width, division.divisor_width
        self.operand_widths = {"dividend": n, "divisor": d}
        sized = {f"{name}_width": width for name, width in self.operand_widths.items() if width}
        self._widths = {"width": n or d, **sized}

    def grade(self, row: Row, base: int) -> Grade:
        try:
            vector = self.vector(row, base)
        except UsageError as error:
            return Grade.UNREADABLE if isinstance(error, _UnreadableError) else Grade.READABLE
        # Results of x/0 are a matter of convention, and so no evidence.
        is_right = vector is None or vector.divisor == 0 or self._adds_up(vector)
        return Grade.ADDS_UP if is_right else Grade.FITS

    def vector(self, row: Row, base: int, origin: str = "") -> Vector | None:
        """None for a row that says it is for another width, signedness or result."""
        row = {n: cell for n, cell in row.items() if n in OPERANDS or not _ANY.fullmatch(cell.text)}
        result, is_signed, is_word = self._results[0], None, False
        if "is_signed" in row:
            is_signed = _choice(row, "is_signed", _SIGNED)
        if "op" in row:
            result, is_signed, is_word = _choice(row, "op", OPS)
        if result not in self._results or not self._is_ours(row, is_signed, is_word):
            return None
        # RV64's words are the whole of a 32-bit divider's operands.
        on_words = is_word and self._division.word_ops and self._division.dividend_width != _WORD
        if "is_word" in row and _choice(row, "is_word", _TRUTHS):
            on_words = True
        if on_words and not self._division.word_ops:
            return None
        if "expected" in row:
            row.setdefault(result, row["expected"])

        self._check_constant(row, base)
        names = [n for n in (*self._division.operands, *self._results) if n in NUMBERS and n in row]
        literals = {name: _literal(row, name, base, self._formats.get(name)) for name in names}
        if is_word := is_word and not on_words and self._division.dividend_width >= _WORD:
            literals = {n: _low_half(n, value, bool(is_signed)) for n, value in literals.items()}
        if self._division.signedness != "runtime":
            is_signed = False
        elif is_signed is None:
            is_signed = any(literals[name].value < 0 for name in OPERANDS if name in literals)
            is_signed = is_signed or self._adds_up_only_signed(row, base)

        shapes = self._shapes[is_signed]
        numbers = {name: literal.number(shapes.get(name)) for name, literal in literals.items()}
        operands = self._operands(numbers, shapes)
        true = self._model(*operands, is_signed, on_words)
        given = self._given(numbers, true, shapes, is_word)
        vector = Vector(*operands, given.get("quotient"), given.get("remainder"), is_signed, origin)
        vector = vector.on_words() if on_words else vector
        if base == 10:
            self._check_rounding(row, names, vector)
        flags = self._flags(row, true)
        flagged = WordVector if on_words else FlaggedVector
        return flagged(*vector).with_flags(flags) if flags else vector

    def _adds_up_only_signed(self, row: Row, base: int) -> bool:
        """Bits show no sign, but their results may."""
        grades = (self.grade(row | {"is_signed": Cell(sign, None)}, base) for sign in "01")
        return next(grades) != Grade.ADDS_UP and next(grades) == Grade.ADDS_UP

    def _is_ours(self, row: Row, is_signed: bool | None, is_word: bool) -> bool:
        signedness = self._division.signedness
        if signedness != "runtime" and is_signed not in (None, signedness != "unsigned"):
            return False
        pairs = ({_literal(row, n, 10).value, ours} for n, ours in self._widths.items() if n in row)
        return all(len(pair) == 1 or (is_word and pair == {_WORD, 2 * _WORD}) for pair in pairs)

    def _operands(
        self, numbers: Mapping[str, int], shapes: Mapping[str, Shape]
    ) -> tuple[int, int | None]:
        for name in (name for name in OPERANDS if name in shapes):
            if name not in numbers:
                raise UsageError(f"the {name} is missing")
            self._check_fit(name, numbers[name], shapes[name])
        return self._division.constant_numerator or numbers["dividend"], numbers.get("divisor")

    def _check_constant(self, row: Row, base: int) -> None:
        for name, option in (("dividend", "numerator"), ("divisor", "by")):
            constant = getattr(self._division, option)
            if constant and name in row:
                text, told = row[name]
                if not is_constant(self._division, text, told or base):
                    raise UsageError(
                        f"the {name} is {text}, but --{option} is {real_text(constant)}"
                    )

    def _check_fit(self, name: str, number: int, shape: Shape) -> None:
        if fits(number, shape):
            return
        if format := self._formats.get(name):
            raise UsageError(
                f"the {name} {format.text(number)} is outside {format}: {format.range}"
            )
        raise UsageError(f"{misfit(name, number, shape)}: check the row, --width and --signedness")

    def _given(
        self, numbers: Mapping[str, int], true: Results, shapes: Mapping[str, Shape], is_word: bool
    ) -> dict[str, int]:
        given = {name: numbers[name] for name in RESULTS if name in numbers}
        for name, number in given.items() if is_word else ():
            right = true[name]  # a wider port shows more of it than the row does
            given[name] = number if right is None or (right - number) % 2**_WORD else right
        if true.get("overflow") and any(true[name] != given[name] for name in given):
            shown = all(fits(number, shapes[name]) for name, number in given.items())
            if not (self._division.on_overflow and shown and "quotient" in given):
                return {}  # no port could show the true results, and the row's are a convention
        for name, number in given.items():
            self._check_fit(name, number, shapes[name])
        return given

    def _flags(self, row: Row, true: Results) -> dict[str, int]:
        """Those that have a port. The others can be held only to the arithmetic."""
        flags = {name: int(_choice(row, name, _TRUTHS)) for name in FLAGS if name in row}
        for name in flags.keys() - self._ports:
            is_convention = name == "overflow" and true.get("div_by_zero")
            if flags[name] != (right := true.get(name, 0)) and not is_convention:
                raise UsageError(f"{name} is {flags[name]}, but these operands make it {right}")
        return {name: flag for name, flag in flags.items() if name in self._ports}

    def _adds_up(self, vector: Vector) -> bool:
        true = self._model(*vector.operands)
        return all(true.get(name) in (None, value) for name, value in vector.given.items())

    def _check_rounding(self, row: Row, names: list[str], vector: Vector) -> None:
        """A number that ends in zeros may be meant, so it is blamed only if the row is wrong."""
        for name in names:
            if _SPREADSHEET_DIGITS.fullmatch(text := row[name].text) and not self._adds_up(vector):
                raise UsageError(
                    f"the row does not add up, and the {name} {text} looks rounded to a "
                    "spreadsheet's 15 digits: format the column as text, and enter it again"
                )


def _low_half(name: str, literal: Literal, is_signed: bool) -> Literal:
    """A word operation ignores its operands' high halves, and sign-extends its result."""
    value = literal.value
    extended = fits(wrap(value, signed(2 * _WORD)), signed(_WORD))
    if name in RESULTS and value >> _WORD and not extended:
        raise UsageError(f"the {name} {value:#x} is not a word with its sign extended")
    return Literal(wrap(value, Shape(_WORD, is_signed)))


def _literal(row: Row, name: str, base: int, format: Format | None = None) -> Literal:
    parse = parse_result if name in RESULTS else parse_operand
    try:
        return parse(row[name].text, format, row[name].base or base)
    except UsageError as error:
        raise _UnreadableError(f"the {name} {error}") from None


def _choice(row: Row, name: str, meanings: Mapping[str, T]) -> T:
    text = row[name].text
    word = re.sub(r"^(\d*'[bodh]|0[xb])?0*([01])([.,]0+)?$", r"\2", text.lower())
    if word not in meanings:
        raise UsageError(f"{name} must be one of {', '.join(meanings)}, not {text!r}")
    return meanings[word]
