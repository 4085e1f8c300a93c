"""The one test that every divider gets, on whichever bench."""

from collections.abc import Iterable, Sequence
from itertools import islice, product, repeat
from random import Random

from divsmith import UsageError
from divsmith.errors import require_integer

from ..model.stimulus import Vector, all_vectors, corner_vectors, operand_bits, random_vectors
from .driver import Driver, Traffic
from .scoreboard import Contract

USUAL_COUNT = 1000
MAX_BENCH_BITS = 20
"""The operand bits that a bench in Python can exhaust."""
_LEAST_SIZE, _GREATEST_SIZE = 4, 4096
_WORK = {"verilator": 1_000_000, "icarus": 200_000, "ghdl": 200_000, "amaranth": 10_000}


def require_stimulus(
    count: int | None, most: int, seed: int, vectors: object = None, exhaustive: bool = False
) -> None:
    require_integer("seed", seed, 0, 2**64 - 1)
    if count is not None:
        require_integer("count", count, 1, most)
    if exhaustive and (count is not None or vectors is not None):
        raise UsageError("--exhaustive chooses the operands itself: drop --count and --vectors")


def affordable(contract: Contract, simulator: str) -> int:
    """As many operations as take a few seconds, by a rough model of the simulator's work."""
    division, latency, interval = contract.division, contract.latency, contract.interval
    chunk = 32 if simulator == "ghdl" else 512  # numeric_std works bit by bit
    word = 1 + max(division.numerator_width, division.divisor_width) // chunk
    steps = max(interval, 8 if division.by else division.quotient_width)
    if simulator != "verilator":  # events ripple through the steps of a cycle again and again
        steps *= max(steps // max(latency, 1) // 2, 1)
    return max(min(_WORK[simulator] // (steps * word), _GREATEST_SIZE), _LEAST_SIZE)


def run_vectors(driver: Driver, vectors: Iterable[Vector]) -> None:
    driver.reset()
    driver.send(vectors)
    driver.drain()
    if not driver.tally.vectors:
        raise UsageError("there are no vectors to run: give at least one")


def run_plan(
    driver: Driver, contract: Contract, count: int | None, size: int, random: Random
) -> None:
    """Corners, `count` random operations and interrupts. No part much outlasts `size` divisions."""
    division, span = contract.division, contract.span
    count = count or min(size, USUAL_COUNT)
    size = max(size, count)
    exhaustive = 1 << operand_bits(division) <= size
    corners = all_vectors(division) if exhaustive else corner_vectors(division, size // 2, random)
    run_vectors(driver, filter(contract.covers, corners))
    driver.tally.exhaustive = exhaustive

    vectors = filter(contract.covers, random_vectors(division, random))
    pauses = (0, 3, 2 * span + 4)
    traffics = [Traffic(gap, stall) for gap, stall in product(pauses, pauses)]
    for index, traffic in enumerate(reversed(traffics)):
        driver.send(islice(vectors, len(range(index, count, len(traffics)))), traffic)
    driver.send([next(vectors)])
    driver.idle(2 * span + 260, hold=True)  # outlasts a step counter that runs on, and a byte
    driver.drain()

    for signal, delay in product(driver.interrupts, _delays(span, size // 8, random)):
        driver.interrupt(signal, delay, vectors)


def run_ordeal(
    driver: Driver, contract: Contract, suspects: Sequence[Vector], size: int, random: Random
) -> None:
    """For faults that need rare timing too: stall each suspect, and disturb it in any cycle."""
    driver.reset()
    for suspect in suspects[:size]:
        driver.leave(suspect)
        driver.send([suspect])
        driver.idle(2 * contract.span + 4, hold=True)
        driver.drain()
    cases = list(product(suspects, [*driver.interrupts, None], range(contract.span + 2)))
    for suspect, signal, delay in random.sample(cases, min(size // 4, len(cases))):
        driver.leave(suspect)
        if signal:
            driver.interrupt(signal, delay, repeat(suspect))
        else:
            driver.send([suspect])
            driver.idle(delay)
            driver.send([suspect])
            driver.drain()


def _delays(latency: int, most: int, random: Random) -> list[int]:
    """Every cycle of a division and the one after it; of a long one, the ends and a sample."""
    middle = range(1, latency - 1)
    sample = random.sample(middle, min(most, len(middle)))
    return sorted({0, *sample, max(latency - 1, 0), latency})
