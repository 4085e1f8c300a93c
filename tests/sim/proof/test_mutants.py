"""Random faults in small dividers of every kind: a mutant that ABC finds wrong is never proved."""

from functools import partial
from itertools import takewhile
from math import ceil
from pathlib import Path
from random import Random

import pytest

from divsmith import Design, to_verilog
from divsmith_host import yowasp
from divsmith_host.sources import module_from_text
from divsmith_sim import prove
from divsmith_sim.proof.kernel import lemmas
from divsmith_sim.proof.kernel.reading import verilog as reading
from divsmith_sim.proof.kernel.reading import yosys
from divsmith_sim.proof.kernel.reading.source import Source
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
RARER = [
    {"format": "Q2.1", "on_overflow": "saturate", "on_zero": "saturate"},
    {"width": 3, "signedness": "signed", "on_overflow": "zero", "on_zero": "zero"},
    {"width": 3, "signedness": "runtime", "on_zero": "mips", "form": "combinational"},
    {"width": 4, "signedness": "runtime", "word_ops": True, "flags": False},
    {"width": 4, "numerator": 11},
    {"width": 4, "by": "1.36"},
    {"width": 3, "form": "pipelined", "stages": 2},
    {"width": 4, "form": "pipelined", "interval": 2, "flush": True},
]
DESIGNS = [
    *pairwise(0, TINY),
    *(Design.from_options(**options) for options in RARER),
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
MAX_UNJUDGED = 1
"""How many of one design's proved mutants ABC may give up on."""


@pytest.fixture
def verdicts(tmp_path, monkeypatch, without_simulator):
    """For speed, Yosys reads all of a design's mutants in one run, and the lemmas are left out.

    The lemmas are facts about integers, so they are the same for every file.
    """
    monkeypatch.setattr(lemmas, "prove_bounds_and_rounding", lambda *_: None)
    monkeypatch.setattr(lemmas, "prove_step", lambda *_: None)
    return partial(_verdicts, tmp_path, monkeypatch)


def elaborated(texts, folder):
    """Yosys's netlist of each text, keyed by its tokens. A text that Yosys rejects is left out."""
    words, scripts = [], []
    for n, text in enumerate(texts):
        path = folder / f"{n}.design.v"
        source = Source(module_from_text(text))
        words.append(tuple(source.texts[0].words))
        path.write_text("\n".join(words[-1]), encoding="utf-8")
        scripts.append(yosys.script(source, source.texts[0]).replace("design.", f"{n}.design."))
    outputs, start = [folder / f"{n}.design.il" for n in range(len(words))], 0
    while start < len(words):
        (folder / "read.ys").write_text("\ndesign -reset\n".join(scripts[start:]), encoding="utf-8")
        yowasp.run("yosys", ["-q", "read.ys"], cwd=folder)
        start += len(list(takewhile(Path.exists, outputs[start:]))) + 1
    assert outputs[0].exists(), "Yosys did not read the unchanged text"
    found = zip(words, outputs, strict=True)
    return {key: path.read_text("utf-8") for key, path in found if path.exists()}


def _verdicts(folder, monkeypatch, design, count):
    """The texts by name, the unchanged one first, and the names of those that are proved."""
    verilog = to_verilog(design, "dut")
    changed = enumerate(mutants(verilog, Random(0), count))
    texts = {"unchanged": verilog} | {f"{n}, {name}": text for n, (name, text) in changed}
    known = elaborated(texts.values(), folder)

    def elaborate(source, text, reader, deadline):
        netlist = known.get(tuple(text.words)) if reader is yosys.Reader.YOSYS else None
        return netlist or yosys.elaborate(source, text, reader, deadline)

    monkeypatch.setattr(reading, "elaborate", elaborate)
    return texts, [name for name in texts if prove(design, verilog=texts[name]).proved]


@pytest.mark.parametrize("design", SAMPLE, ids=label)
def test_a_sample_of_mutants(design, tmp_path, verdicts):
    texts, proved = verdicts(design, 6)
    judged = dict(zip(texts, are_right(design, list(texts.values()), tmp_path), strict=True))
    assert "unchanged" in proved and False in judged.values()
    assert all(judged[name] for name in proved)


def test_the_judge_decides_a_design_that_it_reduces_to_no_registers(tmp_path):
    options = {"algorithm": "reciprocal", "target": "generic", "outputs": "remainder"}
    options |= {"signedness": "signed", "rounding": "nearest-away"}
    options |= {"clock_enable": True, "reset": "async", "reset_active": "low"}
    design = Design.from_options(width=2, long=True, **options)
    assert are_right(design, [to_verilog(design, "dut")], tmp_path) == [True]


@pytest.mark.slow(ci_share=1 / 16)
@pytest.mark.timeout(3600)  # ABC may use its whole time limit on a dozen mutants
@pytest.mark.parametrize("design", DESIGNS, ids=label)
def test_two_thousand_mutants(design, tmp_path, verdicts):
    """Only the proved mutants are judged, because only those could expose a wrong proof."""
    texts, proved = verdicts(design, ceil(2000 / len(DESIGNS)))
    assert "unchanged" in proved
    answers = are_right(design, [texts[name] for name in proved], tmp_path)
    judged = dict(zip(proved, answers, strict=True))
    unjudged = [name for name in proved if judged[name] is None]
    print(f"{len(texts)} texts, {len(proved)} proved, {len(unjudged)} of them left unjudged")
    assert not [name for name in proved if judged[name] is False]
    assert judged["unchanged"] is True
    assert len(unjudged) <= MAX_UNJUDGED, unjudged
