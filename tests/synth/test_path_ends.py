"""The critical path of a user's module is named by the user's signals."""

import re

import pytest

from divsmith_synth import Verilog, synthesize

# Yosys moves `held` into the DSP block, so the start of the path has no name.
SCALER = """
module scaler (input clk, input [11:0] data, output reg [3:0] digit);
  reg [11:0] held;
  always @(posedge clk) held <= data;
  always @(posedge clk) digit <= (held * 250000 >> 20) % 10;
endmodule
"""


@pytest.mark.slow
def test_an_end_with_no_name_takes_that_of_the_nearest_signal():
    start, end = synthesize(Verilog.from_text(SCALER, target="xilinx7")).critical_path
    assert re.fullmatch(r"after data\[\d+\]", start)
    assert end.startswith("digit[")
