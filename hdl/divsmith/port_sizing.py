"""Derives the widths, signedness and scaling of a `Division`, which several options can set."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from amaranth.hdl import Shape

from .errors import UsageError, flag, require_integer
from .formats import Format
from .terms import MAX_WIDTH

_DEFAULT_WIDTH = 32
_CONSTANT_OPTIONS = {"dividend": "--numerator", "divisor": "--by"}


@dataclass
class PortSizing:
    """Collects the options that size the ports, and refuses those that contradict each other."""

    width: int | None
    widths: dict[str, int | None]
    """The widths given for the dividend, the divisor and the quotient."""
    long: bool
    constants: Mapping[str, int | Fraction | None]
    """The value of the dividend and of the divisor, or None for one that is a port."""
    signedness: str | None
    scale: int
    """The quotient is the dividend over the divisor, times 2 to this power."""
    formats: dict[str, Format] = field(default_factory=dict)
    _quotient_fraction_bits: int | None = None
    """None unless a format was given."""

    def __post_init__(self) -> None:
        if self.width is not None:
            require_integer("width", self.width, 1, MAX_WIDTH // 2 if self.long else MAX_WIDTH)
        if all(self.constants.values()):
            raise UsageError("--numerator cannot be used with --by: one operand must be a port")
        if self.long:
            self._apply_long()
        for name, constant in self.constants.items():
            if self.widths[name] is None:
                continue
            require_integer(f"{name}_width", self.widths[name], 1, MAX_WIDTH)
            if constant:
                cure = f"drop --{name}-width or {_CONSTANT_OPTIONS[name]}"
                raise UsageError(f"a constant {name} has no port: {cure}")
        if self._numerator < 0 and self.signedness == "runtime":
            raise UsageError(
                "a negative --numerator cannot be used with --signedness runtime, because it has "
                "no unsigned value: give --signedness signed or mixed"
            )

    def apply_formats(self, common: object, by_port: Mapping[str, object]) -> None:
        """Apply `format`, and the formats of single ports, which override it.

        An operand with no format is an integer. A quotient with no format gets the fraction bits
        of the dividend.
        """
        if common is None and all(text is None for text in by_port.values()):
            return
        self._refuse_other_scaling()
        for name, text in by_port.items():
            if text is not None:
                self._set_format(name, f"{name}_format", text)
            elif common is not None and not self.constants.get(name):
                self._set_format(name, "format", common)
        for name, constant in self.constants.items():
            if constant and name in self.formats:
                # A constant has no port, so its format only checks that it can hold the value.
                self.formats.pop(name).raw(constant)
        self._complete_operand_formats()
        self._derive_signedness()

        points = {name: format.fraction_bits for name, format in self.formats.items()}
        point = next(points[name] for name in ("quotient", "dividend", "divisor") if name in points)
        self._quotient_fraction_bits = point
        self.scale = point - points.get("dividend", 0) + points.get("divisor", 0)

    def operand_fields(self) -> dict[str, Any]:
        """The fields of the `Division` that describe its operands."""
        signedness = self.signedness or "unsigned"
        if signedness == "unsigned" and self._numerator < 0:
            signedness = "mixed"
        return {
            **{f"{name}_width": self._operand_width(name) for name in self.constants},
            **{f"{name}_format": self.formats.get(name) for name in self.constants},
            "signedness": signedness,
            "fraction_bits": max(self.scale, 0),
            "divisor_shift": max(-self.scale, 0),
        }

    def quotient_fields(self, full: Shape, numerator_width: int) -> dict[str, Any]:
        """The fields that describe the quotient. The shape `full` holds every quotient."""
        width, format = self.widths["quotient"], self.formats.get("quotient")
        point = self._quotient_fraction_bits
        if width is not None:
            # With a format or a constant numerator, the user does not know the numerator's width.
            any_width = point is not None or self._numerator
            most = MAX_WIDTH if any_width else max(full.width, numerator_width)
            require_integer("quotient_width", width, 1, most)
        if point is not None and format is None:
            least = point + 1 if full.signed else point
            if width and width < least:
                raise UsageError(
                    f"--quotient-width must be at least {least} with these formats, not {width}: "
                    "raise it, or give --quotient-format"
                )
            format = Format(width or max(full.width, least), point, full.signed)
        if format:
            width = format.width
        return {"quotient_width": width or full.width, "quotient_format": format}

    @property
    def _numerator(self) -> int | Fraction:
        """The constant dividend, or 0 if the dividend is a port."""
        return self.constants["dividend"] or 0

    @property
    def _operand_ports(self) -> list[str]:
        return [name for name, constant in self.constants.items() if not constant]

    def _operand_width(self, name: str) -> int:
        if self.constants[name]:
            return 0
        return self.widths[name] or self.width or _DEFAULT_WIDTH

    def _apply_long(self) -> None:
        if any(width is not None for width in self.widths.values()):
            raise UsageError("--long sets all three widths from --width: give no other width")
        width = self.width or _DEFAULT_WIDTH
        self.widths["quotient"] = width
        if not self._numerator:
            self.widths["dividend"] = 2 * width

    def _refuse_other_scaling(self) -> None:
        others = {
            "--fraction-bits": self.scale != 0,
            "--long": self.long,
            "--signedness runtime": self.signedness == "runtime",
        }
        for option, given in others.items():
            if given:
                raise UsageError(
                    f"a format cannot be used with {option}: the formats already set the widths, "
                    "the signedness and the scaling"
                )

    def _set_format(self, name: str, option: str, text: object) -> None:
        format = Format.parse(text, option)
        if format.width > MAX_WIDTH:
            raise UsageError(
                f"{flag(option)} may have {MAX_WIDTH} bits at most, not {format.width}"
            )
        if self.widths[name] not in (None, format.width):
            raise UsageError(
                f"the format {format} has {format.width} bits, not {self.widths[name]}: "
                f"drop --{name}-width"
            )
        self.formats[name] = format
        self.widths[name] = format.width

    def _complete_operand_formats(self) -> None:
        """Give an integer format to each operand port that has no format."""
        any_signed = any(format.signed for format in self.formats.values())
        for name in self._operand_ports:
            signed = {
                None: any_signed,
                "unsigned": False,
                "signed": True,
                "mixed": name == "dividend",
            }[self.signedness]
            self.formats.setdefault(name, Format(self._operand_width(name), 0, signed))
        widths = [self._operand_width(name) for name in self._operand_ports]
        if self.width and self.width not in widths:
            raise UsageError("the formats set the operands' widths: drop --width")

    def _derive_signedness(self) -> None:
        signed = {name: self.formats[name].signed for name in self._operand_ports}
        dividend_signed = signed.get("dividend", self._numerator < 0)
        # A constant divisor takes the signedness of the dividend.
        divisor_signed = signed.get("divisor", dividend_signed)
        if divisor_signed:
            signedness = "signed"
        elif dividend_signed:
            signedness = "mixed"
        else:
            signedness = "unsigned"
        if self.signedness not in (None, signedness):
            raise UsageError(
                f"the formats make the division {signedness}, not {self.signedness}: "
                "drop --signedness"
            )
        self.signedness = signedness
