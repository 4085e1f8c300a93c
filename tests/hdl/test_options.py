"""Dividers by a variable, over the cross of their options."""

from itertools import product

import pytest
from amaranth.sim import Simulator
from hypothesis import given, settings
from hypothesis import strategies as st

from divsmith import Design
from divsmith.design import FORMS
from divsmith_sim import simulate
from support.designs import (
    CHOICES,
    RECURRENCES,
    VARIABLE,
    crossed,
    design_of,
    label,
    large_designs,
    pairwise,
    vectors_of,
)


def assert_right_for_every_operand(design, simulator, **options):
    report = simulate(design, simulator=simulator, **options)
    assert report.passed, report
    assert report.exhaustive
    assert report.latency[1] == design.build().latency


@pytest.mark.parametrize("design", pairwise(), ids=label)
def test_each_pair_of_options(design):
    assert_right_for_every_operand(design, "amaranth", count=18)


@pytest.mark.slow
@pytest.mark.parametrize("design", pairwise(2), ids=label)
def test_each_pair_of_options_in_verilog(design):
    assert_right_for_every_operand(design, "icarus", count=50)


@pytest.mark.slow
@pytest.mark.parametrize(
    "design", crossed("algorithm", "widths", "signedness", "rounding"), ids=label
)
def test_the_cross_of_what_is_computed(design):
    assert_right_for_every_operand(design, "amaranth", exhaustive=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "design",
    crossed("algorithm", "form", "bits_per_cycle", "early_exit", "flush", "backpressure"),
    ids=label,
)
def test_the_cross_of_how_it_is_built(design):
    assert_right_for_every_operand(design, "amaranth", count=18)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", VARIABLE)
@pytest.mark.parametrize(
    "examples, count", [(4, None), pytest.param(12, 30, marks=pytest.mark.slow)]
)
def test_large_designs_in_verilog(algorithm, examples, count):
    @settings(max_examples=examples)
    @given(large_designs(algorithm), st.integers(0, 1000), st.data())
    def check(design, seed, data):
        vectors = data.draw(st.lists(vectors_of(design.division), min_size=10, max_size=20))
        report = simulate(design, simulator="icarus", vectors=vectors, count=count, seed=seed)
        assert report.passed, report

    check()


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["restoring", "nonrestoring"])
@pytest.mark.parametrize(
    "form, width", [("iterative", 512), ("pipelined", 128), ("combinational", 128)]
)
def test_the_promised_sizes(algorithm, form, width):
    design = Design.from_options(algorithm=algorithm, form=form, width=width, signedness="runtime")
    report = simulate(design, count=100)
    assert report.passed, report


@pytest.mark.parametrize("algorithm", ["restoring", "nonrestoring"])
def test_only_combinations_with_no_meaning_are_refused(algorithm):
    how = ("form", "bits_per_cycle", "early_exit", "flush", "backpressure", "interface")
    what = ("widths", "signedness", "rounding", "fraction_bits", "outputs", "flags")
    for row in product(*(CHOICES[name] for name in how)):
        form, *others = row
        meaningless = {
            "iterative": False,
            "pipelined": others[1],
            "combinational": others != [1, False, False, True, "stream"],
        }
        design = design_of(algorithm=algorithm, **dict(zip(how, row, strict=True)))
        assert (design is None) == meaningless[form], row
    for form, *row in product(FORMS, *(CHOICES[name] for name in what)):
        assert design_of(algorithm=algorithm, form=form, **dict(zip(what, row, strict=True))), row


@pytest.mark.parametrize("algorithm", [name for name in RECURRENCES if name != "reciprocal"])
@pytest.mark.parametrize("early_exit", [False, True])
def test_latency_depends_on_the_operands_only_with_early_exit(algorithm, early_exit):
    design = Design.from_options(algorithm=algorithm, signedness="signed", early_exit=early_exit)
    operands = [(0, 0), (0, 1), (1, 1000), (100, 7), (-(2**31), 1), (-(2**31), -1), (2**31 - 1, 3)]
    report = simulate(design, simulator="amaranth", vectors=operands)
    assert report.passed, report
    least, most = report.latency
    assert most == design.build().latency
    assert least < most / 2 if early_exit else least == most


def test_a_combinational_divider_passes_the_handshake_through():
    divider = Design.from_options(width=2, form="combinational").build()

    async def bench(context):
        for valid, ready in product((0, 1), repeat=2):
            context.set(divider.i.valid, valid)
            context.set(divider.o.ready, ready)
            assert (context.get(divider.o.valid), context.get(divider.i.ready)) == (valid, ready)

    simulator = Simulator(divider)
    simulator.add_testbench(bench)
    simulator.run()


@pytest.mark.parametrize(
    "options",
    [
        {"signedness": "runtime", "flags": False},
        {"signedness": "signed", "fraction_bits": 2, "flush": True},
        {"signedness": "signed", "on_zero": "mips", "outputs": "quotient"},
        {"signedness": "runtime", "outputs": "remainder", "backpressure": False},
        {"signedness": "signed", "width": 1},
    ],
    ids=str,
)
def test_signs_by_incrementers_on_six_input_luts(options):
    design = Design.from_options(**{"width": 3, "target": "xilinx7"} | options)
    assert design.build().latency == design.replace(target="ice40").build().latency
    assert_right_for_every_operand(design, "amaranth", count=18)
