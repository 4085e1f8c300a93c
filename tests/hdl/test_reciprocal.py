"""Division by a reciprocal."""

from random import Random

import pytest

from divsmith import Design, UsageError
from divsmith.algorithms.reciprocal import plan
from divsmith.algorithms.reciprocal.products import tiles
from divsmith.targets import FAMILIES
from divsmith_sim import simulate


def reciprocal(**options):
    return Design.from_options(algorithm="reciprocal", **options)


@pytest.fixture
def small_tables(monkeypatch):
    """Then a few bits take as many steps of Newton's method as many would."""
    monkeypatch.setattr(plan, "MOST_INDEX_BITS", 3)
    plan.plan_for.cache_clear()
    yield
    plan.plan_for.cache_clear()


@pytest.mark.slow
@pytest.mark.parametrize(
    "widths, steps", [((8, 8, 8), 1), ((11, 6, 11), 2), ((11, 7, 5), 1)], ids=str
)
def test_newtons_method_on_every_operand(small_tables, widths, steps):
    assert len(plan.plan_for(*widths).steps) >= steps
    names = ("dividend_width", "divisor_width", "quotient_width")
    design = reciprocal(**dict(zip(names, widths, strict=True)), target="ecp5")
    report = simulate(design, simulator="verilator", exhaustive=True)
    assert report.passed and report.exhaustive, report


@pytest.mark.parametrize(
    "width, target",
    [(22, "ice40"), (32, "ecp5"), pytest.param(64, "xilinx7", marks=pytest.mark.slow)],
)
def test_the_greatest_errors(width, target):
    """They come with the longest quotients, by divisors at the ends of an entry's span."""
    random, vectors = Random(0), []
    for length in range(1, width + 1):
        tail = (1 << max(length - 1 - plan.plan_for(width, width, width).index_bits, 0)) - 1
        for d in (1 << length - 1 | tail, (1 << length) - 1, random.getrandbits(length) | tail | 1):
            exact = ((1 << width) - 1) // d * d
            vectors += [(exact, d), (exact - 1, d)]
    report = simulate(reciprocal(width=width, target=target), simulator="icarus", vectors=vectors)
    assert report.passed, report


@pytest.mark.parametrize(
    "width, entries, bits, steps", [(16, 256, 17, 0), (32, 2048, 18, 1), (64, 1024, 13, 3)]
)
def test_the_documented_sizes(width, entries, bits, steps):
    found = plan.plan_for(width, width, width)
    assert (len(found.table), found.entry_bits + 1, len(found.steps)) == (entries, bits, steps)


@pytest.mark.parametrize("target", FAMILIES.values(), ids=FAMILIES)
@pytest.mark.parametrize("a, b, width", [(34, 18, 51), (33, 32, 33), (1, 70, 71), (65, 64, 65)])
def test_tiles_add_up_to_the_product(target, a, b, width):
    x, y = Random(1).getrandbits(a), Random(2).getrandbits(b)

    def cut(value, bits):
        return value % (1 << bits.stop) >> bits.start << bits.start

    total = sum(cut(x, down) * cut(y, across) for down, across in tiles(target, a, b, width))
    assert (total - x * y) % (1 << width) == 0


@pytest.mark.parametrize(
    "options, cure",
    [
        ({"form": "iterative"}, "--form pipelined"),
        ({"bits_per_cycle": 2}, "--stages"),
        ({"width": 129}, "up to 128 bits"),
        ({"mhz": 300, "target": "ecp5"}, "the maximum is --mhz"),
    ],
)
def test_refusals_name_the_cure(options, cure):
    with pytest.raises(UsageError, match=cure):
        reciprocal(**options)
