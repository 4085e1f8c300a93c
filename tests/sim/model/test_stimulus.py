from itertools import islice
from random import Random

import pytest

from divsmith import Division
from divsmith_sim import Vector
from divsmith_sim.model.golden import Model
from divsmith_sim.model.stimulus import all_vectors, corner_vectors, random_vectors


def drawn(division, count=1000):
    return list(islice(random_vectors(division, Random(0)), count))


@pytest.mark.parametrize(
    "options", [{"width": 3}, {"width": 6, "by": 5}, {"width": 2, "signedness": "signed"}], ids=str
)
def test_every_operand_comes_once(options):
    division = Division(**options)
    vectors = list(all_vectors(division))
    assert (
        len(set(vectors)) == len(vectors) == 2 ** (division.dividend_width + division.divisor_width)
    )
    assert set(drawn(division, 5000)) == set(vectors)


def test_even_the_fewest_corners_hold_the_extremes():
    corners = corner_vectors(Division(signedness="runtime"), 1, Random(0))
    assert {
        Vector(-(2**31), -1, is_signed=True),
        Vector(-17, 0, is_signed=True),
        Vector(2**32 - 1, 1),
        Vector(0xA36566C8, 1),
    } <= set(corners)


def test_random_operands_have_every_length_and_land_near_multiples():
    pairs = [(v.dividend, v.divisor) for v in drawn(Division()) if v.divisor]
    assert {(n // d).bit_length() for n, d in pairs} == set(range(33))
    large = [(n, d) for n, d in pairs if n > d > 1000]
    for offset in (-1, 0, 1):
        assert sum((n - offset) % d == 0 for n, d in large) >= 10


def test_a_narrow_quotient_both_fits_and_overflows():
    division = Division(long=True, signedness="signed")
    model = Model(division)
    overflows = sum(model(v.dividend, v.divisor)["overflow"] for v in drawn(division))
    assert 100 < overflows < 400
