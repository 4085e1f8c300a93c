"""examples/tiny_tapeout.v, with the divider that docs/asic.md generates for it."""

import re
import subprocess
from pathlib import Path

import pytest

from divsmith_synth import Verilog, netlist_verilog

ROOT = Path(__file__).parents[2]
PAIRS = [(200, 7), (255, 255), (5, 9), (77, 0), (255, 1)]
TESTBENCH = """
module testbench;
  reg clk = 0, rst_n = 0;
  reg [7:0] ui_in = 0, uio_in = 0;
  wire [7:0] uo_out, uio_out, uio_oe;
  tt_um_divider dut (.ena(1'b1), .*);
  always #1 clk = !clk;

  task divide(input [7:0] dividend, divisor);
    @(negedge clk) {ui_in, uio_in} = {divisor, 8'b001};
    @(negedge clk) {ui_in, uio_in} = {dividend, 8'b010};
    @(negedge clk) {ui_in, uio_in} = 0;
    repeat (12) @(negedge clk);
    $write("%0d %0d ", uio_out[3], uo_out);
    uio_in = 8'b100;
    @(negedge clk) $display("%0d", uo_out);
  endtask

  initial begin
    @(negedge clk) @(negedge clk) rst_n = 1;
    $display("%0d %0d", uio_out, uo_out);
    DIVISIONS
    $finish(0);
  end
endmodule
""".replace("DIVISIONS", " ".join(f"divide({n}, {d});" for n, d in PAIRS))


@pytest.mark.icarus
@pytest.mark.parametrize("as_gates", [False, pytest.param(True, marks=pytest.mark.asic)])
def test_the_pins_give_quotient_and_remainder(cli, tmp_path, monkeypatch, as_gates):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/asic.md").read_text().partition("## Tiny Tapeout")[2]
    assert cli(*re.search("divsmith (generate .*)", page)[1].split()).returncode == 0
    files = [ROOT / "examples/tiny_tapeout.v", "divider.v"]
    if as_gates:
        Path("gates.v").write_text(netlist_verilog(Verilog.read(files, target="asic")))
        files = ["gates.v"]
    Path("testbench.sv").write_text(TESTBENCH)
    subprocess.run(["iverilog", "-g2012", *files, "testbench.sv"], check=True)
    lines = subprocess.check_output(["vvp", "-n", "a.out"], text=True).splitlines()
    results = [f"1 {n // d} {n % d}" if d else f"1 255 {n}" for n, d in PAIRS]
    assert lines == ["0 0", *results]
