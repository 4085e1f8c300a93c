"""What `--mhz` leaves for the logic of a cycle, by the target's fitted delays."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from math import ceil
from typing import TypeVar

from .datapath import Stage, cut_to, spread
from .datapath.cutting import period_of
from .design import Design
from .errors import UsageError
from .forms import Pipeline

T = TypeVar("T")


def for_clock(design: Design, attempt: Callable[[float], T | None]) -> T:
    """What `attempt` makes of the time. If nothing, a refusal with the fastest clock that works."""
    assert design.mhz
    family = design.family

    def at(mhz: float) -> T | None:
        time = 1000 / mhz / family.margin - family.delays.register
        return attempt(time) if time >= _least_time(design) else None

    if (found := at(design.mhz)) is not None:
        return found
    most = bisect_left(range(1, ceil(design.mhz)), True, key=lambda mhz: at(mhz) is None)
    cure = f"the most is --mhz {most}" if most else "so is any whole number of MHz"
    raise UsageError(
        f"--mhz {design.mhz:g} is beyond this {design.form} {design.algorithm} divider on "
        f"{design.target}: {cure}"
    )


def pipeline_within(time: float, stages: list[Stage], output: Sequence[Stage]) -> Pipeline | None:
    """The fewest cycles, and those as even as can be."""
    cycles = cut_to(stages, time)
    if period_of(cycles) > time:
        return None
    even = spread(stages, len(cycles))
    return Pipeline(even if period_of(even) <= time else cycles, output)


def _least_time(design: Design) -> float:
    """No register can cut the test for zero, or the enable that reaches every register."""
    delays = design.family.delays
    return max(delays.tree(design.division.divisor_width), delays.enable)
