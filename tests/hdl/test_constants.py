"""Dividers by a constant, over the cross of their options."""

import re
from itertools import combinations, product
from random import Random

import pytest
from amaranth.hdl import unsigned

from divsmith import Design, UsageError, to_verilog
from divsmith.algorithms.constant.bias import choose_bias
from divsmith.algorithms.constant.encoded_table import ENCODINGS
from divsmith.algorithms.constant.planning import plan
from divsmith.datapath import Stage, balanced, delay_of
from divsmith.division import OUTPUTS, ROUNDINGS, SIGNEDNESSES
from divsmith_sim import simulate
from support.constants import ALGORITHMS, BUILDS, drawn, sample
from support.designs import label

DIVISORS = [1, -1, 2, -8, 64, 3, 5, -7, 9, 10, 11, -12, 29, 63, 65, -100, 1000]
"""For six bits. 29 has the longest period that it can, and the last are above any dividend."""


def assert_right(design, simulator="amaranth", **options):
    report = simulate(design, simulator=simulator, **options)
    assert report.passed, report
    assert report.latency == (design.build().latency,) * 2


def crossed(seed):
    """Every algorithm, form, signedness, rounding, fraction and choice of outputs."""
    random, names = Random(seed), ("signedness", "rounding", "fraction_bits", "outputs")
    rows = product(BUILDS, product(SIGNEDNESSES, ROUNDINGS, (0, 3), OUTPUTS))
    for build, row in rows:
        options = build | dict(zip(names, row, strict=True))
        yield drawn(random, 6, by=random.choice(DIVISORS), **options)


def with_every_pair(designs):
    met = set()
    for design in designs:
        d = design.division
        values = (
            design.algorithm,
            design.form,
            d.signedness,
            d.rounding,
            d.fraction_bits,
            d.outputs,
        )
        if not met.issuperset(pairs := list(combinations(values, 2))):
            met.update(pairs)
            yield design


CROSS = list(crossed(0))
Random(0).shuffle(CROSS)


@pytest.mark.parametrize("design", list(with_every_pair(CROSS)), ids=label)
def test_each_pair_of_options(design):
    assert_right(design, exhaustive=True)


@pytest.mark.slow
@pytest.mark.parametrize("design", CROSS, ids=label)
def test_the_cross_of_options(design):
    assert_right(design, exhaustive=True)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("by", DIVISORS)
def test_each_kind_of_divisor(algorithm, by):
    assert_right(drawn(Random(f"{algorithm}{by}"), 6, algorithm=algorithm, by=by), exhaustive=True)


@pytest.mark.parametrize("design", sample(1, 0), ids=label)
def test_one_bit(design):
    assert_right(design, exhaustive=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "design",
    [
        *(Design.from_options(width=128, by=-10, signedness="signed", **b) for b in BUILDS[::2]),
        Design.from_options(width=128, by=1000003, algorithm="shift-add"),  # a long period
        *(pytest.param(d, marks=pytest.mark.slow) for d in sample(64, 0, 2) + sample(128, 0, 2)),
    ],
    ids=label,
)
def test_wide_dividends_in_verilog(design):
    top = 2**design.division.dividend_width // 2 - 1
    edge = top - top % abs(design.division.by)
    operands = [0, top, edge, max(edge - 1, 0), *(Random(n).randrange(top) for n in range(10))]
    assert_right(design, "icarus", vectors=[(a,) for a in operands])


@pytest.mark.parametrize("build", BUILDS, ids=str)
def test_a_remainder_needs_no_whole_quotient(build):
    both, alone = (
        to_verilog(Design.from_options(by=7, outputs=outputs, **build)).partition(");")[2]
        for outputs in ("both", "remainder")
    )
    assert "quotient" in both
    assert not re.search("quotient|digit", re.sub("//.*", "", alone))


@pytest.mark.parametrize("by, lut_inputs", ENCODINGS)
def test_each_code_tells_the_remainder_and_fits_the_luts(by, lut_inputs):
    step_bits, codes = ENCODINGS[by, lut_inputs]
    states = [(code, t // by, t % 2) for t, code in enumerate(codes)]
    assert len(set(states)) == len(states) == 2 * by
    assert max(codes).bit_length() < by.bit_length()

    width = lut_inputs + 3 * step_bits
    options = {"by": by, "algorithm": "table", "target": {4: "ice40", 6: "xilinx7"}[lut_inputs]}
    verilog = to_verilog(Design.from_options(width=width, outputs="quotient", **options))
    assert "step3_code" in verilog
    assert max(map(int, re.findall(r"TABLE\d+ = (\d+)'h", verilog))) <= 2**lut_inputs
    assert_right(Design.from_options(width=width + 1, **options), count=200)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("stages", [1, 2, 5, 40])
def test_a_pipeline_has_the_stages_asked_for(algorithm, stages):
    design = Design.from_options(by=7, algorithm=algorithm, form="pipelined", stages=stages)
    assert (design.build().latency, design.build().interval) == (stages, 1)


@pytest.mark.parametrize("seed", range(10))
def test_no_cut_has_a_shorter_longest_stage(seed):
    random = Random(seed)
    row, cycles = [Stage("", print, random.uniform(1, 9)) for _ in range(9)], random.randint(2, 5)
    groups = balanced(row, cycles)
    assert len(groups) == cycles
    assert [stage for group in groups for stage in group] == row
    best = min(
        max(delay_of(row[a:b]) for a, b in zip((0, *cuts), (*cuts, 9), strict=True))
        for cuts in combinations(range(1, 9), cycles - 1)
    )
    assert max(map(delay_of, groups)) == pytest.approx(best, abs=0.011)


@pytest.mark.parametrize("width, by", [(32, 10), (64, 509), (128, 509), (128, 3**40)])
def test_auto_picks_the_fewest_cells(width, by):
    design = Design.from_options(width=width, by=by)
    summary = design.build().summary
    picked = re.match(r"auto picked ([\w-]+), combinational", summary)[1]
    cells = {name: plan(design.replace(algorithm=name)).cells for name in ALGORITHMS[:3]}
    assert cells[picked] == min(cells.values())


def test_multiply_is_written_as_a_multiplication():
    assert " * " in to_verilog(Design.from_options(by=10, algorithm="multiply")).partition(");")[2]


@pytest.mark.slow
def test_the_largest_divisors():
    assert_right(Design.from_options(width=16, by=511 << 3, algorithm="tree"), count=20)
    assert_right(Design.from_options(width=44, by=3**25, algorithm="table"), count=20)


@pytest.mark.parametrize(
    "options, cure",
    [
        ({"by": 513, "algorithm": "tree"}, "up to 511"),
        ({"form": "iterative", "algorithm": "multiply"}, "--algorithm table"),
        ({"form": "iterative", "early_exit": True}, "--bits-per-cycle"),
        ({"form": "pipelined", "bits_per_cycle": 2}, "--stages"),
        ({"form": "pipelined", "stages": 257}, "from 1 to 256"),
        ({"width": 250, "fraction_bits": 7}, "--form iterative"),
    ],
)
def test_refusals_name_the_cure(options, cure):
    with pytest.raises(UsageError, match=cure):
        Design.from_options(**{"by": 10} | options)


@pytest.mark.parametrize(
    "options, words",
    [
        ({"by": 10}, "so the logic divides by 5"),
        ({"by": 10, "algorithm": "table"}, "the partial remainder is encoded"),
        ({"by": -7, "signedness": "signed"}, "A constant bias is added"),
        ({"by": "1.36"}, "the integer part 1 and the fractional part 8 over 17"),
        ({"by": 3**5000}, "the quotient is always 0"),
    ],
    ids=["even", "encoded", "signed", "ratio", "huge"],
)
def test_the_header_explains_the_method(options, words):
    verilog = to_verilog(Design.from_options(width=16, **options))
    assert words in re.sub(r"\n// +", " ", verilog.partition("// Method\n")[2])


def test_an_unknown_rounding_has_no_default():
    with pytest.raises(ValueError, match="unknown rounding"):
        choose_bias(10, "stochastic", unsigned(8), signed=False)
