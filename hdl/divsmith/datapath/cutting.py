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
    cycles = _at_most(stages, count)
    halves = [_at_most(cycle, 2) for cycle in cycles] if len(cycles) < count else []
    while len(cycles) < count:  # those to spare go to the longest cycles that can be parted
        parted = [n for n, pair in enumerate(halves) if len(pair) == 2]
        if not parted:
            return cycles + [[]] * (count - len(cycles))
        at = max(parted, key=lambda n: delay_of(cycles[n]))
        cycles[at : at + 1] = halves[at]
        halves[at : at + 1] = [_at_most(cycle, 2) for cycle in halves[at]]
    return cycles


def _at_most(stages: list[Stage], count: int) -> list[list[Stage]]:
    def tightest(packed: Callable[[list[Stage], float], list[list[Stage]]]) -> list[list[Stage]]:
        period = shortest_period(stages, lambda period: len(packed(stages, period)) <= count)
        return packed(stages, period)

    whole, cut = pack(stages, period_of(tightest(pack))), tightest(cut_to)
    return cut if period_of(cut) < _WORTH_CUTTING * period_of(whole) else whole


def balanced(stages: list[Stage], cycles: int) -> list[list[Stage]]:
    """Exactly so many cycles, the longest as short as can be."""
    longest = max((stage.delay for stage in stages), default=0)

    def packed(slack: int) -> list[list[Stage]]:
        return pack(stages, longest + _RESOLUTION * slack)

    slacks = range(int(delay_of(stages) / _RESOLUTION) + 1)
    least = bisect_left(slacks, True, key=lambda slack: len(packed(slack)) <= cycles)
    groups = packed(least)
    while len(groups) < cycles:
        at = max(range(len(groups)), key=lambda n: (len(groups[n]) > 1, delay_of(groups[n])))
        if len(group := groups[at]) < 2:  # the rest are registers only
            return groups + [[]] * (cycles - len(groups))
        ends = list(accumulate(stage.delay for stage in group))
        cut = min(range(1, len(group)), key=lambda n: abs(2 * ends[n - 1] - ends[-1]))
        groups[at : at + 1] = group[:cut], group[cut:]
    return groups
