"""The figures of the generated dividers and of their peers, in one form that can be compared."""

from functools import cache
from random import Random
from typing import NamedTuple

from bench.classes import CLASSES, DividerClass, Metric
from bench.peers import Peer, peers
from bench.tools import design, measure
from divsmith import Design
from divsmith_sim import Vector
from divsmith_sim.driving.driver import Driver
from divsmith_sim.driving.failure import Statistics
from divsmith_sim.driving.simulation import open_design
from divsmith_synth import Measurement

DIVISIONS = 2000
TARGET_NAMES = {"ice40": "iCE40", "ecp5": "ECP5", "xilinx7": "7 series", "generic": "Generic"}


class Entry(NamedTuple):
    name: str
    cells: int
    mhz: float | None
    interval: int | None
    mean_interval: float | None = None
    result: Measurement | None = None
    """None for a peer whose figures come from peers.csv."""
    recorded_ns: float | None = None
    """The time per division, if the clock frequency and the interval are not known."""

    def value(self, metric: Metric) -> float | None:
        if metric == "cells":
            return self.cells
        if metric == "MHz":
            return self.mhz
        if metric == "cost":
            ns = self.value("ns")
            return self.cells * ns / 1000 if ns else None
        if not self.mhz:
            return self.recorded_ns if metric == "ns" else None
        cycles = {
            "ns": self.interval,
            "mean ns": self.mean_interval,
            "latency ns": self.result.latency if self.result else None,
        }[metric]
        return 1000 * cycles / self.mhz if cycles else None


@cache
def generated_entries(target: str) -> dict[DividerClass, Entry]:
    designs = {each: design(f"{each.options} --no-flags --target {target}") for each in CLASSES}
    # Full pipelines take long to route, so they get only one placement seed.
    large = {each: designs[each] for each in CLASSES if each.kind == "pipelined"}
    small = {each: designs[each] for each in CLASSES if each not in large}
    results = measure(small) | measure(large, seeds=1)
    entries = {}
    for each in CLASSES:
        result = results[each]
        entries[each] = Entry(
            name=each.title,
            cells=result.cells,
            mhz=result.fmax_mhz,
            interval=result.interval or 1,
            mean_interval=mean_interval(each.options) if designs[each].early_exit else None,
            result=result,
        )
    return entries


def peer_entries(kind: str, target: str) -> list[Entry]:
    of_this_kind = [peer for peer in peers() if peer.kind == kind]
    return [peer_entry(peer, target) for peer in of_this_kind if target in peer.figures]


def peer_entry(peer: Peer, target: str) -> Entry:
    cells, mhz, ns = peer.figures[target]
    result = peer.results.get(target)
    return Entry(peer.name, cells, mhz, peer.interval, peer.mean_interval, result, ns)


def best(entries: list[Entry], metric: Metric) -> Entry | None:
    """The entry with the best value of the metric. Of equal entries, the first."""
    pick = max if metric == "MHz" else min
    with_value = [entry for entry in entries if entry.value(metric)]
    return pick(with_value, key=lambda entry: entry.value(metric) or 0, default=None)


@cache
def mean_interval(options: str) -> float:
    """Cycles per division, back to back, when each operand has a uniformly random bit length."""
    subject: Design = design(options)
    random, statistics, division = Random(0), Statistics(), subject.division

    def operand(width: int) -> int:
        top = random.randrange(width)
        return 1 << top | random.getrandbits(top)

    n, d = division.dividend_width, division.divisor_width
    vectors = [Vector(operand(n), operand(d)) for _ in range(DIVISIONS + 1)]
    with open_design(subject, "amaranth") as (bench, operation):
        driver = Driver(bench, operation, random, statistics)
        driver.reset()
        driver.send(vectors[:1])
        start = statistics.cycles
        driver.send(vectors[1:])
        return (statistics.cycles - start) / DIVISIONS
