"""Iteration counters.

Each counter restarts in a cycle in which `start` is 1. The next cycle is the first iteration.
"""

from functools import cache, cached_property
from itertools import combinations, count
from typing import NamedTuple

from amaranth.hdl import Cat, Const, Module, Mux, Signal, Value

from ..datapath import noted, wire

_BLOCK = "Iteration counter"
_MOST_TAPS = 4


class _Lfsr(NamedTuple):
    """A linear-feedback shift register that shifts left, with the XOR of its taps as bit 0."""

    width: int
    taps: tuple[int, ...]
    seed: int

    def state_after(self, shifts: int) -> int:
        state = self.seed
        for _ in range(shifts):
            feedback = sum(state >> tap for tap in self.taps) % 2
            state = (state << 1 | feedback) % (1 << self.width)
        return state


class FixedCounter:
    """An LFSR that counts `cycles` cycles, and marks some of them."""

    def __init__(self, m: Module, start: Value, cycles: int) -> None:
        self._m, self._start, self._cycles = m, start, cycles

    def mark(self, cycle: int, name: str, note: str) -> Value:
        """A register that is 1 in this cycle, and 0 in the other counted ones. The first is 1."""
        m, start = self._m, self._start
        marked = noted(name, note, _BLOCK)
        if cycle == 1:
            m.d.sync += marked.eq(start)
        elif self._cycles == 2:
            m.d.sync += marked.eq(~start)
        else:
            is_next = self._is_in(cycle - 1)
            with m.If(start):
                m.d.sync += marked.eq(0)
            with m.Else():
                m.d.sync += marked.eq(is_next)
        return marked

    def from_cycle(self, cycle: int, name: str, note: str) -> Value:
        """A register that is 0 before this cycle, and 1 from this cycle on."""
        if cycle == 1:
            return Const(1)
        reached = noted(name, note, _BLOCK)
        self._m.d.sync += reached.eq(Mux(self._start, 0, reached | self._is_in(cycle - 1)))
        return reached

    def _is_in(self, cycle: int) -> Value:
        if cycle == self._cycles - 1:
            return self._state[:-1] == 0  # an LFSR is never all zeros, so the top bit needs no test
        return self._state == _smallest_lfsr(self._cycles - 1).state_after(cycle - 1)

    @cached_property
    def _state(self) -> Signal:
        m, lfsr = self._m, _smallest_lfsr(self._cycles - 1)
        note = (
            "An LFSR counts with no carry chain. "
            f"It reaches binary {1 << lfsr.width - 1:b} one cycle before the last that it counts."
        )
        state = noted("iteration_lfsr", note, _BLOCK, lfsr.width, init=lfsr.seed)
        feedback = Cat(state[tap] for tap in lfsr.taps).xor()
        with m.If(self._start):
            m.d.sync += state.eq(lfsr.seed)
        with m.Else():
            m.d.sync += state.eq(Cat(feedback, state))
        return state


def down_counter(
    m: Module, start: Value, extra_iterations: Value, most_iterations: int, enable: Value | None
) -> Value:
    """A binary counter, for `extra_iterations` + 1 iterations. The result marks the last."""
    width = (most_iterations - 1).bit_length()
    left = noted("iterations_left", "the number of iterations after this one", _BLOCK, width)
    counted = left - 1 if enable is None else left - enable
    m.d.sync += left.eq(Mux(start, extra_iterations, counted))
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
