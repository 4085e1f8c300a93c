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

_HANDSHAKE_LUTS = 3


def for_clock(design: Design, attempt: Callable[[float], T | None]) -> T:
    """What `attempt` makes of the time. If nothing, a refusal with the fastest clock that works."""
    assert design.mhz
    family = design.family

    def at(mhz: float) -> T | None:
        time = 1000 / mhz / family.margin - family.delays.register
        line = family.delays.line * (design.form == "pipelined")
        return attempt(time - line) if time >= _least_time(design) else None

    if (found := at(design.mhz)) is not None:
        return found
    most = bisect_left(range(1, ceil(design.mhz)), True, key=lambda mhz: at(mhz) is None)
    cure = f"the most is --mhz {most}" if most else "so is any whole number of MHz"
    raise UsageError(
        f"--mhz {design.mhz:g} is beyond this {design.form} {design.algorithm} divider on "
        f"{design.target}: {cure}"
    )


def time_if_cut(design: Design, time: float) -> float:
    """What is left of it in a pipeline whose steps are cut or folded; 0 if wires take it all."""
    delays = design.family.delays
    return time - delays.cut if time >= delays.across(design.division.divisor_width) else 0


def pipeline_within(
    time: float, stages: list[Stage], output: Sequence[Stage], if_cut: float = 0
) -> Pipeline | None:
    """The fewest cycles, and those as even as can be. With cuts in stages, the time is `if_cut`."""
    whole, pieces = pack(stages, time), cut_to(stages, if_cut)
    fits = if_cut > 0 and period_of(pieces) <= if_cut
    if period_of(whole) <= time and not (fits and len(pieces) < len(whole)):
        return Pipeline(balanced(stages, len(whole)), output)
    if not fits:
        return None
    even = spread(stages, len(pieces))
    return Pipeline(even if period_of(even) <= if_cut else pieces, output)


def _least_time(design: Design) -> float:
    """No register can cut the test for zero, or the way from the handshake to the enables."""
    delays = design.family.delays
    return max(delays.tree(design.division.divisor_width), _HANDSHAKE_LUTS * delays.lut)
