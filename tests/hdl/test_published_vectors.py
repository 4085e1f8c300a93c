"""Other projects' test vectors through the emitted Verilog, with their own expected values."""

import csv
from collections import defaultdict

import pytest
from amaranth.hdl import Shape

from divsmith import Design
from divsmith_sim import Vector, simulate
from divsmith_sim.model.golden import wrap
from support.designs import VARIABLE


def rows_by(path, *columns):
    groups = defaultdict(list)
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            groups[tuple(int(row[column]) for column in columns)].append(row)
    assert groups
    return groups.items()


def assert_gives(vectors, simulator, **options):
    report = simulate(Design.from_options(**options), simulator=simulator, vectors=vectors)
    assert report.passed, report
    assert report.vectors == len(vectors)


@pytest.mark.parametrize("algorithm", VARIABLE)
def test_riscv(vectors, algorithm):
    def vector(row, width):
        is_signed = "u" not in row["op"]
        dividend, divisor, expected = (
            wrap(int(row[name], 16), Shape(width, is_signed))
            for name in ("dividend", "divisor", "expected")
        )
        result = "quotient" if row["op"].startswith("div") else "remainder"
        return Vector(dividend, divisor, is_signed=is_signed, **{result: expected})

    for (width,), rows in rows_by(vectors / "riscv-tests.csv", "width"):
        given = [vector(row, width) for row in rows]
        assert_gives(given, "icarus", algorithm=algorithm, width=width, signedness="runtime")


@pytest.mark.parametrize("algorithm", VARIABLE)
@pytest.mark.parametrize("stride", [20, pytest.param(1, marks=pytest.mark.slow)])
def test_long_division(vectors, algorithm, stride):
    simulator = "verilator" if stride == 1 else "icarus"
    for (n, d), rows in rows_by(vectors / "long-division.csv", "dividend_width", "divisor_width"):
        numbers = [[int(row[name], 16) for name in Vector._fields[:4]] for row in rows]
        given = numbers[::stride] if len(numbers) > 100 else numbers
        assert_gives(given, simulator, algorithm=algorithm, dividend_width=n, divisor_width=d)
        if n == 2 * d:
            fitting = [row for row in given if row[2] >> d == 0]
            assert_gives(fitting, simulator, algorithm=algorithm, width=d, long=True)
