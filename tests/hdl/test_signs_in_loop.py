"""The signed loop with one incrementer, in each of its shapes."""

import pytest
from bench.tools import design as design_from_text

from divsmith_sim import prove, simulate

QUICK = ["--format Q2.2 --latency 8 --no-initial --flush"]
SLOW = [
    "--format Q2.2 --latency 10 --rounding nearest --on-overflow saturate --on-zero saturate",
    "--dividend-width 5 --divisor-width 2 --signedness mixed --latency 7 --target ecp5",
    "--format Q8.8 --latency 20 --language vhdl --clock-enable --tag-width 2",
    "--format Q8.8 --latency 12 --interface axis --reset async",
    "--format Q8.8 --latency 20 --numerator 1",  # its quotient's top bit equals a bit of `high`
    "--format Q8.8 --latency 19 --outputs quotient --target xilinx7",
    "--width 8 --signedness signed --long --latency 12 --on-zero mips",
    "--width 8 --signedness runtime --quotient-width 5 --fraction-bits 6 --latency 10",
    "--width 16 --signedness runtime --word-ops --no-backpressure",
    "--width 16 --signedness runtime --word-ops --latency 12 --reset-all",
    "--width 16 --signedness signed --outputs remainder --on-zero zero --latency 25",
    *(
        f"--width 12 --signedness signed --latency 18 --rounding {rounding}"
        for rounding in ("floor", "ceil", "euclid", "nearest-away", "nearest-up")
    ),
]


@pytest.mark.parametrize(
    "options", [*QUICK, *(pytest.param(text, marks=pytest.mark.slow) for text in SLOW)]
)
def test_it_is_right_and_proved(options):
    design = design_from_text(options)
    states = [state.name for state in design.build()._form.loop.states_after]
    assert "negate_quotient" in states
    simulator = "ghdl" if design.language == "vhdl" else "icarus"
    report = simulate(design, simulator=simulator, count=20)
    assert report.passed, report
    proof = prove(design)
    assert proof.proved, proof


@pytest.mark.parametrize(
    ("options", "latency"),
    [
        ("--preset rv32", 36),
        ("--preset rv32 --outputs quotient", 36),
        ("--preset rv32 --bits-per-cycle 2", 17),
        ("--format Q16.16", 35),
    ],
)
def test_released_options_keep_their_latency(options, latency):
    assert design_from_text(options).build().latency == latency
