"""Faults that published dividers have shipped, with the right answers written out."""

from itertools import cycle
from random import Random

import pytest

from divsmith_sim import Vector, simulate
from divsmith_sim.driving.driver import Driver
from divsmith_sim.driving.failure import Statistics
from divsmith_sim.driving.simulation import open_design
from divsmith_sim.model.golden import evaluate
from support.designs import CONSTANT, RECURRENCES, VARIABLE, design_of, label

BUILDS = [{}, {"early_exit": True}, {"form": "pipelined", "bits_per_cycle": 4}]


def designs(builds=BUILDS, algorithms=VARIABLE, **what):
    found = (design_of(algorithm=name, **build, **what) for name in algorithms for build in builds)
    return pytest.mark.parametrize("design", [design for design in found if design], ids=label)


def assert_gives(design, *vectors):
    report = simulate(design, simulator="amaranth", vectors=vectors)
    assert report.passed, report


@designs(width=8, signedness="signed")
def test_signs_and_a_zero_divisor(design):
    assert_gives(design, (-15, 4, -3, -3), (-15, -4, 3, -3), (-1, 1, -1, 0), (-17, 0, -1, -17))


@designs()
def test_a_full_count_of_steps_and_no_stale_result(design):
    assert_gives(design, (0xA36566C8, 1, 0xA36566C8, 0), (6, 2, 3, 0), (0, 2, 0, 0))


@designs(width=16, long=True)
def test_a_narrow_quotient_overflows(design):
    assert evaluate(design, 0xFF700FDF, 0xACDF)["overflow"] == 1
    assert_gives(design, (0xFF700FDF, 0xACDF))


@designs([{}], width=64, signedness="signed")
def test_the_most_negative_dividend(design):
    assert_gives(design, (-(2**63), -77158673929, 119537720, -77158673928))


@designs([{}], CONSTANT, width=64, signedness="signed", by=-77158673929)
def test_the_sign_of_a_magic_number(design):
    assert_gives(design, (-(2**63), None, 119537720, -77158673928))


@designs([*BUILDS, {"form": "combinational"}], width=1)
def test_one_bit(design):
    assert_gives(design, (0, 1, 0, 0), (1, 1, 1, 0), (1, 0, 1, 1), (0, 0, 1, 0))


def driven(design, script):
    statistics = Statistics()
    with open_design(design, "amaranth") as (bench, operation):
        script(Driver(bench, operation, Random(0), statistics))
    return statistics.vectors


@designs()
def test_a_long_stall(design):
    def script(driver):
        driver.send([Vector(0x13F3D00, 0x1C2000, 0xB)])
        driver.idle(600, hold=True)
        driver.drain()

    assert driven(design, script) == 1


@designs([build | {"flush": True} for build in BUILDS], RECURRENCES, width=6, signedness="signed")
def test_nothing_survives_a_flush_in_any_cycle(design):
    delays = range(design.build().latency + 1)
    vectors = cycle([Vector(-32, 3, -10, -2), Vector(31, 0, -1, 31), Vector(7, -7, -1, 0)])

    def script(driver):
        for delay in delays:
            driver.interrupt("flush", delay, vectors)

    assert driven(design, script) >= len(delays)
