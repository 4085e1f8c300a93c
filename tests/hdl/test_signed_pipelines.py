"""Pipelines whose negations are cut by registers, and the clocks that `--mhz` reaches with them."""

from itertools import product

import pytest
from amaranth.hdl import Module, Signal
from amaranth.sim import Simulator
from bench.tools import design as design_from_text

from divsmith import UsageError, to_verilog
from divsmith.datapath import Datapath, Named, cut_to, run
from divsmith.datapath.cutting import period_of
from divsmith.recurrence import State
from divsmith.recurrence.negation import Negation, NegationInputs, with_cuts
from divsmith.targets import Delays
from divsmith_sim import prove, simulate

NARROW = "--signedness signed --dividend-width 32 --divisor-width 8"


@pytest.mark.parametrize("rounds", [False, True])
@pytest.mark.parametrize("bits", [9, 25])
def test_a_carry_passes_every_segment(bits, rounds):
    m, value, negative, round_up = Module(), Signal(bits), Signal(), Signal()
    inputs = NegationInputs(value, negative, round_up if rounds else None)
    negation, result = Negation("x", bits, lambda s: inputs), Named(name="result")
    stage = State.stage(lambda s: s.path.__setitem__(result, negation.result(s)), delay=100)
    cycles = cut_to([with_cuts(stage, [negation], Delays())], 0)
    assert len(cycles) > 1
    path = Datapath(m, {}, lambda cycle: None, pipelined=True)
    for stages in cycles:
        run(path, stages)

    # A run of zeros or of ones, of each length, from bit 0 up.
    values = [(sign << n) + offset for n in range(bits) for sign in (1, -1) for offset in (0, -1)]

    async def bench(context):
        for x, negates, more in product(values, (0, 1), range(1 + rounds)):
            context.set(value, x % (1 << bits))
            context.set(negative, negates)
            context.set(round_up, more)
            assert context.get(path[result]) == (x + more) * (-1) ** negates % (1 << bits)

    simulator = Simulator(m)
    simulator.add_testbench(bench)
    simulator.run()


def test_the_negations_do_not_set_the_period():
    signed = design_from_text(f"{NARROW} --stages 36")
    unsigned = signed.replace(signedness="unsigned", stages=32)
    assert period_of(signed.build()._form.cycles) <= period_of(unsigned.build()._form.cycles)
    assert "difference_r" not in to_verilog(signed)  # no step is cut


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        f"{NARROW} --stages 36 --no-flags --no-backpressure",
        "--signedness runtime --dividend-width 27 --divisor-width 9 --form pipelined --mhz 150",
        "--signedness signed --dividend-width 17 --divisor-width 3 --rounding nearest --stages 26",
        "--signedness mixed --dividend-width 20 --divisor-width 3 --rounding floor --stages 28",
    ],
)
def test_it_is_right_and_proved(options):
    design = design_from_text(options)
    assert "Carry look-ahead" in to_verilog(design)
    report = simulate(design, simulator="icarus", count=60)
    assert report.passed, report
    proof = prove(design)
    assert proof.proved, proof


def test_the_zero_test_of_the_fastest_pipeline():
    design = design_from_text(
        "--width 10 --signedness signed --form pipelined --mhz 255 --target ecp5 --no-backpressure"
    )
    assert "The test for a zero divisor" in to_verilog(design)
    vectors = [(5, divisor) for divisor in (0, -1, -512, *(1 << n for n in range(9)))]
    report = simulate(design, simulator="icarus", vectors=vectors, count=5)
    assert report.passed, report


@pytest.mark.parametrize(
    ("options", "latency"),
    [
        ("--mhz 125", 49),
        ("--mhz 196 --target ecp5", 41),
        ("--mhz 108 --signedness signed", 30),
        ("--mhz 196 --signedness signed --target ecp5", 43),
        (f"--mhz 125 {NARROW}", 31),
    ],
)
def test_a_released_clock_keeps_its_latency(options, latency):
    assert design_from_text(f"--form pipelined {options}").build().latency == latency


@pytest.mark.parametrize(
    ("options", "most"),
    [
        ("", 150),
        ("--signedness signed", 150),
        ("--target ecp5 --no-backpressure", 255),
        ("--target ecp5", 196),
        ("--target ecp5 --no-backpressure --clock-enable", 196),
        ("--target ecp5 --no-backpressure --delay-lines ram", 154),
    ],
)
def test_the_highest_clock(options, most):
    with pytest.raises(UsageError, match=f"the maximum is --mhz {most}$"):
        design_from_text(f"--form pipelined {options} --mhz {most + 1}")
