"""The designs worth trying, and what is known of each before any tool runs."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from math import ceil, inf
from typing import Any

from divsmith import Design, Division, UsageError
from divsmith.design import FORMS

from ..designs import algorithms, try_combinations
from .constraints import Constraints, Figures

BITS_PER_CYCLE = (1, 2, 3, 4, 8)
STAGES = (1, 2, 3, 4, 6, 8)
INTERVALS = (2, 4, 8)


def candidates(
    division: Division, constraints: Constraints, options: Mapping[str, Any]
) -> list[Design]:
    """Every algorithm in every form and depth that it takes, where `options` leave them open."""
    cycles, constant = constraints.max_latency, division.by is not None
    kinds: dict[str, Iterable[Any]] = {"algorithm": algorithms(constant), "form": FORMS}
    # By a variable, --bits-per-cycle already gives the shallow pipelines.
    stages = [None, *sorted({*STAGES * constant, *filter(None, [cycles])})]
    rates = _bits_per_cycle(division.quotient_width, cycles)
    given = division.options() | dict(options)
    designs = try_combinations(given, kinds | {"bits_per_cycle": rates, "stages": stages})[0]

    folding = ["table"] if constant else ["restoring"]  # the others gain little by it
    intervals = [n for n in INTERVALS if n < division.quotient_width]
    further: list[dict[str, Iterable[Any]]] = []
    if intervals and "interval" not in options:
        further.append({"algorithm": folding, "interval": intervals, "stages": [None, cycles]})
    if constraints.min_mhz and "mhz" not in options:
        further.append(kinds | {"mhz": [constraints.min_mhz]})
    for axes in further:
        with suppress(UsageError):  # it is out of reach, or the options leave it no choice
            designs += try_combinations(given, axes)[0]
    return designs


def best_case(design: Design) -> Figures:
    divider, division = design.build(), design.division
    cells = 0
    if design.form != "iterative" and division.by is None and design.algorithm != "reciprocal":
        side = min(division.dividend_width, division.divisor_width, division.quotient_width)
        cells = side * (side - 1) // 2 // divider.interval  # a triangle of subtractor bits
    device = design.family.device
    mhz = 1000 / device.least_delays["flip_flops"] if device else inf
    return Figures(cells, mhz, divider.latency, divider.interval)


def _bits_per_cycle(width: int, most_cycles: int | None) -> list[int]:
    """The usual values, and if those are too slow, the least that could be fast enough."""
    values = [bits for bits in BITS_PER_CYCLE if bits <= width]
    if most_cycles:  # set-up and finish take some of the cycles
        needed = {ceil(width / max(most_cycles - extra, 1)) for extra in range(3)}
        values += sorted(bits for bits in needed if bits > values[-1])
    return values
