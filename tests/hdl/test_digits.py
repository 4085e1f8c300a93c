"""`--by K --digits N`: the lowest digits of the dividend, in every form."""

import re
import subprocess

import pytest
from bench.sections.digits import FORMS, double_dabble
from bench.tools import design

from divsmith import UsageError, to_verilog
from divsmith_sim import check, evaluate, prove, prove_files, simulate

QUICK = [
    "--width 7 --by 10 --digits 2",
    "--width 7 --by 10 --digits 3 --form iterative --outputs remainder",
    "--width 6 --by 3 --digits 2 --stages 2",
]
SLOW = [
    "--width 16 --by 10 --digits 5 --form iterative",
    "--width 16 --by 10 --digits 3 --form pipelined --interface axis --language vhdl",
    "--width 12 --by 10 --digits 4 --target xilinx7 --outputs remainder",
    "--width 12 --by 60 --digits 2 --form iterative --bits-per-cycle 3",
    "--width 9 --by 255 --digits 1 --outputs remainder --mhz 100",
    "--width 9 --by 16 --digits 2 --latency 3",
    "--width 5 --by 2 --digits 7 --quotient-width 3",
    "--width 10 --by 12 --digits 2 --interval 5",
    "--width 1 --by 10 --digits 2 --form iterative",
]


@pytest.mark.parametrize(
    ("options", "dividend", "results"),
    [
        ("--by 10 --digits 3", 65432, {"quotient": 65, "digits": 0x432}),
        ("--by 60 --digits 2 --outputs remainder", 3725, {"digits": 2 << 6 | 5}),
        ("--by 3 --digits 3", 5, {"quotient": 0, "digits": 0b00_01_10}),
    ],
)
def test_the_digits_are_packed_from_the_least_significant(options, dividend, results):
    assert evaluate(design(options), dividend) == results


@pytest.mark.parametrize(
    "options", [*QUICK, *(pytest.param(options, marks=pytest.mark.slow) for options in SLOW)]
)
def test_the_circuit_is_right_and_proved(options):
    divider = design(options)
    report = simulate(divider, simulator="ghdl" if "vhdl" in options else "icarus", count=50)
    assert report.passed, report
    proof = prove(divider)
    assert proof.proved, proof


@pytest.mark.slow
def test_the_cpp_reference_knows_the_digits():
    report = simulate(design("--width 12 --by 10 --digits 3"), exhaustive=True)
    assert report.passed, report


def test_the_proof_finds_a_wrong_digit(tmp_path):
    text = to_verilog(design("--width 5 --by 10 --digits 2"))
    wrong, count = re.subn(
        r"assign digits = ", "assign digits = {7'd0, dividend == 5'd23} ^ ", text
    )
    assert count == 1
    (tmp_path / "wrong.v").write_text(wrong)
    assert prove_files(tmp_path / "wrong.v").verdict == "refuted"
    with pytest.raises(UsageError, match="divsmith simulate"):
        check(tmp_path / "wrong.v")


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ("", "needs a base"),
        ("--by 2.5", "needs a base"),
        ("--by 10 --signedness signed", "no sign"),
        ("--by 10 --rounding ceil", "rounded down"),
        ("--by 10 --fraction-bits 2", "needs an integer"),
        ("--by 10 --outputs quotient", "remove the digits"),
        ("--by 10 --quotient-width 3", "full quotient"),
        ("--by 10 --algorithm multiply", "bit by bit"),
    ],
)
def test_what_has_no_digits_is_refused(options, reason):
    with pytest.raises(UsageError, match=reason):
        design(f"--digits 2 {options}")


@pytest.mark.parametrize("form", FORMS)
def test_the_double_dabble_of_the_benchmark_is_right(form, tmp_path):
    bench = """
        module bench;
          reg clk = 0, rst = 1, start = 0; wire done; wire [19:0] digits;
          double_dabble dut (clk, rst, start, 16'd65432, done, digits);
          initial repeat (60) #1 clk = !clk;
          initial begin #4 {rst, start} = 1; #2 start = 0; end
          always @(posedge clk) if (done === 1) $display("%h", digits);
        endmodule
    """
    (tmp_path / "bench.v").write_text(double_dabble(16, form) + bench)
    subprocess.run(["iverilog", "bench.v"], cwd=tmp_path, check=True)
    assert subprocess.check_output(["vvp", "a.out"], cwd=tmp_path, text=True) == "65432\n"
