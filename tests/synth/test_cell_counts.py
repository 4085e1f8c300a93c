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
    "--no-flags --form pipelined --no-backpressure": 2554,
    "--no-flags --form combinational": 695,
    "--no-flags --bits-per-cycle 2": 145,
    "--no-flags --signedness runtime --target xilinx7": 124,
    "--by 10": 95,
    "--width 16 --by 1.36": 105,
    "--format Q16.16 --on-overflow saturate": 293,
    "--format Q16.16 --numerator 1": 197,
    "--preset rv64": 392,
}


@pytest.mark.parametrize(("options", "ceiling"), CEILINGS.items())
def test_cells(options, ceiling):
    result = synthesize(design(options), seeds=0)
    assert 0 < result.cells <= ceiling
    assert "noabc" not in result.script
