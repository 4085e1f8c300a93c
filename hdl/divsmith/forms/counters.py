"""Ways to count the passes of a loop.

Each starts afresh in a cycle with `start` high, and returns whether the present pass is the last.
"""

from functools import cache
from itertools import combinations, count

from amaranth.hdl import Cat, Const, Module, Mux, Value

from ..datapath import noted, wire

_BLOCK = "Counting the passes"


def fixed_counter(m: Module, start: Value, passes: int) -> Value:
    """A feedback shift register, which needs no carry chain, with `last` decoded a cycle early."""
    if passes == 1:
        return Const(1)
    last = noted("last_pass", f"this pass is the last of {passes}", _BLOCK)
    if passes == 2:
        m.d.sync += last.eq(~start)
        return last

    width, taps, first = _shift_sequence(passes - 1)
    note = "a feedback shift register; a lone top bit means that one pass follows"
    state = noted("pass_count", note, _BLOCK, width, init=first)
    ends = state[:-1] == 0
    with m.If(start):
        m.d.sync += [state.eq(first), last.eq(0)]
    with m.Else():
        m.d.sync += [state.eq(Cat(Cat(state[tap] for tap in taps).xor(), state)), last.eq(ends)]
    return last


def loaded_counter(m: Module, start: Value, more_passes: Value, most: int) -> Value:
    """A down-counter, for one pass and so many more."""
    left = noted("passes_left", "passes after this one", _BLOCK, (most - 1).bit_length())
    m.d.sync += left.eq(Mux(start, more_passes, left - 1))
    return wire(m, "last_pass", left == 0, _BLOCK)


@cache
def _shift_sequence(length: int) -> tuple[int, tuple[int, ...], int]:
    """The narrowest XOR shift register that visits `length` states: width, taps and first state.

    They end on a lone top bit. All zeros never occurs, so the other bits are enough to tell it.
    """
    for width in count(length.bit_length()):
        top = width - 1
        for others in (taps for n in range(4) for taps in combinations(range(top), n)):
            state = 1 << top
            for _ in range(length - 1):  # backwards
                rest = state >> 1
                state = rest | (state + sum(rest >> tap for tap in others)) % 2 << top
                if state == 1 << top:
                    break
            else:
                return width, (*others, top), state
    raise AssertionError("unreachable")
