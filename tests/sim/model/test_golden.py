from fractions import Fraction
from itertools import product
from math import ceil, floor, trunc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from divsmith import Design, Division, UsageError
from divsmith.division import ROUNDINGS, SIGNEDNESSES
from divsmith_sim import evaluate
from divsmith_sim.model.golden import Model, fits, number_shapes, rounded_quotient
from divsmith_sim.model.stimulus import all_vectors
from support.designs import SMALL_WIDTHS

# In the order trunc, floor, euclid, ceil, nearest, nearest-away, nearest-up.
TABLE = {
    (7, 3): [(2, 1), (2, 1), (2, 1), (3, -2), *[(2, 1)] * 3],
    (-7, 3): [(-2, -1), (-3, 2), (-3, 2), (-2, -1), *[(-2, -1)] * 3],
    (7, -3): [(-2, 1), (-3, -2), (-2, 1), (-2, 1), *[(-2, 1)] * 3],
    (-7, -3): [(2, -1), (2, -1), (3, 2), (3, 2), *[(2, -1)] * 3],
    (5, 2): [(2, 1), (2, 1), (2, 1), (3, -1), (2, 1), (3, -1), (3, -1)],
    (-5, 2): [(-2, -1), (-3, 1), (-3, 1), (-2, -1), (-2, -1), (-3, 1), (-2, -1)],
    (7, 2): [(3, 1), (3, 1), (3, 1), (4, -1), *[(4, -1)] * 3],
}


@pytest.mark.parametrize("operands", TABLE)
def test_rounding_table(operands):
    rows = [evaluate(Division(signedness="signed", rounding=r), *operands) for r in ROUNDINGS]
    assert [(row["quotient"], row["remainder"]) for row in rows] == TABLE[operands]


@given(st.integers(), st.integers().filter(bool))
def test_rounding_matches_its_definition(n, d):
    for name, rule in {"trunc": trunc, "floor": floor, "ceil": ceil, "nearest": round}.items():
        assert rounded_quotient(n, d, name) == rule(Fraction(n, d))
    exact, half = Fraction(n, d), Fraction(1, 2)
    assert rounded_quotient(n, d, "nearest-up") == floor(exact + half)
    assert rounded_quotient(n, d, "nearest-away") == trunc(exact + (half if exact > 0 else -half))
    assert 0 <= n - rounded_quotient(n, d, "euclid") * d < abs(d)


@pytest.mark.parametrize(
    "options, operands, results",
    [
        ({}, (200, 0), (255, 200, 1)),
        ({"signedness": "signed"}, (-17, 0), (-1, -17, 1, 0)),
        ({"signedness": "signed"}, (-128, -1), (-128, 0, 0, 1)),
        ({"signedness": "runtime"}, (128, 255), (0, 128, 0, 0)),
        ({"signedness": "runtime"}, (-128, -1, True), (-128, 0, 0, 1)),
        ({"signedness": "mixed"}, (-128, 255), (0, -128, 0)),
        ({"fraction_bits": 4}, (0x13, 0), (0xFFF, 0x30, 1)),
        ({"fraction_bits": 4}, (1, 3), (5, 1, 0)),
        ({"long": True}, (0x1234, 0), (0xED, 0x34, 1, 0)),
        ({"long": True}, (0x1234, 0x12), (None, None, 0, 1)),
        ({"long": True, "rounding": "ceil"}, (0x1234, 0), (None, None, 1, 0)),
        ({"long": True, "outputs": "remainder", "flags": False}, (0x1234, 0x12), (None,)),
    ],
)
def test_edge_cases(options, operands, results):
    assert tuple(evaluate(Design.from_options(width=8, **options), *operands).values()) == results


def test_only_a_design_can_be_the_textbook_divider():
    assert evaluate(Division(width=8, long=True), 0x1234, 0)["quotient"] is None


def test_constant_divisors():
    assert evaluate(Division(by=10), 1234) == {"quotient": 123, "remainder": 4}
    assert evaluate(Division(width=128, by=10), 10**38 + 7) == {"quotient": 10**37, "remainder": 7}
    switchable = Division(width=8, by=3, signedness="runtime")
    assert evaluate(switchable, 254) == {"quotient": 84, "remainder": 2}
    assert evaluate(switchable, -2, is_signed=True) == {"quotient": 0, "remainder": -2}
    negation = Division(width=8, by=-1, signedness="signed")
    assert evaluate(negation, -128) == {"quotient": -128, "remainder": 0, "overflow": 1}


@pytest.mark.parametrize(
    "options, operands, message",
    [
        ({}, (256, 1), "dividend 256 does not fit 8 unsigned bits"),
        ({}, (1, -1), "--signedness signed"),
        ({"signedness": "runtime"}, (-1, 1), "--is-signed"),
        ({"signedness": "signed"}, (128, 1), "-128 to 127"),
        ({}, (1, 1, True), "--signedness runtime"),
        ({}, (1,), "divisor is missing"),
        ({"by": 3}, (1, 2), "only the dividend"),
        ({}, (1.5, 2), "whole number"),
    ],
)
def test_refusals(options, operands, message):
    with pytest.raises(UsageError, match=message):
        evaluate(Division(width=8, **options), *operands)


def small_divisions(signedness):
    for rounding, fraction_bits in product(ROUNDINGS, (0, 2)):
        what = {"signedness": signedness, "rounding": rounding, "fraction_bits": fraction_bits}
        for n, d, q in SMALL_WIDTHS:
            yield Division(dividend_width=n, divisor_width=d, quotient_width=q, **what)
        for width, by in product((1, 4), (1, -1, 2, 3, -3, 6, -8, 16, 100)):
            yield Division(width=width, by=by, **what)


@pytest.mark.parametrize("signedness", SIGNEDNESSES)
def test_ports_hold_every_result_and_flag(signedness):
    for division in small_divisions(signedness):
        model, overflows = Model(division), False
        for dividend, divisor, _, _, is_signed, _ in all_vectors(division):
            results, shapes = (
                model(dividend, divisor, is_signed),
                number_shapes(division, is_signed),
            )
            for name in ("quotient", "remainder"):
                assert fits(results[name] or 0, shapes[name]), (division, dividend, divisor)
            if divisor := division.by or divisor:
                n = dividend << division.fraction_bits
                exact = rounded_quotient(n, divisor, division.rounding)
                overflows |= not fits(exact, shapes["quotient"])
        assert overflows == ("overflow" in division.results), division
