"""The figures of D. W. Jones's tutorial on reciprocal multiplication, each one computed."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from divsmith import Design, UsageError, find_recipes
from divsmith.recipes.magic import Magic, smallest_magic
from divsmith.recipes.search import shortest_recipes
from divsmith.recipes.steps import Recipe, RecipeStep, StepKind
from divsmith_sim import simulate
from divsmith_sim.model.golden import evaluate

BOLD = "a(1,1) q(4,0) q(8,0) q(16,3)"
# None is for a recipe that holds below 2 ** 32.
APPROXIMATE = [
    (10, BOLD, None),
    (10, "a(1,1) q(4,0) q(8,3)", 534_890),
    (10, "a(8,1) q(4,0) q(1,3)", 451_070),
    (10, "a(8,4) q(4,0) q(1,0)", 30),
    (10, "a(3,1) m(3) m(1) m(3) m(1) m(4)", 109_230),
    (3, "a(2,1) q(4,0) q(8,1)", 12_723),
    (3, "a(2,0) q(4,0) q(8,2)", 111_219),
    (3, "a(2,2) m(1) q(6,0) q(12,1)", 792_771),
    (3, "a(2,2) m(2) m(2) m(2) m(1) q(12,0) q(24,1)", None),
    (5, "a(1,1) q(4,0) q(8,2)", 185_365),
    (5, "a(1,1) q(4,0) q(8,0) q(16,2)", None),
    (6, "a(2,1) q(4,0) q(8,2)", 222_438),
    (6, "a(2,1) q(4,0) q(8,0) q(16,2)", None),
    (7, "a(3,1) q(6,0) q(12,2)", 60_577_223),
    (7, "a(3,1) q(6,0) q(12,0) q(24,2)", None),
    (9, "a(1,1) m(1) q(6,0) q(12,3)", 115_638_345),
    (9, "a(1,1) m(1) q(6,0) q(12,0) q(24,3)", None),
    (11, "a(2,1) m(1) m(2) m(1) q(10,3)", 10_103_819),
    (11, "a(2,1) m(1) m(2) m(1) q(10,0) q(20,3)", None),
    (13, "a(1,2) m(1) m(1) m(3) m(1) q(12,3)", 190_894_093),
    (15, "a(4,1) q(8,3)", 864_015),
]
EXACT = [
    (10, "a(2,1) " + "m(3) m(1) " * 3 + "m(4)", 262_149),
    (10, "a(2,1) " + "m(3) m(1) " * 7 + "m(4)", None),
    (15, "a(3,4) m(4) m(4) m(4)", 74_909),
]
PUBLISHED = [(*row, False) for row in APPROXIMATE] + [(*row, True) for row in EXACT]
MAGIC = {
    16: {
        3: (0xAAAB, 17), 5: (0xCCCD, 18), 6: (0xAAAB, 18), 7: (0x12493, 19), 9: (0xE38F, 19),
        10: (0xCCCD, 19), 11: (0xBA2F, 19), 12: (0xAAAB, 19), 13: (0x9D8A, 19),
        14: (0x12493, 20), 15: (0x8889, 19),
    },
    32: {
        3: (0xAAAAAAAB, 33), 5: (0xCCCCCCCD, 34), 6: (0xAAAAAAAB, 34), 7: (0x124924925, 35),
        9: (0xE38E38E4, 35), 10: (0xCCCCCCCD, 35), 11: (0xBA2E8BA3, 35), 12: (0xAAAAAAAB, 35),
    },
}  # fmt: skip


def first_wrong(compute, by, dividends, allowed=(0,)):
    """By trying each."""
    return next((a for a in dividends if a // by - compute(a) not in allowed), None)


@pytest.mark.parametrize("by, steps, published, exact", PUBLISHED)
def test_published_first_failures(by, steps, published, exact):
    (method,) = find_recipes(by, steps=steps).methods
    found = method.first_inexact if exact else method.first_failure
    assert found == published if published else found >= 2**32
    assert (method.result == "fails") == (method.first_failure < 2**32)
    near = range(max(found - 100, 0), found + 1)
    assert first_wrong(Recipe.parse(steps), by, near, range(2 - exact)) == found


@pytest.mark.parametrize("width, by", [(width, by) for width in MAGIC for by in MAGIC[width]])
def test_published_magic_pairs(width, by):
    multiplier, shift = MAGIC[width][by]
    assert multiplier == -(-(2**shift) // by)
    (published,) = find_recipes(by, width=width, multiplier=multiplier, shift=shift).methods
    assert published.result == "exact"
    # Not all of them are minimal: one that ends in zeros is ours, shifted left.
    zeros = (multiplier & -multiplier).bit_length() - 1
    assert smallest_magic(by, 2**width - 1, addend=False) == Magic(
        multiplier >> zeros, shift - zeros
    )


def test_steps_without_q_are_a_multiplication():
    steps = Recipe.parse("a(3,1) m(3) m(1) m(3) m(1) m(4)")
    assert all(steps(a) == a * 0x1999 >> 16 for a in range(0, 2**17, 7))
    assert Magic(0x1999, 16).first_failure(10) == 109_230


def test_arithmetic_shifts_give_floor_division():
    assert Recipe.parse("a(1,1) q(4,0) q(8,3)").first_failure(10, negative=True) == -87_381
    assert Recipe.parse(BOLD).first_failure(10, negative=True) < -(2**31)
    for by, steps, _ in EXACT:
        assert Recipe.parse(steps).first_failure(by, exact=True, negative=True) >= -by


def test_the_misprint_in_the_recipe_for_9():
    assert Recipe.parse("a(1,1) m(1) q(6,0) q(12,0) q(12,3)").first_failure(9) == 4_616


def test_the_misprint_in_the_correction():
    def corrected(least):
        return lambda a: (q := Recipe.parse(BOLD)(a)) + (a - 10 * q - 10 >= least)

    assert first_wrong(corrected(1), 10, range(5000)) == 10
    assert first_wrong(corrected(0), 10, range(5000)) is None


def test_the_misprint_in_the_bound_of_the_exact_recipe():
    assert Magic(0xCCCD, 19).first_failure(10, exact=True) == 262_149  # not 81,920
    assert first_wrong(Magic(0xCCCD, 19), 10, range(300_000)) == 262_149


def test_the_misprint_about_negative_divisors():

    design = Design.from_options(width=6, by=-10, signedness="signed", algorithm="shift-add")
    assert evaluate(design, 27) == {"quotient": -2, "remainder": 7}  # not -7
    assert simulate(design, simulator="amaranth", exhaustive=True).passed


@pytest.mark.parametrize("width", [16, 32])
@pytest.mark.parametrize("by, steps, failure, exact", PUBLISHED)
def test_ours_takes_no_more_steps(width, by, steps, failure, exact):
    ours = shortest_recipes(by, 2**width - 1, exact=exact)[0]
    assert (ours.first_failure(by, exact=exact) or 2**width) >= 2**width
    if failure is None or failure >= 2**width:
        assert len(ours.steps) <= len(Recipe.parse(steps).steps)
        built = Design.from_options(width=width, by=by, algorithm="shift-add").build().summary
        assert int(re.search(r"(\d+) step", built)[1]) <= len(Recipe.parse(steps).steps)


@settings(max_examples=80)
@given(st.integers(1, 9), st.integers(1, 70) | st.integers(1, 600))
def test_derived_methods_hold_for_every_dividend(width, by):
    dividends = range(2**width)
    for exact in (True, False):
        for recipe in shortest_recipes(by, dividends[-1], exact=exact):
            assert first_wrong(recipe, by, dividends, range(2 - exact)) is None
            assert Recipe.parse(str(recipe)) == recipe
    for addend in (True, False):
        assert first_wrong(smallest_magic(by, dividends[-1], addend=addend), by, dividends) is None
    shift = smallest_magic(by, dividends[-1], addend=False).shift
    for less in range(shift):
        assert first_wrong(Magic(-(-(2**less) // by), less), by, dividends) is not None


shifts = st.integers(0, 5)
steps = st.builds(RecipeStep, st.just(StepKind.Q), shifts, shifts) | st.builds(
    RecipeStep, st.just(StepKind.M), st.just(0), shifts
)
estimates = st.builds(Recipe, st.lists(steps, max_size=4).map(tuple), st.integers(-2, 2)) | (
    st.builds(Magic, st.integers(0, 300), st.integers(0, 12), st.integers(0, 300), shifts)
)


@settings(max_examples=150)
@given(estimates, st.booleans(), st.booleans())
def test_a_first_failure_is_what_trying_finds(estimate, exact, negative):
    by = max(round(2**40 / max(estimate(2**40), 2**30)), 1)  # the nearest, which fails latest
    dividends = range(-1, -2000, -1) if negative else range(2000)
    found = estimate.first_failure(by, exact=exact, negative=negative)
    expected = first_wrong(estimate, by, dividends, range(2 - exact))
    assert expected == (found if found is not None and found in dividends else None)


def test_a_search_that_is_given_up_says_so(monkeypatch):
    monkeypatch.setattr("divsmith.recipes.integer_program._WORK_LIMIT", 0)
    with pytest.raises(UsageError, match="work limit"):
        find_recipes(10, steps="a(1,1) q(4,0) q(8,3)")
    recipes = find_recipes(10, steps="A<<28 a(16,0) q(1,0) q(4,0) q(8,0) q(31,32)")
    (method,) = recipes.methods  # of which the error bound knows enough
    assert (method.settled, method.result) == (False, "exact")
    assert "or later" in str(recipes)
