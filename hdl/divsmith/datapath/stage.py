"""Stages of combinational logic, and ways to share them out among clock cycles."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

from .path import Datapath

_STEP = 0.01  # the resolution of the search for a period


@dataclass(frozen=True)
class Stage:
    """Logic that reads and writes named values. A register can stand between any two stages."""

    name: str
    """Its signals' names start with this."""
    logic: Callable[[Datapath], None]
    delay: float = 0.0
    note: str = ""
    """The line above its logic in the Verilog."""
    cut: Callable[[float], "tuple[Stage, Stage] | None"] = lambda time: None
    """The longest beginning that fits in a time, or else the shortest, and the rest."""


def run(path: Datapath, stages: Iterable[Stage]) -> None:
    """Build the stages. Inside another stage, those with no name or note have the outer one's."""
    prefix, block = path.prefix, path.block
    for stage in stages:
        path.prefix, path.block = stage.name or prefix, stage.note or block
        stage.logic(path)
    path.prefix, path.block = prefix, block


def fused(name: str, stages: Sequence[Stage], note: str = "") -> Stage:
    """Stages that stay in one cycle, unless they are cut."""

    def cut(time: float) -> tuple[Stage, Stage] | None:
        used = 0.0
        for at, stage in enumerate(stages):
            if stage.delay and used + stage.delay > time:
                head, rest = [*stages[:at]], [*stages[at:]]
                halves = stage.cut(time - used)
                if halves and (not used or used + halves[0].delay <= time):
                    head, rest = [*head, halves[0]], [halves[1], *rest[1:]]
                elif not used:
                    head, rest = [*head, stage], rest[1:]
                if not delay_of(rest):
                    return None
                return fused(name, head, note), fused(name, rest, note)
            used += stage.delay
        return None

    return Stage(name, lambda path: run(path, stages), delay_of(stages), note, cut)


def delay_of(stages: Iterable[Stage]) -> float:
    return sum(stage.delay for stage in stages)


def pack(stages: Iterable[Stage], period: float) -> list[list[Stage]]:
    """Fill cycles with stages in order, each up to `period`. There is always one at least."""
    cycles: list[list[Stage]] = [[]]
    for stage in stages:
        used = delay_of(cycles[-1])
        if used and stage.delay and used + stage.delay > period + 1e-9:
            cycles.append([])
        cycles[-1].append(stage)
    return cycles


def balanced(stages: list[Stage], cycles: int) -> list[list[Stage]]:
    """Exactly so many cycles, the longest as short as can be."""
    longest = max((stage.delay for stage in stages), default=0)

    def packed(slack: int) -> list[list[Stage]]:
        return pack(stages, longest + _STEP * slack)

    slacks = range(int(delay_of(stages) / _STEP) + 1)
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
