"""Stages of combinational logic."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from .path import Datapath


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
