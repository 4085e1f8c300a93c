"""The pipelined form, and the combinational form as a pipeline with no registers."""

from collections.abc import Sequence
from dataclasses import dataclass

from amaranth.hdl import Cat, Module, Signal

from ..datapath import Datapath, Stage, noted, run, wire
from .delay_lines import RamDatapath
from .form import Cycles, Streams

_BLOCK = "Pipeline control: a valid bit moves through the stages with each operation"


@dataclass(frozen=True)
class Pipeline:
    """Accepts an operation in every cycle. Back-pressure stalls all stages at once."""

    cycles: Cycles
    output: Sequence[Stage] = ()
    """Logic between the last registers and the outputs."""
    delay_lines_in_ram: bool = False

    @property
    def latency(self) -> int:
        return len(self.cycles)

    @property
    def interval(self) -> int:
        return 1

    def connect(self, streams: Streams) -> Datapath:
        m = Module()
        advance = self._build_handshake(m, streams)
        if self.delay_lines_in_ram:
            with_ram = RamDatapath(m, streams.operands(), advance)
            self._build_stages(with_ram, streams)
            with_ram.connect_registers(streams.flush)
            return with_ram
        enables = [advance] * self.latency
        if streams.rests_when_idle and self.cycles:
            note = "only valid operands are loaded, so that no stage toggles in an empty pipeline"
            enables[0] = wire(m, "accept", streams.i.valid & streams.i.ready, _BLOCK, note)
        path = Datapath(m, streams.operands(), enables.__getitem__, pipelined=True)
        self._build_stages(path, streams)
        return path

    def _build_stages(self, path: Datapath, streams: Streams) -> None:
        for stages in self.cycles:
            run(path, stages)
            path.clock()
        run(path, self.output)
        streams.drive_results(path)

    def _build_handshake(self, m: Module, streams: Streams) -> Signal | None:
        """Drive valid and ready. Returns the enable of all data registers, if they need one."""
        i, o = streams.i, streams.o
        if not self.cycles:
            m.d.comb += [o.valid.eq(i.valid), i.ready.eq(o.ready)]
            return None

        note = "bit n: the registers at the end of cycle n hold an operation"
        valid = noted("stage_valid", note, _BLOCK, self.latency, reset=True)
        m.d.comb += o.valid.eq(valid[-1])
        advance = None
        if o.signature.always_ready:
            m.d.sync += valid.eq(Cat(i.valid, valid))
        else:
            note = "0 under back-pressure: all stages stall"
            advance = wire(m, "advance", ~o.valid | o.ready, _BLOCK, note)
            m.d.comb += i.ready.eq(streams.unless_flushed(advance))
            with m.If(advance):
                m.d.sync += valid.eq(Cat(i.valid, valid))
        if streams.flush is not None:
            with m.If(streams.flush):
                m.d.sync += valid.eq(0)
        return advance
