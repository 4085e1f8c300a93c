"""AMD 7 series, timed without wires. It keeps its released latencies: `artix7` includes wires."""

from .target import Delays, Target
from .timing import CellTiming

TARGET = Target(
    name="xilinx7",
    lut_inputs=6,
    fitted=Delays(
        lut=0.321,
        carry=0.0288,
        chain=0.424,
        word=0.00677,
        register=0.684,
        line=1.15,
        cut=0.0802,
        reach=0.147,
    ),
    margin=1.05,
    dsp=(24, 17),
    dsp_delay=3.4,
    ram_delay=2.2,
    adder_bit=0.7,
    trial_bit=0.9,
    script="synth_xilinx -family xc7 -flatten -noiopad -noclkbuf",
    unit="LUT6",
    flip_flops_per_cell=2,
    kinds={
        "luts": r"LUT\d|INV|SRL.*|RAM\d.*",
        "carries": "CARRY4",
        "flip_flops": "FD.*|LD.*",
        "dsps": "DSP48.*",
        "block_rams": "RAMB.*",
    },
    clock_pins="C|W?CLK|CLK[AB]..CLK",
    cell_timing=CellTiming(
        "+/xilinx/cells_sim.v",
        {"type": "FDRE", "parameters": {}, "pins": ("C", "D", "Q")},
    ),
)
