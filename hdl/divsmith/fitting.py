"""The values of the options that fit a divider into a project."""

import re

from .errors import UsageError

RESETS = ("sync", "async")
LEVELS = ("high", "low")
SUFFIXES = {"verilog": ".v", "vhdl": ".vhd"}
LANGUAGES = tuple(SUFFIXES)
LANGUAGE_OF_SUFFIX = {".v": "verilog", ".sv": "verilog", ".vhd": "vhdl", ".vhdl": "vhdl"}

_UNITS = ("fs", "ps", "ns", "us", "ms", "s")
_TIME = rf" *1(0?0?) *({'|'.join(_UNITS)}) *"


def require_timescale(text: object) -> str:
    """The argument of Verilog's directive, without spaces."""
    if not (found := isinstance(text, str) and re.fullmatch(f"{_TIME}/{_TIME}", text)):
        raise UsageError(
            f"--timescale must be like 1ns/1ps, with 1, 10 or 100 of {', '.join(_UNITS)} "
            f"on each side, not {text!r}"
        )
    unit, precision = ((_UNITS.index(found[n + 1]), len(found[n])) for n in (1, 3))
    if precision > unit:
        raise UsageError(f"--timescale {text} has a precision coarser than its unit: swap the two")
    return found[0].replace(" ", "")
