"""Small pieces of word-wide logic that several stages use."""

from collections.abc import Sequence
from itertools import zip_longest

from amaranth.hdl import Cat, Const, Mux, Value

from ..datapath import Datapath


def resized(value: Value, width: int) -> Value:
    return Cat(value, Const(0, max(width - len(value), 0)))[:width]


def subtract_in_gates(path: Datapath, a: Value, b: Value, borrow: Value | int = 0) -> Value:
    """a - b - borrow, with the sign on top. For a few bits, LUTs are quicker than a carry chain."""
    bits = []
    for n, (x, y) in enumerate(zip_longest(a, b, fillvalue=Const(0))):
        differ = path.wire(f"differ{n}", x ^ y)
        bits.append(differ ^ borrow)
        borrow = path.wire(f"borrow{n}", Mux(differ, y, borrow))
    return Cat(*bits, Value.cast(borrow))


def carry_save(a: Value, b: Value, c: Value) -> tuple[Value, Value]:
    """Two words with the same sum as three."""
    return a ^ b ^ c, (a & b | a & c | b & c).shift_left(1)


def last_reached(reached: Value, choices: Sequence[Value]) -> Value:
    """The choice whose index is the number of ones in `reached`, which fills from its low end."""
    if len(choices) == 1:
        return choices[0]
    half = len(choices) // 2
    upper = last_reached(reached[half:], choices[half:])
    return Mux(reached[half - 1], upper, last_reached(reached, choices[:half]))


def highest_set(path: Datapath, name: str, flags: Value, low: int = 0) -> Value:
    """The index of the highest set bit, or 0 if there is none, from a tree of 2:1 choices."""
    if len(flags) == 1:
        return Const(0, 0)
    half, high = 1 << (len(flags) - 1).bit_length() - 1, low + len(flags) - 1
    upper = path.wire(f"{name}_any_{high}_{low + half}", flags[half:].any())
    index = highest_set(path, name, flags[:half], low)
    if len(index):
        above = highest_set(path, name, flags[half:], low + half)
        index = path.wire(f"{name}_top_{high}_{low}", Mux(upper, above, index))
    return Cat(index, upper)
