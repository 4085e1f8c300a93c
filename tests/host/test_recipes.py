import re
import shutil
import subprocess
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import divsmith.recipes
from divsmith import UsageError, find_recipes
from divsmith_host.recipes.signed import SignedMagic

BOLD = "a(1,1) q(4,0) q(8,0) q(16,3)"
# Signed, 32 bits: the constant as bits, or as a listing shows it.
COMPILED = [
    (3, 0x55555556, 32),
    (7, 0x92492493, 34),
    (7, -1840700269, 34),
    (10, 0x66666667, 34),
    (-3, 0x55555556, 32),
    (-7, -1840700269, 34),
    (-5, 0x99999999, 33),
    (-5, -0x66666667, 33),
    (-7, 0x6DB6DB6D, 34),
]


def truncated(dividend, by):
    return abs(dividend) // abs(by) * (-1 if (dividend < 0) != (by < 0) else 1)


def test_it_imports_from_both_places():
    assert divsmith.recipes.find_recipes is find_recipes


@pytest.mark.parametrize("by, multiplier, shift", COMPILED)
def test_a_compilers_signed_multiplier_is_exact(by, multiplier, shift):
    recipes = find_recipes(by, signedness="signed", multiplier=multiplier, shift=shift)
    assert (recipes.methods[0].result, recipes.methods[0].reading) == ("exact", "compiler")
    assert "as compilers use it" in str(recipes)


def test_a_multiplier_that_holds_only_for_magnitudes_is_said_to():
    recipes = find_recipes(8, signedness="signed", multiplier=1, shift=3)
    assert (recipes.methods[0].result, recipes.methods[0].reading) == ("exact", "magnitude")
    assert "A is the dividend's magnitude" in str(recipes)


def test_a_signed_multiplier_fails_one_bit_beyond_its_width():
    recipes = find_recipes(3, width=33, signedness="signed", multiplier=0x55555556, shift=32)
    assert (recipes.methods[0].result, recipes.methods[0].first_failure) == ("fails", 2**31)


@settings(max_examples=100)
@given(st.integers(1, 20), st.integers(5, 9), st.integers(-1, 2), st.sampled_from([1, -1]))
def test_a_signed_first_failure_is_what_trying_finds(by, shift, error, sign):
    multiplier = sign * max(2**shift // by + error, 1)
    dividends = [a for size in range(2000) for a in (size, ~size)]

    def is_wrong(a):
        return (a * multiplier >> shift) + (a * multiplier < 0) != truncated(a, sign * by)

    found = SignedMagic(multiplier, shift).first_failure(by, exact=True)
    tried = next(filter(is_wrong, dividends))
    assert is_wrong(found)
    assert found in (tried, ~tried)


def test_an_even_divisor_is_offered_a_first_shift():
    found = {method.name: method for method in find_recipes(14).methods}["shift-multiply"]
    assert (found.formula, found.result) == ("((A >> 1) * 0x92492493) >> 34", "exact")
    assert find_recipes(14, multiplier=0x92492493, shift=34, pre_shift=1).methods[0].to_json() == (
        found.to_json() | {"name": "multiply"}
    )
    assert "shift-multiply" not in str(find_recipes(7)) + str(find_recipes(8))


@pytest.mark.parametrize("width", [1, 2, 5])
def test_every_offered_multiplier_is_exact(width):
    for by in range(2, 70, 2):
        methods = find_recipes(by, width=width).methods
        assert {method.result for method in methods if "multiply" in method.name} == {"exact"}


C_CASES = [
    *({"by": by, "width": width} for by in (1, 3, 7, 10, 64, 255, 641) for width in (8, 16, 32)),
    *({"by": by, "width": 64} for by in (7, 10, 1000003, 2**64 - 1, 2**70 + 1)),
    *({"by": by, "width": w, "signedness": "signed"} for by in (-7, 10) for w in (5, 16, 32, 64)),
    {"by": -1, "width": 12},
    {"by": 11, "width": 1},
    {"by": 10, "steps": BOLD},  # whose first sum carries out of 32 bits
    {"by": 10, "steps": "a(2,1) " + "m(3) m(1) " * 7 + "m(4)"},
    {"by": 3, "width": 16, "steps": "a(2,0) q(4,0) q(8,2)"},  # which needs a longer word
    {"by": 10, "multiplier": 0xCCCCCCCD, "shift": 35},
    {"by": 10, "width": 16, "multiplier": 0x1999, "shift": 16},
    {"by": 7, "multiplier": 0x49249249, "shift": 33, "addend": 0x40000000},
    {"by": 14, "multiplier": 0x92492493, "shift": 34, "pre_shift": 1},
    {"by": 10, "width": 64, "steps": "A<<60 a(1,0) q(4,0) q(8,0) q(16,0) q(32,64)"},
    # Products of more than 64 bits, and of more than 128.
    {"by": 7, "multiplier": 0x124924925, "shift": 35},
    {"by": 7, "multiplier": 2**150 // 7, "shift": 150, "addend": 2**140 + 5},
    {"by": 10, "width": 64, "multiplier": 0xCCCCCCCCCCCCCCCD, "shift": 67},
    {"by": 7, "width": 64, "multiplier": 0x12492492492492493, "shift": 67},
    *({"by": by, "signedness": "signed", "multiplier": m, "shift": s} for by, m, s in COMPILED),
    {"by": 3, "signedness": "signed", "multiplier": 0x55555556 << 64, "shift": 96},
    {"by": 3, "signedness": "signed", "multiplier": 0x55555555, "shift": 32},
    {"by": -3, "width": 8, "multiplier": 0x56, "shift": 8},
    {"by": -7, "width": 64, "multiplier": 0x4924924924924925, "shift": 65},
]


@pytest.mark.skipif(not shutil.which("cc"), reason="no C compiler")
def test_the_c_compiles_cleanly_and_divides(tmp_path):
    random, parts, calls, expected = Random(0), ["#include <stdio.h>"], [], []
    for index, case in enumerate(C_CASES):
        recipes = find_recipes(**case)
        by, signed, source = recipes.by, recipes.signedness == "signed", recipes.to_c()
        assert "/" not in re.sub(r"/\*.*?\*/", "", source, flags=re.DOTALL)
        least = -(2 ** (recipes.width - 1)) * signed
        dividends = range(least, least + 2**recipes.width)
        picks = [dividends[random.randrange(2**recipes.width)] for _ in range(100)]
        edges = [a - a % by - below for a in (*picks, dividends[-1]) for below in (0, 1)]
        picks = [a for a in (*picks, *edges, *dividends[:130], *dividends[-130:]) if a in dividends]
        name = source[source.index("divide_") :].partition("(")[0]
        kind = source.partition(name)[0].split()[-1]
        parts += [
            source.replace(name, f"f{index}").replace("uint128_t", f"double{index}_t"),
            f"const uint64_t a{index}[] = {{{','.join(f'{a % 2**64}u' for a in picks)}}};",
        ]
        calls.append(
            f"for (int i = 0; i < {len(picks)}; i++) "
            f'printf("%llu\\n", (unsigned long long)f{index}(({kind})a{index}[i]));'
        )
        expected += [(index, a, truncated(a, by) % 2**64) for a in picks]
    (tmp_path / "all.c").write_text("\n".join([*parts, "int main(void) {", *calls, "}"]))
    flags = ["-std=c99", "-O1", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror"]
    subprocess.run(["cc", *flags, "all.c", "-o", "all"], cwd=tmp_path, check=True)
    printed = subprocess.run([tmp_path / "all"], capture_output=True, check=True).stdout.split()
    for (index, dividend, quotient), text in zip(expected, printed, strict=True):
        assert int(text) == quotient, (C_CASES[index], dividend)


@pytest.mark.parametrize("steps", [None, BOLD])
def test_the_c_keeps_to_one_word(steps):
    assert "64" not in find_recipes(10, steps=steps).to_c()


@pytest.mark.parametrize("signedness", ["", "runtime", False])
def test_an_unknown_signedness_is_refused(signedness):
    with pytest.raises(UsageError, match="--signedness must be one of"):
        find_recipes(10, signedness=signedness)
