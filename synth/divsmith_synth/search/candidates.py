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


def candidates(
    division: Division, constraints: Constraints, options: Mapping[str, Any]
) -> list[Design]:
    """Every algorithm in every form and depth that it takes, where `options` leave them open."""
    cycles = constraints.max_latency
    axes: dict[str, Iterable[Any]] = {
        "algorithm": algorithms(constant=division.by is not None),
        "form": FORMS,
        "bits_per_cycle": _bits_per_cycle(division.quotient_width, cycles),
        "stages": [None, *sorted({*STAGES, cycles or 1})],
    }
    given = division.options() | dict(options)
    designs = try_combinations(given, axes)[0]
    if constraints.min_mhz and "mhz" not in options:
        clocked = {"algorithm": axes["algorithm"], "form": FORMS, "mhz": [constraints.min_mhz]}
        with suppress(UsageError):  # the clock is out of reach, or the options leave it no choice
            designs += try_combinations(given, clocked)[0]
    return designs


def best_case(design: Design) -> Figures:
    divider, division = design.build(), design.division
    cells = 0
    if design.form != "iterative" and division.by is None:  # a triangle of subtractor bits
        side = min(division.dividend_width, division.divisor_width, division.quotient_width)
        cells = side * (side - 1) // 2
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
