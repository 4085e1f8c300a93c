"""The control of a folded pipeline: one counter says whose turn it is, in all its loops."""

from amaranth.hdl import Cat, Const, Module, Mux, Signal, Value

from ..datapath import noted, wire
from .form import Streams

_TURNS = "Turns: a count modulo the interval, which runs whether or not operations come"
_HANDSHAKE = "Handshake: operands enter at turn 0, and a flag travels beside each operation"
_LONGEST_RING = 6  # beyond it, a counter and its decoders are smaller than a flag for each turn


class Turns:
    """An operation's cycles are counted from its accept, so cycle n is at turn n % interval."""

    def __init__(self, m: Module, streams: Streams, interval: int) -> None:
        self.interval = interval
        self._m, self._streams = m, streams
        self._flags: dict[int, Signal] = {}
        self._enables: dict[int, Signal] = {}
        self._arrivals: dict[int, Signal] = {}
        self.advance: Signal | None = None
        """Low in a stall; None if there is none."""
        if not (o := streams.o).signature.always_ready:
            self.advance = wire(m, "advance", ~o.valid | o.ready, _HANDSHAKE, "every part moves on")

    def flag(self, cycle: int) -> Signal:
        """High in this cycle of an operation."""
        turn = cycle % self.interval
        if turn not in self._flags:
            note = f"the count is {turn}"
            self._flags[turn] = noted(f"turn{turn}", note, _TURNS, reset=True, init=turn == 0)
        return self._flags[turn]

    def enable(self, cycle: int) -> Signal:
        """For the registers at the end of this cycle."""
        flag, turn = self.flag(cycle), cycle % self.interval
        if self.advance is None:
            return flag
        if turn not in self._enables:
            self._enables[turn] = wire(self._m, f"move{turn}", flag & self.advance, _TURNS)
        return self._enables[turn]

    def arrival(self, cycle: int, name: str) -> Signal:
        """Like `flag`, but only if there is an operation. Few loads keep it quick."""
        note = f"an operation is in its cycle {cycle}"
        self._arrivals[cycle] = noted(name, note, _HANDSHAKE, reset=True)
        return self._arrivals[cycle]

    def connect(self, latency: int) -> None:
        """Build the handshake, and the flags that have been asked for."""
        m, (i, o, flush) = self._m, self._streams
        m.d.comb += i.ready.eq(self._streams.unless_flushed(self.enable(0)))
        m.d.comb += o.valid.eq(self.arrival(latency, "done"))
        following: list[tuple[Signal, Value]] = []
        present = [i.valid]
        if rounds := -(-(latency - 1) // self.interval):
            note = f"which stretches of {self.interval} cycles hold an operation"
            occupied = noted("occupied", note, _HANDSHAKE, rounds, reset=True)
            following.append((occupied, Mux(self.flag(0), Cat(i.valid, occupied), occupied)))
            present.extend(occupied)
        for cycle, arrival in self._arrivals.items():
            stretch = -(-(cycle - 1) // self.interval)
            following.append((arrival, present[stretch] & self.flag(cycle - 1)))
        following += self._count()

        with m.If(Const(1) if self.advance is None else self.advance):
            m.d.sync += [register.eq(value) for register, value in following]
        if flush is not None:
            with m.If(flush):
                m.d.sync += [register.eq(register.init) for register, _ in following]

    def _count(self) -> list[tuple[Signal, Value]]:
        """Each register of the count, with its next value."""
        interval, flags = self.interval, self._flags
        if interval <= _LONGEST_RING:
            return [(self.flag(turn), self.flag(turn - 1)) for turn in range(interval)]
        count = noted("turn", "the count", _TURNS, (interval - 1).bit_length(), reset=True)
        wraps = interval == 1 << len(count)
        following = count + 1 if wraps else Mux(count == interval - 1, 0, count + 1)
        return [(count, following)] + [
            (flag, flags.get((turn - 1) % interval, count == (turn - 1) % interval))
            for turn, flag in sorted(flags.items())
        ]
