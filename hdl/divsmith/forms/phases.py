"""The control of the iterative form: one token that walks through a flag for each phase."""

from itertools import pairwise

from amaranth.hdl import Cat, Module, Signal, Value

from ..datapath import noted, wire
from .form import Streams

_HANDSHAKE = "Handshake: an operation is a token, which walks through a flag for each phase"


class Phases:
    """In order: `setup`, `lead_in`, `running`, `lead_out`, `finish` and `done`.

    The first of `setup` is no register, but says that there is room for an operation. Registers
    then follow the operands whether or not these are valid, which keeps their enables short.
    """

    def __init__(self, setup: int, lead_in: int, lead_out: int, finish: int) -> None:
        def flag(name: str, note: str) -> Signal:
            return noted(name, note, _HANDSHAKE, reset=True)

        def flags(name: str, count: int, what: str) -> list[Signal]:
            return [flag(f"{name}{n}", f"cycle {n} {what}") for n in range(1, count + 1)]

        self.setup = [flag("ready", "there is room for an operation")]
        self.setup += flags("setup", setup - 1, "of the set-up, after the accept")
        self.lead_in = flags("lead_in", lead_in, "of the loop's work before its passes")
        self.running = flag("running", "the loop makes a pass")
        self.lead_out = flags("lead_out", lead_out, "of the loop's work after its passes")
        self.finish = flags("finish", finish, "after the loop")
        self.done = flag("done", "a result is shown")

    def connect(self, m: Module, streams: Streams, last: Value, skip: Value) -> None:
        """The token leaves `running` after the pass marked `last`, and jumps it on `skip`."""
        i, o, flush = streams
        running, done = self.running, self.done
        ready, *before = *self.setup, *self.lead_in
        after = [*self.lead_out, *self.finish]
        working = Cat(*before, running, *after)
        m.d.comb += [
            ready.eq(~working.any() & (~done | o.ready)),
            i.ready.eq(streams.unless_flushed(ready)),
            o.valid.eq(done),
        ]

        leading = [wire(m, "accept", i.valid & ready, _HANDSHAKE), *before]
        trailing = [running & last | leading[-1] & skip, *after]
        m.d.sync += [flag.eq(source) for source, flag in (*pairwise(leading), *pairwise(trailing))]
        m.d.sync += [
            running.eq(leading[-1] & ~skip | running & ~last),
            done.eq(trailing[-1] | done & ~o.ready),
        ]
        if flush is not None:
            with m.If(flush):
                m.d.sync += Cat(working, done).eq(0)
