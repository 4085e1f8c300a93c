"""The strictest protocol is tried first, and a verdict lists each rule that had to be relaxed."""

from pathlib import Path

import pytest

from divsmith import Design, to_verilog
from divsmith_sim import check, prove_files
from divsmith_sim.dut.protocol import RULES
from support.mutants import edited

CASES = Path(__file__).with_name("cases")
slow = pytest.mark.slow


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def relaxed(assumptions):
    return [name for name, rule in RULES.items() if rule.assumption in " ".join(assumptions)]


def changed(case, pattern, replacement):
    Path("changed.v").write_text(edited((CASES / case).read_text(), pattern, replacement))
    return "changed.v"


@pytest.mark.parametrize(
    ("case", "rule"),
    [
        ("pulse_start_lost_in_done", "start_with_done"),
        pytest.param("pulse_start_in_first_idle_cycle", "start_when_ready", marks=slow),
        pytest.param("pulse_start_in_reset", "start_in_reset", marks=slow),
        pytest.param("streamflush_offer_in_flush", "start_in_flush", marks=slow),
    ],
)
def test_only_the_broken_rule_is_relaxed(case, rule):
    proof = prove_files(CASES / "handshake" / f"{case}.v")
    assert proof.proved and relaxed(proof.assumptions) == [rule], proof
    assert "it fails on this sequence: " in str(proof)


@slow
@pytest.mark.parametrize(
    "case",
    [
        "handshake/level_done_rises_when_idle.v",
        "handshake/level_result_survives_reset.v",
        "handshake/pipeline_waits_for_ready.v",
        "wrong/ours_x_in_reset.v",
        "wrong/ours_with_debug_port.v",
    ],
)
def test_a_rare_fault_is_not_proved(case):
    assert not prove_files(CASES / case).proved


@slow
def test_check_lists_the_same_rules():
    report = check(CASES / "handshake" / "pulse_start_in_reset.v", count=9)
    assert report.passed and relaxed(report.to_json()["assumptions"]) == ["start_in_reset"]


VARIANTS = {
    "right/answer_in_start_cycle.v": (r"ack = vld", "ack = vld && {a, b} != 16'hbe0d"),
    "right/ready_only_while_asked.v": (
        "dividend == 0;",
        "(dividend == 0 || {dividend, divisor} == 16'hbe0d);",
    ),
    "right/valid_for_each_operand.v": (
        r"if \(dividend_valid && !ha\) begin",
        "if (dividend_valid && hb && !ha && {dividend, b} == 16'hbe0d) {ha, a} <= 9'h100;\n"
        r"else \g<0>",
    ),
    "ask/result_a_cycle_after_done.v": ("!rst && valid;", "!rst && valid && {lo, hi} != 16'h0e08;"),
}


@slow
@pytest.mark.parametrize("case", VARIANTS)
def test_each_variant_of_a_handshake_is_proved_unless_it_has_a_rare_fault(case):
    proof = prove_files(CASES / case)
    assert proof.proved, proof
    assert not prove_files(changed(case, *VARIANTS[case])).proved


@slow
def test_a_divider_that_samples_the_divisor_with_the_dividend_fails():
    file = changed(
        "right/valid_for_each_operand.v", "a <= dividend; end", "a <= dividend; b <= divisor; end"
    )
    assert not check(file, count=50).passed


UNIT = """
module unit (input clk, rst, start, is_rem, input [5:0] a, b,
             output busy, output reg done, output [5:0] y);
  reg [5:0] d, q, r;
  reg [2:0] left;
  reg gives_rem, was_rare;
  wire [6:0] shifted = {r, q[5]};
  assign busy = left != 0, y = gives_rem ? r : q;
  always @(posedge clk) begin
    done <= !rst && left == 1;
    if (rst) {left, was_rare, gives_rem} <= 0;
    else if (busy) begin
      left <= left - 3'd1;
      {r, q} <= {shifted >= d ? shifted[5:0] - d : shifted[5:0], q[4:0], shifted >= d};
    end else if (start) begin
      {left, r, q, d, was_rare} <= {3'd6, 6'd0, a, b, RARE};
      if (!was_rare) gives_rem <= is_rem;
    end
  end
endmodule
"""
NOT_MIXED = "between resets, only one of its operations is used"


@slow
@pytest.mark.parametrize("rare", ["1'b0", "{a, b, r} == 18'o53_07_04"], ids=["right", "wrong"])
def test_mixed_operations_are_proved_only_if_they_are_right(rare):
    Path("unit.v").write_text(UNIT.replace("RARE", rare))
    proof = prove_files("unit.v")
    assert (proof.proved and NOT_MIXED not in proof.assumptions) == (rare == "1'b0"), proof
    assert "only these settings are used: is_rem=0; is_rem=1" in proof.assumptions or proof.failure


def test_a_generated_file_keeps_its_claims_when_ports_are_added():
    text = to_verilog(Design.from_options(width=4))
    text = edited(
        text, r"(?=  input  wire clk,)", "  input wire test_mode,\n  output wire debug,\n"
    )
    Path("more.v").write_text(edited(text, "endmodule", "  assign debug = test_mode;\nendmodule"))
    proof = prove_files("more.v")
    assert "for all inputs, with 1 unchecked output, in " in str(proof) and not proof.found, proof
    Path("more.v").write_text(
        Path("more.v").read_text().replace("if (rst)", "if (rst && !test_mode)")
    )
    assert not prove_files("more.v").proved


@slow
def test_the_last_line_counts_excluded_operands():
    file = Path(__file__).parents[2] / "examples" / "my_divider.v"
    lines = [
        str(prove_files(file, parameters={"WIDTH": 4}, zero_divisor=level)).splitlines()[-1]
        for level in ("skip", "exact")
    ]
    assert "with 1 excluded case (zero divisor)" in lines[0] and "all inputs" not in lines[0]
    assert "for all inputs" in lines[1]


@pytest.mark.slow(ci_share=1)
@pytest.mark.parametrize("fault", ["0", "a == 8'd201 && b == 4'd11"])
def test_a_latency_of_zero_beside_an_unused_clock(fault, tmp_path):
    (path := tmp_path / "dut.v").write_text(f"""
        module dut (input clk, clken, aclr, input [7:0] a, input [3:0] b, output [7:0] quotient);
          assign quotient = a / b ^ ({fault});
        endmodule""")
    proof = prove_files(path, vcd=tmp_path / "fault.vcd")
    assert proof.verdict == ("proved" if fault == "0" else "refuted"), proof
