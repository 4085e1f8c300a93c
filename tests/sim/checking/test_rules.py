"""Other people's dividers, held to formats, constants, word operations and special results."""

from pathlib import Path

import pytest
from bench.tools import design

from divsmith import UsageError, to_verilog
from divsmith_sim import check
from divsmith_sim.proof import prove_files

RULES = Path(__file__).with_name("rules.v")
CLIPS = {"format": "Q8.4", "on_overflow": "saturate", "on_zero": "saturate"}
DOWN = {"dividend_format": "UQ4.12", "divisor_format": "Q8.0", "quotient_format": "Q8.4"}


@pytest.mark.parametrize(
    ("top", "notes"),
    [
        (
            "mips_like",
            ["zero divisor it seems to follow --on-zero mips", "follow --overflow exact"],
        ),
        ("power_like", ["follow --on-zero zero --on-zero-remainder zero", "--on-overflow zero"]),
        ("clipping", ["--rounding nearest-away", "--on-zero saturate", "--on-overflow saturate"]),
    ],
)
def test_the_rules_are_named(top, notes):
    report = check(RULES, top, count=20)
    assert report.passed, report
    assert [note for note in notes if note not in "\n".join(report.notes)] == []


@pytest.mark.parametrize(
    ("top", "options", "fault"),
    [
        ("mips_like", {"on_zero": "mips", "overflow": "exact"}, None),
        ("clipping", CLIPS, {"SHORT": 1}),
        ("scaling_down", DOWN, None),
        ("inverse", {"format": "UQ8.8", "numerator": 1}, None),
        ("inverse", {"numerator": 1}, None),
        ("ratio", {"by": "1.36"}, {"WRONG": 1}),
        ("words", {"word_ops": True, "zero_divisor": "exact"}, {"EXTEND": 0}),
    ],
)
def test_a_divider_is_held_to_the_rules_that_are_given(top, options, fault):
    report = check(RULES, top, count=200, **options)
    assert report.passed, report
    if fault:
        assert check(RULES, top, count=200, parameters=fault, **options).failure.kind == "wrong"


def test_a_case_that_the_user_skips_is_never_tried():
    notes = check(RULES, "mips_like", count=20, zero_divisor="skip", overflow="skip").notes
    assert notes == ()


def test_a_failure_names_the_rule_that_is_followed_instead():
    report = check(RULES, "mips_like", on_zero="zero", count=20)
    assert report.failure.operands["divisor"] == 0
    assert "seems to follow --on-zero mips" in report.notes[-1]


def test_a_failure_is_in_real_numbers():
    report = check(RULES, "clipping", **CLIPS, parameters={"SHORT": 1}, count=20)
    assert "quotient=-127.9375 (0x801)\n  wanted   quotient=-128.0 (0x800)" in str(report)


@pytest.mark.parametrize(
    ("top", "options", "cure"),
    [
        ("clipping", {"format": "Q8.8"}, "--dividend-format of that width"),
        ("mips_like", {"word_ops": True}, "--port is_word=PORT"),
        ("words", {"ports": {"is_word": "word"}}, "give --word-ops"),
    ],
)
def test_options_that_the_ports_do_not_suit(top, options, cure):
    with pytest.raises(UsageError, match=cure):
        check(RULES, top, **options)


@pytest.mark.parametrize(
    "options",
    [
        "--preset rv64 --width 8 --on-zero mips",
        "--format Q4.4 --numerator -1.5 --on-overflow saturate --form pipelined --interface axis",
        pytest.param("--format UQ6.6 --quotient-format Q8.1 --by 22/7", marks=pytest.mark.slow),
    ],
)
def test_our_own_files_need_no_options(options):
    Path("ours.v").write_text(to_verilog(built := design(options)))
    report = check("ours.v", count=20)
    assert report.passed, report
    assert report.division == built.division


@pytest.mark.slow
def test_another_divider_is_proved_by_its_rules():
    assert prove_files(RULES, "mips_like", on_zero="mips").proved
    assert prove_files(RULES, "mips_like", on_zero="ones").verdict == "refuted"
