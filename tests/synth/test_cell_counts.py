"""Guards the area of the usual designs. The ceilings hold for the tools in constraints.txt."""

import pytest
from bench.tools import design

from divsmith_synth import synthesize

CEILINGS = {
    "--no-flags": 112,
    "--no-flags --target ecp5": 110,
    "--no-flags --algorithm nonrestoring": 146,
    "--no-flags --algorithm nonrestoring --target ecp5": 113,
    "--no-flags --signedness runtime": 174,
    "--no-flags --algorithm parallel --bits-per-cycle 2": 362,
    "--no-flags --bits-per-cycle 2": 145,
    "--by 10": 95,
    "--width 16 --by 1.36": 105,
    "--format Q16.16 --on-overflow saturate": 293,
    "--format Q16.16 --numerator 1": 197,
}
SLOW_TO_MAP = {
    "--no-flags --form pipelined --no-backpressure": 2554,
    "--no-flags --form combinational": 695,
    "--no-flags --signedness runtime --target xilinx7": 124,
    "--preset rv64": 392,
    "--no-flags --algorithm srt --bits-per-cycle 2": 1088,
    "--no-flags --algorithm srt --bits-per-cycle 2 --target ecp5": 1091,
    "--no-flags --algorithm parallel --bits-per-cycle 4": 1616,
}


ROWS = [
    *CEILINGS.items(),
    *(pytest.param(*row, marks=pytest.mark.slow) for row in SLOW_TO_MAP.items()),
]


@pytest.mark.parametrize(("options", "ceiling"), ROWS)
def test_cells(options, ceiling):
    result = synthesize(design(options), seeds=0)
    assert 0 < result.cells <= ceiling
    assert "noabc" not in result.script
