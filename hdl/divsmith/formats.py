"""Fixed-point formats, and the exact parsing and printing of real numbers."""

import re
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from math import floor
from typing import Self

from amaranth.hdl import Shape

from .errors import UsageError, flag, shown
from .ranges import bounds_of

Real = int | Fraction | Decimal | str
"""An exact number. A float is not allowed, because it cannot hold 1.36."""

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]{1,4})?"
_PREFIXED_INTEGER = r"0x[0-9a-f]+|0o[0-7]+|0b[01]+"


@dataclass(frozen=True)
class Format:
    """A fixed-point format of `width` bits, with `fraction_bits` after the binary point."""

    width: int
    fraction_bits: int
    signed: bool

    @classmethod
    def parse(cls, text: object, option: str = "format") -> Self:
        """`Qm.n` is signed, and the m integer bits include the sign. `UQm.n` is unsigned."""
        found = re.fullmatch(r"(U?)Q([0-9]{1,5})\.([0-9]{1,5})", str(text).strip().upper())
        if not found:
            raise UsageError(
                f"{flag(option)} must be Qm.n or UQm.n, as in Q1.15 or UQ8.8, not {shown(text)}"
            )
        prefix, integer_digits, fraction_digits = found.groups()
        signed = prefix != "U"
        integer_bits, fraction_bits = int(integer_digits), int(fraction_digits)
        if signed and integer_bits == 0:
            raise UsageError(
                f"{flag(option)} {text} has too few bits, because the m of Qm.n includes the sign "
                f"bit: give Q1.{fraction_bits}"
            )
        if integer_bits + fraction_bits == 0:
            raise UsageError(f"{flag(option)} {text} has too few bits: a format needs at least one")
        return cls(integer_bits + fraction_bits, fraction_bits, signed)

    @property
    def shape(self) -> Shape:
        return Shape(self.width, self.signed)

    @property
    def range(self) -> str:
        return " to ".join(map(self.text, bounds_of(self.shape)))

    def real(self, raw: int) -> Fraction:
        """The number that a port's integer stands for."""
        return Fraction(raw, 1 << self.fraction_bits)

    def text(self, raw: int) -> str:
        """That number as exact decimal text, which always has a point."""
        text = real_text(self.real(raw))
        return text if "." in text else f"{text}.0"

    def raw(self, number: Real) -> int:
        """The port's integer for a number. A number that the format cannot hold is refused."""
        value = parse_real(number)
        if value is None:
            raise UsageError(f"{shown(number)} is not an exact number such as '1.5' or '3/8'")
        least, greatest = bounds_of(self.shape)
        if not least <= value * (1 << self.fraction_bits) <= greatest:
            raise UsageError(f"{real_text(value)} is outside {self}, which holds {self.range}")
        return scaled(value, self.fraction_bits, str(self))

    def __str__(self) -> str:
        prefix = "Q" if self.signed else "UQ"
        return f"{prefix}{self.width - self.fraction_bits}.{self.fraction_bits}"


def scaled(value: int | Fraction, fraction_bits: int, format_name: str) -> int:
    """value * 2 ** fraction_bits, which must be an integer."""
    exact = value * (1 << fraction_bits)
    below = floor(exact)
    if below != exact:
        lower, upper = (real_text(Fraction(raw, 1 << fraction_bits)) for raw in (below, below + 1))
        raise UsageError(
            f"{real_text(value)} is not a number of {format_name}: "
            f"the nearest are {lower} and {upper}"
        )
    return below


def parse_real(value: object) -> int | Fraction | None:
    """Read a number such as 3, '1.36' or '355/113', or return None if it is not one.

    A whole number is returned as an `int`.
    """
    if isinstance(value, Decimal | str):
        text = str(value).strip().lower().replace("_", "")
        if re.fullmatch(rf"[+-]?(?:{_PREFIXED_INTEGER})", text):
            return int(text, 0)
        found = re.fullmatch(rf"([+-]?{_DECIMAL})(?: */ *({_DECIMAL}))?", text)
        if not found:
            return None
        numerator, denominator = (Fraction(Decimal(part or 1)) for part in found.groups())
        if denominator == 0:
            return None
        value = numerator / denominator
    if isinstance(value, bool) or not isinstance(value, int | Fraction):
        return None
    return value.numerator if value.denominator == 1 else value


def real_text(value: int | Fraction) -> str:
    """The number in decimal if that takes finitely many digits, and otherwise as a ratio."""
    numerator, denominator = Decimal(value.numerator), Decimal(value.denominator)
    places = value.denominator.bit_length()
    if pow(10, places, value.denominator) != 0:  # no power of 10 is a multiple of the denominator
        return f"{numerator:f}/{denominator:f}"
    exact = Context(prec=value.numerator.bit_length() + places + 1)
    return f"{exact.divide(numerator, denominator):f}"
