"""What users ask for in their own terms, through each tool. The values are worked out by hand."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from bench.tools import design

from divsmith import UsageError, read_designs, to_verilog
from divsmith_sim import Vector, evaluate, read_vectors, simulate, to_testbench

POWER = "--signedness signed --on-zero zero --on-overflow zero"
AWAY = "--width 8 --signedness signed --rounding nearest-away"
MIXED = "--dividend-format Q8.8 --divisor-format Q4.12 --quotient-format Q12.4"
WANTED = [
    ("--format Q1.15 --on-overflow saturate", "0x3 0x2", {"quotient": 32767, "overflow": 1}),
    ("--format Q1.15 --on-overflow saturate", "-0x3 0x2", {"quotient": -32768, "remainder": 0}),
    (AWAY, "5 2", {"quotient": 3}),
    (AWAY, "-5 2", {"quotient": -3}),
    (AWAY.replace("away", "up"), "-5 2", {"quotient": -2}),
    (POWER, "7 0", {"quotient": 0, "remainder": 7, "div_by_zero": 1}),
    (POWER, "-2147483648 -1", {"quotient": 0, "remainder": 0, "overflow": 1}),
    ("--signedness signed --on-zero mips", "-5 0", {"quotient": 1, "remainder": -5}),
    ("--signedness signed --on-zero mips", "5 0", {"quotient": -1, "remainder": 5}),
    ("--width 8 --on-zero dividend", "17 0", {"quotient": 17, "remainder": 17}),
    ("--width 8 --on-zero-remainder ones", "17 0", {"quotient": 255, "remainder": 255}),
    ("--width 8 --long --on-zero-remainder zero", "17 0", {"quotient": 255, "remainder": 0}),
    ("--width 8 --long --on-zero ones", "0x1234 0", {"quotient": 0xFF, "remainder": 0x34}),
    ("--format Q4.4 --on-zero saturate", "-0.5 0", {"quotient": -128, "overflow": 0}),
    ("--preset arm", "5 0", {"quotient": 0}),
    ("--width 16 --by 1.36", "34", {"quotient": 25}),
    ("--width 16 --by 355/113", "355", {"quotient": 113}),
    ("--format Q8.8 --by -2.5", "10", {"quotient": -4 * 256}),
    ("--format Q16.16 --numerator 1", "4.0", {"quotient": 0x00004000}),
    ("--width 16 --numerator 1000000", "3", {"quotient": 333333, "remainder": 1}),
    (MIXED, "3.0 0.5", {"quotient": 96}),
    (
        "--dividend-format Q4.12 --divisor-format Q8.0 --quotient-format Q4.4",
        "3 2",
        {"quotient": 24},
    ),
]
DIVUW = Vector(0x80000000, 1, 0xFFFFFFFF80000000, 0).on_words()


def table(folder, text):
    (path := folder / "cases.csv").write_text(text)
    return path


@pytest.mark.parametrize(("options", "operands", "results"), WANTED, ids=str)
def test_eval_and_the_verilog(cli, tmp_path, options, operands, results):
    shown = cli("eval", *operands.split(), *options.split(), "--json")
    assert results.items() <= json.loads(shown.stdout).items()

    built = design(options)
    titles = [name for name in ("dividend", "divisor") if name in built.division.operands]
    row = [*operands.split(), *(hex(value) for value in results.values())]
    path = table(tmp_path, f"{','.join([*titles, *results])}\n{','.join(row)}\n")
    [vector] = read_vectors(path, built.division)
    assert vector.given == results
    (tmp_path / "dut.v").write_text(to_verilog(built, "dut"))
    (tmp_path / "dut_tb.v").write_text(to_testbench(built, "dut", vectors=[vector], count=20))
    subprocess.run(["iverilog", "dut.v", "dut_tb.v"], cwd=tmp_path, check=True)
    assert "PASS" in subprocess.check_output(["vvp", "a.out"], cwd=tmp_path, text=True)


def test_word_operations(cli, tmp_path):
    rv64 = design("--preset rv64")
    assert evaluate(rv64, *DIVUW.operands)["quotient"] == 0xFFFFFFFF80000000
    assert "0xFFFFFFFF80000000" in cli("eval", "0x80000000", 1, "--preset=rv64", "--is-word").stdout
    assert "needs --word-ops" in cli("eval", 1, 1, "--is-word").stderr
    path = table(tmp_path, "divuw,0x80000000,1,0xFFFFFFFF80000000\ndivu,0x80000000,1,0x80000000\n")
    word, whole = read_vectors(path, rv64.division)
    assert (word.is_word, word.quotient, whole.is_word) == (True, DIVUW.quotient, False)
    assert simulate(rv64, simulator="icarus", vectors=[DIVUW, word, whole]).passed
    unextended = DIVUW._replace(quotient=0x80000000)
    assert not simulate(rv64, simulator="amaranth", vectors=[unextended]).passed
    assert len({DIVUW, Vector(*DIVUW)}) == 2


@pytest.mark.skipif("DIVSMITH_VECTORS" not in os.environ, reason="DIVSMITH_VECTORS is not set")
def test_risc_v_own_word_operations():
    rv64 = design("--preset rv64")
    path = Path(os.environ["DIVSMITH_VECTORS"]) / "riscv-tests.csv"
    vectors = list(read_vectors(path, rv64.division))
    assert simulate(rv64, simulator="icarus", vectors=vectors).passed


def test_real_numbers_in_and_out(cli, tmp_path):
    assert "quotient    96 (0x0060)  = 6.0\n" in cli("eval", 3, "1/2", *MIXED.split()).stdout
    shown = json.loads(cli("eval", 1, 3, "--format", "Q4.4", "--json").stdout)
    assert (shown["real_quotient"], shown["real_remainder"]) == ("0.3125", "0.0625")
    path = table(tmp_path, "dividend;divisor;quotient\n1,5;0x10;1.5\n-3;2;-1\n")
    done = cli("simulate", "--format", "Q4.4", "--simulator", "amaranth", "--vectors", path)
    assert done.returncode == 1
    assert "dividend=-3.0 (0xD0), divisor=2.0 (0x20)" in done.stdout
    assert "got      quotient=-1.5 (0xE8)" in done.stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("0.1 1 --format Q4.4", "0.1 is not a number of Q4.4: the nearest are 0.0625 and 0.125"),
        (
            "1 8 --format Q4.4",
            "8 is outside Q4.4, which holds -8.0 to 7.9375; write raw bits in hex",
        ),
        ("2 4 --format Q4.4 --numerator 1", "--numerator has fixed the dividend"),
        ("34 1.35 --by 1.36", "--by has fixed the divisor"),
        ("1.5 1", "give --format"),
    ],
)
def test_a_number_that_cannot_be_held_is_refused(cli, words, message):
    done = cli("eval", *words.split())
    assert (done.returncode, message in done.stderr) == (2, True), done.stderr


@pytest.mark.parametrize(
    "text",
    ["4.0, 0.25\n-2, -0.5\n", "1, 4, 0.25\n1.0, -2, -0.5\n", "divisor,q\n0x40,4'h4\n-2,-.5\n"],
)
def test_a_constant_numerator_needs_no_column(tmp_path, text):
    vectors = read_vectors(table(tmp_path, text), design("--format Q4.4 --numerator 1").division)
    assert [(vector.divisor, vector.quotient) for vector in vectors] == [(64, 4), (-32, -8)]


def test_a_saturated_result_in_a_table_is_checked(tmp_path):
    saturating = design("--format Q4.4 --on-overflow saturate")
    path = table(tmp_path, "4, 0.25, 16\n4, 0.25, 7.9375\n4, 0.25, 0\n")
    assert [v.quotient for v in read_vectors(path, saturating.division)] == [None, 127, 0]
    with pytest.raises(UsageError, match=r"line 1.*nearest are 0\.3125 and 0\.375"):
        read_vectors(table(tmp_path, "1, 3, 0.333\n"), saturating.division)


def test_the_header_gives_each_format_and_rule():
    header = to_verilog(design(f"{MIXED} --on-overflow saturate --on-zero zero"))
    assert "dividend   Q8.8     -128.0 to 127.99609375\n" in header
    assert "quotient   Q12.4    -2048.0 to 2047.9375\n" in header
    assert "does not fit in Q12.4): quotient = the nearest value" in header
    assert "Zero divisor: quotient = 0," in header


def test_a_design_file_holds_a_ratio_exactly(tmp_path):
    (path := tmp_path / "dividers.toml").write_text(
        'version = 1\n[defaults]\non-zero = "zero"\n[dividers.scale]\nby = 1.36\n'
        '[dividers.cpu]\npreset = "rv64"\n[dividers.inverse]\nformat = "Q8.8"\nnumerator = 0.5\n'
    )
    assert read_designs(path) == {
        "scale": design("--by 34/25"),
        "cpu": design("--width 64 --signedness runtime --word-ops --on-zero zero"),
        "inverse": design("--format Q8.8 --numerator 1/2 --on-zero zero"),
    }


def test_help_is_grouped_and_short(cli, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    with pytest.raises(SystemExit):
        cli("generate", "--help")
    text = capsys.readouterr().out
    assert text.startswith("usage: divsmith generate [OPTIONS]\n")
    assert max(len(group.splitlines()) for group in text.split("\n\n")) <= 24
