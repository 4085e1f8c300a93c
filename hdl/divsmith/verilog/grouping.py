"""Puts blocks of logic in the order of the data's flow, with each wire after those it reads."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from .listing import Assignment, Block, Choice, Entry, Operation, Process, Slice


def in_order(blocks: Iterable[Block], wires: Iterable[str]) -> list[Block]:
    """`wires` is any order that is right. Blocks that read each other's wires give some up."""
    rank = {name: index for index, name in enumerate(wires)}
    waiting = {block.note: block for block in blocks}
    homes = {name: block for block in waiting.values() for name in block.wires}
    ordered = []

    def unplaced(*items: Any) -> list[str]:
        return sorted(homes.keys() & _names_in(items), key=rank.__getitem__)

    def place(block: Block) -> None:
        for name in unplaced(*block.wires.values(), *block.processes):
            if name in homes and homes[name].note in waiting:
                place(waiting.pop(homes[name].note))
        taken, wanted = {}, [*block.wires, *unplaced(*block.processes)]
        for name in wanted:
            if name in homes:
                taken[name] = homes.pop(name).wires[name]
                wanted += unplaced(taken[name])
        ranked = sorted(taken, key=rank.__getitem__)
        ordered.append(replace(block, wires={name: taken[name] for name in ranked}))

    while waiting:
        place(waiting.pop(next(iter(waiting))))
    return ordered


def _names_in(items: Iterable[Any]) -> Iterator[str]:
    for item in items:
        match item:
            case Slice(name):
                yield name
            case Entry(_, index):
                yield from _names_in([index])
            case Operation(_, parts) | Process(_, parts):
                yield from _names_in(parts)
            case Assignment(target, value):
                yield from _names_in([target, value])
            case Choice(branches):
                for condition, body in branches:
                    yield from _names_in([condition, *body])
