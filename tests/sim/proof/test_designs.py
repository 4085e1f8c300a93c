"""Every divider by a variable is proved."""

from random import Random

import pytest

from divsmith import Design
from divsmith_sim import prove
from support.designs import CHOICES, RECURRENCES, completed, crossed, design_of, label, pairwise

MEDIUM = CHOICES | {
    "widths": [(1, 1, None), (9, 9, None), (12, 5, None), (4, 9, None), (10, 5, 5), (9, 3, 2)]
}
TYPICAL = [
    {},
    {"long": True, "algorithm": "nonrestoring"},
    {"signedness": "runtime", "flags": False},
    {"signedness": "signed", "fraction_bits": 16, "quotient_width": 32, "rounding": "nearest"},
    {"signedness": "signed", "form": "combinational"},
    {"width": 8, "algorithm": "nonrestoring", "bits_per_cycle": 2, "early_exit": True},
    {"width": 5, "long": True, "fraction_bits": 2, "signedness": "mixed", "form": "pipelined"},
    {"width": 12, "algorithm": "parallel", "bits_per_cycle": 3},
    {"width": 12, "form": "pipelined", "flush": True, "tag_width": 2},
    {"width": 8, "algorithm": "srt", "signedness": "signed"},
]
LARGER = [
    {"algorithm": "parallel", "bits_per_cycle": 3},
    {"form": "pipelined", "flush": True, "tag_width": 2},
    {"width": 12, "algorithm": "srt", "bits_per_cycle": 3},
    {"width": 16, "algorithm": "srt", "bits_per_cycle": 4},
    {"format": "Q16.16", "early_exit": True},
]


def drawn(width, count):
    random = Random(width)
    widths = [(width, width, None), (2 * width, width, width), (width, width // 2, None)]
    choices = CHOICES | {"widths": widths}
    picks = ({"algorithm": RECURRENCES[n % len(RECURRENCES)]} for n in range(count))
    return [design_of(**completed(pick, random, choices)) for pick in picks]


@pytest.mark.parametrize("options", TYPICAL, ids=str)
def test_typical_designs(options):
    assert (proof := prove(Design.from_options(**options))).proved, proof


@pytest.mark.slow
@pytest.mark.parametrize(
    "design",
    [
        *pairwise(1, MEDIUM),
        *crossed("algorithm", "widths", "signedness"),
        *(Design.from_options(**options) for options in LARGER),
        *drawn(32, 12),
        *drawn(64, 4),
    ],
    ids=label,
)
def test_more_designs(design):
    assert (proof := prove(design)).proved, proof


@pytest.mark.parametrize("interface", ["stream", "serial"])
def test_multiword_says_what_it_leaves_open(interface):
    options = {"algorithm": "multiword", "digit_width": 4, "interface": interface, "flush": True}
    proof = prove(Design.from_options(width=16, **options))
    assert proof.verdict == "not proved"
    assert "Not proved: the results" in proof.reason
    assert [o.status for o in proof.obligations if o.status != "proved"] == ["not tried"]
    assert "estimator: results" in [o.name for o in proof.obligations]
