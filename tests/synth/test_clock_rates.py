"""Floors on the routed clock frequency. They hold for the tools in constraints.txt.

The frequencies come from nextpnr's timing model, so they do not depend on the machine. But any edit
to the netlist, even a new name, gives another placement. The margin allows for that.
"""

import pytest
from bench.tools import design

from divsmith.targets import FAMILIES
from divsmith_synth import synthesize

MARGIN = 0.05
ROUTED_TARGETS = [name for name, family in FAMILIES.items() if family.device]

# The median of three placement seeds, as `divsmith synth --no-flags` measured it.
MEASURED_MHZ = {
    "--algorithm restoring": {"ice40": 114.1, "ecp5": 199.9},
    "--algorithm srt --bits-per-cycle 2": {"ice40": 104.0, "ecp5": 131.7},
    "--width 12 --form pipelined --no-backpressure": {"ice40": 202.1, "ecp5": 235.9},
}


@pytest.mark.slow(ci_share=1)
@pytest.mark.parametrize("target", ROUTED_TARGETS)
@pytest.mark.parametrize("options", MEASURED_MHZ)
def test_the_routed_clock(options, target):
    result = synthesize(design(f"{options} --no-flags --target {target}"), seeds=3)
    assert result.fmax_mhz >= (1 - MARGIN) * MEASURED_MHZ[options][target], result.seed_mhz
