"""Conditional negation: one carry chain or, if a pipeline cuts it, short segments side by side.

The carry into a segment depends only on whether the lower bits are all zeros, or all ones. Earlier
cycles can test that with a tree of LUTs, so the segments need not wait for each other.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from amaranth.hdl import Cat, Const, Mux, Value

from ..datapath import Named, Stage, delay_of, explained, fused
from ..targets import Delays
from .state import State

NEGATION = "-x is written as ~(x - 1), so that no inverter comes before the carry chain"
_ROUNDING = "one adder rounds and negates: -(q + 1) is ~q, and -q is ~(q - 1)"
_SEGMENT_BITS = 8


class NegationInputs(NamedTuple):
    value: Value
    negative: Value
    round_up: Value | None = None
    """If it is 1, then 1 is added to the value before the negation."""

    @property
    def addend(self) -> Value:
        """-1 or, with rounding, one of -1, 0 and 1."""
        value, negative, round_up = self
        if round_up is None:
            return Const(-1, len(value))
        return Cat(negative ^ round_up, (negative & ~round_up).replicate(len(value) - 1))


@dataclass(frozen=True)
class Negation:
    name: str
    bits: int
    inputs: Callable[[State], NegationInputs]

    def result(self, s: State) -> Value:
        inputs = self.inputs(s)
        if self._carries in s.path:
            return self._in_segments(s, inputs._replace(negative=s.path[self._negative]))
        value, negative, round_up = inputs
        if round_up is None:
            return Mux(negative, ~(value - 1), value)[: self.bits]
        total = s.path.wire("rounded", (value + inputs.addend)[: self.bits])
        return explained(total, _ROUNDING) ^ negative.replicate(self.bits)

    @property
    def segments(self) -> list[slice]:
        count = ceil(self.bits / _SEGMENT_BITS)
        edges = [self.bits * n // count for n in range(count + 1)]
        return [slice(low, high) for low, high in pairwise(edges)]

    def test_segments(self, s: State) -> None:
        value, negative, round_up = self.inputs(s)
        s.path[self._negative] = negative
        s.path[self._nonzero] = Cat(value[bits].any() for bits in self.segments[:-1])
        if round_up is not None:
            s.path[self._all_ones] = Cat(value[bits].all() for bits in self.segments[:-1])

    def look_ahead(self, s: State) -> None:
        counts = range(1, len(self.segments))  # of the segments below each carry
        carries = Cat(s.path[self._nonzero][:count].any() for count in counts)  # those of x - 1
        round_up = self.inputs(s).round_up
        if round_up is not None:
            negative = s.path[self._negative]
            if_one_more = Cat(s.path[self._all_ones][:count].all() for count in counts)
            carries = Mux(negative == round_up, 0, Mux(round_up, if_one_more, carries))
        s.path[self._carries] = carries

    def _in_segments(self, s: State, inputs: NegationInputs) -> Value:
        value, negative, round_up = inputs
        lowest, *upper = self.segments
        first = s.path.wire(f"{self.name}_segment0", value[lowest] + inputs.addend[lowest])
        sums = [explained(first, NEGATION if round_up is None else _ROUNDING)[:-1]]
        for number, (bits, carry) in enumerate(zip(upper, s.path[self._carries], strict=True), 1):
            extended = Cat(1, value[bits]) + Cat(carry, inputs.addend[bits])
            extended = s.path.wire(f"{self.name}_segment{number}", extended)
            sums.append(explained(extended, "bit 0 only brings the carry in")[1:-1])
        if round_up is None:
            return Mux(negative, ~Cat(sums), value)
        return Cat(sums) ^ negative.replicate(self.bits)

    @property
    def _negative(self) -> Named:
        return Named(f"the {self.name} is to be negated", name=f"negates_{self.name}")

    @property
    def _nonzero(self) -> Named:
        return Named(f"bit n: segment n of the {self.name} is not 0", name=f"{self.name}_nonzero")

    @property
    def _all_ones(self) -> Named:
        return Named(f"bit n: segment n of the {self.name} is all ones", name=f"{self.name}_ones")

    @property
    def _carries(self) -> Named:
        note = f"bit n: the carry out of segment n, in the negation of the {self.name}"
        return Named(note, name=f"{self.name}_carries")


def with_cuts(stage: Stage, negations: Sequence[Negation], delays: Delays) -> Stage:
    """The same stage, which a pipeline may now cut. `negations` are the ones that it computes."""
    long = [negation for negation in negations if len(negation.segments) > 1]
    if not long or stage.delay <= delays.tree(_SEGMENT_BITS):  # a cut would gain nothing
        return stage

    def test_segments(s: State) -> None:
        for negation in long:
            negation.test_segments(s)

    def look_ahead(s: State) -> None:
        for negation in long:
            negation.look_ahead(s)

    most_segments = max(len(negation.segments) for negation in long)
    note = "Carry look-ahead, so that a later cycle can negate in short segments"
    early = [
        State.stage(test_segments, delays.tree(_SEGMENT_BITS), note=note),
        State.stage(look_ahead, delays.tree(most_segments - 1), note=note),
    ]
    whole = fused(stage.name, [*early, replace(stage, delay=delays.adder(_SEGMENT_BITS))])
    return replace(stage, cut=lambda time: whole.cut(min(time, delay_of(early))))
