"""Small pieces of word-wide logic that several stages use."""

from collections.abc import Sequence
from itertools import zip_longest

from amaranth.hdl import Cat, Const, Mux, Value

from ..datapath import Datapath, explained


def resized(value: Value, width: int) -> Value:
    """Zero-extended or truncated to `width` bits."""
    return Cat(value, Const(0, max(width - len(value), 0)))[:width]


def subtract_in_gates(path: Datapath, a: Value, b: Value, borrow: Value | int = 0) -> Value:
    """a - b - borrow, with the sign on top. For a few bits, LUTs are faster than a carry chain."""
    bits = []
    for n, (x, y) in enumerate(zip_longest(a, b, fillvalue=Const(0))):
        differ = path.wire(f"xor{n}", x ^ y)
        if n == 0:
            explained(differ, "for a few bits, gates are faster than a carry chain")
        bits.append(differ ^ borrow)
        borrow = path.wire(f"borrow{n}", Mux(differ, y, borrow))
    return Cat(*bits, Value.cast(borrow))


def carry_save(a: Value, b: Value, c: Value) -> tuple[Value, Value]:
    """A carry-save adder: a sum word and a carry word, which together equal a + b + c."""
    return a ^ b ^ c, (a & b | a & c | b & c).shift_left(1)


def thermometer_mux(select: Value, inputs: Sequence[Value]) -> Value:
    """`inputs[n]`, where `select` is a thermometer code: its n low bits are 1, and the rest 0."""
    if len(inputs) == 1:
        return inputs[0]
    half = len(inputs) // 2
    upper = thermometer_mux(select[half:], inputs[half:])
    lower = thermometer_mux(select, inputs[:half])
    return Mux(select[half - 1], upper, lower)


def priority_encode(path: Datapath, name: str, flags: Value, low: int = 0) -> Value:
    """A priority encoder: the index of the highest bit that is 1, or 0 if no bit is.

    `low` is the position of `flags` in the whole word, and is used only in the names of wires.
    """
    if len(flags) == 1:
        return Const(0, 0)
    half = 1 << ((len(flags) - 1).bit_length() - 1)
    high = low + len(flags) - 1
    in_upper = path.wire(f"{name}_any_{high}_{low + half}", flags[half:].any())
    index = priority_encode(path, name, flags[:half], low)
    if len(index):
        upper_index = priority_encode(path, name, flags[half:], low + half)
        index = path.wire(f"{name}_index_{high}_{low}", Mux(in_upper, upper_index, index))
    return Cat(index, in_upper)
