"""Parses numbers in the notations of C, Verilog and spreadsheets."""

import re
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from amaranth.hdl import Shape

from divsmith import Division, Format, UsageError
from divsmith.formats import parse_real, scaled

from ..model.golden import wrap

_PREFIX_BASES = {"x": 16, "h": 16, "d": 10, "o": 8, "b": 2}
_PLAIN = re.compile(r"-?[0-9]{1,99}|0x[0-9a-fA-F]+")
_VERILOG = re.compile(r"(\d{0,5}) *' *(s?)([hdob]) *([\w?]+)", re.ASCII)
# Digits in groups of three. With a point or a comma, it needs two to differ from a fraction.
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([ '])\d{3}(?:\1\d{3})*|([.,])\d{3}(?:\2\d{3})+)")
# A whole number that a spreadsheet wrote with a fraction, such as 42.0. It has too few digits to be
# rounded, and is not of the form 1.000, which could also be a thousand.
_ZERO_FRACTION = re.compile(r"(\d{1,15})[.,](?:0|00|0{4,})|(\d{4,15}|0)[.,]000")
_SCIENTIFIC = re.compile(r"(\d)\.(\d{1,14})e\+?(\d\d?)")
_AS_TEXT = "format the column as text, and enter the number again"
# Why a text that is not a decimal integer is refused. The first pattern that matches counts.
_REASONS = {
    r"\d+([.,]\d+)?e[+-]?\d+": f"has an exponent, so a spreadsheet may have rounded it: {_AS_TEXT}",
    r"\d{1,3}[.,]\d{3}": "could be thousands or a fraction: write it without the separator",
    r"\d+[.,]0+": f"was a floating-point number, so it may have been rounded: {_AS_TEXT}",
    r"\d*[.,]\d+": "is not a whole number: give --format, or write its raw integer value",
    r"[\da-f]+h?": "is not decimal: put 0x before hexadecimal digits",
}
# Word processors replace the minus sign, the apostrophe and the space by these characters.
_PUNCTUATION = str.maketrans("\u2212\u2013\u2018\u2019\xa0\u2009\u202f", "--''   ")
_PUNCTUATION |= {0xFF10 + digit: ord("0") + digit for digit in range(10)}  # full-width digits


class ParsedNumber(NamedTuple):
    value: int
    is_bits: bool = False
    """Whether it is a bit pattern, which a signed port reads as two's complement."""

    def number(self, shape: Shape | None) -> int:
        """Its value on a port of this shape. The caller must check that the value fits."""
        if shape is not None and self.is_bits and self.value >> shape.width == 0:
            return wrap(self.value, shape)
        return self.value


def parse_literal(text: str, base: int = 10) -> ParsedNumber:
    """Parse an integer such as 42, -0x2A or 8'hFF. `base` applies if it has no prefix."""
    if base == 10 and _PLAIN.fullmatch(text):  # a fast path for the common notations
        return ParsedNumber(int(text, 16), is_bits=True) if "x" in text else ParsedNumber(int(text))
    body = text.translate(_PUNCTUATION).strip().lower()
    is_negative = body.startswith("-")
    if body.startswith(("+", "-")):
        body = body[1:].lstrip()
    try:
        magnitude = _parse_magnitude(body, base)
    except UsageError as error:
        quoted = text if len(text) < 50 else text[:40] + "..."
        raise UsageError(f"{quoted!r} {error}") from None
    return ParsedNumber(-magnitude.value) if is_negative else magnitude


def parse_operand(text: str, format: Format | None, base: int = 10) -> ParsedNumber:
    """With a fixed-point format, a decimal is a real number. Any other base gives the raw bits."""
    real = None if format is None else _parse_decimal(text, base)
    if format is None or real is None:
        return parse_literal(text, base)
    try:
        return ParsedNumber(format.raw(real))
    except UsageError as error:
        if isinstance(real, int):  # the user may have meant the raw bits
            raise UsageError(f"{error}; write raw bits in hex") from None
        raise


def parse_result(text: str, format: Format | None, base: int = 10) -> ParsedNumber:
    """Like `parse_operand`, but the value may be outside the format's range, after an overflow."""
    real = None if format is None else _parse_decimal(text, base)
    if format is None or real is None:
        return parse_literal(text, base)
    return ParsedNumber(scaled(real, format.fraction_bits, str(format)))


def is_constant(division: Division, text: str, base: int = 10) -> bool:
    """Whether the text is the constant operand: as a number, or as bits in the other's format."""
    constant = division.by or division.numerator or 0
    with suppress(UsageError):
        real = _parse_decimal(text, base)
        if real == constant:
            return True
        if real is not None and division.formats:  # with a format, a decimal is never raw bits
            return False
        literal = parse_literal(text, base)
        other = "dividend" if division.by else "divisor"
        point = division.formats[other].fraction_bits if division.formats else 0
        as_signed = literal.number(Shape(division.operands[other].width, signed=True))
        return constant * 2**point in (literal.value, as_signed)
    return False


def _parse_decimal(text: str, base: int) -> int | Fraction | None:
    """The text as a decimal number, or None if it is in another base."""
    body = text.translate(_PUNCTUATION).replace(",", ".")
    if base != 10 or re.search("(?i)0[xob]", body):
        return None
    return parse_real(body)


def _parse_magnitude(text: str, base: int) -> ParsedNumber:
    prefix = "0x" if base == 16 else "0[xob]"  # in hexadecimal, 0b is two digits
    if re.match(prefix, text):
        return ParsedNumber(_parse_digits(text[2:], _PREFIX_BASES[text[1]]), is_bits=True)
    if verilog := _VERILOG.fullmatch(text):
        return _parse_verilog(*verilog.groups())
    if base != 10:
        return ParsedNumber(_parse_digits(text, base), is_bits=True)
    if re.fullmatch(r"\d[\d_]*", text, re.ASCII) or _GROUPED.fullmatch(text):
        return ParsedNumber(_parse_digits(re.sub(r"\D", "", text), 10))
    if whole := _ZERO_FRACTION.fullmatch(text):
        return ParsedNumber(int(whole[1] or whole[2]))
    if scientific := _SCIENTIFIC.fullmatch(text):
        first_digit, fraction, exponent = scientific.groups()
        if len(fraction) == int(exponent):  # every digit is written, so nothing was rounded
            return ParsedNumber(int(first_digit + fraction))
    for pattern, reason in _REASONS.items():
        if re.fullmatch(pattern, text):
            raise UsageError(reason)
    raise UsageError("is not a number such as 42, -0x2A or 8'h2A")


def _parse_verilog(size: str, signed: str, base: str, digits: str) -> ParsedNumber:
    if re.search("[xz?]", digits):
        raise UsageError("has an X or Z digit: every bit must be 0 or 1")
    bits = _parse_digits(digits, _PREFIX_BASES[base])
    if size and (bits >> int(size) or not int(size)):
        raise UsageError(f"does not fit its own size of {size} bits")
    if size and signed:
        return ParsedNumber(wrap(bits, Shape(int(size), signed=True)))
    return ParsedNumber(bits, is_bits=True)


def _parse_digits(text: str, base: int) -> int:
    digits = text.replace("_", "")
    if not digits or digits.strip("0123456789abcdef"[:base]):
        raise UsageError(f"is not a number in base {base}")
    if base == 10:
        return int(Decimal(digits))  # `int` refuses a text of over 4300 decimal digits
    return int(digits, base)
