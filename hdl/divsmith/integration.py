"""The legal values of the integration options: reset, language and timescale."""

import re

from .errors import UsageError

RESETS = ("sync", "async")
LEVELS = ("high", "low")
SUFFIXES = {"verilog": ".v", "vhdl": ".vhd"}
LANGUAGES = tuple(SUFFIXES)
LANGUAGE_OF_SUFFIX = {".v": "verilog", ".sv": "verilog", ".vhd": "vhdl", ".vhdl": "vhdl"}

_UNITS = ("fs", "ps", "ns", "us", "ms", "s")
_TIME = re.compile(rf" *(1|10|100) *({'|'.join(_UNITS)}) *")


def require_timescale(text: object) -> str:
    """The argument of Verilog's `timescale directive, checked and without spaces."""
    unit_text, _, precision_text = str(text).partition("/")
    unit, precision = _femtoseconds(unit_text), _femtoseconds(precision_text)
    if not isinstance(text, str) or unit is None or precision is None:
        raise UsageError(
            f"--timescale must be like 1ns/1ps, with 1, 10 or 100 of {', '.join(_UNITS)} "
            f"on each side, not {text!r}"
        )
    if precision > unit:
        raise UsageError(f"--timescale {text} has a precision coarser than its unit: swap the two")
    return text.replace(" ", "")


def _femtoseconds(text: str) -> int | None:
    found = _TIME.fullmatch(text)
    if found is None:
        return None
    return int(found[1]) * int(1000 ** _UNITS.index(found[2]))
