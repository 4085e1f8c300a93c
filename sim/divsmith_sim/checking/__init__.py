"""The testbench, turned on a divider that someone else wrote."""

from .checker import check
from .discovery import Unit, discover
from .module import Verilog
from .promise import DEPTHS, Promise
from .report import CheckReport
from .script import Step
from .setup import HANDSHAKES, HOLDS, LEVELS, Pin, Protocol, Setup, Wiring

__all__ = [
    "DEPTHS",
    "HANDSHAKES",
    "HOLDS",
    "LEVELS",
    "CheckReport",
    "Pin",
    "Promise",
    "Protocol",
    "Setup",
    "Step",
    "Unit",
    "Verilog",
    "Wiring",
    "check",
    "discover",
]
