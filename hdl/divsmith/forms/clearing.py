"""The synchronous clear of a loop register, written so that it packs well on the target."""

from itertools import pairwise

from amaranth.hdl import Cat, Module, Mux, Signal, Value

from ..datapath import wire
from ..targets import GatedBits


def cleared(m: Module, name: str, clear: Signal, value: Value, gated: GatedBits) -> Value:
    """`value`, or 0 while `clear` is 1. `name` is that of the register that loads it.

    Synthesis maps a mux with 0 to the flip-flop's reset pin, but it leaves an AND gate in a LUT.
    """
    if not gated.bits:
        return Mux(clear, 0, value)
    block = f"The next value of {name}, which is 0 while {clear.name} is 1. {gated.reason}"
    edges = sorted({0, len(value), *gated.bits, *(bit + 1 for bit in gated.bits)})
    parts = []
    for low, high in pairwise(edges):
        if low in gated.bits:
            parts.append(wire(m, f"{name}_next_{low}", value[low] & ~clear, block))
        else:
            bits = f"{high - 1}_{low}" if high - low > 1 else low
            parts.append(wire(m, f"{name}_next_{bits}", Mux(clear, 0, value[low:high]), block))
    return wire(m, f"{name}_next", Cat(parts), block)
