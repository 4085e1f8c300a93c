"""Iteration counters.

Each counter restarts in a cycle in which `start` is 1. Each function returns a signal that is 1 in
the last iteration.
"""

from functools import cache
from itertools import combinations, count
from typing import NamedTuple

from amaranth.hdl import Cat, Const, Module, Mux, Value

from ..datapath import noted, wire

_BLOCK = "Iteration counter"
_MOST_TAPS = 4


class _Lfsr(NamedTuple):
    """A linear-feedback shift register that shifts left, with the XOR of its taps as bit 0."""

    width: int
    taps: tuple[int, ...]
    seed: int


def fixed_counter(m: Module, start: Value, iterations: int) -> Value:
    """An LFSR counter, for a fixed number of iterations."""
    if iterations == 1:
        return Const(1)
    note = f"this is the last of {iterations} iterations (registered, for timing)"
    last = noted("last_iteration", note, _BLOCK)
    if iterations == 2:
        m.d.sync += last.eq(~start)
        return last

    lfsr = _smallest_lfsr(iterations - 1)
    note = (
        "An LFSR counts with no carry chain. "
        f"It reaches binary {1 << lfsr.width - 1:b} one iteration before the last."
    )
    state = noted("iteration_lfsr", note, _BLOCK, lfsr.width, init=lfsr.seed)
    feedback = Cat(state[tap] for tap in lfsr.taps).xor()
    at_final_state = state[:-1] == 0  # an LFSR is never all zeros, so the top bit needs no test
    with m.If(start):
        m.d.sync += [state.eq(lfsr.seed), last.eq(0)]
    with m.Else():
        m.d.sync += [state.eq(Cat(feedback, state)), last.eq(at_final_state)]
    return last


def down_counter(m: Module, start: Value, extra_iterations: Value, most_iterations: int) -> Value:
    """A binary counter, for `extra_iterations` + 1 iterations."""
    width = (most_iterations - 1).bit_length()
    left = noted("iterations_left", "the number of iterations after this one", _BLOCK, width)
    m.d.sync += left.eq(Mux(start, extra_iterations, left - 1))
    return wire(m, "last_iteration", left == 0, _BLOCK)


@cache
def _smallest_lfsr(length: int) -> _Lfsr:
    """The narrowest LFSR that goes through `length` different states, the last of them 10...0."""
    for width in count(length.bit_length()):
        top = width - 1
        for tap_count in range(_MOST_TAPS):
            for lower_taps in combinations(range(top), tap_count):
                seed = _seed(width, lower_taps, length)
                if seed is not None:
                    return _Lfsr(width, (*lower_taps, top), seed)
    raise AssertionError("unreachable")


def _seed(width: int, lower_taps: tuple[int, ...], length: int) -> int | None:
    """Run the LFSR backwards from its final state. None if it repeats within `length` states."""
    final = 1 << (width - 1)
    state = final
    for _ in range(length - 1):
        lower_bits = state >> 1
        # Bit 0 is the XOR of the old top bit and the lower taps, which gives the old top bit.
        top_bit = (state + sum(lower_bits >> tap for tap in lower_taps)) % 2
        state = top_bit << (width - 1) | lower_bits
        if state == final:
            return None
    return state
