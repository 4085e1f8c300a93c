"""Errors that a user can fix. The command line prints each on one line and exits with status 2."""

from collections.abc import Collection
from decimal import Decimal


class DivsmithError(Exception):
    """The base class. The message says what is wrong and how to fix it."""


class UsageError(DivsmithError, ValueError):
    """An option, a combination of options or an input file is wrong."""


class ToolError(DivsmithError, RuntimeError):
    """An external program is missing or has failed."""


def flag(option: str) -> str:
    """The command-line spelling of a keyword argument."""
    return "--" + option.replace("_", "-")


def require_integer(option: str, value: object, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or not least <= value <= most:
        raise UsageError(
            f"{flag(option)} must be a whole number from {least} to {most}, not {shown(value)}"
        )
    return value


def require_choice(option: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise UsageError(f"{flag(option)} must be one of {', '.join(choices)}, not {shown(value)}")
    return value


def require_boolean(option: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise UsageError(f"{option} must be true or false, not {shown(value)}")
    return value


def shown(value: object) -> str:
    """The value as text for a message. Python refuses to print a very long number in decimal."""
    if isinstance(value, int) and value.bit_length() > 256:
        return f"a number of {value.bit_length()} bits"
    return str(value) if isinstance(value, Decimal) else repr(value)
