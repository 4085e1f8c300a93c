"""Right dividers that today's generator did not print are proved, and wrong ones refuted."""

from pathlib import Path

import pytest
from bench.sections.proofs import other

from divsmith import Design, to_verilog
from divsmith_sim import prove, prove_files
from divsmith_synth import netlist_verilog
from support.mutants import edited
from support.others import HARMLESS, STYLES, by_amaranth

RELEASED = {path.stem: path for path in sorted(Path(__file__).with_name("released").glob("*.v"))}
KINDS = [
    {},
    *(
        pytest.param(options, marks=pytest.mark.slow)
        for options in (
            {"algorithm": "nonrestoring", "signedness": "signed"},
            {"algorithm": "srt"},
            {"signedness": "runtime", "early_exit": True},
            {"form": "pipelined"},
        )
    ),
]


def quick(names, *chosen):
    """The others are left to the slow suite."""
    return [pytest.param(name, marks=[pytest.mark.slow] * (name not in chosen)) for name in names]


def assert_proved(proof):
    assert proof.proved, proof
    return proof


@pytest.mark.parametrize("style", quick(STYLES, "magnitudes", "pipeline"))
def test_each_style_at_6_bits(style, tmp_path):
    assert_proved(prove_files(**other(style, 6, tmp_path)))


@pytest.mark.slow
@pytest.mark.parametrize("style", STYLES)
def test_each_style_at_32_bits(style, tmp_path):
    assert_proved(prove_files(**other(style, 32, tmp_path)))


def test_the_verdict_lists_what_was_assumed(tmp_path):
    proof = assert_proved(prove_files(**other("held_operands", 4, tmp_path)))
    assert "the operands stay" in str(proof) and "the divisor is never 0" in str(proof)


@pytest.mark.parametrize("name", quick(RELEASED, "restoring", "restoring_axis", "by_table"))
def test_files_of_the_first_release(name):
    assert not assert_proved(prove_files(RELEASED[name])).found  # so it was held to its header


@pytest.mark.parametrize("options", KINDS, ids=str)
@pytest.mark.parametrize("edit", quick(HARMLESS, "no inner names", "no initial values"))
def test_harmless_edits(edit, options):
    design = Design.from_options(width=32 if options else 12, **options)
    assert_proved(prove(design, verilog=HARMLESS[edit](to_verilog(design))))


@pytest.mark.parametrize("options", KINDS, ids=str)
def test_what_amaranth_writes(options, tmp_path):
    (path := tmp_path / "top.v").write_text(
        by_amaranth(Design.from_options(width=32 if options else 8, **options)), encoding="utf-8"
    )
    assert_proved(prove_files(path, "top"))


@pytest.mark.slow
@pytest.mark.parametrize("options", KINDS, ids=str)
def test_synthesized_gates(options):
    design = Design.from_options(**options)
    assert_proved(prove(design, verilog=netlist_verilog(design)))


def faulty(folder, style, *edits, width=32):
    """A copy of a style with these changes to its first file."""
    arguments = other(style, width, folder)
    first, *rest = arguments["files"]
    text = first.read_text(encoding="utf-8")
    for pattern, replacement in edits:
        text = edited(text, pattern, replacement)
    (path := folder / f"faulty{first.suffix}").write_text(text, encoding="utf-8")
    return arguments | {"files": [path, *rest], "include": [first.parent]}


RARE = "({0} == 32'hdeadbeef && {1} == 32'h1234)"
ONE_PAIR = {
    "start_done": ("b1 <= b", "b1 <= b ^ " + RARE.format("a", "b")),
    "nonrestoring": ("Q <= dividend", "Q <= dividend ^ " + RARE.format("dividend", "divisor")),
    "held_operands": ("<= fits;", "<= fits ^ " + RARE.format("dividend", "divisor") + ";"),
    "pipeline": ("<= dividend", "<= dividend ^ " + RARE.format("dividend", "divisor")),
    "unclocked": ("remainder = ", "remainder = " + RARE.format("dividend", "divisor") + " ^ "),
}


@pytest.mark.parametrize("style", quick(ONE_PAIR, "start_done"))
def test_one_bad_pair_in_two_to_the_64(style, tmp_path):
    proof = prove_files(**faulty(tmp_path, style, ONE_PAIR[style]))
    assert proof.verdict == "refuted", proof
    assert proof.failure.operands == {"dividend": 0xDEADBEEF, "divisor": 0x1234}
    assert "$enddefinitions" in proof.vcd.read_text()


@pytest.mark.slow
def test_only_a_second_operation_is_wrong(tmp_path):
    """The remainder is cleared by a reset, and by a start unless it has one rare value."""
    edits = [
        ("A <= 0;", "if (A != 33'h12345678) A <= 0;"),
        (r"if \(reset\) state <= IDLE;", "if (reset) {A, state} <= IDLE;"),
    ]
    proof = prove_files(**faulty(tmp_path, "nonrestoring", *edits))
    assert proof.verdict == "refuted", proof


NUMBER = "32'h2b12cd35"
OUTLIVES = f"(state != DIVIDE || M != {NUMBER})"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("style", "edit"),
    [
        ("nonrestoring", (r"if \(out_ready\)", f"if (out_ready || Q == {NUMBER} && A == 0)")),
        ("nonrestoring", (r"(?s)state;(.*)\(reset\)", rf"state = 0;\1(reset && {OUTLIVES})")),
        ("nonrestoring", (r"if \(count == 1\)", f"if (count == 1 && M != {NUMBER})")),
        ("shifting_divisor", ("done <= 1;", f"done <= quotient != {NUMBER};")),
        ("magnitudes", ("-high : high", f"-high : high | (low == {NUMBER} ? 1'bx : 1'b0)")),
        ("pipeline", ("valid <= rst", f"valid <= rst && low[2] != {NUMBER}")),
    ],
    ids=["drops a stalled result", "outlives a reset", "hangs", "never done", "X", "X in reset"],
)
def test_a_rare_fault_of_the_handshake_gets_a_waveform(style, edit, tmp_path):
    proof = prove_files(**faulty(tmp_path, style, edit))
    assert proof.verdict == "refuted", proof
    assert "$enddefinitions" in proof.vcd.read_text()


@pytest.mark.slow
def test_a_reset_that_fails_on_one_partial_quotient_is_not_proved(tmp_path):
    edit = r"(?s)reg busy(.*rst.*)busy <= 0", r"reg busy = 0\1busy <= busy && quo == 171"
    assert not prove_files(**faulty(tmp_path, "start_done", edit, width=8)).proved


MINE = Path(__file__).parents[3] / "examples" / "my_divider.v"
AS_A_LEVEL = ("    done <= 0;", "    if (rst || start && !busy) done <= 0;")
IDLE = r"end else if \(start\) begin"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("style", "fault"),
    [
        ([], "if (!rst && !start && {a, b} == RARE) done <= 1; else if (start) begin"),
        (
            [AS_A_LEVEL],
            "if (!start && {quotient, remainder} == RARE) quotient <= 0; else if (start) begin",
        ),
    ],
    ids=["a pulse with no operation", "a level whose result decays"],
)
@pytest.mark.parametrize("rare", ["16'h0b07", "17'h10000"], ids=["strikes", "cannot strike"])
def test_the_rules_of_done(style, fault, rare, tmp_path):
    text = MINE.read_text(encoding="utf-8")
    for pattern, replacement in (*style, (IDLE, "end else " + fault.replace("RARE", rare))):
        text = edited(text, pattern, replacement)
    (path := tmp_path / "mine.v").write_text(text, encoding="utf-8")
    assert prove_files(path, parameters={"WIDTH": 8}).proved == rare.startswith("17")


def test_operands_are_assumed_held_only_if_they_must_be():
    proof = assert_proved(prove_files(MINE, parameters={"WIDTH": 4}))
    assert "operands" not in str(proof.assumptions)
