"""`check` and `prove` drive a clock enable, as `simulate` does."""

import re
from pathlib import Path

import pytest

from divsmith import Design, to_verilog
from divsmith_sim import prove_files
from support.mutants import edited
from support.strangers import checked

DIVIDER = """
module gated (input clk, rst, {port}, start, input [5:0] a, b,
              output reg done, output reg [5:0] q, r);
  reg [5:0] d;
  reg [2:0] left;
  wire [6:0] shifted = {{r, q[5]}};
  always @(posedge clk) begin
    if ({done_enable}) done <= {port} && !rst && left == 1;
    if ({port} && rst) left <= 0;
    else if (left != 0) begin
      if ({port}) {{left, r}} <= {{left - 3'd1, shifted >= d ? shifted[5:0] - d : shifted[5:0]}};
      if ({quotient_enable}) q <= {{q[4:0], shifted >= d}};
    end else if ({port} && start) {{left, r, q, d}} <= {{3'd6, 6'd0, a, b}};
  end
endmodule
"""


def gated(port="ce", **enables):
    parts = {"port": port, "done_enable": port, "quotient_enable": port} | enables
    Path("gated.v").write_text(DIVIDER.format(**parts))
    return "gated.v"


def test_a_right_enable_is_driven_and_proved():
    report = checked(gated())
    assert report.passed and report.ports["ce"] == "ce" and not report.tied, report
    proof = prove_files("gated.v")
    assert proof.proved, proof
    assert "the clock enable is high during a reset" in " ".join(proof.assumptions)


def test_a_register_that_ignores_the_enable_fails():
    report = checked(gated(quotient_enable="1"))
    assert report.failure.kind == "wrong"
    assert "it passes a short test with --tie ce=1" in report.notes


@pytest.mark.slow
def test_a_register_that_ignores_the_enable_once_is_not_proved():
    assert not prove_files(gated(quotient_enable="ce || {d, q, r} == 18'o17_15_02")).proved


@pytest.mark.slow
def test_an_enable_with_another_name_needs_its_role():
    assert checked(gated("advance", quotient_enable="1"), ties={"advance": 1}).passed
    assert not checked("gated.v", ports={"ce": "advance"}).passed


def test_a_done_pulse_that_ignores_the_enable_is_told():
    report = checked(gated(done_enable="1"))
    assert report.passed and report.tied == ("ce",)
    assert "--port ce=ce" in " ".join(report.notes)


def test_a_generated_file_whose_enable_was_removed_fails():
    text = to_verilog(Design.from_options(width=4, clock_enable=True))
    head, body = text.split("\n);", 1)
    Path("right.v").write_text(text)
    Path("wrong.v").write_text(head + "\n);" + edited(re.sub("//.*", "", body), r"\bce\b", "1'b1"))
    assert checked("right.v").passed
    assert not checked("wrong.v").passed
