"""Registers placed by delay, inside stages too where those can be cut."""

from collections.abc import Callable, Iterable, Sequence

from .stage import Stage, balanced, delay_of, halved

_RESOLUTION = 0.01  # of the search for a period
_WORTH_CUTTING = 0.95  # cuts cost registers, so they must shorten the period to this share


def cut_to(stages: Iterable[Stage], period: float) -> list[list[Stage]]:
    """Like `pack`, but a stage that overruns its cycle is cut there."""
    cycles: list[list[Stage]] = [[]]
    waiting = [*stages][::-1]
    while waiting:
        stage, used = waiting.pop(), delay_of(cycles[-1])
        left = period - used + 1e-9
        if stage.delay <= left or not stage.delay:
            cycles[-1].append(stage)
            continue
        head, *rest = stage.cut(left) or [stage]
        if used and head.delay > left:
            waiting.append(stage)
        else:
            cycles[-1].append(head)
            waiting += rest
            if not rest:
                continue
        cycles.append([])
    return cycles


def period_of(cycles: Iterable[Iterable[Stage]]) -> float:
    return max(map(delay_of, cycles), default=0)


def shortest_period(stages: Sequence[Stage], enough: Callable[[float], bool]) -> float:
    """The least that is `enough`, but not below the longest piece that cannot be cut."""
    low, high = period_of(cut_to(stages, 0)), delay_of(stages)
    if enough(low):
        return low
    while high - low > _RESOLUTION:
        middle = (low + high) / 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high


def spread(stages: list[Stage], count: int) -> list[list[Stage]]:
    """Exactly so many cycles, the longest as short as can be, with no cut that gains little."""
    period = shortest_period(stages, lambda period: len(cut_to(stages, period)) <= count)
    whole = balanced(stages, count)
    if period >= _WORTH_CUTTING * period_of(whole):
        return whole
    return halved(cut_to(stages, period), count)
