"""What the user's options say about a division before any port is known."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from divsmith import Division
from divsmith.errors import UsageError, require_choice
from divsmith.terms import PRESETS, require_constant

_FORMATS = ("format", "dividend_format", "divisor_format", "quotient_format")
_SCALING = (*_FORMATS, "by", "numerator")
_WIDTHS = ("width", "long", "dividend_width", "divisor_width")


def has_formats(options: Mapping[str, Any]) -> bool:
    return any(options.get(name) for name in _FORMATS)


def has_widths(options: Mapping[str, Any]) -> bool:
    return any(name in options for name in _WIDTHS)


def has_constant(options: Mapping[str, Any]) -> bool:
    return bool(options.get("by") or options.get("numerator"))


def variable_operands(options: Mapping[str, Any]) -> list[str]:
    """The operands that no option makes constant."""
    constants = {"dividend": "numerator", "divisor": "by"}
    return [role for role, option in constants.items() if not options.get(option)]


def with_implied_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """Add what a preset, the formats or a ratio imply, so that no trial needs to find it."""
    options = {name: value for name, value in options.items() if value is not None}
    if "digits" in options:
        raise UsageError(
            "the ports of a module with --digits cannot be inferred: to test a generated one, "
            "give its options to `divsmith simulate` or `divsmith prove`"
        )
    if "preset" in options:
        options = PRESETS[require_choice("preset", options.pop("preset"), PRESETS)] | options
    if has_formats(options):
        options.setdefault("signedness", _division_of_any_width(options).signedness)
    if not isinstance(require_constant("by", options.get("by")) or 0, int):
        options.setdefault("outputs", "quotient")
    return options


class Scale(NamedTuple):
    """How the numbers on the ports become the numerator and the denominator."""

    numerator: int | None = None
    divisor: int | None = None
    gain: int = 1
    shift: int = 0

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Scale":
        if not any(options.get(name) for name in _SCALING):
            return cls(gain=1 << options.get("fraction_bits", 0))
        division = _division_of_any_width(options)
        return cls(
            numerator=division.constant_numerator,
            divisor=division.constant_divisor,
            gain=division.gain,
            shift=division.divisor_shift,
        )

    def fraction(self, operands: Mapping[str, int]) -> tuple[int, int]:
        numerator = self.numerator or operands["dividend"] * self.gain
        return numerator, self.divisor or operands["divisor"] << self.shift


def _division_of_any_width(options: Mapping[str, Any]) -> Division:
    names = (*_SCALING, "signedness", "fraction_bits")
    return Division(**{name: options[name] for name in names if name in options})
