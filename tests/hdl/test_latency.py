"""`--latency`: the latency is exact, or it is refused with the nearest that can be built."""

import re

import pytest

from divsmith import Design, UsageError
from divsmith_sim import prove, simulate

KINDS = [
    {},
    {"signedness": "signed"},
    {"signedness": "runtime", "rounding": "nearest"},
    {"format": "Q4.4"},
    {"bits_per_cycle": 3},
    {"algorithm": "nonrestoring"},
    {"algorithm": "parallel"},
    {"algorithm": "srt"},
    {"algorithm": "reciprocal"},
    {"interval": 3},
    {"by": 7},
    {"by": 8},
    {"by": 7, "algorithm": "shift-add"},
]


def design_of(latency, options):
    width = {} if "format" in options else {"width": 8}
    return Design.from_options(latency=latency, **width, **options)


@pytest.mark.parametrize("options", KINDS, ids=str)
def test_a_latency_is_exact_or_refused_with_the_nearest(options):
    nearest_named, built = set(), []
    for latency in range(1, 20):
        try:
            divider = design_of(latency, options).build()
        except UsageError as error:
            nearest_named.add(int(re.search(r"nearest is --latency (\d+)", str(error))[1]))
            continue
        assert divider.latency == latency
        built.append(latency)
    assert built == list(range(built[0], 20))
    assert nearest_named <= {built[0]}


def test_a_pipeline_and_a_combinational_divider_have_one_spelling():
    assert Design(latency=5, form="pipelined") == Design(stages=5)
    assert Design(latency=5, interval=2) == Design(stages=5, interval=2)
    assert Design(latency=0) == Design(form="combinational")
    assert Design(latency=5).form == Design.from_options(by=3, latency=5).form == "iterative"


@pytest.mark.parametrize(
    ("latency", "steps"), [(9, 4), (11, 4), (12, 3), (32, 2), (33, 1), (99, 1)]
)
def test_a_loop_has_the_fewest_steps_that_are_fast_enough(latency, steps):
    assert len(Design(latency=latency).build()._form.loop.body) == steps


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"latency": -1}, "from 0 to 4096"),
        ({"latency": 0, "form": "pipelined"}, "nearest is --latency 1"),
        ({"latency": 3, "form": "combinational"}, "nearest is --latency 0"),
        ({"latency": 9, "width": 1024}, "nearest is --latency 17"),
        ({"latency": 9, "bits_per_cycle": 2}, "nearest is --latency 17, or drop --bits-per-cycle"),
        ({"latency": 9, "stages": 8}, "drop one"),
        ({"latency": 9, "mhz": 50}, "chooses the latency"),
        ({"latency": 9, "early_exit": True}, "depends on the operands"),
        ({"latency": 9, "algorithm": "multiword"}, "depends on the operands"),
    ],
    ids=str,
)
def test_refusals(options, message):
    with pytest.raises(UsageError, match=message):
        Design.from_options(**options)


@pytest.mark.parametrize(
    ("latency", "options"),
    [
        (6, {"flush": True, "tag_width": 2}),
        pytest.param(8, {"bits_per_cycle": 8, "clock_enable": True}, marks=pytest.mark.slow),
        pytest.param(20, {"signedness": "signed", "flush": True}, marks=pytest.mark.slow),
        pytest.param(2, {"signedness": "signed", "rounding": "floor"}, marks=pytest.mark.slow),
        pytest.param(12, {"by": 7, "signedness": "signed"}, marks=pytest.mark.slow),
        pytest.param(12, {"algorithm": "srt"}, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_a_divider_that_waits_is_right(latency, options):
    design = design_of(latency, options)
    report = simulate(design, simulator="icarus", count=20)
    assert report.passed, report
    assert prove(design).proved
