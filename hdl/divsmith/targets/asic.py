"""Standard cells, from any Liberty file. `divsmith_synth.asic` measures this target."""

from .target import Target

# Yosys's default script gives ripple-carry adders and no buffers, and less than half of this clock.
# The flow writes the three files that this script reads.
_SCRIPT = """\
read_liberty -lib -nooverwrite cells.lib
synth -flatten -noabc -extra-map +/choices/sklansky.v
dfflibmap -liberty cells.lib
abc -liberty cells.lib -constr abc.constr -script map.abc
opt_clean"""

TARGET = Target(
    name="asic",
    standard_cells=True,
    # There are no LUTs. These figures only choose between circuits that give the same results.
    lut_inputs=4,
    adder_bit=2.8,
    trial_bit=2,
    script=_SCRIPT,
    unit="NAND2 equivalents",
    # The library says which cells are flip-flops, and which pins are clocks.
    kinds={},
    clock_pins="",
)
