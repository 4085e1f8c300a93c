"""Groups stages into clock cycles by their delays, and so decides where the registers go.

| Given              | Stages stay whole | Stages may be cut |
|--------------------|-------------------|-------------------|
| A clock period     | `pack`            | `cut_to`          |
| A number of cycles | `balanced`        | `spread`          |

A period here is the time for logic, in ns, without the delay of the registers.
"""

from bisect import bisect_left
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate

from .stage import Stage, delay_of

Packer = Callable[[Iterable[Stage], float], list[list[Stage]]]
"""`pack` or `cut_to`."""

TOLERANCE = 1e-9
"""Added to a time limit, so that a floating-point error cannot push a stage over it."""

_RESOLUTION = 0.01  # ns, in the search for the shortest period
_WORTH_CUTTING = 0.95  # cuts cost registers, so they must shorten the period to this fraction


def pack(stages: Iterable[Stage], period: float) -> list[list[Stage]]:
    """Fill cycles in order, with whole stages. There is always at least one cycle."""
    return _fill_cycles(stages, period, may_cut=False)


def cut_to(stages: Iterable[Stage], period: float) -> list[list[Stage]]:
    """Like `pack`, but a stage that does not fit in its cycle is cut in two, if it can be."""
    return _fill_cycles(stages, period, may_cut=True)


def balanced(stages: list[Stage], cycles: int) -> list[list[Stage]]:
    """Group whole stages into exactly `cycles` cycles, with the shortest possible period."""
    longest_stage = max((stage.delay for stage in stages), default=0)

    def packed(slack: int) -> list[list[Stage]]:
        return pack(stages, longest_stage + _RESOLUTION * slack)

    slacks = range(int(delay_of(stages) / _RESOLUTION) + 1)
    least_slack = bisect_left(slacks, True, key=lambda slack: len(packed(slack)) <= cycles)
    groups = packed(least_slack)
    # Use each spare cycle to halve the slowest group that has several stages.
    while len(groups) < cycles:
        divisible = [n for n, group in enumerate(groups) if len(group) > 1]
        if not divisible:
            return _padded(groups, cycles)
        slowest = max(divisible, key=lambda n: delay_of(groups[n]))
        groups[slowest : slowest + 1] = _halved(groups[slowest])
    return groups


def spread(stages: list[Stage], cycles: int) -> list[list[Stage]]:
    """Like `balanced`, but stages are cut where that shortens the period enough."""
    groups = _in_at_most(stages, cycles)
    if len(groups) >= cycles:
        return groups
    # Use each spare cycle to halve the slowest group that can be halved.
    halves = [_in_at_most(group, 2) for group in groups]
    while len(groups) < cycles:
        divisible = [n for n, pair in enumerate(halves) if len(pair) == 2]
        if not divisible:
            return _padded(groups, cycles)
        slowest = max(divisible, key=lambda n: delay_of(groups[n]))
        pair = halves[slowest]
        groups[slowest : slowest + 1] = pair
        halves[slowest : slowest + 1] = [_in_at_most(group, 2) for group in pair]
    return groups


def cut_if_worth_it(whole: list[list[Stage]], with_cuts: list[list[Stage]]) -> list[list[Stage]]:
    """Of two groupings, the one with more cuts only if its period is clearly shorter."""
    if period_of(with_cuts) < _WORTH_CUTTING * period_of(whole):
        return with_cuts
    return whole


def period_of(cycles: Iterable[Iterable[Stage]]) -> float:
    """The delay of the slowest cycle."""
    return max(map(delay_of, cycles), default=0)


def shortest_period(stages: Sequence[Stage], enough: Callable[[float], bool]) -> float:
    """The shortest period that `enough` accepts, but not below the slowest uncuttable logic."""
    low = period_of(cut_to(stages, 0))
    high = delay_of(stages)
    if enough(low):
        return low
    while high - low > _RESOLUTION:
        middle = (low + high) / 2
        if enough(middle):
            high = middle
        else:
            low = middle
    return high


def _fill_cycles(stages: Iterable[Stage], period: float, *, may_cut: bool) -> list[list[Stage]]:
    cycles: list[list[Stage]] = [[]]
    waiting = deque(stages)
    while waiting:
        stage = waiting.popleft()
        used = delay_of(cycles[-1])
        left = period - used + TOLERANCE
        if stage.delay <= left or not stage.delay:
            cycles[-1].append(stage)
            continue
        cut = stage.cut(left) if may_cut else None
        head = cut.head if cut else stage
        if used and head.delay > left:  # try again in an empty cycle
            waiting.appendleft(stage)
            cycles.append([])
        elif cut:
            cycles[-1].append(cut.head)
            waiting.appendleft(cut.tail)
            cycles.append([])
        else:  # too slow even for an empty cycle, so this cycle exceeds the period
            cycles[-1].append(stage)
    return cycles


def _in_at_most(stages: list[Stage], cycles: int) -> list[list[Stage]]:
    """The fastest grouping into `cycles` cycles or fewer, with cuts only if they are worth it."""

    def fastest(packer: Packer) -> list[list[Stage]]:
        period = shortest_period(stages, lambda period: len(packer(stages, period)) <= cycles)
        return packer(stages, period)

    whole = pack(stages, period_of(fastest(pack)))
    with_cuts = fastest(cut_to)
    return cut_if_worth_it(whole, with_cuts)


def _halved(stages: list[Stage]) -> list[list[Stage]]:
    """Two groups of whole stages, as equal in delay as possible."""
    ends = list(accumulate(stage.delay for stage in stages))
    middle = min(range(1, len(stages)), key=lambda n: abs(2 * ends[n - 1] - ends[-1]))
    return [stages[:middle], stages[middle:]]


def _padded(groups: list[list[Stage]], cycles: int) -> list[list[Stage]]:
    """Add cycles that have registers but no logic."""
    return groups + [[] for _ in range(cycles - len(groups))]
