"""Intel Cyclone V at speed grade 7. An ALM has two ALUTs, two adder bits and four flip-flops."""

from .target import Delays, Target
from .timing import PathDelays, PathTiming

TARGET = Target(
    name="cyclone5",
    lut_inputs=6,
    fitted=Delays(
        lut=0.666,
        carry=0.0358,
        chain=2.39,
        word=0.325,
        register=1.83,
        line=0.0601,
        cut=0.509,
        reach=0.462,
    ),
    margin=1.05,
    dsp=(27, 27),
    dsp_delay=7.0,
    ram_delay=2.5,
    adder_bit=1.1,
    trial_bit=2,
    script="synth_intel_alm -family cyclonev -noiopad -noclkbuf",
    unit="ALUT",
    carry_takes_cell=True,
    flip_flops_per_cell=2,
    kinds={
        "luts": r"MISTRAL_(ALUT\d|NOT|MLAB)",
        "carries": "MISTRAL_ALUT_ARITH",
        "flip_flops": "MISTRAL_FF",
        "dsps": "MISTRAL_MUL.*",
        "block_rams": "MISTRAL_M10K",
    },
    clock_pins="CLK1?",
    path_timing=PathTiming(
        chip="Cyclone V, speed grade 7",
        delays=PathDelays(register=1.87, lut=0.66, chain=2.07, carry=0.0317, fanout=0.0703),
        register={"type": "MISTRAL_FF", "parameters": {}, "pins": ("CLK", "DATAIN", "Q")},
    ),
)
