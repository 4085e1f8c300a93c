"""The designs that a search tries, and the bounds on their figures before any tool runs."""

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
    """Every algorithm, form and pipeline depth, except for what `options` fixes."""
    max_latency = constraints.max_latency
    is_constant = division.by is not None
    given = division.options() | dict(options)
    kinds: dict[str, Iterable[Any]] = {"algorithm": algorithms(is_constant), "form": FORMS}

    # With a variable divisor, --bits-per-cycle already gives the shallow pipelines.
    stages = set(STAGES) if is_constant else set()
    if max_latency:
        stages.add(max_latency)
    depths: dict[str, Iterable[Any]] = {
        "bits_per_cycle": _bits_per_cycle(division.quotient_width, max_latency),
        "stages": [None, *sorted(stages)],
    }
    designs = try_combinations(given, kinds | depths)[0]

    further: list[dict[str, Iterable[Any]]] = []
    intervals = [n for n in INTERVALS if n < division.quotient_width]
    if intervals and "interval" not in options:
        # The other algorithms gain little from an interval above 1.
        algorithm = "table" if is_constant else "restoring"
        further.append(
            {"algorithm": [algorithm], "interval": intervals, "stages": [None, max_latency]}
        )
    if constraints.min_mhz and "mhz" not in options:
        further.append(kinds | {"mhz": [constraints.min_mhz]})
    for axes in further:
        with suppress(UsageError):  # the clock is out of reach, or `options` excludes all of these
            designs += try_combinations(given, axes)[0]
    return designs


def best_case(design: Design) -> Figures:
    """Figures that synthesis cannot beat: a lower bound on area, an upper bound on the clock."""
    divider, division = design.build(), design.division
    cells = 0
    if design.form != "iterative" and division.by is None and design.algorithm != "reciprocal":
        # An unrolled divider needs at least a triangle of subtractor bits.
        side = min(division.dividend_width, division.divisor_width, division.quotient_width)
        cells = side * (side - 1) // 2 // divider.interval
    device = design.family.device
    mhz = 1000 / device.least_delays["flip_flops"] if device else inf
    return Figures(cells, mhz, divider.latency, divider.interval)


def _bits_per_cycle(width: int, max_latency: int | None) -> list[int]:
    """The usual values. If they are too slow, also the smallest that could meet `max_latency`."""
    values = [bits for bits in BITS_PER_CYCLE if bits <= width]
    if max_latency:  # up to two cycles may go to signs, rounding and flags
        needed = {ceil(width / max(max_latency - extra, 1)) for extra in range(3)}
        values += sorted(bits for bits in needed if bits > values[-1])
    return values
