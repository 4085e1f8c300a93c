"""The designs that a search tries, and the bounds on their figures before any tool runs."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from math import ceil, inf
from typing import Any

from divsmith import Design, Division, UsageError
from divsmith.design import FORMS, MAX_CYCLES
from divsmith.forms import Iterative

from ..designs import algorithms, try_combinations
from .constraints import Constraints, Figures

BITS_PER_CYCLE = (1, 2, 3, 4, 8)
STAGES = (1, 2, 3, 4, 6, 8)
INTERVALS = (2, 4, 8)


def candidates(
    division: Division, constraints: Constraints, options: Mapping[str, Any]
) -> list[Design]:
    """Every algorithm, form and pipeline depth, except for what `options` fixes."""
    max_latency, max_interval = constraints._most_latency, constraints._most_interval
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
    intervals = [
        n for n in sorted({*INTERVALS, max_interval or 0}) if 1 < n < division.quotient_width
    ]
    if intervals and "interval" not in options:
        # The other algorithms gain little from an interval above 1.
        algorithm = "table" if is_constant else "restoring"
        further.append(
            {"algorithm": [algorithm], "interval": intervals, "stages": [None, max_latency]}
        )
    least_mhz = max(constraints.min_mhz or 0, constraints.clock_mhz or 0)
    if least_mhz and "mhz" not in options:
        further.append(kinds | {"mhz": [least_mhz]})
    for axes in further:
        with suppress(UsageError):  # the clock is out of reach, or `options` excludes all of these
            designs += try_combinations(given, axes)[0]

    loops: list[dict[str, Iterable[Any]]] = []
    if division.signedness != "unsigned":  # with cycles to spare, a loop needs no negators
        rates = depths["bits_per_cycle"]
        loops.append({"algorithm": ["restoring"], "bits_per_cycle": rates, "latency": [MAX_CYCLES]})
    # An iterative divider's interval is its latency.
    most_cycles = min(filter(None, (max_latency, max_interval)), default=None)
    if most_cycles and "bits_per_cycle" not in options:
        loops.append(kinds | {"latency": [most_cycles]})
    if "latency" not in options:
        for axes in loops:
            with suppress(UsageError):
                designs += _smallest_loops(given, axes)
    return list(dict.fromkeys(designs))


def _smallest_loops(given: Mapping[str, Any], axes: Mapping[str, Iterable[Any]]) -> list[Design]:
    """The iterative dividers that `--latency` finds, without the cycles in which they only wait."""
    designs = []
    for design in try_combinations(given, {**axes, "form": ["iterative"]})[0]:
        if design.form == "iterative":  # `given` may ask for another form
            form = design.build()._form
            assert isinstance(form, Iterative)
            designs.append(design.replace(latency=form.latency - form.wait_cycles))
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
