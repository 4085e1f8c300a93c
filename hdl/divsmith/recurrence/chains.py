"""A carry chain that registers can cut anywhere."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from amaranth.hdl import Cat, Value

from ..datapath import Named, Stage
from .state import State

_SHORTEST_PIECE = 8  # a shorter one gains less than the wires to it lose


class _Cut(State):
    settled = Named("the low bits of a sum whose carry chain is cut")
    carried = Named("the carry or borrow out of those bits")


@dataclass(frozen=True)
class CarryChain:
    bits: int
    delay: Callable[[int], float]
    """That of so many bits."""
    add: Callable[[State, slice, Value | None], Value]
    """These bits of the sum, below their carry. It is given the carry in, unless they are first."""
    finish: Callable[[State, Value], None]
    """Takes the whole sum, below its carry."""

    def stage(self, low: int = 0) -> Stage:
        """The bits from `low` up."""

        def logic(s: _Cut) -> None:
            self.finish(s, self._sum(s, low, None))

        return replace(_Cut.stage(logic, self.delay(self.bits - low)), cut=partial(self._cut, low))

    def _cut(self, low: int, time: float) -> tuple[Stage, Stage] | None:
        ends = range(low + _SHORTEST_PIECE, self.bits - _SHORTEST_PIECE + 1)
        if not ends:
            return None
        high = max((end for end in ends if self.delay(end - low) <= time), default=ends[0])

        def logic(s: _Cut) -> None:
            total = s.path.wire("piece", self._sum(s, low, high))
            s.settled, s.carried = total[:-1], total[-1]

        return _Cut.stage(logic, self.delay(high - low)), self.stage(high)

    def _sum(self, s: _Cut, low: int, high: int | None) -> Value:
        if not low:
            return self.add(s, slice(0, high), None)
        return Cat(s.settled, self.add(s, slice(low, high), s.carried))
