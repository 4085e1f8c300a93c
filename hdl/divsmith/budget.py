"""What `--mhz` leaves for the logic of a cycle, by the target's fitted delays."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from math import ceil
from typing import TypeVar

from .datapath import Stage, balanced, cut_to, pack, spread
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


def pipeline_within(
    time: float, stages: list[Stage], output: Sequence[Stage], cut: float = 0
) -> Pipeline | None:
    """The fewest cycles, and those as even as can be. Cutting stages costs so much of the time."""
    whole, pieces = pack(stages, time), cut_to(stages, time - cut)
    fits = period_of(pieces) <= time - cut
    if period_of(whole) <= time and not (fits and len(pieces) < len(whole)):
        return Pipeline(balanced(stages, len(whole)), output)
    if not fits:
        return None
    even = spread(stages, len(pieces))
    return Pipeline(even if period_of(even) <= time - cut else pieces, output)


def _least_time(design: Design) -> float:
    """No register can cut the test for zero, or a wire."""
    delays, width = design.family.delays, design.division.divisor_width
    return max(delays.tree(width), delays.across(width) * (design.form == "pipelined"))
