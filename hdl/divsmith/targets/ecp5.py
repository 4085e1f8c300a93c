"""Lattice ECP5."""

from .target import DeepPipeline, Delays, Target
from .timing import Device

TARGET = Target(
    name="ecp5",
    lut_inputs=4,
    fitted=Delays(
        lut=1.14, carry=0.0423, chain=1.83, word=0.2, register=0.644, cut=0.405, reach=0.588
    ),
    margin=1.07,
    deep_pipeline=DeepPipeline(logic=3.14, mhz=255, mhz_with_enable=150),
    dsp=(18, 18),
    dsp_delay=6.8,
    ram_delay=5.4,
    adder_bit=1.25,
    trial_bit=2,
    script="synth_ecp5",
    unit="TRELLIS_COMB",
    kinds={
        "luts": "LUT4|TRELLIS_DPR16X4",
        "carries": "CCU2C",
        "flip_flops": "TRELLIS_FF",
        "dsps": "MULT18X18D",
        "block_rams": "P?DPW?16KD",
    },
    clock_pins="CLK[ABRW0-3]?|WCK",
    device=Device(
        "ECP5 25k CABGA381, speed 6",
        "nextpnr-ecp5",
        ("--25k", "--package", "CABGA381", "--speed", "6"),
        {
            "type": "TRELLIS_FF",
            "parameters": {"CEMUX": "1 ", "GSR": "DISABLED"},
            "pins": ("CLK", "DI", "Q"),
        },
        {"flip_flops": 0.5, "luts": 0.3, "carries": 0.07},
    ),
)
