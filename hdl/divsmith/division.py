"""What a divider computes, and the shape of every operand and result."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from amaranth.hdl import Shape, unsigned

from .errors import UsageError, require_boolean, require_choice, require_integer
from .formats import Format, Real, real_text, scaled
from .ranges import Bounds, bounds_of, holds, quotient_bounds, remainder_bounds, shape_of
from .terms import (
    MAX_WIDTH,
    NEAREST,
    ON_OVERFLOW,
    ON_ZERO,
    OUTPUTS,
    PRESETS,
    ROUNDINGS,
    SIGNEDNESSES,
    Ports,
    require_constant,
)

__all__ = ["MAX_WIDTH", "OUTPUTS", "ROUNDINGS", "SIGNEDNESSES", "Division"]


@dataclass(frozen=True, init=False, repr=False)
class Division:
    """quotient = n / d, rounded, and remainder = n - quotient * d.

    Here n is the dividend times `gain`, and d the divisor times 2 ** `divisor_shift`.

    Parameters
    ----------
    width
        Default for `dividend_width` and `divisor_width`: 32.
    quotient_width
        By default wide enough for any quotient. Narrower saves steps and adds `overflow`.
    long
        Shorthand for a dividend of twice `width`, and a divisor and quotient of `width`.
    by
        A constant divisor, which then has no port and a `divisor_width` of 0. A ratio, such as
        `"1.36"` or `Fraction(355, 113)`, leaves no remainder.
    numerator
        A constant dividend, which then has no port and a `dividend_width` of 0.
    signedness
        `unsigned` (the default), `signed`, `mixed` (only the dividend is signed) or `runtime` (the
        operand `is_signed` chooses).
    rounding
        `trunc`, `floor`, `euclid` (the remainder is never negative), `ceil`, `nearest` (ties go to
        even), `nearest-away` (away from zero) or `nearest-up`.
    fraction_bits
        The dividend is scaled by 2 to this power.
    format, dividend_format, divisor_format, quotient_format
        `Qm.n` or `UQm.n`, for all ports or for one. They set widths, signedness and scaling.
    outputs
        `both` (the default), `quotient` or `remainder`.
    flags
        Whether to report `div_by_zero` and `overflow`, where they can happen.
    on_zero
        The quotient of x / 0: `ones`, `saturate`, `zero` or `mips` (1 if x < 0, else all ones).
    on_overflow
        A quotient that does not fit: `saturate` or `zero`. The remainder is then 0.
    word_ops
        Add an operand `is_word`, which divides the low halves and sign-extends the results.
    preset
        A processor's defaults for the options above: `rv32`, `rv64`, `arm` or `mips`.
    """

    dividend_width: int
    divisor_width: int
    quotient_width: int
    by: int | Fraction | None
    signedness: str
    rounding: str
    fraction_bits: int
    outputs: str
    flags: bool
    numerator: int | Fraction | None
    dividend_format: Format | None
    divisor_format: Format | None
    quotient_format: Format | None
    divisor_shift: int
    on_zero: str | None
    on_overflow: str | None
    word_ops: bool

    def __init__(
        self,
        *,
        width: int | None = None,
        dividend_width: int | None = None,
        divisor_width: int | None = None,
        quotient_width: int | None = None,
        long: bool = False,
        by: Real | None = None,
        numerator: Real | None = None,
        signedness: str | None = None,
        rounding: str = "trunc",
        fraction_bits: int = 0,
        format: str | Format | None = None,
        dividend_format: str | Format | None = None,
        divisor_format: str | Format | None = None,
        quotient_format: str | Format | None = None,
        outputs: str | None = None,
        flags: bool = True,
        on_zero: str | None = None,
        on_overflow: str | None = None,
        word_ops: bool | None = None,
        preset: str | None = None,
    ) -> None:
        usual = {} if preset is None else PRESETS[require_choice("preset", preset, PRESETS)]

        def chosen(option: str, value: object, choices: tuple[str, ...]) -> Any:
            value = usual.get(option) if value is None else value
            return None if value is None else require_choice(option, value, choices)

        constants = {
            "dividend": require_constant("numerator", numerator),
            "divisor": require_constant("by", by),
        }
        ports = Ports(
            usual.get("width") if width is None else width,
            {"dividend": dividend_width, "divisor": divisor_width, "quotient": quotient_width},
            require_boolean("long", long),
            constants,
            chosen("signedness", signedness, SIGNEDNESSES),
            require_integer("fraction_bits", fraction_bits, 0, MAX_WIDTH),
        )
        named = dividend_format, divisor_format, quotient_format
        ports.take_formats(format, dict(zip(ports.widths, named, strict=True)))
        ratio = isinstance(constants["divisor"], Fraction)
        if ratio and outputs not in (None, "quotient"):
            raise UsageError("division by a ratio leaves no whole remainder: drop --outputs")
        on_zero = chosen("on_zero", on_zero, ON_ZERO)
        vars(self).update(
            ports.fields(),
            by=constants["divisor"],
            numerator=constants["dividend"],
            rounding=require_choice("rounding", rounding, ROUNDINGS),
            outputs=chosen("outputs", outputs, OUTPUTS) or ("quotient" if ratio else "both"),
            flags=require_boolean("flags", flags),
            on_zero=on_zero if by is None else None,  # a constant is never 0
            on_overflow=chosen("on_overflow", on_overflow, ON_OVERFLOW),
            word_ops=require_boolean(
                "word_ops", usual.get("word_ops", False) if word_ops is None else word_ops
            ),
        )
        vars(self).update(ports.quotient_fields(self._full_quotient, self.numerator_width))
        if self.word_ops:
            self._check_word_ops()
        scaled_widths = (
            self.divisor_width + self.divisor_shift,
            self.numerator_width * bool(numerator),
        )
        if (bits := max(scaled_widths)) > MAX_WIDTH and by is None:
            raise UsageError(
                f"scaled for the quotient, an operand would have {bits} bits, and {MAX_WIDTH} are "
                "the most: give fewer fraction bits"
            )

    @property
    def gain(self) -> int:
        """A power of two, but for the denominator of a ratio."""
        return (self.by or 1).denominator << self.fraction_bits

    @property
    def constant_divisor(self) -> int | None:
        """d, if `by` fixes it."""
        return None if self.by is None else self.by.numerator << self.divisor_shift

    @cached_property
    def constant_numerator(self) -> int | None:
        """n, if `numerator` fixes it."""
        if self.numerator is None:
            return None
        return scaled(self.numerator, self.fraction_bits, f"{self.fraction_bits} fraction bits")

    @property
    def numerator_width(self) -> int:
        """Bits in n. One that is unsigned has a sign bit too, if the divisor has."""
        if n := self.constant_numerator:
            return n.bit_length() + (self.signedness != "unsigned")
        lacks_sign = self.signedness == "signed" and not self._dividend_shape.signed
        return self.dividend_width + (self.gain - 1).bit_length() + lacks_sign

    @property
    def numerator_bounds(self) -> Bounds:
        """The least and greatest n, over both settings of `is_signed` if there is one."""
        if n := self.constant_numerator:
            return n, n
        least, greatest = bounds_of(self._dividend_shape)
        if self.signedness == "runtime":
            least, _ = bounds_of(Shape(self.dividend_width, signed=True))
        return least * self.gain, greatest * self.gain

    @property
    def narrow(self) -> bool:
        """Whether the quotient's port holds less than one of the full width would."""
        return not holds(self.quotient_shape, bounds_of(self._full_quotient))

    @property
    def can_overflow(self) -> bool:
        if d := self.constant_divisor:
            return not holds(self.quotient_shape, self._quotient_bounds(d))
        if self.signedness == "runtime":
            return self.narrow or self.numerator is None
        if self.numerator is None and not self.formats:
            return self.narrow or self.signedness == "signed"
        units = (1, -1) if self.signedness == "signed" else (1,)
        extremes = (self._quotient_bounds(unit << self.divisor_shift) for unit in units)
        return not all(holds(self.quotient_shape, bounds) for bounds in extremes)

    @property
    def operands(self) -> dict[str, Shape]:
        """The inputs, in port order."""
        shapes = {}
        if self.numerator is None:
            shapes["dividend"] = self._dividend_shape
        if self.by is None:
            shapes["divisor"] = Shape(self.divisor_width, self.signedness == "signed")
        if self.signedness == "runtime":
            shapes["is_signed"] = unsigned(1)
        if self.word_ops:
            shapes["is_word"] = unsigned(1)
        return shapes

    @property
    def results(self) -> dict[str, Shape]:
        """The outputs, in port order. A flag that could tell nothing is left out."""
        shapes = {}
        if self.outputs != "remainder":
            shapes["quotient"] = self.quotient_shape
        if self.outputs != "quotient":
            shapes["remainder"] = self.remainder_shape
        if self.flags and self.by is None:
            shapes["div_by_zero"] = unsigned(1)
        if self.flags and self.can_overflow and (self.narrow or "quotient" in shapes):
            shapes["overflow"] = unsigned(1)
        return shapes

    @property
    def quotient_shape(self) -> Shape:
        """With a variable divisor, `is_signed` makes an unsigned shape read as signed."""
        return Shape(self.quotient_width, (self.quotient_format or self._full_quotient).signed)

    @property
    def remainder_shape(self) -> Shape:
        """With a variable divisor, `is_signed` makes an unsigned shape read as signed."""
        if d := self.constant_divisor:
            return shape_of(self._remainder_bounds(d, self.numerator_bounds))
        if self.core is not self:
            return self.core.remainder_shape
        if self.signedness == "signed":
            return Shape(self.divisor_width, signed=True)
        # The largest unsigned divisor leaves the widest remainders.
        numerators = bounds_of(Shape(self.numerator_width, self._dividend_shape.signed))
        bounds = self._remainder_bounds((1 << self.divisor_width) - 1, numerators)
        signed = self.rounding in ("ceil", *NEAREST) or (
            self.rounding == "trunc" and self.signedness == "mixed"
        )
        shape = Shape(self.divisor_width, signed)
        return shape if holds(shape, bounds) else Shape(shape.width + 1, signed)

    @property
    def formats(self) -> dict[str, Format]:
        """How each number's bits read as a real number. Empty, if no format was given."""
        if self.quotient_format is None:
            return {}
        shape = self.remainder_shape
        point = self.fraction_bits + getattr(self.dividend_format, "fraction_bits", 0)
        remainder = Format(shape.width, point, shape.signed)
        return self._port_formats | ({} if self._ratio else {"remainder": remainder})

    @property
    def core(self) -> "Division":
        """The division of whole numbers that an algorithm does for this one. See adapter.py."""
        in_terms = self.quotient_format or self.numerator or self.word_ops
        adapted = self.by is None and (in_terms or self.on_zero or self.on_overflow)
        return self._core if adapted else self

    @cached_property
    def word(self) -> "Division":
        """The division that `is_word` asks for."""
        return self.replace(width=self.dividend_width // 2, word_ops=False)

    @property
    def complete(self) -> "Division":
        """The same with every result and flag that it can have."""
        return self.replace(outputs=None, flags=True)

    def options(self) -> dict[str, Any]:
        """The fewest keyword arguments that build this division again."""
        options = self._format_options() or self._width_options()
        defaults: dict[str, Any] = {
            "by": None,
            "numerator": None,
            "signedness": self.signedness if self.quotient_format else "unsigned",
            "rounding": "trunc",
            "fraction_bits": self.fraction_bits if self.quotient_format else 0,
            "outputs": "quotient" if self._ratio else "both",
            "flags": True,
            "on_zero": None,
            "on_overflow": None,
            "word_ops": False,
        }
        for name, default in defaults.items():
            if (value := getattr(self, name)) != default:
                options[name] = real_text(value) if isinstance(value, Fraction) else value
        return options

    def replace(self, **changes: Any) -> Self:
        return type(self)(**self.options() | changes)

    def __repr__(self) -> str:
        return f"Division({', '.join(f'{k}={v!r}' for k, v in self.options().items())})"

    @property
    def _ratio(self) -> bool:
        return isinstance(self.by, Fraction)

    @property
    def _port_formats(self) -> dict[str, Format]:
        named = {n: getattr(self, f"{n}_format") for n in ("dividend", "divisor", "quotient")}
        return {name: format for name, format in named.items() if format}

    def _format_options(self) -> dict[str, Any]:
        if len({*self._port_formats.values()}) == 1:
            return {"format": str(self.quotient_format)}
        return {f"{name}_format": str(format) for name, format in self._port_formats.items()}

    def _width_options(self) -> dict[str, Any]:
        n, d, q = self.dividend_width, self.divisor_width, self.quotient_width
        if n == 2 * q and d in (0, q) and self.narrow:
            return {"width": q, "long": True}
        alike = n == d or not (n and d)
        options = {"width": n or d} if alike else {"dividend_width": n, "divisor_width": d}
        return options | ({} if q == self._full_quotient.width else {"quotient_width": q})

    @cached_property
    def _core(self) -> "Division":
        port, full = self.quotient_shape, self._full_quotient
        wanted = max(port.width + full.signed - port.signed, 1)
        # The most negative number over -1 must not wrap, if the port has room for it.
        room = wanted > full.width and self.numerator_bounds[0] == -(1 << full.width - 1)
        width = full.width + (room and self.signedness == "signed")
        fraction_bits = 0 if self.numerator else self.fraction_bits
        # Only the quotient itself shows that it has the wrong sign for its port.
        both = self.outputs == "remainder" and port.signed != full.signed
        return Division(
            dividend_width=width - fraction_bits,
            divisor_width=self.divisor_width + self.divisor_shift,
            quotient_width=min(wanted, width),
            signedness=self.signedness,
            rounding=self.rounding,
            fraction_bits=fraction_bits,
            outputs="both" if both else self.outputs,
            flags=self.flags or bool(self.on_overflow),
        )

    @property
    def _dividend_shape(self) -> Shape:
        signed = self.signedness in ("signed", "mixed")
        return (self.dividend_format or Format(self.dividend_width, 0, signed)).shape

    @property
    def _full_quotient(self) -> Shape:
        signed, d = self.signedness in ("signed", "mixed"), self.constant_divisor
        if d is None or (self.by == d == -1 and signed):
            return Shape(self.numerator_width, signed)  # so MIN / -1 wraps, as it does in RISC-V
        return shape_of(self._quotient_bounds(d))

    def _quotient_bounds(self, divisor: int) -> Bounds:
        return quotient_bounds(self.numerator_bounds, divisor, self.rounding)

    def _remainder_bounds(self, divisor: int, numerators: Bounds) -> Bounds:
        if self._ratio:  # it has no port
            return -abs(divisor), abs(divisor)
        return remainder_bounds(numerators, self.gain, divisor, self.rounding)

    def _check_word_ops(self) -> None:
        widths = {self.dividend_width, self.divisor_width, self.quotient_width}
        if self.by or self.numerator:
            raise UsageError("--word-ops halves two operands, and a constant is none: drop one")
        if self.fraction_bits or self.quotient_format:
            raise UsageError(
                "--word-ops is for integers: drop it, or the formats and fraction bits"
            )
        if len(widths) > 1 or self.dividend_width % 2:
            raise UsageError("--word-ops needs one even --width for the operands and the quotient")
