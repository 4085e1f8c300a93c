"""The values that the options of a `Division` can take."""

from fractions import Fraction
from typing import Any

from .errors import UsageError, flag, shown
from .formats import parse_real

SIGNEDNESSES = ("unsigned", "signed", "mixed", "runtime")
NEAREST = ("nearest", "nearest-away", "nearest-up")
ROUNDINGS = ("trunc", "floor", "euclid", "ceil", *NEAREST)
OUTPUTS = ("both", "quotient", "remainder")
ON_ZERO = ("ones", "saturate", "zero", "mips", "dividend")
ON_ZERO_REMAINDER = ("dividend", "ones", "zero")
ON_OVERFLOW = ("saturate", "zero")
MAX_WIDTH = 8192
MAX_BASE = 256
MAX_DIGITS = 256
PRESETS: dict[str, dict[str, Any]] = {
    "rv32": {"width": 32, "signedness": "runtime"},
    "rv64": {"width": 64, "signedness": "runtime", "word_ops": True},
    "arm": {"width": 32, "signedness": "runtime", "on_zero": "zero"},
    "mips": {"width": 32, "signedness": "runtime", "on_zero": "mips"},
}


def require_constant(option: str, value: object) -> int | Fraction | None:
    """Check the value of `by` or `numerator`, and return it as an exact number."""
    if value is None:
        return None
    if isinstance(value, float):
        raise UsageError(
            f"{flag(option)} must be exact, and a float is not: give '{value}' as text"
        )
    number = parse_real(value)
    if not number:
        raise UsageError(
            f"{flag(option)} must be a number other than 0, such as 10, 1.36 or 355/113, "
            f"not {shown(value)}"
        )
    bits = max(number.numerator.bit_length(), number.denominator.bit_length())
    if bits > MAX_WIDTH:
        raise UsageError(f"{flag(option)} may have {MAX_WIDTH} bits at most, not {bits}")
    return number
