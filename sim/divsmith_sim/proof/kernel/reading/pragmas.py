"""Recognizes the comments that switch synthesis off and on, in Verilog and in VHDL."""

import re

_VENDORS = "synthesis|synopsys|pragma|cadence|ambit|exemplar|altera|xilinx|lattice"
# A pragma starts its comment, so prose such as "with retiming in synthesis off" is none.
_SWITCH = re.compile(
    rf"""(?ix) (?://|/\*|--) [-/*\s]*
    (?: (?:\w+\s+)? (?:translate|synthesis)_ | (?:(?:{_VENDORS})\s+)? (?:translate|synthesis)\s+
      | rtl_synthesis[_\s]+ )
    (off|on) \b"""
)


def translate_switches(comments: str) -> list[bool]:
    """For each `translate_off` or `translate_on` in these comments, whether it switches on."""
    return [switch.lower() == "on" for switch in _SWITCH.findall(comments)]
