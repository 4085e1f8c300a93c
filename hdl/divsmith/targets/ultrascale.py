"""AMD UltraScale+ at speed grade -1. The older UltraScale has the same cells, but is slower."""

from dataclasses import replace

from . import xilinx7
from .target import Delays
from .timing import PathDelays, PathTiming

# The LUTs and flip-flops are those of the 7 series. Yosys builds each CARRY8 from two CARRY4.
TARGET = replace(
    xilinx7.TARGET,
    name="ultrascale",
    fitted=Delays(
        lut=0.515,
        carry=0.00714,
        chain=0.887,
        word=0.136,
        register=0.364,
        line=0.313,
        cut=0.25,
        reach=0.191,
    ),
    margin=1.04,
    dsp=(26, 17),
    dsp_delay=3.0,
    ram_delay=1.4,
    script="synth_xilinx -family xcup -flatten -noiopad -noclkbuf",
    cell_timing=None,
    path_timing=PathTiming(
        chip="UltraScale+, speed grade -1",
        delays=PathDelays(register=0.415, lut=0.344, chain=0.767, carry=0.00664, fanout=0.0395),
        register={"type": "FDRE", "parameters": {}, "pins": ("C", "D", "Q")},
        carry_cell_bits=4,
        own_lut_pin="S",
    ),
)
