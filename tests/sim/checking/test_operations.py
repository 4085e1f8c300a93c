"""A unit's operations are all tested in one run."""

from pathlib import Path

import pytest

from support.strangers import checked, sampled, stranger, verdict

UNIT = """
module unit (input clk, rst, start, input [7:0] a, b, {ports}, output reg done, output reg [7:0] y);
  wire signed [8:0] n = {{({signed}) & a[7], a}}, d = {{({signed}) & b[7], b}};
  wire signed [8:0] q = n / d, r = n % d;
  reg [15:0] last;
  always @(posedge clk) begin
    done <= start && !rst;
    if (start) {{y, last}} <= {{{result}, a, b}};
  end
endmodule
"""
FOUR = {(s, o) for s in ("signed", "unsigned") for o in ("quotient", "remainder")}


def unit(ports, signed, result):
    result = result.replace("Q", "q[7:0]").replace("R", "r[7:0]")
    Path("unit.v").write_text(UNIT.format(ports=ports, signed=signed, result=result))
    return "unit.v"


def kinds(report):
    return {(each.division.signedness, each.division.outputs) for each in report.operations}


def test_two_starts():
    body = "reg which; always @(posedge clk) if (start || other) which <= other;"
    names = "start=op_div other=op_rem quotient=result remainder="
    parts = {"go": "start || other", "quotient": "which ? high : low"}
    report = checked(stranger(names, "input other", body, **parts))
    found = [(each.name, each.division.outputs) for each in report.operations]
    assert (report.failure, found) == (None, [("op_div", "quotient"), ("op_rem", "remainder")])
    assert report.tied == ()


@pytest.mark.parametrize(
    "ports, signed, result, tied",
    sampled(
        ("input [1:0] op", "op[0]", "op[1] ? R : Q", ()),
        ("input [2:0] op", "!op[0]", "!op[2] ? a * b : op[1] ? R : Q", ("op",)),
        ("input vz, rest, input [4:0] dest", "vz", "rest ? R : Q", ("dest",)),
        ("input w, x, u, z", "w | x", "w | u ? Q : x | z ? R : 8'd0", ("w", "x", "u", "z")),
    ),
)
def test_inputs_that_choose(ports, signed, result, tied):
    report = checked(unit(ports, signed, result))
    assert (report.failure, kinds(report), report.tied) == (None, FOUR, tied)
    assert all(each.vectors > 100 for each in report.operations)


def test_a_fault_in_one_operation_names_it():
    report = checked(unit("input [1:0] op", "op[0]", "op[1] ? (a[7] & op[0] ? -R : R) : Q"))
    assert (report.passed, report.operation, report.to_json()["operation"]) == (
        False,
        "op=3",
        "op=3",
    )


def test_options_pick_operations_and_the_rest_are_counted():
    report = checked(unit("input s", "s", "Q"), signedness="signed")
    assert (report.failure, report.ties, report.left_out) == (None, {"s": 1}, ("s=0",))
    assert "1 operation" in verdict(report)


def test_a_result_that_is_remembered_from_another_operation_fails():
    result = "last === {a, b} && op && !was ? y : op ? R : Q"
    file = unit("input op", "1'b0", result)
    text = Path(file).read_text()
    Path(file).write_text(
        text.replace("  always", "  reg was; always @(posedge clk) if (start) was <= op;\n  always")
    )
    report = checked(file)
    assert [step["operation"] for step in report.steps] == ["op=0", "op=1"], report


@pytest.mark.parametrize(
    "result, passes", [("funct3[1] ? R : Q", True), ("Q", False), ("funct3[1] ? Q : R", False)]
)
def test_funct3_means_what_riscv_says(result, passes):
    report = checked(unit("input [2:0] funct3", "!funct3[0]", result))
    assert (report.passed, kinds(report)) == (
        passes,
        {("runtime", "quotient"), ("runtime", "remainder")},
    )


def test_an_instruction_that_is_decoded_only_while_start_stays():
    body = """
      reg [1:0] asked; reg seen;
      always @(posedge clk) begin asked <= start ? {1'b1, op} : 0; seen <= start && !rst; end
    """
    parts = {"go": "start && !seen", "quotient": "asked == 2 ? low : high"}
    report = checked(stranger("quotient=y remainder=", "input op", body, **parts))
    assert (report.failure, report.hold, len(report.operations)) == (None, "start", 2)


def test_other_functions_of_a_narrow_alu_are_no_divisions():
    Path("alu.v").write_text("""
        module alu (input [3:0] x, y, input [1:0] s, output [3:0] u);
          assign u = s == 0 ? x - y : s == 1 ? x >> 1 : s == 2 ? x / y : x ^ y;
        endmodule
    """)
    report = checked("alu.v")
    assert (report.failure, report.ties, len(report.operations)) == (None, {"s": 2}, 1)


def test_a_table_goes_to_the_operations_that_it_fits():
    Path("v.csv").write_text("dividend,divisor,quotient\n-7,2,-3\n")
    report = checked(unit("input s", "s", "Q"), vectors="v.csv", count=None)
    assert (report.failure, report.vectors, report.left_out) == (None, 1, ("s=0",))
