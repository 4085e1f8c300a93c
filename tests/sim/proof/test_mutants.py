"""Random faults at 3 or 4 bits, in every form and option: what the judge faults is never proved."""

from random import Random

import pytest

from divsmith import Design, to_verilog
from divsmith_sim import prove
from support.constants import BUILDS, drawn
from support.designs import CHOICES, FITTING, label, pairwise
from support.judge import are_right
from support.mutants import mutants

TINY = CHOICES | FITTING
TINY |= {
    "widths": [(3, 3, None), (4, 2, None), (2, 3, None), (4, 2, 2), (3, 3, 2)],
    "fraction_bits": (0, 1),
    "tag_width": (0, 1),
}
DESIGNS = [
    *pairwise(0, TINY),
    *(
        drawn(Random(seed), 4, by=(3, 5, 7)[seed % 3], fraction_bits=seed % 2, **build)
        for seed, build in enumerate(BUILDS)
    ),
]
SAMPLE = [
    Design.from_options(width=3, **options)
    for options in (
        {"early_exit": True, "flush": True},
        {"form": "pipelined", "algorithm": "nonrestoring", "clock_enable": True},
        {"form": "combinational", "signedness": "signed", "rounding": "floor"},
    )
]


def verdicts(design, count):
    """The texts by name, the unchanged one first, and the names of those that are proved."""
    verilog = to_verilog(design, "dut")
    changed = enumerate(mutants(verilog, Random(0), count))
    texts = {"unchanged": verilog} | {f"{n}, {name}": text for n, (name, text) in changed}
    return texts, [name for name in texts if prove(design, verilog=texts[name]).proved]


@pytest.mark.parametrize("design", SAMPLE, ids=label)
def test_a_sample_of_mutants(design, tmp_path, without_simulator):
    texts, proved = verdicts(design, 6)
    judged = dict(zip(texts, are_right(design, list(texts.values()), tmp_path), strict=True))
    assert "unchanged" in proved and False in judged.values()
    assert all(judged[name] for name in proved)


@pytest.mark.slow
@pytest.mark.parametrize("design", DESIGNS, ids=label)
def test_two_thousand_mutants(design, tmp_path, without_simulator):
    """Only those that are proved need go before the judge."""
    texts, proved = verdicts(design, -(-2000 // len(DESIGNS)))
    judged = are_right(design, [texts[name] for name in proved], tmp_path)
    print(f"{len(texts)} texts, {len(proved)} proved, {judged.count(None)} of them left unjudged")
    assert not [name for name, is_right in zip(proved, judged, strict=True) if is_right is False]
    assert "unchanged" in proved
