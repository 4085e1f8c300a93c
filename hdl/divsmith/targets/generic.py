"""No particular FPGA: four-input LUTs and flip-flops, with no carry chain, DSP or RAM."""

from .target import Target

TARGET = Target(
    name="generic",
    lut_inputs=4,
    adder_bit=2.8,
    trial_bit=2,
    script="synth -flatten -lut 4",
    unit="LUT4",
    kinds={"luts": r"\$lut", "flip_flops": r"\$_.*(DFF|LATCH).*"},
    clock_pins="C",
)
