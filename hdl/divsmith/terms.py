"""The terms in which a division is asked for, and the widths, signs and scaling that they mean."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from amaranth.hdl import Shape

from .errors import UsageError, flag, require_integer, shown
from .formats import Format, parse_real

SIGNEDNESSES = ("unsigned", "signed", "mixed", "runtime")
NEAREST = ("nearest", "nearest-away", "nearest-up")
ROUNDINGS = ("trunc", "floor", "euclid", "ceil", *NEAREST)
OUTPUTS = ("both", "quotient", "remainder")
ON_ZERO = ("ones", "saturate", "zero", "mips")
ON_OVERFLOW = ("saturate", "zero")
MAX_WIDTH = 8192
PRESETS: dict[str, dict[str, Any]] = {
    "rv32": {"width": 32, "signedness": "runtime"},
    "rv64": {"width": 64, "signedness": "runtime", "word_ops": True},
    "arm": {"width": 32, "signedness": "runtime", "on_zero": "zero"},
    "mips": {"width": 32, "signedness": "runtime", "on_zero": "mips"},
}

_USUAL_WIDTH = 32
_CONSTANT_OPTIONS = {"dividend": "--numerator", "divisor": "--by"}


def require_constant(option: str, value: object) -> int | Fraction | None:
    if value is None:
        return None
    if isinstance(value, float):
        raise UsageError(
            f"{flag(option)} must be exact, and a float is not: give '{value}' as text"
        )
    if not (number := parse_real(value)):
        raise UsageError(
            f"{flag(option)} must be a number other than 0, such as 10, 1.36 or 355/113, "
            f"not {shown(value)}"
        )
    if (bits := max(number.numerator.bit_length(), number.denominator.bit_length())) > MAX_WIDTH:
        raise UsageError(f"{flag(option)} may have {MAX_WIDTH} bits at most, not {bits}")
    return number


@dataclass
class Ports:
    """Works out the fields of a `Division` that several of its options can set."""

    width: int | None
    widths: dict[str, int | None]
    """Of dividend, divisor and quotient."""
    long: bool
    constants: Mapping[str, int | Fraction | None]
    """Of dividend and divisor."""
    signedness: str | None
    scale: int
    """The quotient is the dividend over the divisor, times 2 to this power."""
    formats: dict[str, Format] = field(default_factory=dict)
    _point: int | None = None
    """The quotient's fraction bits, if there are formats."""

    def __post_init__(self) -> None:
        if self.width is not None:
            require_integer("width", self.width, 1, MAX_WIDTH // 2 if self.long else MAX_WIDTH)
        if all(self.constants.values()):
            raise UsageError("--numerator and --by leave nothing to divide: drop one")
        if self.long:
            if any(width is not None for width in self.widths.values()):
                raise UsageError("--long sets all three widths from --width: give no other width")
            width = self.width or _USUAL_WIDTH
            self.widths |= {"dividend": None if self._fixed else 2 * width, "quotient": width}
        for name, constant in self.constants.items():
            if self.widths[name] is not None:
                require_integer(f"{name}_width", self.widths[name], 1, MAX_WIDTH)
                if constant:
                    cure = f"drop --{name}-width or {_CONSTANT_OPTIONS[name]}"
                    raise UsageError(f"a constant {name} has no port: {cure}")
        if self._fixed < 0 and self.signedness == "runtime":
            raise UsageError("a negative --numerator has no unsigned reading: fix --signedness")

    def take_formats(self, common: object, named: Mapping[str, object]) -> None:
        """An operand with no format is an integer. The quotient keeps the dividend's point."""
        if common is None and all(text is None for text in named.values()):
            return
        if self.scale or self.long or self.signedness == "runtime":
            other = "--fraction-bits" if self.scale else "--long" if self.long else "runtime signs"
            raise UsageError(f"formats set widths, signs and scaling: drop them, or {other}")
        for name, text in named.items():
            constant = self.constants.get(name)
            if text is not None or (common is not None and not constant):
                self._take(
                    name, *(("format", common) if text is None else (f"{name}_format", text))
                )
        given = {name: self.formats[name] for name in self.constants if name in self.formats}
        for name, constant in self.constants.items():
            if constant and name in given:
                self.formats.pop(name).raw(constant)  # it has no port, but must be such a number
        self._complete_operands(signed=any(format.signed for format in self.formats.values()))
        points = {name: format.fraction_bits for name, format in self.formats.items()}
        self._point = points.get("quotient", points.get("dividend", points.get("divisor", 0)))
        self.scale = self._point - points.get("dividend", 0) + points.get("divisor", 0)

    def fields(self) -> dict[str, Any]:
        """All but the quotient's."""
        signedness = self.signedness or "unsigned"
        return {
            **{f"{name}_width": self._operand_width(name) for name in self.constants},
            **{f"{name}_format": self.formats.get(name) for name in self.constants},
            "signedness": "mixed" if signedness == "unsigned" and self._fixed < 0 else signedness,
            "fraction_bits": max(self.scale, 0),
            "divisor_shift": max(-self.scale, 0),
        }

    def quotient_fields(self, full: Shape, numerator_width: int) -> dict[str, Any]:
        """`full` holds any quotient."""
        width, format = self.widths["quotient"], self.formats.get("quotient")
        if width is not None:
            # A constant numerator has no width of its own that a user could know.
            free = self._point is not None or self._fixed
            require_integer(
                "quotient_width", width, 1, MAX_WIDTH if free else max(full.width, numerator_width)
            )
        if self._point is not None and not format:
            least = self._point + full.signed
            if width and width < least:
                raise UsageError(f"--quotient-width {width} is too few: give --quotient-format")
            format = Format(width or max(full.width, least), self._point, full.signed)
        width = format.width if format else width or full.width
        return {"quotient_width": width, "quotient_format": format}

    @property
    def _fixed(self) -> int | Fraction:
        """The constant dividend, or 0."""
        return self.constants["dividend"] or 0

    def _operand_width(self, name: str) -> int:
        return 0 if self.constants[name] else self.widths[name] or self.width or _USUAL_WIDTH

    def _take(self, name: str, option: str, text: object) -> None:
        self.formats[name] = format = Format.parse(text, option)
        if format.width > MAX_WIDTH:
            raise UsageError(
                f"{flag(option)} may have {MAX_WIDTH} bits at most, not {format.width}"
            )
        if self.widths[name] not in (None, format.width):
            raise UsageError(f"{format} has {format.width} bits: drop --{name}-width")
        self.widths[name] = format.width

    def _complete_operands(self, signed: bool) -> None:
        """`signed` is for an operand of which neither a format nor `signedness` tells."""
        variable = [name for name, constant in self.constants.items() if not constant]
        for name in variable:
            told = self.signedness == "signed" or (self.signedness, name) == ("mixed", "dividend")
            integer = Format(self._operand_width(name), 0, told if self.signedness else signed)
            self.formats.setdefault(name, integer)
        if self.width and all(self._operand_width(name) != self.width for name in variable):
            raise UsageError("the formats set the operands' widths: drop --width")
        signs = {name: self.formats[name].signed for name in variable}
        meant = "mixed" if signs.get("dividend", self._fixed < 0) else "unsigned"
        meant = "signed" if signs.get("divisor", signs.get("dividend")) else meant
        if self.signedness not in (None, meant):
            raise UsageError(f"the formats make the division {meant}: drop --signedness")
        self.signedness = meant
