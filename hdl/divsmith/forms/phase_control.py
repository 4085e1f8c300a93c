"""The control of a folded pipeline: a phase counter that all its loops share, and valid bits."""

from math import ceil

from amaranth.hdl import Cat, Const, Module, Mux, Signal, Value

from ..datapath import noted, wire
from .form import Streams

_VALID_BLOCK = "Pipeline control: operands are accepted in phase 0, and valid bits follow them"
_LONGEST_RING = 6  # above this, a binary counter and its decoders are smaller than a ring counter

_Update = tuple[Signal, Value]
"""A register, and its next value."""


class PhaseControl:
    """Cycles are counted from the accept, so cycle n of an operation is in phase n % interval.

    The datapath first asks for the signals that it needs. `connect` then builds only those.
    """

    def __init__(self, m: Module, streams: Streams, interval: int) -> None:
        self.interval = interval
        self._m = m
        self._streams = streams
        self._block = f"Phase counter: counts modulo {interval}, even when there is no operation"
        self._phases: dict[int, Signal] = {}
        self._enables: dict[int, Signal] = {}
        self._valid_in_cycle: dict[int, Signal] = {}
        self.advance: Signal | None = None
        """0 during a stall. None if the design has no back-pressure."""
        o = streams.o
        if not o.signature.always_ready:
            note = "0 under back-pressure: everything stalls"
            self.advance = wire(m, "advance", ~o.valid | o.ready, _VALID_BLOCK, note)
        self.data_enable = self.advance
        """The clock enable that all data registers share. None if they need none."""
        if streams.rests_when_idle:
            note = "0 during a stall, and while there is no operation: the data registers rest"
            self.data_enable = noted("data_enable", note, _VALID_BLOCK)
        if interval <= _LONGEST_RING:  # a ring needs all phases; declare them in order
            for phase in range(interval):
                self.phase_of(phase)

    def phase_of(self, cycle: int) -> Signal:
        """A register that is 1 in the phase of this cycle."""
        phase = cycle % self.interval
        if phase not in self._phases:
            self._phases[phase] = noted(
                f"phase{phase}", f"1 in phase {phase}", self._block, reset=True, init=phase == 0
            )
        return self._phases[phase]

    def enable(self, cycle: int) -> Signal:
        """The clock enable of the registers at the end of this cycle."""
        in_phase = self.phase_of(cycle)
        if self.data_enable is None:
            return in_phase
        phase = cycle % self.interval
        if phase not in self._enables:
            name = f"phase{phase}_enable"
            self._enables[phase] = wire(self._m, name, in_phase & self.data_enable, self._block)
        return self._enables[phase]

    def valid_in(self, cycle: int, name: str) -> Signal:
        """A register that is 1 only if an operation is in this cycle.

        It has fewer loads than the phase's own register, so it is the faster select for a mux.
        """
        note = f"an operation was accepted {cycle} cycles ago, not counting stalls"
        self._valid_in_cycle[cycle] = noted(name, note, _VALID_BLOCK, reset=True)
        return self._valid_in_cycle[cycle]

    def connect(self, latency: int) -> None:
        """Build the handshake, and the signals that the datapath has asked for."""
        m, streams = self._m, self._streams
        advance = Const(1) if self.advance is None else self.advance
        ready = self.phase_of(0) & advance if streams.rests_when_idle else self.enable(0)
        m.d.comb += streams.i.ready.eq(streams.unless_flushed(ready))
        m.d.comb += streams.o.valid.eq(self.valid_in(latency, "done"))
        updates = self._valid_bits(latency)
        if streams.rests_when_idle:
            assert self.data_enable is not None
            has_work = Cat(streams.i.valid, *(valid for valid, _ in updates)).any()
            m.d.comb += self.data_enable.eq(advance & has_work)
        updates += self._counter()  # last, since the valid bits ask for more phases

        with m.If(advance):
            m.d.sync += [register.eq(value) for register, value in updates]
        if streams.flush is not None:
            with m.If(streams.flush):
                m.d.sync += [register.eq(register.init) for register, _ in updates]

    def _valid_bits(self, latency: int) -> list[_Update]:
        in_valid = self._streams.i.valid
        updates: list[_Update] = []
        valid_bits = [in_valid]
        intervals = ceil((latency - 1) / self.interval)
        if intervals:
            note = f"one valid bit for every {self.interval} cycles of the latency"
            valid = noted("interval_valid", note, _VALID_BLOCK, intervals, reset=True)
            updates.append((valid, Mux(self.phase_of(0), Cat(in_valid, valid), valid)))
            valid_bits.extend(valid)
        for cycle, register in self._valid_in_cycle.items():
            valid_before = valid_bits[ceil((cycle - 1) / self.interval)]
            updates.append((register, valid_before & self.phase_of(cycle - 1)))
        return updates

    def _counter(self) -> list[_Update]:
        interval = self.interval
        if interval <= _LONGEST_RING:
            return [(self.phase_of(n), self.phase_of(n - 1)) for n in range(interval)]

        width = (interval - 1).bit_length()
        count = noted("phase", "the present phase, in binary", self._block, width, reset=True)
        next_count = count + 1
        if interval != 1 << width:
            next_count = Mux(count == interval - 1, 0, next_count)
        updates: list[_Update] = [(count, next_count)]
        for phase, register in sorted(self._phases.items()):
            # If the previous phase has a register too, copying it saves a decoder.
            previous = (phase - 1) % interval
            updates.append((register, self._phases.get(previous, count == previous)))
        return updates
