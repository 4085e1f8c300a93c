"""An adder or subtractor whose carry chain pipeline registers can cut."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from amaranth.hdl import Cat, Value

from ..datapath import Named, Stage
from ..datapath.stage import Cut
from .state import State

_SHORTEST_PART = 8  # bits; a shorter part saves less delay than the routing to it adds


class _CutChainState(State):
    low_sum = Named("the finished low bits of a sum whose carry chain is cut here")
    low_carry = Named("the carry or borrow out of those low bits")


@dataclass(frozen=True)
class CarryChain:
    bits: int
    delay: Callable[[int], float]
    """Gives the delay of a part of the chain from its number of bits."""
    add: Callable[[State, slice, Value | None], Value]
    """Builds a slice of the sum, with the carry out on top. The lowest slice gets no carry in."""
    finish: Callable[[State, Value], None]
    """Receives the whole sum, with the carry out on top, and writes the named values."""
    stores_carry_inverted: bool = False
    """For a subtractor whose carry chain cannot invert an input."""

    def stage(self, low: int = 0) -> Stage:
        """The stage that adds the bits from `low` upward, and finishes."""

        def logic(s: _CutChainState) -> None:
            self.finish(s, self._sum(s, low, None))

        stage = _CutChainState.stage(logic, self.delay(self.bits - low))
        return replace(stage, cut=partial(self._cut, low))

    def _cut(self, low: int, time: float) -> Cut | None:
        ends = range(low + _SHORTEST_PART, self.bits - _SHORTEST_PART + 1)
        if not ends:
            return None
        high = max((end for end in ends if self.delay(end - low) <= time), default=ends[0])

        def logic(s: _CutChainState) -> None:
            total = s.path.wire("low_part", self._sum(s, low, high))
            if self.stores_carry_inverted:
                reason = "the carry chain computes the inverse of a borrow"
                s.path.inverted[_CutChainState.low_carry] = reason
            s.low_sum = total[:-1]
            s.low_carry = total[-1]

        return Cut(_CutChainState.stage(logic, self.delay(high - low)), self.stage(high))

    def _sum(self, s: _CutChainState, low: int, high: int | None) -> Value:
        """All bits of the sum below `high`. Those below `low` come from an earlier stage."""
        if not low:
            return self.add(s, slice(0, high), None)
        return Cat(s.low_sum, self.add(s, slice(low, high), s.low_carry))
