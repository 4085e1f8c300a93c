"""The test plans: which operations, pauses and interrupts a divider gets."""

from collections.abc import Iterable, Sequence
from itertools import islice, product, repeat
from random import Random

from divsmith import UsageError
from divsmith.errors import require_integer

from ..dut import Operation
from ..model.stimulus import Vector, all_vectors, corner_vectors, operand_bits, random_vectors
from .driver import Driver, Traffic

USUAL_COUNT = 1000
MAX_BENCH_BITS = 20
"""The most operand bits for which a testbench in Python can try every value."""

_SMALLEST_BUDGET, _LARGEST_BUDGET = 4, 4096
_SIMULATOR_SPEED = {"verilator": 1_000_000, "icarus": 200_000, "ghdl": 200_000, "amaranth": 10_000}
"""About how many division steps each simulator does in a few seconds."""


def require_stimulus(
    count: int | None, most: int, seed: int, vectors: object = None, exhaustive: bool = False
) -> None:
    require_integer("seed", seed, 0, 2**64 - 1)
    if count is not None:
        require_integer("count", count, 1, most)
    if exhaustive and (count is not None or vectors is not None):
        raise UsageError("--exhaustive cannot be used with --count or --vectors")


def vector_budget(operation: Operation, simulator: str) -> int:
    """How many operations take a few seconds, by a rough model of the simulator's work."""
    division, protocol = operation.division, operation.protocol
    latency = max(protocol.usual_latency, 1)
    interval = protocol.interval if protocol.hold == "none" else latency
    bits_per_word = 32 if simulator == "ghdl" else 512  # numeric_std works bit by bit
    words = 1 + max(division.numerator_width, division.divisor_width) // bits_per_word
    steps = max(interval, 8 if division.by else division.quotient_width)
    if simulator != "verilator":  # events ripple through the steps of a cycle again and again
        steps *= max(steps // latency // 2, 1)
    budget = _SIMULATOR_SPEED[simulator] // (steps * words)
    return max(min(budget, _LARGEST_BUDGET), _SMALLEST_BUDGET)


def run_vectors(driver: Driver, vectors: Iterable[Vector]) -> None:
    """A reset, then these vectors at full rate."""
    driver.reset()
    driver.send(vectors)
    driver.drain()
    if not driver.statistics.vectors:
        raise UsageError("there are no vectors to run: give at least one")


def run_plan(driver: Driver, count: int | None, budget: int, random: Random) -> None:
    """The usual test: corner cases, `count` random operations, and interrupts.

    No part of it takes much longer than `budget` divisions.
    """
    division, span = driver.operation.division, driver.span
    count = count or min(budget, USUAL_COUNT)
    budget = max(budget, count)
    exhaustive = 1 << operand_bits(division) <= budget
    corners = all_vectors(division) if exhaustive else corner_vectors(division, budget // 2, random)
    run_vectors(driver, filter(driver.expected.covers, corners))
    driver.statistics.exhaustive = exhaustive

    vectors = filter(driver.expected.covers, random_vectors(division, random))
    pauses = (0, 3, 2 * span + 4)
    traffics = [Traffic(gap, stall) for gap, stall in product(pauses, pauses)]
    for index, traffic in enumerate(reversed(traffics)):
        share = len(range(index, count, len(traffics)))
        driver.send(islice(vectors, share), traffic)
    # This stall outlasts a step counter that keeps running, and any 8-bit counter.
    driver.send([next(vectors)])
    _await_result(driver)
    driver.idle(2 * span + 260, hold=True)
    driver.drain()

    for signal, delay in product(driver.interrupts, interrupt_delays(span, budget // 8, random)):
        driver.interrupt(signal, delay, vectors)


def run_stress_test(driver: Driver, vectors: Sequence[Vector], budget: int, random: Random) -> None:
    """For faults that need rare timing too: stall each vector, and disturb it in any cycle."""
    driver.reset()
    for vector in vectors[:budget]:
        driver.idle_with(vector)
        driver.send([vector])
        _await_result(driver)
        driver.idle(2 * driver.span + 4, hold=True)
        driver.drain()
    cases = list(product(vectors, [*driver.interrupts, None], range(driver.span + 2)))
    for vector, signal, delay in random.sample(cases, min(budget // 4, len(cases))):
        driver.idle_with(vector)
        if signal:
            driver.interrupt(signal, delay, repeat(vector))
        else:
            driver.send([vector])
            driver.idle(delay)
            driver.send([vector])
            driver.drain()


def _await_result(driver: Driver) -> None:
    if driver.operation.protocol.rules.wait_for_valid:
        driver.await_result()


def interrupt_delays(latency: int, most: int, random: Random) -> list[int]:
    """Every cycle of a division and the one after it. Of a long one, the ends and a sample."""
    middle = range(1, latency - 1)
    sample = random.sample(middle, min(most, len(middle)))
    return sorted({0, *sample, max(latency - 1, 0), latency})
