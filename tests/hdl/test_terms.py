"""Formats, constants, word operations and special results: the options, and the circuits."""

import pickle
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from math import floor
from random import Random

import pytest
from amaranth.hdl import Const
from bench.tools import design

from divsmith import Design, Division, Format, UsageError, to_verilog
from divsmith.adapter import Pattern
from divsmith.ranges import rounded
from divsmith.terms import ROUNDINGS
from divsmith.verilog import default_name
from divsmith_cli.options import design_from
from divsmith_cli.parser import parse
from divsmith_sim import Vector, evaluate, simulate
from divsmith_sim.model.stimulus import all_vectors, random_vectors
from support.designs import VARIABLE, label
from support.terms import KINDS, sample


def assert_right(design, simulator, **options):
    report = simulate(design, simulator=simulator, **options)
    assert report.passed, report


@pytest.mark.parametrize("design", [*sample("recurrence", 16), *sample("constant", 10)], ids=label)
def test_every_operand(design):
    assert_right(design, "amaranth", exhaustive=True)


@pytest.mark.slow
@pytest.mark.parametrize("design", [d for k in KINDS for d in sample(k, 20, seed=1)], ids=label)
def test_every_operand_and_the_handshake_in_verilog(design):
    assert_right(design, "icarus", vectors=all_vectors(design.division), count=9)


@pytest.mark.parametrize(
    "rounding",
    [
        r if r in ("floor", "nearest") else pytest.param(r, marks=pytest.mark.slow)
        for r in ROUNDINGS
    ],
)
def test_multiword_rounds(rounding):
    options = "--algorithm multiword --digit-width 3 --dividend-width 14 --divisor-width 8"
    serial = "--interface serial --quotient-width 7 --on-zero mips --on-overflow saturate"
    extra = serial * (ROUNDINGS.index(rounding) % 2)
    rounded = design(f"{options} --signedness runtime --rounding {rounding} {extra}")
    assert_right(
        rounded, "icarus", vectors=islice(random_vectors(rounded.division, Random(0)), 150)
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        "--width 8 --signedness runtime --word-ops --on-overflow saturate --on-zero mips",
        "--dividend-format UQ2.6 --divisor-format Q6.1 --quotient-format Q4.2 --on-zero saturate "
        "--on-overflow zero --rounding nearest-up",
        "--format Q6.10 --numerator -1.5 --on-overflow saturate --rounding nearest-away",
        "--width 20 --by 1.36 --rounding ceil",
    ],
)
def test_the_compiled_harness(options):
    assert_right(design(options), "verilator", exhaustive=True)


@pytest.mark.parametrize("kind", KINDS[:2])
def test_the_golden_model_divides_the_real_numbers(kind):
    divisions = [d.division.complete for d in sample(kind, 60, seed=2) if d.division.formats]
    assert len(divisions) > 10
    for division in (one.replace(rounding="floor") for one in divisions):
        formats = division.formats
        for vector in all_vectors(division):
            a = division.numerator or formats["dividend"].real(vector.dividend)
            b = division.by or formats["divisor"].real(vector.divisor)
            got, unit = evaluate(division, *vector.operands), formats["quotient"].real(1)
            if not b:
                continue
            true = floor(a / b / unit)
            fits = true in range(
                -(s := formats["quotient"]).signed << s.width - 1, 2**s.width >> s.signed
            )
            assert got.get("overflow", 0) != fits, (division, vector)
            if fits:
                assert got["quotient"] == true, (division, vector)
            if fits and "remainder" in got:
                assert formats["remainder"].real(got["remainder"]) == a - true * unit * b


def test_options_build_the_same_design_again():
    designs = {design for kind in KINDS for design in sample(kind, 100, seed=3)}
    for one in designs:
        assert (
            design_from(parse(["generate", *one.arguments()]))
            == one
            == pickle.loads(pickle.dumps(one))
        )
    assert len({default_name(one) for one in designs}) == len(designs)


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("--preset rv32", "--signedness runtime"),
        ("--preset arm --width 64", "--width 64 --signedness runtime --on-zero zero"),
        ("--preset mips --signedness signed", "--signedness signed --on-zero mips"),
        ("--by 4/2", "--by 2"),
        (
            "--format Q8.8 --divisor-format uq4.4",
            "--dividend-format Q8.8 --divisor-format UQ4.4 --quotient-format Q8.8",
        ),
        ("--dividend-format Q4.4 --divisor-width 8", "--format Q4.4 --divisor-format Q8.0"),
        ("--numerator -5", "--numerator -5 --signedness mixed"),
    ],
)
def test_two_ways_to_say_one_design(short, long):
    assert design(short) == design(long)


@pytest.mark.parametrize(
    ("terms", "plain"),
    [
        ("--format Q4.4", "--width 8 --signedness signed --fraction-bits 4 --quotient-width 8"),
        ("--width 8 --on-zero ones --on-overflow saturate", "--width 8"),
        ("--width 8 --by 3 --on-overflow zero", "--width 8 --by 3"),
    ],
)
def test_what_changes_no_result_adds_no_logic(terms, plain):
    first, second = (to_verilog(design(o), "m").partition("module m")[2] for o in (terms, plain))
    assert first == second != ""


def test_a_flag_that_the_formats_rule_out_has_no_port():
    assert "overflow" not in design("--format UQ8.8 --divisor-format UQ8.0").division.results
    assert "overflow" not in design("--format Q8.0 --quotient-format Q9.0").division.results
    assert "overflow" in design("--format Q8.0 --quotient-format UQ9.0").division.results


@pytest.mark.parametrize("algorithm", VARIABLE)
def test_a_quotient_wider_than_the_numerator_is_sign_extended(algorithm):
    options = "--width 4 --quotient-width 4 --signedness runtime --numerator 1"
    vectors = [Vector(1, -1, -1, 0, is_signed=True), Vector(1, 1, 1, 0), Vector(1, 15, 0, 1)]
    assert_right(design(f"{options} --algorithm {algorithm}"), "amaranth", vectors=vectors)


def test_an_unknown_choice_has_no_default():
    with pytest.raises(ValueError, match="nearest-odd"):
        rounded(7, 2, "nearest-odd")
    with pytest.raises(ValueError, match="dividend"):
        Pattern.of("dividend", Const(0), Const(0))


def test_formats_convert_exactly():
    q = Format.parse("Q4.4")
    assert [q.raw(x) for x in ("1.5", Decimal("-8"), Fraction(1, 16), 7)] == [24, -128, 1, 112]
    assert (q.real(24), q.text(-1), q.text(16), str(q)) == (1.5, "-0.0625", "1.0", "Q4.4")
    assert Division(by=Fraction(34, 25)) == Division(by=Decimal("1.36")) == Division(by="1.36")


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"format": "Q15"}, "as in Q1.15"),
        ({"format": "Q0.15"}, "give Q1.15"),
        ({"format": "UQ0.0"}, "too few bits"),
        ({"format": "Q9000.1"}, "8192 bits at most"),
        ({"format": "Q8.8", "fraction_bits": 8}, "cannot be used with --fraction-bits"),
        ({"format": "Q8.8", "signedness": "unsigned"}, "drop --signedness"),
        ({"format": "Q8.8", "preset": "rv32"}, "cannot be used with --signedness runtime"),
        ({"format": "Q8.8", "width": 32}, "drop --width"),
        ({"format": "Q8.8", "quotient_width": 8}, "drop --quotient-width"),
        ({"format": "Q4.4", "numerator": "0.1"}, "nearest are 0.09765625 and 0.1015625"),
        ({"format": "Q1.8000", "numerator": 1}, "would have 16002 bits"),
        ({"numerator": "1.5"}, "nearest are 1 and 2"),
        ({"numerator": 1, "by": 3}, "--numerator cannot be used with --by"),
        ({"numerator": 1, "dividend_width": 8}, "has no port"),
        ({"numerator": -1, "signedness": "runtime"}, "no unsigned value"),
        ({"numerator": 0}, "other than 0"),
        ({"by": 1.36}, "give '1.36' as text"),
        ({"by": "1/0"}, "other than 0"),
        ({"by": "1e9999"}, "8192 bits at most"),
        ({"by": "1.36", "outputs": "both"}, "no integer remainder"),
        ({"word_ops": True, "width": 7}, "even --width"),
        ({"word_ops": True, "long": True}, "even --width"),
        ({"word_ops": True, "by": 3}, "cannot be used with --by"),
        ({"word_ops": True, "format": "Q8.8"}, "cannot be used with a format"),
        ({"on_zero": "max"}, "ones, saturate, zero, mips"),
        ({"preset": "x86"}, "rv32, rv64, arm, mips"),
        ({"numerator": 1, "algorithm": "multiword", "interface": "serial"}, "--interface stream"),
    ],
    ids=str,
)
def test_refusals_give_the_reason(options, reason):
    with pytest.raises(UsageError, match=reason):
        Design.from_options(**options)
