"""What all forms have in common: their streams, and their latency and interval."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from amaranth.hdl import Value
from amaranth.lib import stream

from ..datapath import Datapath, Named, Stage

Cycles = Sequence[Sequence[Stage]]
"""Stages grouped by clock cycle, with registers after each group."""


class Streams(NamedTuple):
    """A divider's input and output streams.

    Each field of `i` becomes a named value that stages can read. Each field of `o` is driven by
    the last value that a stage wrote under that name.
    """

    i: stream.Interface
    o: stream.Interface
    flush: Value | None
    rests_when_idle: bool = False
    """Whether no register may toggle between operations. That saves power, but costs logic."""

    def operands(self) -> dict[Named, Value]:
        payload = self.i.payload
        return {
            Named(f"the {name} input of this operation", name=name): payload[name]
            for name, _ in payload.shape()
        }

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
