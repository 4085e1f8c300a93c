"""`simulate` with a clock enable, each kind of reset, a timescale and VHDL."""

import re

import pytest

from divsmith import ToolError, UsageError, to_verilog, to_vhdl
from divsmith_sim import simulate
from support.designs import CHOICES, FITTING, design_of, label, pairwise
from support.integration import AXIS, ENABLED, FAULTS

SERIAL = {"algorithm": "multiword", "interface": "serial", "digit_width": 4}
DIGITS = design_of(width=8, clock_enable=True, flush=True, **SERIAL)


@pytest.mark.parametrize(
    ("design", "simulator"),
    [
        (ENABLED, "amaranth"),
        (ENABLED.replace(reset="async", reset_active="low", timescale="1 s/1 s"), "icarus"),
        (AXIS.replace(form="pipelined", timescale="10us/10us"), "verilator"),
        (AXIS, "ghdl"),
        (AXIS.replace(language="vhdl"), "icarus"),
        (design_of(width=3, clock_enable=True, backpressure=False, form="pipelined"), "ghdl"),
        pytest.param(DIGITS, "icarus", marks=pytest.mark.slow),
        *(
            pytest.param(design, simulator, marks=pytest.mark.slow)
            for seed, simulator in enumerate(("ghdl", "icarus", "amaranth"))
            for design in pairwise(seed, CHOICES | FITTING)
        ),
    ],
    ids=label,
)
def test_a_right_divider_passes_with_its_declared_latency(design, simulator):
    report = simulate(design, simulator=simulator, count=30)
    assert report.passed, report
    assert not design.build().fixed_latency or report.latency == (design.build().latency,) * 2


def test_the_enable_also_falls_between_digits():
    assert simulate(DIGITS, simulator="icarus", vectors=[(200, 7), (255, 17), (9, 0)]).passed


@pytest.mark.parametrize("fault", FAULTS)
def test_a_broken_one_fails(fault):
    design, edit = FAULTS[fault]
    report = simulate(design, simulator="icarus", verilog=edit(to_verilog(design)), count=200)
    assert not report.passed


def test_an_early_axi_file_may_be_ready_in_reset():
    design = design_of(width=2, interface="axis")
    broken = FAULTS["ready in reset"][1](to_verilog(design))
    early = re.sub("//.*(s_axis_tready is low|divsmith-metadata).*", "", broken)
    reports = [
        simulate(design, simulator="icarus", verilog=text, count=1) for text in (broken, early)
    ]
    assert reports[0].failure.reason == "in_ready is not low during reset"
    assert reports[1].passed


def test_the_compiled_harness_holds_the_enable_high_and_takes_vhdl():
    design = ENABLED.replace(reset="async", reset_active="low", language="vhdl")
    report = simulate(design, simulator="verilator", exhaustive=True)
    assert (report.passed, report.vectors) == (True, 256)


def test_vhdl_goes_to_ghdl_which_finds_its_faults():
    design = design_of(width=2)
    vhdl = to_vhdl(design, "Mine")
    assert simulate(design, verilog=vhdl).passed
    for value, kind in (("'0'", "wrong"), ("'U'", "unknown")):
        broken = re.sub("div_by_zero <= .*;", f"div_by_zero <= {value};", vhdl)
        report = simulate(design, verilog=broken)
        assert (report.simulator, report.failure.kind) == ("ghdl", kind)


def test_ghdl_takes_no_verilog():
    with pytest.raises(UsageError, match="GHDL cannot simulate Verilog"):
        simulate(ENABLED, simulator="ghdl", verilog=to_verilog(ENABLED))


def test_a_file_with_a_clock_enable_is_not_blamed_for_a_forgotten_option():
    with pytest.raises(UsageError, match="give --clock-enable"):
        simulate(ENABLED.replace(clock_enable=False), verilog=to_verilog(ENABLED))


def test_vhdl_that_does_not_compile_is_refused_with_its_line():
    with pytest.raises(UsageError, match=r"cannot read the VHDL: line \d+:.*clock"):
        simulate(
            ENABLED, verilog=to_vhdl(ENABLED).replace("rising_edge(clk)", "rising_edge(clock)")
        )


def test_without_ghdl_one_line_says_how_to_get_it(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(ToolError, match="apt install ghdl"):
        simulate(ENABLED.replace(language="vhdl"))
