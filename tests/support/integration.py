"""Edits to generated Verilog that each break one rule of the reset or the clock enable."""

import re

from .designs import design_of
from .verilog import driving

ENABLED = design_of(width=4, clock_enable=True, flush=True)
AXIS = design_of(width=3, interface="axis", clock_enable=True, reset="async")


def replacing(pattern, replacement):
    def edit(text):
        edited = re.sub(pattern, replacement, text)
        assert edited != text
        return edited

    return edit


FAULTS = {
    "control runs on": (ENABLED, replacing(r"else if \(ce\)", "else")),
    "data runs on": (ENABLED, replacing(r"(?<!else )if \(ce\)", "if (1)")),
    "flush needs no enable": (ENABLED, replacing(r"if \(ce\)", "if (ce | flush)")),
    "reset needs the enable": (ENABLED, replacing(r"if \(rst\)", "if (rst & ce)")),
    "valid follows the enable": (ENABLED, lambda text: driving(text, "out_valid", "old & ce")),
    "reset waits for the clock": (AXIS, replacing(" or negedge aresetn", "")),
    "ready in reset": (AXIS, replacing("& aresetn;", ";")),
}
