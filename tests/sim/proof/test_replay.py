"""A fault that needs a rare sequence is found from power-up, and a simulator must repeat it."""

import pytest

from divsmith_sim import prove_files

# Two rare values in a row on the dividend port set `armed`.
DIVIDER = """
module locked (input clk, rst, start, input [15:0] a, input [3:0] b, output reg done,
               output reg [15:0] q, output reg [3:0] r);
  reg [3:0] d;
  reg [4:0] left;
  reg primed, armed, never_set;
  wire [4:0] shifted = {r, q[15]};
  wire fits = shifted >= d;
  wire [3:0] rest = shifted[3:0] - (fits ? d : 4'd0);
  always @(posedge clk) begin
    primed <= !rst && a == 16'h5a17;
    armed <= !rst && (armed || primed && a == 16'h3c81);
    never_set <= never_set;
    done <= !rst && left == 1;
    if (rst) left <= 0;
    else if (left != 0) {left, r, q} <= {left - 5'd1, rest, q[14:0], fits};
    else if (start) {left, r, q, d} <= {5'd16, 4'd0, a, b};
    FAULT
  end
endmodule
"""


def proof_with(fault, folder):
    (path := folder / "locked.v").write_text(DIVIDER.replace("FAULT", fault), encoding="utf-8")
    return prove_files(path, hold="none", vcd=folder / "fault.vcd")


@pytest.mark.slow(ci_share=1)
@pytest.mark.parametrize(
    ("fault", "kind"),
    [
        ("if (!rst && armed && left == 0) done <= 1;", "handshake"),
        ("if (armed && left == 1) q[9] <= 0;", "wrong"),
        ("if (armed && left == 1) q[9] <= 1'bx;", "unknown"),
    ],
)
def test_a_fault_after_a_rare_sequence_gets_a_waveform(fault, kind, tmp_path):
    proof = proof_with(fault, tmp_path)
    assert (proof.verdict, proof.failure.kind) == ("refuted", kind), proof
    assert f"{0x5A17:b}" in proof.vcd.read_text() and f"{0x3C81:b}" in proof.vcd.read_text()
    if kind == "wrong":
        operands = proof.failure.operands
        quotient = operands["dividend"] // operands["divisor"]
        assert proof.failure.wanted["quotient"] == quotient
        assert proof.failure.got["quotient"] == quotient - (1 << 9)


@pytest.mark.slow
def test_an_x_that_the_simulator_hides_is_named_but_not_refuted(tmp_path):
    proof = proof_with("if (never_set && left == 1) q[9] <= 0;", tmp_path)
    assert proof.verdict == "not proved" and not (tmp_path / "fault.vcd").exists()
    assert "The likelier cause is the divider" in proof.reason
