"""The description of a divider under test (DUT): its ports, its protocol and its arithmetic.

A description is plain data. It is made from a `Design` or by inference, and `simulate`, `check` and
`prove` do not ask which. A proof rests on this package, so it imports no simulator and no guess.
"""

from .arithmetic import CHECK_LEVELS, Arithmetic
from .assumptions import assumptions
from .description import Dut, Operation
from .generated import describe
from .protocol import HANDSHAKES, HOLDS, Guarantees, Protocol, Rules
from .wiring import Pin, Wiring

__all__ = [
    "CHECK_LEVELS",
    "HANDSHAKES",
    "HOLDS",
    "Arithmetic",
    "Dut",
    "Guarantees",
    "Operation",
    "Pin",
    "Protocol",
    "Rules",
    "Wiring",
    "assumptions",
    "describe",
]
