"""Floors on the routed clock frequency. They hold for the tools in constraints.txt.

The frequencies come from nextpnr's timing model, so they do not depend on the machine. But any edit
to the netlist, even a new name, gives another placement. The margin allows for that.
"""

import pytest
from bench.tools import design

from divsmith_synth import synthesize

MARGIN = 0.05
ROUTED_TARGETS = ("ice40", "ecp5")

# The options, the number of placement seeds, and the median MHz that `divsmith synth --no-flags`
# measured with them. SRT needs more seeds, because its single seeds differ by over 15%.
DESIGNS = {
    "iterative": ("--algorithm restoring", 3, {"ice40": 114.1, "ecp5": 199.9}),
    "srt": ("--algorithm srt --bits-per-cycle 2", 9, {"ice40": 102.3, "ecp5": 134.0}),
    "pipeline": (
        "--width 12 --form pipelined --no-backpressure",
        3,
        {"ice40": 202.1, "ecp5": 235.9},
    ),
}


@pytest.mark.slow(ci_share=1)
@pytest.mark.parametrize("target", ROUTED_TARGETS)
@pytest.mark.parametrize(("options", "seeds", "measured_mhz"), DESIGNS.values(), ids=DESIGNS)
def test_the_routed_clock(options, seeds, measured_mhz, target):
    result = synthesize(design(f"{options} --no-flags --target {target}"), seeds=seeds)
    assert result.fmax_mhz >= (1 - MARGIN) * measured_mhz[target], result.seed_mhz
