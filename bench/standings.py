"""Our designs and their peers, in figures that can be compared."""

from functools import cache
from random import Random
from typing import NamedTuple

from bench.classes import CLASSES, Class, Score
from bench.peers import peers
from bench.tools import design, measure
from divsmith import Design
from divsmith_sim import Vector
from divsmith_sim.driving.driver import Driver
from divsmith_sim.driving.report import Tally
from divsmith_sim.driving.scoreboard import Contract
from divsmith_sim.driving.simulation import open_bench
from divsmith_synth import Measurement

DIVISIONS = 2000
TARGET_NAMES = {"ice40": "iCE40", "ecp5": "ECP5", "xilinx7": "7 series", "generic": "Generic"}


class Entry(NamedTuple):
    name: str
    cells: int
    mhz: float | None
    interval: int
    mean_interval: float | None = None
    result: Measurement | None = None
    """Unless the figures are quoted."""

    def score(self, score: Score) -> float | None:
        if score == "cells" or not self.mhz:
            return self.cells if score == "cells" else None
        if score == "MHz":
            return self.mhz
        cycles = {
            "ns": self.interval,
            "cost": self.interval * self.cells / 1000,
            "mean ns": self.mean_interval,
            "latency ns": self.result and self.result.latency,
        }[score]
        return 1000 * cycles / self.mhz if cycles else None


@cache
def ours(target: str) -> dict[Class, Entry]:
    designs = {each: design(f"{each.options} --no-flags --target {target}") for each in CLASSES}
    large = {each: one for each, one in designs.items() if each.peers == "pipelined"}
    small = {each: one for each, one in designs.items() if each not in large}
    found, entries = measure(small) | measure(large, seeds=1), {}
    for each in CLASSES:
        r = found[each]
        mean = mean_interval(each.options) if designs[each].early_exit else None
        entries[each] = Entry(each.title, r.cells, r.fmax_mhz, r.interval or 1, mean, r)
    return entries


def theirs(kind: str, target: str) -> list[Entry]:
    return [
        Entry(p.name, *p.figures[target], p.interval, p.mean_interval, p.results.get(target))
        for p in peers()
        if p.kind == kind and target in p.figures
    ]


def best(entries: list[Entry], score: Score) -> Entry | None:
    pick = max if score == "MHz" else min
    scored = [entry for entry in entries if entry.score(score)]
    return pick(scored, key=lambda entry: entry.score(score) or 0, default=None)


@cache
def mean_interval(options: str) -> float:
    """Cycles per division, back to back, when each operand has a uniformly random bit length."""
    subject: Design = design(options)
    random, tally, division = Random(0), Tally(), subject.division

    def operand(width: int) -> int:
        top = random.randrange(width)
        return 1 << top | random.getrandbits(top)

    n, d = division.dividend_width, division.divisor_width
    vectors = [Vector(operand(n), operand(d)) for _ in range(DIVISIONS + 1)]
    with open_bench(subject, "amaranth") as bench:
        driver = Driver(bench, Contract.of(subject), random, tally)
        driver.reset()
        driver.send(vectors[:1])
        start = tally.cycles
        driver.send(vectors[1:])
        return (tally.cycles - start) / DIVISIONS
