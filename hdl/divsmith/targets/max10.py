"""Intel MAX 10 and Cyclone IV, at speed grade 8. A logic element (LE) has a LUT and a flip-flop."""

from .target import Delays, Target
from .timing import PathDelays, PathTiming

# `synth_intel` knows this family's multipliers and RAM, but not its carry chain, nor the
# synchronous clear of its flip-flops. Cyclone V's cells stand in for those: one adder cell for
# each LE in arithmetic mode.
_SCRIPT = """\
synth_intel -family max10 -run :map_bram
read_verilog -lib +/intel_alm/common/alm_sim.v +/intel_alm/common/dff_sim.v
alumacc
techmap -map +/intel_alm/common/arith_alm_map.v
synth_intel -family max10 -run map_bram:map_ffs
dfflegalize -cell $_DFFE_PN0P_ 0 -cell $_SDFFCE_PP0P_ 0
techmap -map +/intel_alm/common/dff_map.v
abc -lut 4
clean
blackbox =A:whitebox"""

TARGET = Target(
    name="max10",
    lut_inputs=4,
    fitted=Delays(
        lut=1.42, carry=0.0789, chain=1.11, word=0.367, register=0.576, cut=0.657, reach=0.469
    ),
    margin=1.18,
    dsp=(18, 18),
    dsp_delay=7.0,
    ram_delay=3.5,
    adder_bit=1.1,
    trial_bit=2,
    script=_SCRIPT,
    unit="LE",
    carry_takes_cell=True,
    kinds={
        "luts": r"\$lut",
        "carries": "MISTRAL_ALUT_ARITH",
        "flip_flops": "MISTRAL_FF",
        "dsps": "fiftyfivenm_mac_mult",
        "block_rams": "altsyncram",
    },
    clock_pins="CLK|clock[01]",
    area_note="Yosys cannot map the carry chain of max10: each adder bit is counted as one LE",
    path_timing=PathTiming(
        chip="MAX 10 or Cyclone IV, speed grade 8",
        delays=PathDelays(register=0.703, lut=0.868, chain=1.31, carry=0.0761, fanout=0.0404),
        register={"type": "MISTRAL_FF", "parameters": {}, "pins": ("CLK", "DATAIN", "Q")},
    ),
)
