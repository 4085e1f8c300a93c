"""Pipelines with a given latency or interval."""

from itertools import pairwise as neighbours

import pytest
from amaranth.sim import Simulator

from divsmith import Design, to_verilog
from divsmith.datapath.cutting import period_of
from divsmith.forms import Fold
from divsmith.verilog import ports
from divsmith_sim import simulate
from support.designs import CHOICES, CONSTANT, FITTING, label, pairwise

BUDGETS = {
    **CHOICES,
    **FITTING,
    "algorithm": ("restoring", "nonrestoring", "reciprocal"),
    "form": ("pipelined",),
    "early_exit": (False,),
    "widths": [(1, 1, None), (19, 19, None), (11, 4, None), (3, 8, None), (34, 17, 17)],
    "bits_per_cycle": (1, 2),
    "stages": (None, 1, 5, 70),
    "interval": (None, 2, 3, 8, 13),
}
# The pairs within these are enough for the quick suite.
FEW = {name: BUDGETS[name] for name in ("form", "stages", "interval", "signedness", "flush")}


def assert_keeps_its_budget(design, simulator="icarus", count=20):
    vectors = [(0, 0)] if design.division.by is None else [(0,)]
    report = simulate(design, simulator=simulator, vectors=vectors, count=count)
    assert report.passed, report
    assert report.latency == (design.stages or design.build().latency,) * 2
    assert report.interval == (design.interval or 1,) * 2


@pytest.mark.parametrize(
    "design", pairwise(choices=FEW | {"widths": [(17, 17, None)]})[::3], ids=label
)
def test_latency_and_interval_are_exact(design):
    assert_keeps_its_budget(design)


@pytest.mark.slow
@pytest.mark.parametrize("design", pairwise(choices=BUDGETS), ids=label)
def test_budgets_with_each_pair_of_options(design):
    assert_keeps_its_budget(design, count=60)


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        *({"algorithm": name, "interval": 3} for name in CONSTANT),
        {"interval": 12},
        {"interval": 12, "stages": 15, "signedness": "signed", "flush": True},
    ],
    ids=str,
)
def test_a_constant_divisor_takes_an_interval(options):
    assert_keeps_its_budget(Design.from_options(width=12, by=7, **options))


@pytest.mark.parametrize("algorithm", ["restoring", "nonrestoring", "reciprocal"])
def test_every_latency_can_be_had(algorithm):
    for stages in range(1, 40):
        for interval in (None, 2, 7):
            design = Design.from_options(
                width=12, algorithm=algorithm, stages=stages, interval=interval
            )
            assert (design.build().latency, design.build().interval) == (stages, interval or 1)


def test_more_stages_are_shorter_even_above_the_number_of_steps():
    designs = (Design.from_options(stages=n, target="ecp5") for n in (1, 4, 16, 32, 48, 64, 96))
    periods = [period_of(design.build()._form.cycles) for design in designs]
    assert all(longer > shorter for longer, shorter in neighbours(periods))


@pytest.mark.parametrize("interval", [2, 3, 5, 8, 16, 40])
def test_subtractors_are_used_again(interval):
    design = Design.from_options(interval=interval, target="ecp5")
    assert to_verilog(design).count("_trial =") <= 32 // interval + 3
    assert any(isinstance(part, Fold) for part in design.build()._form.parts)


def test_a_constant_divisor_uses_its_step_again_if_there_is_time():
    assert any(
        isinstance(p, Fold) for p in Design.from_options(by=10, interval=16).build()._form.parts
    )


def test_a_folded_pipeline_says_when_it_is_ready_even_without_back_pressure():
    def names(interval):
        return {p.name for p in ports(Design.from_options(interval=interval, backpressure=False))}

    assert names(2) - names(1) == {"in_ready"}


@pytest.mark.parametrize("interval", [3, 7])
def test_the_count_runs_free_stops_in_a_stall_and_restarts_at_a_flush(interval):
    divider = Design.from_options(width=6, interval=interval, flush=True).build()

    async def bench(context):
        turn = stalls = 0
        for cycle in range(150):
            flush, taken = cycle in (40, 95), cycle % 20 < 8
            context.set(divider.flush, flush)
            context.set(divider.o.ready, taken)
            context.set(divider.i.valid, cycle % 30 < 18)
            stalled = context.get(divider.o.valid) and not taken
            assert context.get(divider.i.ready) == (turn == 0 and not stalled and not flush)
            turn = 0 if flush else (turn + (not stalled)) % interval
            stalls += stalled
            await context.tick()
        assert stalls

    simulator = Simulator(divider)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
