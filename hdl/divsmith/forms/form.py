"""What all forms have in common."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from amaranth.hdl import Value
from amaranth.lib import stream

from ..datapath import Datapath, Named, Stage

Cycles = Sequence[Sequence[Stage]]
"""Stages grouped by clock cycle, with registers after each group."""


class Streams(NamedTuple):
    """Stages find the operands under their names in `i`, and leave the results under theirs."""

    i: stream.Interface
    o: stream.Interface
    flush: Value | None

    def operands(self) -> dict[Named, Value]:
        payload = self.i.payload
        return {Named(f"the {n} that came in", name=n): payload[n] for n, _ in payload.shape()}

    def drive_results(self, path: Datapath) -> None:
        for name, _ in self.o.payload.shape():
            path.m.d.comb += self.o.payload[name].eq(path[Named(name=name)])

    def unless_flushed(self, ready: Value) -> Value:
        return ready if self.flush is None else ready & ~self.flush


class Form(Protocol):
    @property
    def latency(self) -> int: ...

    @property
    def interval(self) -> int: ...

    def connect(self, streams: Streams) -> Datapath:
        """Build the logic between the streams."""
