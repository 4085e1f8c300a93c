import json

import pytest


def methods(cli, *words):
    done = cli("recipe", *words, "--json")
    assert done.returncode == 0, done.stderr
    return {method["name"]: method for method in json.loads(done.stdout)["methods"]}


def test_it_shows_the_magic_number_and_the_steps(cli):
    done = cli("recipe", "--by", 10, "--width", 16)
    assert done.returncode == 0
    assert (
        "multiply: (A * 0xCCCD) >> 19\n  exact at this width\n  first inexact result: A = 262149"
        in done.stdout
    )
    assert "needs correction: if A - 10 * Q >= 10, add 1 to Q" in done.stdout


def test_json(cli):
    found = methods(cli, "--by", 7)
    assert list(found) == ["multiply", "multiply-add", "shift-add", "shift-add-correct"]
    assert [method["result"] for method in found.values()] == ["exact"] * 3 + ["needs correction"]
    assert (found["multiply"]["multiplier"], found["multiply"]["shift"]) == (0x124924925, 35)
    assert found["multiply-add"]["multiplier"] < 2**32
    assert len(found["shift-add-correct"]["steps"]) == 4


def test_what_it_prints_it_reads(cli):
    derived = methods(cli, "--by", 10)["shift-add"]
    assert methods(cli, "--by", 10, "--steps", derived["formula"]) == {"shift-add": derived}


def test_a_users_own_method(cli):
    steps = methods(cli, "--by", 10, "--steps", "A(1, 1), q(4,0); q(8,3)")["shift-add"]
    assert (steps["first_failure"], steps["result"]) == (534890, "fails")
    magic = methods(cli, "--by", 10, "--width", 16, "--multiplier", "0x1999", "--shift", 16)
    assert magic["multiply"]["first_failure"] == 109230
    assert magic["multiply"]["result"] == "needs correction"


def test_a_power_of_two_never_fails(cli):
    assert {m["first_inexact"] for m in methods(cli, "--by", 8).values()} == {None}
    assert "first inexact result: never" in cli("recipe", "--by", 8).stdout


def test_c(cli):
    source = cli("recipe", "--by", -10, "--width", 16, "--c").stdout
    assert "int16_t divide_s16_by_minus_10(int16_t dividend)" in source
    document = json.loads(cli("recipe", "--by", -10, "--width", 16, "--c", "--json").stdout)
    assert (document["c"], document["signedness"], document["version"]) == (source, "signed", 1)


@pytest.mark.parametrize(
    "words, cure",
    [
        ("", "--by"),
        ("--by 0", "other than 0"),
        ("--by ten", "not a whole number"),
        ("--by 10 --width 0", "from 1 to 128"),
        ("--by -10 --signedness unsigned", "--signedness signed"),
        ("--by 10 --steps a(1,1)x(3)", "cannot read a step at 'x(3)'"),
        ("--by 10 --steps=", "cannot read a step"),
        ("--by 10 --steps q(1,1)a(1,1)", "only the first"),
        ("--by 10 --steps q(9999,1)", "bits of shift"),
        ("--by 10 --steps m(1) --shift 3", "either"),
        ("--by 10 --multiplier 3", "both"),
        ("--by 10 --addend 3", "both"),
        ("--by 10 --multiplier -3 --shift 5", "--multiplier must be"),
        ("--by 10 --multiplier 3 --shift -5", "--shift must be"),
        ("--by 10 --width 65 --c", "64 or less"),
        ("--by 10 --steps a(1,1)q(4,0)q(8,3) --c", "fails at 534890"),
        ("--by 2 --steps A<<200,m(202) --c", "more than 128 bits"),
        ("--by 10 --pre-shift 1", "both"),
        ("--by -3 --multiplier 3 --shift -5", "--shift must be"),
    ],
)
def test_bad_input_gets_one_line(cli, words, cure):
    done = cli("recipe", *words.split())
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cure in done.stderr
