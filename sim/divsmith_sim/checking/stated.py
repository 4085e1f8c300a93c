"""What the user's terms settle about a division before any port is known."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from divsmith import Division
from divsmith.errors import require_choice
from divsmith.terms import PRESETS, require_constant

_FORMATS = ("format", "dividend_format", "divisor_format", "quotient_format")
_SCALING = (*_FORMATS, "by", "numerator")


def has_formats(options: Mapping[str, Any]) -> bool:
    return any(options.get(name) for name in _FORMATS)


def variable_operands(options: Mapping[str, Any]) -> list[str]:
    constants = {"dividend": "numerator", "divisor": "by"}
    return [role for role, option in constants.items() if not options.get(option)]


def spelled_out(options: Mapping[str, Any]) -> dict[str, Any]:
    """With what a preset, the formats or a ratio imply, so that no trial need find it."""
    options = {name: value for name, value in options.items() if value is not None}
    if "preset" in options:
        options = PRESETS[require_choice("preset", options.pop("preset"), PRESETS)] | options
    if has_formats(options):
        options.setdefault("signedness", _probe(options).signedness)
    if not isinstance(require_constant("by", options.get("by")) or 0, int):
        options.setdefault("outputs", "quotient")
    return options


class Scale(NamedTuple):
    """How the numbers on the ports become n and d, but for fraction bits that a trial finds."""

    numerator: int | None = None
    divisor: int | None = None
    gain: int = 1
    shift: int = 0

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Scale":
        if not any(options.get(name) for name in _SCALING):
            return cls(gain=1 << options.get("fraction_bits", 0))
        probe = _probe(options)
        return cls(
            probe.constant_numerator, probe.constant_divisor, probe.gain, probe.divisor_shift
        )

    def pair(self, operands: Mapping[str, int]) -> tuple[int, int]:
        n = self.numerator or operands["dividend"] * self.gain
        return n, self.divisor or operands["divisor"] << self.shift


def _probe(options: Mapping[str, Any]) -> Division:
    """One of any widths."""
    names = (*_SCALING, "signedness", "fraction_bits")
    return Division(**{name: options[name] for name in names if name in options})
