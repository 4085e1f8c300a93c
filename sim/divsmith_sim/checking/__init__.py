"""The testbench, turned on a divider that someone else wrote.

`discover` makes a `Setup` for each operation. It guesses, and is never the judge:

    module, arrays, declarations    compile the files
    names, wiring                   what the names and the user say
    drives, watching, search        try the inputs until the outputs divide
    arithmetic, markers, flags      tell from those records what each output is
    operations, demands             find the other operations, and hold them to the names
    probing, advice, survey         choose the protocol, or ask the user

`check` then judges the setups: `examination` runs the test through `rig` and `handshakes`, and
`shrinking` and `diagnosis` explain a failure.
"""

from .checker import check
from .discovery import Unit, discover
from .report import CheckReport, OperationReport
from .setup import Setup

__all__ = ["CheckReport", "OperationReport", "Setup", "Unit", "check", "discover"]
