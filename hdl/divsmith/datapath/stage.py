"""Stages: pieces of combinational logic, each with an estimate of its delay."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .path import Datapath


class Cut(NamedTuple):
    """The two parts of a stage that has been cut, so that a register can go between them."""

    head: "Stage"
    tail: "Stage"


@dataclass(frozen=True)
class Stage:
    """Logic that reads and writes named values. A form can put registers between any two stages."""

    name: str
    """The names of the stage's wires start with this."""
    logic: Callable[[Datapath], None]
    delay: float = 0.0
    """In ns."""
    note: str = ""
    """The heading above the stage's logic in the Verilog."""
    cut: Callable[[float], Cut | None] = lambda time: None
    """Cuts off the longest head that fits in a time or, if none fits, the shortest head.

    It returns None if the stage cannot be cut.
    """


def run(path: Datapath, stages: Iterable[Stage]) -> None:
    """Build the stages. A nested stage with no name or no note takes that of the outer stage."""
    outer_prefix, outer_block = path.prefix, path.block
    for stage in stages:
        path.prefix = stage.name or outer_prefix
        path.block = stage.note or outer_block
        stage.logic(path)
    path.prefix, path.block = outer_prefix, outer_block


def fused(name: str, stages: Sequence[Stage], note: str = "") -> Stage:
    """Several stages as one. They stay in the same cycle, unless the fused stage is cut."""

    def cut(time: float) -> Cut | None:
        head, tail = _divide_at(stages, time)
        if not delay_of(tail):
            return None
        return Cut(fused(name, head, note), fused(name, tail, note))

    return Stage(name, lambda path: run(path, stages), delay_of(stages), note, cut)


def delay_of(stages: Iterable[Stage]) -> float:
    return sum(stage.delay for stage in stages)


def _divide_at(stages: Sequence[Stage], time: float) -> tuple[list[Stage], list[Stage]]:
    """The logic that fits in `time`, and the rest. The first part always has some logic."""
    used = 0.0
    for index, stage in enumerate(stages):
        if stage.delay and used + stage.delay > time:
            before, after = stages[:index], stages[index + 1 :]
            cut = stage.cut(time - used)
            if cut and (not used or used + cut.head.delay <= time):
                return [*before, cut.head], [cut.tail, *after]
            if not used:
                return [*before, stage], [*after]
            return [*before], [stage, *after]
        used += stage.delay
    return [*stages], []
