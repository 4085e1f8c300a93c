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
    {"format": "Q8.8", "rounding": "nearest"},
    {"signedness": "signed", "form": "combinational"},
    {"width": 8, "algorithm": "nonrestoring", "bits_per_cycle": 2, "early_exit": True},
    {"width": 5, "long": True, "fraction_bits": 2, "signedness": "mixed", "form": "pipelined"},
    {"width": 12, "algorithm": "parallel", "bits_per_cycle": 3},
    {"width": 12, "form": "pipelined", "flush": True, "tag_width": 2},
    {"width": 8, "algorithm": "srt", "signedness": "signed"},
]
LARGER = [
    {"signedness": "signed", "fraction_bits": 16, "quotient_width": 32, "rounding": "nearest"},
    {"algorithm": "parallel", "bits_per_cycle": 3},
    {"form": "pipelined", "flush": True, "tag_width": 2},
    {"width": 12, "algorithm": "srt", "bits_per_cycle": 3},
    {"width": 16, "algorithm": "srt", "bits_per_cycle": 4},
    {"format": "Q16.16", "early_exit": True},
]
# Each takes the search a way of its own.
WINDING = {
    "an early exit set up in the accept": (
        "--width 16 --signedness signed --rounding floor --outputs remainder --algorithm"
        " nonrestoring --bits-per-cycle 4 --early-exit"
    ),
    "passes that few operands fill": (
        "--width 32 --signedness mixed --outputs remainder --algorithm nonrestoring"
        " --bits-per-cycle 3 --early-exit"
    ),
    "one operand bit that tells the latency": (
        "--dividend-width 16 --divisor-width 8 --signedness signed --outputs quotient"
        " --algorithm parallel --bits-per-cycle 3 --early-exit"
    ),
    "a count that shifts in a later cycle": (
        "--width 8 --long --signedness mixed --fraction-bits 5 --algorithm parallel"
        " --bits-per-cycle 4 --early-exit"
    ),
    "a correction that holds a remainder": (
        "--signedness signed --algorithm nonrestoring --form combinational"
    ),
    "remainders that repeat": (
        "--dividend-width 16 --divisor-width 2 --rounding nearest --fraction-bits 5 --outputs"
        " remainder --algorithm parallel --bits-per-cycle 3 --early-exit"
    ),
    "SRT's first digit is constant": (
        "--dividend-width 16 --divisor-width 32 --fraction-bits 5 --algorithm srt"
        " --bits-per-cycle 3"
    ),
    "SRT's first carry is constant": (
        "--signedness signed --outputs remainder --algorithm srt --bits-per-cycle 3 --target"
        " xilinx7"
    ),
    "SRT keeps one bit of its digits": (
        "--width 16 --rounding nearest --outputs remainder --algorithm srt --bits-per-cycle 2"
        " --early-exit"
    ),
    "SRT brings down zeros": "--width 16 --long --fraction-bits 5 --algorithm srt --early-exit",
    **{
        f"SRT by {width} bits, {size} a cycle": (
            f"--dividend-width 24 --divisor-width {width} --algorithm srt --bits-per-cycle {size}"
        )
        for width in (1, 2, 3, 5)
        for size in (1, 2)
    },
}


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


@pytest.mark.slow
@pytest.mark.parametrize("options", WINDING.values(), ids=WINDING)
def test_winding_ways(options, cli):
    assert (done := cli("prove", *options.split(), "--timeout", 300)).returncode == 0, done.stdout


@pytest.mark.parametrize("interface", ["stream", "serial"])
def test_multiword_says_what_it_leaves_open(interface):
    options = {"algorithm": "multiword", "digit_width": 4, "interface": interface, "flush": True}
    proof = prove(Design.from_options(width=16, **options))
    assert proof.verdict == "not proved"
    assert "Not proved: the results" in proof.reason
    assert [o.status for o in proof.obligations if o.status != "proved"] == ["not tried"]
    assert "estimator: results" in [o.name for o in proof.obligations]
