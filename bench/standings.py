"""Holds each contest."""

from functools import cache
from math import inf
from random import Random
from typing import NamedTuple

from bench.contests import CONTESTS, Contest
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
TARGET_NAMES = {"ice40": "iCE40", "ecp5": "ECP5"}


class Entry(NamedTuple):
    design: Design
    result: Measurement
    score: float


class Standing(NamedTuple):
    contest: Contest
    entries: list[Entry]
    """The best first."""
    with_flags: Entry
    peer: str
    peer_score: float

    @property
    def measure(self) -> str:
        return f"{TARGET_NAMES[self.contest.target]} {self.contest.score}"


@cache
def standings() -> list[Standing]:
    fields = [
        [design(f"{entrant} --no-flags --target {contest.target}") for entrant in contest.entrants]
        for contest in CONTESTS
    ]
    ranked = [sorted(entries, key=lambda entry: entry.score) for entries in _entries(fields)]
    flagged = _entries([[entries[0].design.replace(flags=True)] for entries in ranked])
    return [
        Standing(contest, entries, with_flags, *_best_peer(contest))
        for contest, entries, [with_flags] in zip(CONTESTS, ranked, flagged, strict=True)
    ]


@cache
def mean_interval(design: Design) -> float:
    """Cycles per division, back to back, when each operand has a uniformly random bit length."""
    random, tally, division = Random(0), Tally(), design.division

    def operand(width: int) -> int:
        top = random.randrange(width)
        return 1 << top | random.getrandbits(top)

    n, d = division.dividend_width, division.divisor_width
    vectors = [Vector(operand(n), operand(d)) for _ in range(DIVISIONS + 1)]
    with open_bench(design, "amaranth") as bench:
        driver = Driver(bench, Contract.of(design), random, tally)
        driver.reset()
        driver.send(vectors[:1])
        start = tally.cycles
        driver.send(vectors[1:])
        return (tally.cycles - start) / DIVISIONS


def _entries(fields: list[list[Design]]) -> list[list[Entry]]:
    """The scores of the designs in each contest, all measured in one batch."""
    results = measure({each: each for field in fields for each in field})

    def entry(contest: Contest, each: Design) -> Entry:
        result = results[each]
        cycles = mean_interval(each) if contest.score == "mean ns" else result.interval
        return Entry(each, result, _score(contest, result.cells, result.fmax_mhz, cycles))

    pairs = zip(CONTESTS, fields, strict=True)
    return [[entry(contest, each) for each in field] for contest, field in pairs]


def _best_peer(contest: Contest) -> tuple[str, float]:
    scores = {}
    for peer in peers():
        if peer.kind == contest.peers and contest.target in peer.figures:
            cycles = peer.mean_interval if contest.score == "mean ns" else peer.interval
            scores[peer.name] = _score(contest, *peer.figures[contest.target], cycles)
    return min(scores.items(), key=lambda pair: pair[1])


def _score(contest: Contest, cells: int, mhz: float | None, cycles: float | None) -> float:
    ns = 1000 * cycles / mhz if mhz and cycles else inf
    return {"cells": cells, "cost": cells * ns / 1000}.get(contest.score, ns)
