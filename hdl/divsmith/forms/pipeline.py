"""The pipelined form, and the combinational form as a pipeline with no registers."""

from collections.abc import Sequence
from dataclasses import dataclass

from amaranth.hdl import Cat, Module, Signal

from ..datapath import Datapath, Stage, noted, run, wire
from .form import Cycles, Streams

_HANDSHAKE = "Handshake: a flag travels beside each operation"


@dataclass(frozen=True)
class Pipeline:
    """Takes an operation in every cycle. A result that is held back stalls all stages at once."""

    cycles: Cycles
    output: Sequence[Stage] = ()
    """Logic between the last registers and the outputs."""

    @property
    def latency(self) -> int:
        return len(self.cycles)

    @property
    def interval(self) -> int:
        return 1

    def connect(self, streams: Streams) -> Datapath:
        m = Module()
        advance = self._handshake(m, streams)
        path = Datapath(m, streams.operands(), lambda cycle: advance, pipelined=True)
        for stages in self.cycles:
            run(path, stages)
            path.clock()
        run(path, self.output)
        streams.drive_results(path)
        return path

    def _handshake(self, m: Module, streams: Streams) -> Signal | None:
        """Drive valid and ready, and return the enable of all data registers."""
        i, o, flush = streams
        if not self.cycles:
            m.d.comb += [o.valid.eq(i.valid), i.ready.eq(o.ready)]
            return None

        note = "which stages hold an operation"
        occupied = noted("occupied", note, _HANDSHAKE, self.latency, reset=True)
        m.d.comb += o.valid.eq(occupied[-1])
        advance = None
        if o.signature.always_ready:
            m.d.sync += occupied.eq(Cat(i.valid, occupied))
        else:
            advance = wire(m, "advance", ~o.valid | o.ready, _HANDSHAKE, "every stage moves on")
            m.d.comb += i.ready.eq(streams.unless_flushed(advance))
            with m.If(advance):
                m.d.sync += occupied.eq(Cat(i.valid, occupied))
        if flush is not None:
            with m.If(flush):
                m.d.sync += occupied.eq(0)
        return advance
