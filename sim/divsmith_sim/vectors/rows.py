"""From the cells of a row to an operation of one division."""

import re
from collections.abc import Mapping
from typing import TypeVar

from divsmith import Division, UsageError

from ..model.golden import Model, fits, misfit, number_shapes, rounded_quotient, show, sign_modes
from ..model.stimulus import Vector
from .literals import Literal, parse_literal

T = TypeVar("T")
Row = Mapping[str, tuple[str, int]]

_NUMBERS = ("dividend", "divisor", "quotient", "remainder")
_SIGNED = dict.fromkeys(("1", "true", "yes", "signed"), True)
_SIGNED |= dict.fromkeys(("0", "false", "no", "unsigned"), False)
_OPS = {
    op + suffix: (result, "u" not in suffix)
    for op, result in (("div", "quotient"), ("rem", "remainder"))
    for suffix in ("", "u", "w", "uw")
}
_SPREADSHEET_DIGITS = re.compile(r"-?[1-9]\d{14}0+")


class RowReader:
    def __init__(self, division: Division) -> None:
        self._division, self._model = division, Model(division)
        self._shapes = {mode: number_shapes(division, mode) for mode in sign_modes(division)}
        self._results = [name for name in _NUMBERS if name in division.results]
        n, d = division.dividend_width, division.divisor_width
        self._widths = {"width": n, "dividend_width": n} | ({"divisor_width": d} if d else {})

    def vector(self, row: Row, origin: str) -> Vector | None:
        """None for a row that says it is for another width, signedness or result."""
        row, is_signed = dict(row), None
        if "is_signed" in row:
            is_signed = _choice(row, "is_signed", _SIGNED)
        if "op" in row:
            result, is_signed = _choice(row, "op", _OPS)
            if result not in self._results:
                return None
        else:
            result = self._results[0]
        if "expected" in row:
            row.setdefault(result, row["expected"])
        if not self._is_ours(row, is_signed):
            return None

        literals = {
            name: _literal(row, name)
            for name in ("dividend", "divisor", *self._results)
            if name in row and row[name][0] != "-"
        }
        if self._division.signedness != "runtime":
            is_signed = False
        elif is_signed is None:
            is_signed = any(literals[name].value < 0 for name in _NUMBERS[:2] if name in literals)
        numbers = self._numbers(literals, is_signed)
        self._check_rounding(row, numbers, is_signed)
        return Vector(**numbers, is_signed=is_signed, origin=origin)

    def _is_ours(self, row: Row, is_signed: bool | None) -> bool:
        signedness = self._division.signedness
        if signedness != "runtime" and is_signed not in (None, signedness != "unsigned"):
            return False
        return all(_literal(row, n).value == width for n, width in self._widths.items() if n in row)

    def _numbers(self, literals: Mapping[str, Literal], is_signed: bool) -> dict[str, int]:
        division, shapes = self._division, self._shapes[is_signed]
        for name in ("dividend", "divisor"):
            if name in shapes and name not in literals:
                raise UsageError(f"the {name} is missing")
        numbers = {name: literal.number(shapes.get(name)) for name, literal in literals.items()}
        if division.by and (divisor := numbers.pop("divisor", division.by)) != division.by:
            raise UsageError(f"the divisor is {show(divisor)}, but --by is {show(division.by)}")
        if self._overflows(numbers, is_signed):  # no port could show these results
            numbers = {name: numbers[name] for name in _NUMBERS[:2] if name in numbers}
        for name, number in numbers.items():
            if not fits(number, shapes[name]):
                cure = "check the row, --width and --signedness"
                raise UsageError(f"{misfit(name, number, shapes[name])}: {cure}")
        return numbers

    def _overflows(self, numbers: Mapping[str, int], is_signed: bool) -> bool:
        """Whether the row gives the true quotient of a division that overflows."""
        division, quotient = self._division, numbers.get("quotient", 0)
        divisor = division.by or numbers["divisor"]
        if not divisor or fits(quotient, self._shapes[is_signed]["quotient"]):
            return False
        numerator = numbers["dividend"] << division.fraction_bits
        return quotient == rounded_quotient(numerator, divisor, division.rounding)

    def _check_rounding(self, row: Row, numbers: Mapping[str, int], is_signed: bool) -> None:
        """A number that ends in zeros may be meant, so it is blamed only if the row is wrong."""
        for name in numbers:
            if _SPREADSHEET_DIGITS.fullmatch(text := row[name][0]):
                true = self._model(numbers["dividend"], numbers.get("divisor"), is_signed)
                if any(true.get(result) not in (None, n) for result, n in numbers.items()):
                    raise UsageError(
                        f"the row does not add up, and the {name} {text} looks rounded to a "
                        "spreadsheet's 15 digits: format the column as text, and enter it again"
                    )


def _literal(row: Row, name: str) -> Literal:
    try:
        return parse_literal(*row[name])
    except UsageError as error:
        raise UsageError(f"the {name} {error}") from None


def _choice(row: Row, name: str, meanings: Mapping[str, T]) -> T:
    text, _ = row[name]
    if text.lower() not in meanings:
        raise UsageError(f"{name} must be one of {', '.join(meanings)}, not {text!r}")
    return meanings[text.lower()]
