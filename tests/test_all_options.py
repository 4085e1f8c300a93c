"""Any mix of design options is refused with a reason, or else simulates right and is proved."""

from random import Random

import pytest
from bench.tools import design as design_from_text

from divsmith.design import OPTIONS
from divsmith_sim import prove, simulate
from support.option_table import CORNERS, draw_design, draw_value

# Each case is a seed and the widest operand. The solver can prove a narrow divider without an
# invariant of long division, so only the wide cases test the search for one.
QUICK = [(index * (len(CORNERS) + 1), 4) for index in range(len(CORNERS))]
SLOW = [(seed, 5) for seed in range(96)] + [(seed, 16) for seed in range(96, 192)]

# Designs that were once wrong, or right but not proved.
REGRESSIONS = [
    "--width 4 --quotient-width 4 --signedness runtime --numerator 1",
    "--format Q6.6 --numerator 1 --algorithm nonrestoring --form pipelined",
    "--format Q3.3 --form pipelined --reset async --flush",
]
SLOW_REGRESSIONS = [
    "--width 8 --form pipelined --flush --target asic",
    "--format Q8.8 --numerator 1 --algorithm nonrestoring --form pipelined",
    "--width 16 --signedness signed --early-exit --reset-all",
    "--dividend-width 16 --divisor-width 1 --fraction-bits 11 --algorithm multiword --reset-all",
    "--dividend-width 12 --divisor-width 14 --quotient-width 11 --fraction-bits 16 "
    "--outputs remainder --algorithm nonrestoring --stages 9",
    "--width 9 --quotient-width 10 --signedness signed --fraction-bits 16 "
    "--algorithm nonrestoring --form pipelined --bits-per-cycle 10",
    "--format Q12.12 --numerator 2 --algorithm nonrestoring --form combinational",
    "--width 24 --signedness mixed --fraction-bits 33 --on-overflow saturate "
    "--algorithm nonrestoring --form pipelined --mhz 83 --flush --reset async --interface axis "
    "--tag-width 2",
]


def assert_right_and_proved(design):
    print("divsmith prove", *design.arguments())  # shown if the test fails
    simulator = "ghdl" if design.language == "vhdl" else "icarus"
    report = simulate(design, simulator=simulator, count=20)
    assert report.passed, report

    proof = prove(design)
    if design.algorithm == "multiword":  # only a part of it can be proved: see docs/proof.md
        assert {obligation.status for obligation in proof.obligations} == {"proved", "not tried"}
    else:
        assert proof.proved, proof


@pytest.mark.parametrize(
    ("seed", "widest"), [*QUICK, *(pytest.param(*case, marks=pytest.mark.slow) for case in SLOW)]
)
def test_a_random_design_is_refused_or_right(seed, widest):
    design, refusals = draw_design(seed, widest)
    for refusal in refusals:
        assert len(str(refusal).split()) > 3, "a refusal must give its reason"
    assert_right_and_proved(design)


@pytest.mark.parametrize(
    "options",
    [*REGRESSIONS, *(pytest.param(text, marks=pytest.mark.slow) for text in SLOW_REGRESSIONS)],
)
def test_a_design_that_once_failed(options):
    assert_right_and_proved(design_from_text(options))


@pytest.mark.parametrize("name", OPTIONS)
def test_every_option_has_values_to_draw(name):
    assert draw_value(name, Random(0), widest=4) is not None
