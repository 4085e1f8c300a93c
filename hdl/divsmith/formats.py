"""Real numbers, held exactly, and the fixed-point formats that give them bits."""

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
"""Never a float, which cannot hold 1.36."""

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]{1,4})?"
_WHOLE = r"0x[0-9a-f]+|0o[0-7]+|0b[01]+"


@dataclass(frozen=True)
class Format:
    """`width` bits, of which the lowest `fraction_bits` lie after the binary point."""

    width: int
    fraction_bits: int
    signed: bool

    @classmethod
    def parse(cls, text: object, option: str = "format") -> Self:
        """`Qm.n` is signed, with the sign among the m; `UQm.n` is unsigned."""
        found = re.fullmatch(r"(U?)Q([0-9]{1,5})\.([0-9]{1,5})", str(text).strip().upper())
        if not found:
            raise UsageError(
                f"{flag(option)} must be Qm.n or UQm.n, as in Q1.15 or UQ8.8, not {shown(text)}"
            )
        signed, whole, fraction = not found[1], int(found[2]), int(found[3])
        if whole < signed or not whole + fraction:
            cure = f"the sign is among the m of Qm.n: give Q1.{fraction}" if signed else "give more"
            raise UsageError(f"{flag(option)} {text} has too few bits; {cure}")
        return cls(whole + fraction, fraction, signed)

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
        """The same in decimal, exactly, and always with a point."""
        text = real_text(self.real(raw))
        return text if "." in text else f"{text}.0"

    def raw(self, number: Real) -> int:
        """The port's integer for a number. One that the format cannot hold is refused."""
        if (value := parse_real(number)) is None:
            raise UsageError(f"{shown(number)} is not an exact number such as '1.5' or '3/8'")
        least, greatest = bounds_of(self.shape)
        if not least <= value * (1 << self.fraction_bits) <= greatest:
            raise UsageError(f"{real_text(value)} is outside {self}, which holds {self.range}")
        return scaled(value, self.fraction_bits, str(self))

    def __str__(self) -> str:
        return (
            f"{'Q' if self.signed else 'UQ'}{self.width - self.fraction_bits}.{self.fraction_bits}"
        )


def scaled(value: int | Fraction, fraction_bits: int, holder: str) -> int:
    """value * 2 ** fraction_bits, which must be whole."""
    below = floor(exact := value * (1 << fraction_bits))
    if below != exact:
        ends = (real_text(Fraction(raw, 1 << fraction_bits)) for raw in (below, below + 1))
        raise UsageError(
            f"{real_text(value)} is not a number of {holder}: the nearest are {' and '.join(ends)}"
        )
    return below


def parse_real(value: object) -> int | Fraction | None:
    """Read 3, '1.36', '355/113' and their like. A whole number comes back as an `int`."""
    if isinstance(value, Decimal | str):
        text = str(value).strip().lower().replace("_", "")
        if re.fullmatch(rf"[+-]?(?:{_WHOLE})", text):
            return int(text, 0)
        if not (found := re.fullmatch(rf"([+-]?{_DECIMAL})(?: */ *({_DECIMAL}))?", text)):
            return None
        above, below = (Fraction(Decimal(part or 1)) for part in found.groups())
        value = above / below if below else None
    if isinstance(value, bool) or not isinstance(value, int | Fraction):
        return None
    return value.numerator if value.denominator == 1 else value


def real_text(value: int | Fraction) -> str:
    """In decimal if that ends, and otherwise as a ratio."""
    above, below = Decimal(value.numerator), Decimal(value.denominator)
    places = value.denominator.bit_length()
    if pow(10, places, value.denominator):
        return f"{above:f}/{below:f}"
    return f"{Context(prec=value.numerator.bit_length() + places + 1).divide(above, below):f}"
