"""AMD 7 series at speed grade -1: Artix-7, Spartan-7, and Zynq-7000 up to the 7020."""

from dataclasses import replace

from . import xilinx7
from .target import Delays
from .timing import PathDelays, PathTiming

# The logic cell, the DSP block and the RAM are those of `xilinx7`. Only the delays differ.
TARGET = replace(
    xilinx7.TARGET,
    name="artix7",
    fitted=Delays(
        lut=1.07,
        carry=0.0297,
        chain=1.54,
        word=0.201,
        register=1.2,
        line=0.579,
        cut=0.636,
        reach=0.394,
    ),
    margin=1.04,
    dsp_delay=5.0,
    ram_delay=2.5,
    # Registers stay outside the DSP blocks, where the estimate can see the paths that they end.
    script=f"scratchpad -set xilinx_dsp.multonly 1\n{xilinx7.TARGET.script}",
    cell_timing=None,
    path_timing=PathTiming(
        chip="Artix-7, speed grade -1",
        delays=PathDelays(register=1.33, lut=0.669, chain=1.22, carry=0.0299, fanout=0.0855),
        register={"type": "FDRE", "parameters": {}, "pins": ("C", "D", "Q")},
        carry_cell_bits=4,
        own_lut_pin="S",
    ),
)
