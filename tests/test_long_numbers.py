"""Python limits an integer to 4300 decimal digits. No width depends on lifting that."""

import json
import sys
from decimal import Decimal

import pytest

from divsmith import Design, UsageError, read_designs
from divsmith_sim import simulate

WIDEST = {"width": 8192, "algorithm": "multiword"}


@pytest.fixture(autouse=True)
def the_limit_stays():
    assert sys.get_int_max_str_digits() == 4300
    yield
    assert sys.get_int_max_str_digits() == 4300


@pytest.mark.parametrize(
    "simulator, options",
    [
        ("amaranth", WIDEST | {"signedness": "signed", "digit_width": 32}),
        pytest.param("icarus", WIDEST | {"fraction_bits": 8192}, marks=pytest.mark.slow),
        pytest.param("amaranth", {"width": 4096, "early_exit": True}, marks=pytest.mark.slow),
    ],
)
def test_the_widest_dividers_simulate(simulator, options):
    top = 1 << options["width"] - 2
    dividend = -top - 12345 if "signedness" in options else top + 12345
    design = Design.from_options(**options)
    report = simulate(design, simulator=simulator, vectors=[(dividend, top // 5)])
    assert (report.failure, report.vectors) == (None, 1)


def test_the_command_prints_every_digit(cli):
    words = "eval", "--width", 8192, "--fraction-bits", 8192, "--algorithm", "multiword"
    words += hex(2**8192 - 1), 1
    quotient = Decimal(2**8192 - 1 << 8192)
    assert json.loads(cli(*words, "--json").stdout, parse_int=Decimal)["quotient"] == quotient
    assert Decimal(cli(*words).stdout.split()[1]) == quotient


def test_an_option_that_is_far_too_long_is_refused(cli, tmp_path):
    with pytest.raises(UsageError, match="a number of 20001 bits"):
        Design.from_options(width=1 << 20000)
    assert "8192 bits at most" in cli("generate", "--by", "9" * 5000).stderr
    (tmp_path / "d.toml").write_bytes(b"version = 1\n[dividers.d]\nby = " + b"9" * 5000)
    with pytest.raises(UsageError, match="more digits"):
        read_designs(tmp_path / "d.toml")
