"""The testbench, turned on a divider that someone else wrote."""

from .checker import check
from .discovery import Replay, Unit, discover, replay
from .module import Verilog
from .promise import DEPTHS, Promise
from .report import CheckReport, OperationReport
from .script import Step
from .setup import HANDSHAKES, HOLDS, LEVELS, Pin, Protocol, Setup, Wiring

__all__ = [
    "DEPTHS",
    "HANDSHAKES",
    "HOLDS",
    "LEVELS",
    "CheckReport",
    "OperationReport",
    "Pin",
    "Promise",
    "Protocol",
    "Replay",
    "Setup",
    "Step",
    "Unit",
    "Verilog",
    "Wiring",
    "check",
    "discover",
    "replay",
]
