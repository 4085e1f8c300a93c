"""What synthesis makes of a pipeline's delay lines and negations."""

import pytest
from bench.tools import design

from divsmith import to_verilog
from divsmith_synth import Verilog, synthesize

TWO_DIVIDERS = """
module two (input clk, rst, valid, input [7:0] x, y, z, w, output [15:0] first, second);
  one a (clk, rst, valid, x, z, , first[7:0], first[15:8]);
  one b (clk, rst, valid, y, {divisor}, , second[7:0], second[15:8]);
endmodule
"""


@pytest.mark.slow
def test_pipelines_with_the_same_divisor_share_its_registers():
    pipeline = design("--width 8 --form pipelined --no-backpressure --no-flags")
    flip_flops = {}
    for divisor in "z", "w":
        text = to_verilog(pipeline, "one") + TWO_DIVIDERS.format(divisor=divisor)
        flip_flops[divisor] = synthesize(Verilog("two", {"two.v": text}), seeds=0).flip_flops
    assert flip_flops["w"] - flip_flops["z"] >= 8 * (pipeline.build().latency - 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "options", ["", "--target ecp5", "--flush --clock-enable --reset-all --reset async"]
)
def test_each_circular_buffer_becomes_a_block_ram(options):
    with_ram = design(f"--width 4 --stages 9 --tag-width 8 --delay-lines ram {options}")
    buffers = to_verilog(with_ram).count("ram_style")
    assert synthesize(with_ram, seeds=0).block_rams == buffers > 0


@pytest.mark.slow
def test_a_signed_pipeline_is_nearly_as_fast_as_an_unsigned_one():
    options = "--signedness signed --dividend-width 32 --divisor-width 8 --stages 36"
    result = synthesize(design(f"{options} --no-flags --no-backpressure"), seeds=1)
    assert result.cells <= 1950
    assert result.fmax_mhz >= 180
