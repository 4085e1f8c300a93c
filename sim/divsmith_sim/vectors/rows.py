"""Turns the cells of one row into a test vector for a given division."""

import re
from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple, TypeVar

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
from .header import Row, TableCell
from .literals import ParsedNumber, is_constant, parse_operand, parse_result

T = TypeVar("T")


class _RowKind(NamedTuple):
    """The kind of operation that a row is for."""

    result: str
    """The result that the column `expected` holds."""
    is_signed: bool | None
    """None if the row does not say."""
    is_rv64_word: bool


RISCV_OPS = {
    op + suffix: _RowKind(result, is_signed="u" not in suffix, is_rv64_word="w" in suffix)
    for op, result in (("div", "quotient"), ("rem", "remainder"))
    for suffix in ("", "u", "w", "uw")
}
_WORD_BITS = 32  # in RV64's divw, divuw, remw and remuw

_BOOLEANS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
_SIGNEDNESS = _BOOLEANS | {"signed": True, "unsigned": False}
_ZERO_OR_ONE = re.compile(r"^(\d*'[bodh]|0[xb])?0*([01])([.,]0+)?$")  # such as 1'b1, 0x01 or 1.0
_DONT_CARE = re.compile(r"(?i)-|(\d*'[bodh])?[x_]+|#DIV/0!")
_ROUNDED_BY_SPREADSHEET = re.compile(r"-?[1-9]\d{14}0+")  # 15 digits, and then only zeros


class Plausibility(IntEnum):
    """How well a row makes sense in a given base. Each level includes the earlier ones."""

    UNREADABLE = 0
    READABLE = 1
    IN_RANGE = 2
    """Its numbers fit their ports."""
    CORRECT = 3
    """Its results agree with the golden model."""


class _UnreadableError(UsageError):
    """A cell is not a number in the base in which it was read."""


class RowReader:
    def __init__(self, division: Division) -> None:
        self._division = division
        self._model = Model(division.complete)
        self._shapes = {mode: number_shapes(division, mode) for mode in sign_modes(division)}
        self._formats = division.formats
        self._output_ports = set(division.results)
        self._results = [name for name in RESULTS if name in self._output_ports]
        n, d = division.dividend_width, division.divisor_width
        self.operand_widths = {"dividend": n, "divisor": d}
        """The width of a constant operand is 0."""
        self._width_columns = {"width": n or d}
        for name, width in self.operand_widths.items():
            if width:
                self._width_columns[f"{name}_width"] = width

    def plausibility(self, row: Row, base: int) -> Plausibility:
        try:
            vector = self.vector(row, base)
        except _UnreadableError:
            return Plausibility.UNREADABLE
        except UsageError:
            return Plausibility.READABLE
        # The results of x / 0 are only a convention, so they are no evidence against a base.
        if vector is None or vector.divisor == 0 or self._is_correct(vector):
            return Plausibility.CORRECT
        return Plausibility.IN_RANGE

    def vector(self, row: Row, base: int, origin: str = "") -> Vector | None:
        """The row's vector, or None if the row is for another width, signedness or result."""
        division = self._division
        row = {
            name: cell
            for name, cell in row.items()
            if name in OPERANDS or not _DONT_CARE.fullmatch(cell.text)
        }
        kind = self._kind(row)
        if not self._applies_to_division(row, kind):
            return None
        is_word = self._sets_is_word(row, kind)
        if is_word and not division.word_ops:
            return None
        # Without the input `is_word`, a divider runs an RV64 word operation on the low halves.
        is_truncated = kind.is_rv64_word and not is_word and division.dividend_width >= _WORD_BITS
        if "expected" in row:
            row.setdefault(kind.result, row["expected"])

        self._check_constant(row, base)
        names = [n for n in (*division.operands, *self._results) if n in NUMBERS and n in row]
        parsed = {name: _parse_cell(row, name, base, self._formats.get(name)) for name in names}
        if is_truncated:
            parsed = {name: _low_half(name, parsed[name], bool(kind.is_signed)) for name in names}
        is_signed = self._sets_is_signed(row, kind, parsed, base)

        shapes = self._shapes[is_signed]
        numbers = {name: parsed[name].number(shapes.get(name)) for name in names}
        dividend, divisor = self._operands(numbers, shapes)
        golden = self._model(dividend, divisor, is_signed, is_word)
        expected = self._expected_results(numbers, golden, shapes, is_truncated)
        quotient, remainder = expected.get("quotient"), expected.get("remainder")
        vector = Vector(dividend, divisor, quotient, remainder, is_signed, origin)
        if is_word:
            vector = vector.on_words()
        if base == 10:
            self._check_spreadsheet_rounding(row, names, vector)
        flags = self._expected_flags(row, golden)
        if not flags:
            return vector
        vector_class = WordVector if is_word else FlaggedVector
        return vector_class(*vector).with_flags(flags)

    def _kind(self, row: Row) -> _RowKind:
        is_signed = None
        if "is_signed" in row:
            is_signed = _parse_choice(row, "is_signed", _SIGNEDNESS)
        if "op" in row:
            return _parse_choice(row, "op", RISCV_OPS)
        return _RowKind(self._results[0], is_signed, is_rv64_word=False)

    def _applies_to_division(self, row: Row, kind: _RowKind) -> bool:
        if kind.result not in self._results:
            return False
        signedness = self._division.signedness
        if signedness != "runtime" and kind.is_signed not in (None, signedness != "unsigned"):
            return False
        for name, width in self._width_columns.items():
            if name in row:
                stated = _parse_cell(row, name, base=10).value
                # A word operation suits a divider of 32 bits as well as one of 64.
                suits_both = kind.is_rv64_word and {stated, width} == {_WORD_BITS, 2 * _WORD_BITS}
                if stated != width and not suits_both:
                    return False
        return True

    def _sets_is_word(self, row: Row, kind: _RowKind) -> bool:
        """The value of the divider's input `is_word`."""
        if "is_word" in row and _parse_choice(row, "is_word", _BOOLEANS):
            return True
        # On a 32-bit divider, an RV64 word is the whole operand, not half of it.
        division = self._division
        return kind.is_rv64_word and division.word_ops and division.dividend_width != _WORD_BITS

    def _sets_is_signed(
        self, row: Row, kind: _RowKind, parsed: Mapping[str, ParsedNumber], base: int
    ) -> bool:
        """The value of the divider's input `is_signed`."""
        if self._division.signedness != "runtime":
            return False
        if kind.is_signed is not None:
            return kind.is_signed
        if any(parsed[name].value < 0 for name in OPERANDS if name in parsed):
            return True

        # A bit pattern does not show whether it is signed, but the expected results may.
        def is_correct_as(signedness: str) -> bool:
            stated = row | {"is_signed": TableCell(signedness, None)}
            return self.plausibility(stated, base) == Plausibility.CORRECT

        return not is_correct_as("unsigned") and is_correct_as("signed")

    def _operands(
        self, numbers: Mapping[str, int], shapes: Mapping[str, Shape]
    ) -> tuple[int, int | None]:
        for name in OPERANDS:
            if name not in shapes:  # it is a constant
                continue
            if name not in numbers:
                raise UsageError(f"the {name} is missing")
            self._check_range(name, numbers[name], shapes[name])
        return self._division.constant_numerator or numbers["dividend"], numbers.get("divisor")

    def _check_constant(self, row: Row, base: int) -> None:
        division = self._division
        for name, option, constant in (
            ("dividend", "--numerator", division.numerator),
            ("divisor", "--by", division.by),
        ):
            if constant and name in row:
                cell = row[name]
                if not is_constant(division, cell.text, cell.base or base):
                    raise UsageError(
                        f"the {name} is {cell.text}, but {option} is {real_text(constant)}"
                    )

    def _check_range(self, name: str, number: int, shape: Shape) -> None:
        if fits(number, shape):
            return
        format = self._formats.get(name)
        if format:
            value = format.text(number)
            raise UsageError(f"the {name} {value} is outside {format}, which holds {format.range}")
        raise UsageError(f"{misfit(name, number, shape)}: check the row, --width and --signedness")

    def _expected_results(
        self,
        numbers: Mapping[str, int],
        golden: Results,
        shapes: Mapping[str, Shape],
        is_truncated: bool,
    ) -> dict[str, int]:
        """The row's results that the divider's outputs must equal."""
        expected = {name: numbers[name] for name in RESULTS if name in numbers}
        if is_truncated:
            # The row gives only the low half. If that is correct, expect the model's whole result.
            for name, number in expected.items():
                correct = golden[name]
                if correct is not None and (correct - number) % 2**_WORD_BITS == 0:
                    expected[name] = correct
        if golden.get("overflow") and any(golden[name] != expected[name] for name in expected):
            # After an overflow, the row may follow any convention. It counts only if the user has
            # chosen one with --on-overflow, and the ports can hold the row's results.
            all_fit = all(fits(number, shapes[name]) for name, number in expected.items())
            if not (self._division.on_overflow and all_fit and "quotient" in expected):
                return {}
        for name, number in expected.items():
            self._check_range(name, number, shapes[name])
        return expected

    def _expected_flags(self, row: Row, golden: Results) -> dict[str, int]:
        """The row's flags that have a port. Any other is checked here, against the golden model."""
        flags = {name: int(_parse_choice(row, name, _BOOLEANS)) for name in FLAGS if name in row}
        for name in flags.keys() - self._output_ports:
            correct = golden.get(name, 0)
            is_convention = name == "overflow" and golden.get("div_by_zero")  # x / 0 may set either
            if flags[name] != correct and not is_convention:
                raise UsageError(f"{name} is {flags[name]}, but these operands make it {correct}")
        return {name: flag for name, flag in flags.items() if name in self._output_ports}

    def _is_correct(self, vector: Vector) -> bool:
        golden = self._model(*vector.operands)
        return all(golden.get(name) in (None, value) for name, value in vector.given.items())

    def _check_spreadsheet_rounding(self, row: Row, names: list[str], vector: Vector) -> None:
        """A number that ends in zeros may be intended, so it is blamed only if the row is wrong."""
        for name in names:
            text = row[name].text
            if _ROUNDED_BY_SPREADSHEET.fullmatch(text) and not self._is_correct(vector):
                raise UsageError(
                    f"the row's results are wrong, and the {name} {text} looks rounded to a "
                    "spreadsheet's 15 digits: format the column as text, and enter the number again"
                )


def _low_half(name: str, number: ParsedNumber, is_signed: bool) -> ParsedNumber:
    """A word operation ignores the high halves of its operands, and sign-extends its result."""
    value = number.value
    is_sign_extended = fits(wrap(value, signed(2 * _WORD_BITS)), signed(_WORD_BITS))
    if name in RESULTS and value >> _WORD_BITS and not is_sign_extended:
        raise UsageError(
            f"the {name} of a word operation must be a sign-extended 32-bit value, not {value:#x}"
        )
    return ParsedNumber(wrap(value, Shape(_WORD_BITS, is_signed)))


def _parse_cell(row: Row, name: str, base: int, format: Format | None = None) -> ParsedNumber:
    parse = parse_result if name in RESULTS else parse_operand
    try:
        return parse(row[name].text, format, row[name].base or base)
    except UsageError as error:
        raise _UnreadableError(f"the {name} {error}") from None


def _parse_choice(row: Row, name: str, choices: Mapping[str, T]) -> T:
    text = row[name].text
    word = _ZERO_OR_ONE.sub(r"\2", text.lower())
    if word not in choices:
        raise UsageError(f"{name} must be one of {', '.join(choices)}, not {text!r}")
    return choices[word]
