"""The proof of a divider by a reciprocal, and wrong files and hints that must not get one."""

import re
from dataclasses import replace
from functools import partial

import pytest

from divsmith import Design, to_verilog
from divsmith.algorithms.reciprocal.plan import plan_for
from divsmith_sim import prove
from divsmith_sim.proof.kernel import reciprocal
from divsmith_sim.proof.kernel.gates import Gates
from divsmith_sim.proof.kernel.obligation_log import ObligationLog, UnprovedError
from divsmith_sim.proof.search.reciprocal_bounds import error_hints

SMALL = Design.from_options(algorithm="reciprocal", width=12, target="ecp5")


def with_entry(design, index, change):
    def changed(found):
        return f"{found[1]}{int(found[2], 16) + change:x};"

    text, count = re.subn(
        rf"('h0*{index:x}: reciprocals = \d+'h)(\w+);", changed, to_verilog(design)
    )
    assert count == 1
    return text


@pytest.mark.parametrize(
    "options",
    [
        {"width": 12, "signedness": "signed"},
        *(
            pytest.param(options, marks=pytest.mark.slow)
            for options in (
                {"width": 32},
                {"width": 12, "long": True, "interval": 3, "flush": True},
            )
        ),
    ],
    ids=str,
)
def test_it_is_proved_whole(options):
    proof = prove(Design.from_options(algorithm="reciprocal", target="ecp5", **options))
    assert proof.proved, proof
    assert reciprocal.TABLE in {obligation.name for obligation in proof.obligations}


def test_an_entry_that_is_too_low_is_refuted():
    proof = prove(SMALL, verilog=with_entry(SMALL, 32, -1))
    assert proof.verdict == "refuted", proof
    assert reciprocal.TABLE in proof.reason


@pytest.mark.slow
def test_an_entry_that_the_search_misreads_is_not_proved():
    """The table that was checked is tied to the gates, so the text cannot deceive it."""
    text = to_verilog(SMALL).replace(
        "endcase", "endcase if (reciprocals_address == 32) reciprocals = 0;"
    )
    assert not prove(SMALL, verilog=text).proved


def analyse(plan, lengths):
    for top_bit in lengths:
        reciprocal._prove_estimate(
            ObligationLog(Gates(), 60), plan, plan.table, top_bit, partial(error_hints, plan)
        )


@pytest.mark.parametrize(
    "widths",
    [
        (24, 24, 24),
        *(
            pytest.param(widths, marks=pytest.mark.slow)
            for widths in ((64, 32, 32), (48, 32, 48), (64, 8, 64), (8, 64, 8), (128, 128, 128))
        ),
    ],
    ids=str,
)
def test_z3_bears_out_the_plan(widths):
    analyse(plan_for(*widths), range(0, widths[1], -(-widths[1] // 4)))


@pytest.mark.slow
@pytest.mark.parametrize("size", ["divisor_bits", "excess_bits", "factor_bits", "result_bits"])
def test_a_plan_with_too_few_bits_is_not_borne_out(size):
    plan = plan_for(24, 24, 24)
    (step,) = plan.steps
    short = replace(plan, steps=(step._replace(**{size: getattr(step, size) - 2}),))
    with pytest.raises(UnprovedError):
        analyse(short, range(16))


def test_a_false_hint_is_not_believed():
    plan = plan_for(12, 12, 12)
    for hint in (
        lambda run: reciprocal.Hint([], [run.n == 0]),
        lambda run: reciprocal.Hint([(-run.n, run.d)], []),
    ):
        with pytest.raises(UnprovedError):
            reciprocal._prove_estimate(
                ObligationLog(Gates(), 60),
                plan,
                plan.table,
                3,
                lambda run, s, hint=hint: [hint(run), *error_hints(plan, run, s)],
            )
