"""Measures the area and timing of a divider, or of any module, with Yosys and nextpnr."""

from .comparison import Comparison, compare
from .designs import combinations
from .gate_level import netlist_verilog
from .ice40 import build_bitstream
from .measure import synthesize
from .measurement import Failure, Measurement
from .scanning import Scan, scan
from .search import Constraints, Exploration, explore
from .sources import Verilog

__all__ = [
    "Comparison",
    "Constraints",
    "Exploration",
    "Failure",
    "Measurement",
    "Scan",
    "Verilog",
    "build_bitstream",
    "combinations",
    "compare",
    "explore",
    "netlist_verilog",
    "scan",
    "synthesize",
]
