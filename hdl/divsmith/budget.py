"""The timing budget of `--mhz`: the time for logic in one cycle, by the target's fitted delays."""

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

_HANDSHAKE_LUTS = 3  # levels of logic from the handshake inputs to the clock enables


def for_clock(design: Design, attempt: Callable[[float], T | None]) -> T:
    """Call `attempt` with the time, in ns, that the design's clock leaves for logic.

    If `attempt` returns None, this raises a `UsageError` that names the fastest possible clock.
    """

    def attempt_at(mhz: float) -> T | None:
        time = time_for_logic(design, mhz)
        return attempt(time) if time else None

    return at_clock(design, attempt_at)


def at_clock(design: Design, attempt_at: Callable[[float], T | None]) -> T:
    """Like `for_clock`, but `attempt_at` is given the frequency, in MHz."""
    assert design.mhz
    result = attempt_at(design.mhz)
    if result is not None:
        return result
    slower_clocks = range(1, ceil(design.mhz))
    maximum = bisect_left(slower_clocks, True, key=lambda mhz: attempt_at(mhz) is None)
    advice = f"the maximum is --mhz {maximum}" if maximum else "it cannot reach even 1 MHz"
    raise UsageError(
        f"--mhz {design.mhz:g} is too fast for this {design.form} {design.algorithm} divider on "
        f"{design.target}: {advice}"
    )


def time_for_logic(design: Design, mhz: float) -> float:
    """The time that this clock leaves for logic, or 0 if no divider can work in so little."""
    time = _time_between_registers(design, mhz)
    if time < _least_time(design):
        return 0
    if design.form == "pipelined":
        return time - design.family.delays.line
    return time


def time_if_cut(design: Design, time: float) -> float:
    """How much of `time` is left in a pipeline whose steps are cut, or folded into loops.

    It is 0 if the routing across a word needs more than `time`.
    """
    delays = design.family.delays
    if time < delays.across(design.division.divisor_width):
        return 0
    return time - delays.cut


def time_if_deep(design: Design, mhz: float) -> float:
    """Like `time_if_cut`, at clocks up to that of the family's `deep_pipeline`. Above it, 0.

    The fitted delays are too pessimistic when a cycle has only one short carry chain.
    """
    family, deep = design.family, design.family.deep_pipeline
    if deep is None:
        return 0
    has_shared_signal = design.backpressure or design.clock_enable or design.reset_all
    most_mhz = deep.mhz_with_enable if has_shared_signal else deep.mhz
    width = max(design.division.divisor_width, deep.width)
    if mhz > most_mhz * family.delays.across(deep.width) / family.delays.across(width):
        return 0
    time = _time_between_registers(design, mhz)
    if design.delay_lines == "ram" and time < family.ram_delay:
        return 0
    return max(time - family.delays.line - family.delays.cut, deep.logic)


def pipeline_within(
    time: float, stages: list[Stage], output: Sequence[Stage], if_cut: float = 0
) -> Pipeline | None:
    """The pipeline with the fewest cycles that meets the budget, or None if there is none.

    The budget is `time` if all stages stay whole, and `if_cut` if some are cut. 0 forbids cuts.
    """
    whole = pack(stages, time)
    with_cuts = cut_to(stages, if_cut)
    cuts_fit = if_cut > 0 and period_of(with_cuts) <= if_cut
    cuts_save_cycles = cuts_fit and len(with_cuts) < len(whole)
    if period_of(whole) <= time and not cuts_save_cycles:
        return Pipeline(balanced(stages, len(whole)), output)
    if not cuts_fit:
        return None
    # Cycles of equal delay leave the most slack, but `spread` avoids cuts that gain little.
    even = spread(stages, len(with_cuts))
    return Pipeline(even if period_of(even) <= if_cut else with_cuts, output)


def _time_between_registers(design: Design, mhz: float) -> float:
    return 1000 / mhz / design.family.margin - design.family.delays.register


def _least_time(design: Design) -> float:
    """The delay of what no register can cut: the test for zero, the handshake, and any RAM."""
    delays = design.family.delays
    time = max(delays.tree(design.division.divisor_width), _HANDSHAKE_LUTS * delays.lut)
    if design.delay_lines == "ram":
        return max(time, design.family.ram_delay)
    return time
