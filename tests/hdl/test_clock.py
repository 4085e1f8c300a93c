"""Designs that are laid out for a clock."""

import re
from dataclasses import replace
from itertools import pairwise, product
from random import Random

import pytest
from amaranth.hdl import Cat, Module, Signal, signed, unsigned
from amaranth.sim import Simulator

from divsmith import Design, UsageError, read_designs, to_verilog
from divsmith.datapath import Datapath, Stage, delay_of, run
from divsmith.datapath.two_cycle_adders import split_adders
from divsmith.targets import FAMILIES, Delays
from divsmith.verilog import default_name
from divsmith.verilog.header import read_header
from divsmith_sim import simulate
from support.designs import CHOICES, FITTING, TARGETS, completed, design_of

TIMED = [name for name, family in FAMILIES.items() if family.fitted]
LOOPS = ("restoring", "nonrestoring", "parallel", "srt")


def fastest(**options):
    with pytest.raises(UsageError, match="the maximum is --mhz") as refusal:
        Design.from_options(**options, mhz=10_000)
    return int(str(refusal.value).rpartition(" ")[2])


@pytest.fixture
def slow_chains(monkeypatch):
    """A family on which even short carry chains are worth splitting."""
    delays = Delays(lut=0.1, carry=1, chain=0.1, register=0)
    monkeypatch.setitem(FAMILIES, "ice40", replace(FAMILIES["ice40"], fitted=delays, margin=1))


@pytest.mark.parametrize("inverts", [False, True])
@pytest.mark.parametrize("shapes", [(unsigned(5), unsigned(4)), (signed(4), unsigned(5))])
def test_split_chains_give_every_sum_and_comparison(shapes, inverts):
    def results(a, b):
        return [a + b, a - b, a < b, a <= b, a > b, a >= b, (a + b) - a]

    m, first, (a, b) = Module(), Signal(), map(Signal, shapes)
    path, wires = Datapath(m, {}, lambda cycle: None, pipelined=False), []
    stage = Stage("sum", lambda path: wires.extend(path.wire("y", y) for y in results(a, b)))
    run(path, [split_adders([stage], 2, lambda path: first, carry_inverts=inverts)])

    async def bench(context):
        unsettled = 0
        for x, y in product(*(range(-8, 8) if s.signed else range(1 << s.width) for s in shapes)):
            context.set(Cat(a, b, first), x % (1 << len(a)) | y << len(a))
            await context.tick()
            unsettled += list(map(context.get, wires)) != results(x, y)
            context.set(first, 1)
            await context.tick()
            assert list(map(context.get, wires)) == results(x, y)
        assert unsettled

    simulator = Simulator(m)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()


@pytest.mark.parametrize("form", ["iterative", "pipelined"])
@pytest.mark.parametrize("rounding", ["floor", "euclid"])
def test_a_rounding_that_changes_nothing_costs_no_cycle(form, rounding):
    plain = Design.from_options(width=16, form=form, mhz=100)
    assert plain.replace(rounding=rounding).build().latency == plain.build().latency


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(n, marks=pytest.mark.slow) for n in range(4, 120))]
)
def test_split_loops_divide_with_every_option(slow_chains, seed):
    random = Random(seed)
    widths = random.choice([(14, 14, None), (18, 9, 9), (16, 4, None), (13, 15, 12)])
    fixed = {"algorithm": LOOPS[seed % 4], "widths": widths, "form": "iterative", "target": "ice40"}
    options = completed(fixed | {"bits_per_cycle": 1}, random, CHOICES | FITTING)
    plain = design_of(**options)
    design = plain.replace(mhz=fastest(**plain.options()))
    ours, usual = design.build(), plain.build()
    if "Split carry chains" not in to_verilog(design) and ours.latency > usual.latency:
        # Then each cycle more comes after the loop, has work, and cannot join its neighbour.
        times = list(map(delay_of, ours._form.finish))
        assert ours.latency - usual.latency == len(times) - len(usual._form.finish)
        assert all(times) and all(a + b > 1000 / design.mhz for a, b in pairwise(times))
    report = simulate(design, simulator="icarus" if seed % 3 else "amaranth", count=40, seed=seed)
    assert report.passed, report


@pytest.mark.parametrize(
    "seed", [*range(5), *(pytest.param(n, marks=pytest.mark.slow) for n in range(5, 100))]
)
def test_any_clock_gives_a_right_divider(seed):
    random = Random(seed)
    kinds = [{}, {"form": "pipelined"}, {"interval": 3}, {"by": 7}, {"by": 10, "form": "iterative"}]
    fixed = {"form": "pipelined" if seed % 5 else "iterative"} | kinds[seed % 5] | {"width": 7}
    choices = {n: v for n, v in CHOICES.items() if n not in ("widths", "bits_per_cycle")}
    choices |= {"target": TIMED} | ({"algorithm": ["auto", "table"]} if "by" in fixed else {})
    options = completed(fixed, random, choices)
    design = Design.from_options(**options, mhz=fastest(**options) * random.choice([0.2, 0.5, 1]))
    report = simulate(design, simulator="amaranth", count=18, seed=seed)
    assert report.passed, report


@pytest.mark.parametrize(
    "target",
    [name if name in TARGETS else pytest.param(name, marks=pytest.mark.slow) for name in TIMED],
)
@pytest.mark.parametrize(
    "options",
    [{}, {"signedness": "signed"}, {"form": "pipelined"}, {"interval": 4}, {"by": 10}],
    ids=str,
)
def test_a_refusal_names_the_fastest_clock_and_a_slower_one_takes_no_longer(target, options):
    options = {"width": 24, "target": target, **options}
    most = fastest(**options)
    with pytest.raises(UsageError, match=f"the maximum is --mhz {most}$"):
        Design.from_options(**options, mhz=most + 1)
    options |= {"algorithm": "table"} if "by" in options else {}
    rates = [fastest(**options) / n for n in (1, 2, 4, 16)]
    latencies = [Design.from_options(**options, mhz=mhz).build().latency for mhz in rates]
    assert latencies == sorted(latencies, reverse=True)
    assert latencies[0] > 2 * latencies[-1]


def test_a_wide_loop_takes_two_cycles_a_bit_and_has_no_long_chain():
    design = Design.from_options(width=128, mhz=100)
    assert design.build().latency == 257
    rounding = design.replace(signedness="signed", rounding="nearest")
    for each in design, rounding:
        sums = re.findall(r"wire \[(\d+):0\] \w+ = [^;]* [-+<>]=? ", to_verilog(each))
        assert sums
        assert max(map(int, sums)) < 40


def test_a_design_file_takes_it_and_the_header_repeats_it(tmp_path):
    (path := tmp_path / "d.toml").write_text("version = 1\n[dividers.a]\nwidth = 8\nmhz = 62.5\n")
    design = read_designs(path)["a"]
    assert design == Design.from_options(width=8, mhz=62.5)
    assert "--mhz 62.5 --name divide_8_restoring_mhz62p5" in to_verilog(design)
    (path := tmp_path / "a.v").write_text(to_verilog(design))
    assert (
        Design.from_options(**read_header(path.read_text(), default_name(design)).options) == design
    )
    assert Design(mhz=50.0).arguments()[-2:] == ["--mhz", "50"]


@pytest.mark.parametrize(
    "options, cause",
    [
        *(({"mhz": bad}, "must be a number") for bad in (0, -1, True, "50", float("nan"), 10**400)),
        ({"stages": 4}, "drop --stages"),
        ({"bits_per_cycle": 2}, "drop --bits-per-cycle"),
        ({"form": "combinational"}, "needs a clock"),
        ({"target": "generic"}, "name a family"),
        ({"algorithm": "multiword"}, "--digit-width"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(options, cause):
    with pytest.raises(UsageError, match=cause):
        Design.from_options(**{"mhz": 50} | options)
