"""Guards the figures of dividers by a constant, for the tools in constraints.txt."""

import pytest
from bench.sections.constants import PUBLISHED_LUT6
from bench.tools import design

from divsmith_synth import synthesize


@pytest.mark.slow
@pytest.mark.parametrize("by", [3, *(pytest.param(by, marks=pytest.mark.slow) for by in (5, 11))])
def test_six_input_luts(by):
    cells = synthesize(design(f"--by {by} --target xilinx7"), seeds=0).cells
    assert 0 < cells <= PUBLISHED_LUT6[by]


@pytest.mark.slow
def test_the_tree_is_fast():
    assert synthesize(design("--by 10 --algorithm tree")).fmax_mhz >= 65


@pytest.mark.slow
@pytest.mark.parametrize("target", ["ecp5", "xilinx7"])
def test_multiply_uses_dsp_blocks(target):
    assert synthesize(design(f"--by 10 --algorithm multiply --target {target}"), seeds=0).dsps
