"""Numbers, as engineers and spreadsheets write them."""

import re
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from amaranth.hdl import Shape

from divsmith import Division, Format, UsageError
from divsmith.formats import parse_real, scaled

from ..model.golden import wrap

_BASES = {"x": 16, "h": 16, "d": 10, "o": 8, "b": 2}
_PLAIN = re.compile(r"-?[0-9]{1,99}|0x[0-9a-fA-F]+")
_VERILOG = re.compile(r"(\d{0,5}) *' *(s?)([hdob]) *([\w?]+)", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([ '])\d{3}(?:\1\d{3})*|([.,])\d{3}(?:\2\d{3})+)")
_AS_TEXT = "format the column as text, and enter the number again"
_FAULTS = {
    r"\d+([.,]\d+)?e[+-]?\d+": f"has an exponent, so a spreadsheet may have rounded it: {_AS_TEXT}",
    r"\d{1,3}[.,]\d{3}": "may be thousands or a fraction: write it without the separator",
    r"\d+[.,]0+": f"has been a floating-point number, which may have rounded it: {_AS_TEXT}",
    r"\d*[.,]\d+": "is not a whole number: give --format, or its raw integer",
    r"[\da-f]+h?": "is not decimal: put 0x before hexadecimal digits",
}
_PUNCTUATION = str.maketrans("\u2212\u2013\u2018\u2019\xa0\u2009\u202f", "--''   ")
_PUNCTUATION |= {0xFF10 + digit: ord("0") + digit for digit in range(10)}  # full-width


class Literal(NamedTuple):
    value: int
    is_bits: bool = False
    """Whether it may stand for a negative number in two's complement."""

    def number(self, shape: Shape | None) -> int:
        """What it means on a port of this shape, which it may not fit."""
        if shape is not None and self.is_bits and self.value >> shape.width == 0:
            return wrap(self.value, shape)
        return self.value


def parse_literal(text: str, base: int = 10) -> Literal:
    """Read 42, -0x2A, 8'hFF and their like. `base` is that of digits with no prefix."""
    if base == 10 and _PLAIN.fullmatch(text):  # most numbers, quickly
        return Literal(int(text, 16), True) if "x" in text else Literal(int(text))
    body = text.translate(_PUNCTUATION).strip().lower()
    negative = body.startswith("-")
    try:
        literal = _magnitude(body[body.startswith(("+", "-")) :].lstrip(), base)
    except UsageError as error:
        raise UsageError(f"{text if len(text) < 50 else text[:40] + '...'!r} {error}") from None
    return Literal(-literal.value) if negative else literal


def parse_operand(text: str, format: Format | None, base: int = 10) -> Literal:
    """With a format, a decimal is a real number that it must hold. Other bases give raw bits."""
    if format is None or (real := _real(text, base)) is None:
        return parse_literal(text, base)
    try:
        return Literal(format.raw(real))
    except UsageError as error:
        raise UsageError(f"{error}{'; write raw bits in hex' * isinstance(real, int)}") from None


def parse_result(text: str, format: Format | None, base: int = 10) -> Literal:
    """The same, but the true result of an overflow may lie beyond the format's ends."""
    if format is None or (real := _real(text, base)) is None:
        return parse_literal(text, base)
    return Literal(scaled(real, format.fraction_bits, str(format)))


def is_constant(division: Division, text: str, base: int = 10) -> bool:
    """Whether this is the constant operand, perhaps as bits like those of the other one."""
    constant = division.by or division.numerator or 0
    with suppress(UsageError):
        if (real := _real(text, base)) == constant or (real is not None and division.formats):
            return real == constant
        literal, other = parse_literal(text, base), "dividend" if division.by else "divisor"
        point = division.formats[other].fraction_bits if division.formats else 0
        negative = literal.number(Shape(division.operands[other].width, signed=True))
        return constant * 2**point in (literal.value, negative)
    return False


def _real(text: str, base: int) -> int | Fraction | None:
    body = text.translate(_PUNCTUATION).replace(",", ".")
    return parse_real(body) if base == 10 and not re.search("(?i)0[xob]", body) else None


def _magnitude(text: str, base: int) -> Literal:
    if re.match("0x" if base == 16 else "0[xob]", text):
        return Literal(_digits(text[2:], _BASES[text[1]]), is_bits=True)
    if verilog := _VERILOG.fullmatch(text):
        return _verilog(*verilog.groups())
    if base != 10:
        return Literal(_digits(text, base), is_bits=True)
    if re.fullmatch(r"\d[\d_]*", text, re.ASCII) or _GROUPED.fullmatch(text):
        return Literal(_digits(re.sub(r"\D", "", text), 10))
    if whole := re.fullmatch(r"(\d{1,15})[.,](?:0|00|0{4,})|(\d{4,15}|0)[.,]000", text):
        return Literal(int(whole[1] or whole[2]))
    real = re.fullmatch(r"(\d\.\d{1,14})e\+?(\d\d?)", text)
    if real and len(real[1]) == int(real[2]) + 2:
        return Literal(int(real[1].replace(".", "")))  # every digit is there
    faults = (fault for pattern, fault in _FAULTS.items() if re.fullmatch(pattern, text))
    raise UsageError(next(faults, "is not a number such as 42, -0x2A or 8'h2A"))


def _verilog(size: str, signed: str, base: str, digits: str) -> Literal:
    if re.search("[xz?]", digits):
        raise UsageError("has an X or Z digit: give every bit")
    bits = _digits(digits, _BASES[base])
    if size and (bits >> int(size) or not int(size)):
        raise UsageError(f"does not fit its own size of {size} bits")
    if size and signed:
        return Literal(wrap(bits, Shape(int(size), signed=True)))
    return Literal(bits, is_bits=True)


def _digits(text: str, base: int) -> int:
    digits = text.replace("_", "")
    if not digits or digits.strip("0123456789abcdef"[:base]):
        raise UsageError(f"is not a number in base {base}")
    return int(Decimal(digits)) if base == 10 else int(digits, base)  # `int` limits decimal digits
