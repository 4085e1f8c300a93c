"""What a divider computes, and the shape of every operand and result."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from amaranth.hdl import Shape, unsigned

from .errors import UsageError, require_boolean, require_choice, require_integer
from .formats import Format, Real, real_text, scaled
from .port_sizing import PortSizing
from .ranges import Bounds, bounds_of, holds, quotient_bounds, remainder_bounds, shape_of
from .terms import (
    MAX_BASE,
    MAX_DIGITS,
    MAX_WIDTH,
    NEAREST,
    ON_OVERFLOW,
    ON_ZERO,
    ON_ZERO_REMAINDER,
    OUTPUTS,
    PRESETS,
    ROUNDINGS,
    SIGNEDNESSES,
    require_constant,
)

__all__ = ["MAX_WIDTH", "OUTPUTS", "ROUNDINGS", "SIGNEDNESSES", "Division"]


@dataclass(frozen=True, init=False, repr=False)
class Division:
    """An integer division: quotient = n / d, rounded, and remainder = n - quotient * d.

    The numerator n is the dividend times `gain`, and d is the divisor times 2 ** `divisor_shift`.

    Parameters
    ----------
    width
        Default for `dividend_width` and `divisor_width`: 32.
    quotient_width
        By default it holds any quotient. A narrower one saves steps and adds the flag `overflow`.
    long
        Shorthand for a dividend of twice `width`, and a divisor and quotient of `width`.
    by
        A constant divisor, which then has no port and a `divisor_width` of 0. A ratio, such as
        `"1.36"` or `Fraction(355, 113)`, has no remainder output.
    digits
        With `by`, an output `digits` replaces `remainder`: this many digits of the dividend in base
        `by`, the least significant in the lowest bits. Then d is `by` to this power.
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
        The quotient of x / 0: `ones`, `saturate`, `zero`, `mips` (1 if x < 0, else all ones) or
        `dividend` (the low bits of n).
    on_zero_remainder
        The remainder of x / 0: `dividend` (the default), `ones` or `zero`. With it, `on_zero` is
        `ones` by default, so that both results are defined.
    on_overflow
        What replaces a quotient that does not fit: `saturate` or `zero`. The remainder is then 0.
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
    on_zero_remainder: str
    on_overflow: str | None
    word_ops: bool
    digits: int | None

    def __init__(
        self,
        *,
        width: int | None = None,
        dividend_width: int | None = None,
        divisor_width: int | None = None,
        quotient_width: int | None = None,
        long: bool = False,
        by: Real | None = None,
        digits: int | None = None,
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
        on_zero_remainder: str | None = None,
        on_overflow: str | None = None,
        word_ops: bool | None = None,
        preset: str | None = None,
    ) -> None:
        defaults = {} if preset is None else PRESETS[require_choice("preset", preset, PRESETS)]

        def choice(option: str, value: object, choices: tuple[str, ...]) -> Any:
            """The given value, or else the preset's, or else None."""
            if value is None:
                return defaults.get(option)
            return require_choice(option, value, choices)

        numerator = require_constant("numerator", numerator)
        by = require_constant("by", by)
        if digits is not None:
            require_integer("digits", digits, 1, MAX_DIGITS)
            if not (isinstance(by, int) and 2 <= by <= MAX_BASE):
                raise UsageError(
                    f"--digits needs a base from 2 to {MAX_BASE}: give --by 10 for decimal digits"
                )
        sizing = PortSizing(
            width=defaults.get("width") if width is None else width,
            widths={
                "dividend": dividend_width,
                "divisor": divisor_width,
                "quotient": quotient_width,
            },
            long=require_boolean("long", long),
            constants={"dividend": numerator, "divisor": by},
            signedness=choice("signedness", signedness, SIGNEDNESSES),
            scale=require_integer("fraction_bits", fraction_bits, 0, MAX_WIDTH),
        )
        sizing.apply_formats(
            format,
            {"dividend": dividend_format, "divisor": divisor_format, "quotient": quotient_format},
        )
        if isinstance(by, Fraction):
            if outputs not in (None, "quotient"):
                raise UsageError("division by a ratio has no integer remainder: drop --outputs")
            outputs = "quotient"
        on_zero = choice("on_zero", on_zero, ON_ZERO)
        on_zero_remainder = choice("on_zero_remainder", on_zero_remainder, ON_ZERO_REMAINDER)
        if by is not None:  # a constant divisor is never 0
            on_zero = on_zero_remainder = None
        if on_zero_remainder and not on_zero:
            on_zero = "ones"
        if word_ops is None:
            word_ops = defaults.get("word_ops", False)
        # The class is frozen, so the fields are set through `vars`.
        vars(self).update(
            sizing.operand_fields(),
            by=by,
            digits=digits,
            numerator=numerator,
            rounding=require_choice("rounding", rounding, ROUNDINGS),
            outputs=choice("outputs", outputs, OUTPUTS) or "both",
            flags=require_boolean("flags", flags),
            on_zero=on_zero,
            on_zero_remainder=on_zero_remainder or "dividend",
            on_overflow=choice("on_overflow", on_overflow, ON_OVERFLOW),
            word_ops=require_boolean("word_ops", word_ops),
        )
        vars(self).update(sizing.quotient_fields(self._full_quotient, self.numerator_width))
        if self.word_ops:
            self._check_word_ops()
        if self.digits:
            self._check_digits()
        if by is None:
            self._check_scaled_widths()

    @property
    def gain(self) -> int:
        """The factor on the dividend: 2 ** `fraction_bits`, times the denominator of `by`."""
        return (self.by or 1).denominator << self.fraction_bits

    @property
    def constant_divisor(self) -> int | None:
        """The value of d, if the divisor is a constant."""
        if self.by is None:
            return None
        if self.digits:
            return int(self.base**self.digits)
        return self.by.numerator << self.divisor_shift

    @property
    def base(self) -> int:
        """The base of the output `digits`."""
        return int(self.by or 0)

    @property
    def digit_bits(self) -> int:
        """The width of each digit in the output `digits`."""
        return (self.base - 1).bit_length()

    @cached_property
    def constant_numerator(self) -> int | None:
        """The value of n, if the dividend is a constant."""
        if self.numerator is None:
            return None
        return scaled(self.numerator, self.fraction_bits, f"{self.fraction_bits} fraction bits")

    @property
    def numerator_width(self) -> int:
        """The bits in n. If the divisor is signed, an unsigned n gets a sign bit too."""
        if self.constant_numerator:
            sign_bits = 0 if self.signedness == "unsigned" else 1
            return self.constant_numerator.bit_length() + sign_bits
        width = self.dividend_width + (self.gain - 1).bit_length()
        lacks_sign = self.signedness == "signed" and not self._dividend_shape.signed
        return width + 1 if lacks_sign else width

    @property
    def numerator_bounds(self) -> Bounds:
        """The least and greatest n, over both settings of `is_signed` if there is one."""
        if self.constant_numerator:
            return self.constant_numerator, self.constant_numerator
        least, greatest = bounds_of(self._dividend_shape)
        if self.signedness == "runtime":
            least, _ = bounds_of(Shape(self.dividend_width, signed=True))
        return least * self.gain, greatest * self.gain

    @property
    def narrow(self) -> bool:
        """Whether the quotient's port has a smaller range than a quotient of the full width."""
        return not holds(self.quotient_shape, bounds_of(self._full_quotient))

    @property
    def can_overflow(self) -> bool:
        """Whether some operands give a quotient that does not fit its port."""
        if self.constant_divisor:
            return not holds(self.quotient_shape, self._quotient_bounds(self.constant_divisor))
        # At the full width, only the most negative dividend over -1 can overflow.
        if self.signedness == "runtime":
            return self.narrow or self.numerator is None
        if self.numerator is None and not self.formats:
            return self.narrow or self.signedness == "signed"
        # The smallest divisors give the largest quotients.
        smallest = (1, -1) if self.signedness == "signed" else (1,)
        extremes = (self._quotient_bounds(divisor << self.divisor_shift) for divisor in smallest)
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
        """The outputs, in port order. A flag that is never high is left out."""
        shapes = {}
        if self.outputs != "remainder":
            shapes["quotient"] = self.quotient_shape
        if self.digits:
            shapes["digits"] = unsigned(self.digits * self.digit_bits)
        elif self.outputs != "quotient":
            shapes["remainder"] = self.remainder_shape
        if self.flags and self.by is None:
            shapes["div_by_zero"] = unsigned(1)
        if self.flags and self.can_overflow and (self.narrow or "quotient" in shapes):
            shapes["overflow"] = unsigned(1)
        return shapes

    @property
    def quotient_shape(self) -> Shape:
        """With a variable divisor, the port is two's complement while `is_signed` is high."""
        return Shape(self.quotient_width, (self.quotient_format or self._full_quotient).signed)

    @property
    def remainder_shape(self) -> Shape:
        """With a variable divisor, the port is two's complement while `is_signed` is high."""
        if self.constant_divisor:
            return shape_of(self._remainder_bounds(self.constant_divisor, self.numerator_bounds))
        if self.core is not self:
            return self.core.remainder_shape
        if self.signedness == "signed":
            return Shape(self.divisor_width, signed=True)
        # The largest unsigned divisor leaves the widest remainders.
        numerators = bounds_of(Shape(self.numerator_width, self._dividend_shape.signed))
        bounds = self._remainder_bounds((1 << self.divisor_width) - 1, numerators)
        # The divisor is positive here. These are the modes in which a remainder can be negative.
        signed = {
            "trunc": self.signedness == "mixed",
            "floor": False,
            "euclid": False,
            "ceil": True,
            **dict.fromkeys(NEAREST, True),
        }[self.rounding]
        shape = Shape(self.divisor_width, signed)
        return shape if holds(shape, bounds) else Shape(shape.width + 1, signed)

    @property
    def formats(self) -> dict[str, Format]:
        """The fixed-point format of each operand and result. Empty if no format was given."""
        if self.quotient_format is None:
            return {}
        if self._by_ratio:
            return self._port_formats
        shape, point = self.remainder_shape, self.fraction_bits
        if self.dividend_format:
            point += self.dividend_format.fraction_bits
        return self._port_formats | {"remainder": Format(shape.width, point, shape.signed)}

    @property
    def core(self) -> "Division":
        """The plain integer division that an algorithm does for this one. See adapter.py."""
        if self.by is not None:
            return self
        reshaped = self.quotient_format or self.numerator or self.word_ops
        return self._core if reshaped or self.on_zero or self.on_overflow else self

    @cached_property
    def word(self) -> "Division":
        """The division of half the width that is done while `is_word` is high."""
        return self.replace(width=self.dividend_width // 2, word_ops=False)

    @property
    def complete(self) -> "Division":
        """The same division with every result and flag that it can have."""
        return self.replace(outputs=None, flags=True)

    def options(self) -> dict[str, Any]:
        """The fewest keyword arguments that build this division again."""
        options = self._format_options() or self._width_options()
        defaults: dict[str, Any] = {
            "by": None,
            "digits": None,
            "numerator": None,
            "signedness": self.signedness if self.quotient_format else "unsigned",
            "rounding": "trunc",
            "fraction_bits": self.fraction_bits if self.quotient_format else 0,
            "outputs": "quotient" if self._by_ratio else "both",
            "flags": True,
            "on_zero": None,
            "on_zero_remainder": "dividend",
            "on_overflow": None,
            "word_ops": False,
        }
        for name, default in defaults.items():
            value = getattr(self, name)
            if value != default:
                options[name] = real_text(value) if isinstance(value, Fraction) else value
        return options

    def replace(self, **changes: Any) -> Self:
        return type(self)(**self.options() | changes)

    def __repr__(self) -> str:
        return f"Division({', '.join(f'{k}={v!r}' for k, v in self.options().items())})"

    @property
    def _by_ratio(self) -> bool:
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
        if n == d or 0 in (n, d):  # a constant operand has a width of 0
            options = {"width": n or d}
        else:
            options = {"dividend_width": n, "divisor_width": d}
        if q != self._full_quotient.width:
            options["quotient_width"] = q
        return options

    @cached_property
    def _core(self) -> "Division":
        port, full = self.quotient_shape, self._full_quotient
        # The port's magnitude bits, and a sign bit if the core has one.
        needed = max(port.width - int(port.signed) + int(full.signed), 1)
        width = full.width
        least_numerator, _ = self.numerator_bounds
        can_wrap = self.signedness == "signed" and least_numerator == -(1 << (full.width - 1))
        if can_wrap and needed > full.width:
            width += 1  # the port has room for the most negative numerator over -1
        fraction_bits = 0 if self.numerator else self.fraction_bits
        outputs = self.outputs
        if outputs == "remainder" and port.signed != full.signed:
            outputs = "both"  # the adapter needs the quotient's top bit to detect an overflow
        return Division(
            dividend_width=width - fraction_bits,
            divisor_width=self.divisor_width + self.divisor_shift,
            quotient_width=min(needed, width),
            signedness=self.signedness,
            rounding=self.rounding,
            fraction_bits=fraction_bits,
            outputs=outputs,
            flags=self.flags or bool(self.on_overflow),
        )

    @property
    def _dividend_shape(self) -> Shape:
        if self.dividend_format:
            return self.dividend_format.shape
        return Shape(self.dividend_width, self._signed_ports)

    @property
    def _signed_ports(self) -> bool:
        """Whether the dividend and the quotient are declared signed, unless formats say so."""
        return {"unsigned": False, "runtime": False, "signed": True, "mixed": True}[self.signedness]

    @property
    def _full_quotient(self) -> Shape:
        """The shape of the quotient if the user does not choose one."""
        d = self.constant_divisor
        if d is None or (self.by == d == -1 and self._signed_ports):
            # The most negative dividend over -1 wraps, as it does in RISC-V.
            return Shape(self.numerator_width, self._signed_ports)
        return shape_of(self._quotient_bounds(d))

    def _quotient_bounds(self, divisor: int) -> Bounds:
        return quotient_bounds(self.numerator_bounds, divisor, self.rounding)

    def _remainder_bounds(self, divisor: int, numerators: Bounds) -> Bounds:
        if self._by_ratio:  # the remainder has no port, so loose bounds will do
            return -abs(divisor), abs(divisor)
        return remainder_bounds(numerators, self.gain, divisor, self.rounding)

    def _check_word_ops(self) -> None:
        widths = {self.dividend_width, self.divisor_width, self.quotient_width}
        if self.by or self.numerator:
            raise UsageError("--word-ops cannot be used with --by or --numerator")
        if self.fraction_bits or self.quotient_format:
            raise UsageError("--word-ops cannot be used with a format or with --fraction-bits")
        if len(widths) > 1 or self.dividend_width % 2:
            raise UsageError("--word-ops needs one even --width for the operands and the quotient")

    def _check_digits(self) -> None:
        if self.fraction_bits or self.quotient_format:
            raise UsageError("--digits needs an integer: drop the formats and --fraction-bits")
        if self.signedness != "unsigned":
            raise UsageError("digits have no sign: drop --signedness, and convert the magnitude")
        if self.rounding not in ("trunc", "floor", "euclid"):
            raise UsageError("--digits needs a quotient that is rounded down: drop --rounding")
        if self.outputs == "quotient":
            raise UsageError("--outputs quotient would remove the digits: drop it or --digits")
        if self.narrow:
            raise UsageError("--digits needs the full quotient: drop --quotient-width and --long")

    def _check_scaled_widths(self) -> None:
        bits = self.divisor_width + self.divisor_shift
        if self.numerator:
            bits = max(bits, self.numerator_width)
        if bits > MAX_WIDTH:
            raise UsageError(
                f"after scaling, an operand would have {bits} bits, but the limit is {MAX_WIDTH}: "
                "give fewer fraction bits"
            )
