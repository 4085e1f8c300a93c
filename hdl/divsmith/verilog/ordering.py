"""Orders blocks of logic by data flow, so that each wire comes after the wires that it reads."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from .listing import (
    Assignment,
    Block,
    Expression,
    If,
    Lookup,
    Operation,
    Process,
    Slice,
    Statement,
)

_Item = Expression | Statement | Process | None


def in_order(blocks: Iterable[Block], wires: Iterable[str]) -> list[Block]:
    """`wires` lists all wires in a valid order.

    If two blocks read each other's wires, some wires move to the block that comes first.
    """
    rank = {name: index for index, name in enumerate(wires)}
    waiting = {block.note: block for block in blocks}
    unplaced = {name: block for block in waiting.values() for name in block.wires}
    ordered = []

    def unplaced_inputs(*items: _Item) -> list[str]:
        return sorted(unplaced.keys() & _names_in(items), key=rank.__getitem__)

    def place(block: Block) -> None:
        for name in unplaced_inputs(*block.wires.values(), *block.processes):
            if name in unplaced and unplaced[name].note in waiting:
                place(waiting.pop(unplaced[name].note))
        # An input that is still unplaced belongs to a block that waits for this one: move it here.
        placed = {}
        wanted = [*block.wires, *unplaced_inputs(*block.processes)]
        for name in wanted:  # the list grows during the loop
            if name in unplaced:
                placed[name] = unplaced.pop(name).wires[name]
                wanted += unplaced_inputs(placed[name])
        ranked = sorted(placed, key=rank.__getitem__)
        ordered.append(replace(block, wires={name: placed[name] for name in ranked}))

    while waiting:
        place(waiting.pop(next(iter(waiting))))
    return ordered


def _names_in(items: Iterable[_Item]) -> Iterator[str]:
    for item in items:
        match item:
            case Slice(name):
                yield name
            case Lookup(index=index):
                yield from _names_in([index])
            case Operation(operands=operands):
                yield from _names_in(operands)
            case Process(statements=statements):
                yield from _names_in(statements)
            case Assignment(target, value):
                yield from _names_in([target, value])
            case If(branches):
                for condition, body in branches:
                    yield from _names_in([condition, *body])
