"""Registers placed by delay, inside stages too where those can be cut."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import accumulate

from .stage import Stage, delay_of

_RESOLUTION = 0.01  # of the search for a period
_WORTH_CUTTING = 0.95  # cuts cost registers, so they must shorten the period to this share


def cut_to(stages: Iterable[Stage], period: float, whole: bool = False) -> list[list[Stage]]:
    """Fill one or more cycles in order. A stage that overruns is cut, unless it must be `whole`."""
    cycles: list[list[Stage]] = [[]]
    waiting = [*stages][::-1]
    while waiting:
        stage, used = waiting.pop(), delay_of(cycles[-1])
        left = period - used + 1e-9
        if stage.delay <= left or not stage.delay:
            cycles[-1].append(stage)
            continue
        head, *rest = (None if whole else stage.cut(left)) or [stage]
        if used and head.delay > left:
            waiting.append(stage)
        else:
            cycles[-1].append(head)
            waiting += rest
            if not rest:
                continue
        cycles.append([])
    return cycles


pack = partial(cut_to, whole=True)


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


def balanced(stages: list[Stage], cycles: int) -> list[list[Stage]]:
    """Exactly so many cycles, the longest as short as can be."""
    longest = max((stage.delay for stage in stages), default=0)

    def packed(slack: int) -> list[list[Stage]]:
        return pack(stages, longest + _RESOLUTION * slack)

    slacks = range(int(delay_of(stages) / _RESOLUTION) + 1)
    least = bisect_left(slacks, True, key=lambda slack: len(packed(slack)) <= cycles)
    return halved(packed(least), cycles)


def halved(groups: list[list[Stage]], cycles: int) -> list[list[Stage]]:
    """Exactly so many cycles, from fewer: the longest are parted between their stages."""
    groups = [*groups]
    while len(groups) < cycles:
        at = max(range(len(groups)), key=lambda n: (len(groups[n]) > 1, delay_of(groups[n])))
        if len(group := groups[at]) < 2:  # the rest are registers only
            return groups + [[]] * (cycles - len(groups))
        ends = list(accumulate(stage.delay for stage in group))
        cut = min(range(1, len(group)), key=lambda n: abs(2 * ends[n - 1] - ends[-1]))
        groups[at : at + 1] = group[:cut], group[cut:]
    return groups
