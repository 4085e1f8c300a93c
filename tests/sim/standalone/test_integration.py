"""The exported testbench with a clock enable, each kind of reset, a timescale and VHDL."""

import re
import subprocess
import sys

import pytest

from divsmith import to_verilog, to_vhdl
from divsmith_sim import to_testbench
from support.designs import design_of
from support.integration import AXIS, ENABLED, FAULTS, replacing

DIGITS = design_of(width=6, algorithm="multiword", interface="serial", digit_width=4)
NARROW = design_of(width=8, quotient_width=4, language="vhdl")


@pytest.fixture
def run(tmp_path):
    def run(design, text, **options):
        suffix = ".vhd" if design.language == "vhdl" else ".v"
        files = [f"dut{suffix}", f"tb{suffix}"]
        bench = to_testbench(design, "dut", **{"count": 300} | options)
        for name, content in zip(files, (text, bench), strict=True):
            (tmp_path / name).write_text(content)
        command = ["ghdl", "-c", "--std=93", *files, "-r", "dut_tb"]
        if suffix == ".v":
            subprocess.run(["iverilog", "-g2005", *files], cwd=tmp_path, check=True)
            command = ["vvp", "a.out"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)

    return run


@pytest.mark.parametrize(
    "design", [ENABLED.replace(reset_active="low"), AXIS], ids=["plain", "axis"]
)
def test_with_a_timescale_it_passes_and_verilator_has_no_warning(design, run, tmp_path):
    design = design.replace(timescale="10ns/1ps")
    assert run(design, to_verilog(design, "dut")).stdout.startswith("PASS")
    lint = [sys.executable, "-m", "verilator", "--lint-only", "--timing", "dut.v", "tb.v"]
    subprocess.run(lint, cwd=tmp_path, check=True)


@pytest.mark.parametrize("fault", FAULTS)
def test_broken_verilog_fails(fault, run):
    design, edit = FAULTS[fault]
    done = run(design, edit(to_verilog(design, "dut")))
    assert (done.returncode, done.stdout[:4]) == (1, "FAIL")


def driving(port, value):
    return replacing(rf"(?m)^  {port} <= ([^;]*);", f"  {port} <= {value};".replace("old", r"(\1)"))


@pytest.mark.parametrize(
    ("design", "edit", "reason"),
    [
        (ENABLED, driving("quotient", 'old and "0111"'), "the result is wrong"),
        (ENABLED, driving("div_by_zero", "'0'"), "the result is wrong"),
        (ENABLED, driving("remainder", "(others => 'Z')"), "the result has an X or Z"),
        (ENABLED, driving("in_ready", "'U'"), "valid or ready is X or Z"),
        (ENABLED, driving("out_valid", "'0'"), "has hung"),
        (ENABLED, driving("out_valid", "'1'"), "no operation in flight|wrong"),
        (ENABLED, driving("out_valid", "old and ce"), "before the result was accepted"),
        (ENABLED, replacing(r"\bce = '1'", "true"), ""),
        (ENABLED, replacing("rst = '1'", "rst = '1' and ce = '1'"), ""),
        (ENABLED, replacing(r"\bflush\b(?! +:)", "low"), ""),
        (
            ENABLED,
            replacing(r"\bout_ready\b(?! +:)", "(not low)"),
            "before the result was accepted",
        ),
        (ENABLED, lambda _: to_vhdl(ENABLED.replace(bits_per_cycle=2), "dut"), "the latency"),
        (AXIS, replacing(r"\(aclk, aresetn\)", "(aclk)"), "valid is not low in reset"),
        (AXIS, replacing(" and aresetn;", ";"), "ready is not low in reset"),
        (AXIS, driving("m_axis_tlast", "'0'"), "the result is wrong"),
        (DIGITS, driving("out_last", "'1'"), "the result is wrong"),
        (DIGITS, driving("out_digit", 'old and "1110"'), "the result is wrong"),
    ],
)
def test_broken_vhdl_fails(design, edit, reason, run):
    text = edit(to_vhdl(design, "dut"))
    text = text.replace("of dut is\n", "of dut is\n  constant low : std_logic := '0';\n")
    done = run(design.written_in("vhdl"), text)
    assert done.returncode != 0
    assert re.match(f"FAIL.*({reason})", done.stdout), done.stdout + done.stderr
    assert "PASS" not in done.stdout


def test_vhdl_shows_the_fault_and_passes_over_a_result_without_meaning(run):
    broken = driving("quotient", '"0101"')(to_vhdl(NARROW, "dut"))
    assert run(NARROW, broken, vectors=[(200, 1)], count=None).stdout == "PASS: 1 vectors\n"
    operands, got, wanted = run(NARROW, broken, vectors=[(200, 17)], count=None).stdout.split("\n")[
        1:4
    ]
    assert "dividend=0xc8, divisor=0x11" in operands
    assert "quotient=0x5" in got and "quotient=0xb" in wanted
