"""Works a module's inputs in some way, and records its outputs without judging them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..driving.report import Tally
from ..simulators.bench import Inputs, Outputs
from .rig import Rig, WiredBench
from .setup import Pin, Wiring

AT_REST, AT_EDGE, IN_PASSING = 2, 1, 0
"""How much it tells that a port holds a result at such a moment."""

_MOST_CHANGES = 600


class Drive(NamedTuple):
    """One way to work the inputs."""

    pins: Mapping[str, Pin]
    ties: Mapping[str, int]
    held: bool = False
    """Whether a start stays high."""
    shaken: tuple[str, ...] = ()
    """Tied bits that are each flipped at power-up, as one of them may be the reset."""

    def tied(self, ties: Mapping[str, int]) -> "Drive":
        return self._replace(ties={**self.ties, **ties})

    def giving(self, role: str, port: str) -> "Drive":
        """With a tied bit in this role, resting where it was tied."""
        ties = {name: level for name, level in self.ties.items() if name != port}
        if old := self.pins.get(role):
            ties[old.port] = old.written(ties.get(old.port, 0), 0)
        pin = Pin(port, 1, inverted=bool(self.ties[port]))
        shaken = tuple(name for name in self.shaken if name != port and role != "rst")
        return Drive({**self.pins, role: pin}, ties, self.held, shaken)


class Trace(NamedTuple):
    """The outputs of one operation, by port. Its start is in cycle 0."""

    before: Outputs
    changes: Sequence[tuple[int, Outputs]]
    cycles: int
    dawn: Outputs
    """The outputs just after the reset."""
    end: Outputs
    """The last outputs, or the last while a start was held."""

    def at(self, cycle: int) -> Outputs:
        return next(outputs for time, outputs in reversed(self.changes) if time <= cycle)

    def levels(self, port: str) -> list[tuple[int, int | None]]:
        """The port's value in cycle 0, and each later one with its cycle."""
        values = [(cycle, outputs[port]) for cycle, outputs in self.changes]
        return values[:1] + [new for old, new in pairwise(values) if new[1] != old[1]]

    def edges(self, port: str) -> list[tuple[int, int | None]]:
        levels = self.levels(port)
        return levels[levels[0][1] == self.before[port] :]

    def last_change(self, ports: Iterable[str]) -> int:
        return max((self.levels(port)[-1][0] for port in ports), default=0)


class Match(NamedTuple):
    samples: frozenset[int] = frozenset()
    """Those that are right at one and the same moment."""
    strength: int = IN_PASSING
    cycle: int | None = None
    """The first in which as many are right."""


class Record:
    """The traces of several operations, searched for a moment at which each shows its result."""

    def __init__(self, traces: Sequence[Trace], bits: Sequence[str]) -> None:
        self.traces, self._indices = traces, dict[Pin, dict[tuple[int, int], list[int]]]()
        moments: dict[tuple[int, object], dict[int, Outputs]] = defaultdict(dict)
        cycles = sorted({cycle for trace in traces for cycle, _ in trace.changes})
        for sample, trace in enumerate(traces):
            changes, outputs = dict(trace.changes), trace.before
            for cycle in cycles:
                moments[IN_PASSING, cycle][sample] = outputs = changes.get(cycle, outputs)
            moments[AT_REST, None][sample] = trace.end
            for port in bits:
                for cycle, level in trace.edges(port):
                    moments[AT_EDGE, (port, level)].setdefault(sample, changes[cycle])
        self._labels, self._moments = list(moments), list(moments.values())
        self.moving = [
            port
            for port in bits
            if 2 * sum(len(trace.edges(port)) > 1 for trace in traces) > len(traces)
        ]
        """The one-bit outputs that answer most operations by going and coming back."""
        self.quiet = all(8 * trace.last_change(bits) < 7 * trace.cycles for trace in traces)
        """Whether the one-bit outputs come to rest."""
        self.waits = all(t.dawn[p] in (None, t.before[p]) for t in traces[:1] for p in bits)
        """Whether they also rest until the first start."""

    def match(self, pin: Pin, wanted: Mapping[int, int]) -> Match:
        """`wanted` has a number for some of the samples."""
        index, values = self._index(pin), 1 << pin.width
        hits = {sample: index.get((sample, n % values), []) for sample, n in wanted.items()}
        if not (votes := Counter(moment for moments in hits.values() for moment in moments)):
            return Match()
        best = max(votes, key=lambda moment: (votes[moment], self._labels[moment][0]))
        tied = (self._labels[moment][1] for moment in votes if votes[moment] == votes[best])
        cycle = min((label for label in tied if isinstance(label, int)), default=None)
        return Match(frozenset(s for s in hits if best in hits[s]), self._labels[best][0], cycle)

    def _index(self, pin: Pin) -> dict[tuple[int, int], list[int]]:
        if pin not in self._indices:
            index = self._indices[pin] = defaultdict(list)
            for moment, seen in enumerate(self._moments):
                for sample, outputs in seen.items():
                    if (bits := outputs[pin.port]) is not None:
                        index[sample, pin.read(bits)].append(moment)
        return self._indices[pin]


class Watcher(NamedTuple):
    rig: Rig
    window: int
    """The cycles that an operation is given."""
    reset_cycles: int
    acknowledged: bool
    """Whether out_ready must wait for a result."""
    afresh: bool = False
    """Whether each operation is the first after power-up."""

    def watch(
        self, drive: Drive, samples: Iterable[Inputs], upset: Mapping[str, int] | None = None
    ) -> Iterator[Trace]:
        """From power-up. With `upset`, a start lasts one cycle, and those ties the next."""
        for run in ([sample] for sample in samples) if self.afresh else [samples]:
            yield from self._run(drive, run, upset)

    def _run(
        self, drive: Drive, samples: Iterable[Inputs], upset: Mapping[str, int] | None
    ) -> Iterator[Trace]:
        with self.rig.powered(Wiring(drive.pins, drive.ties, ()), Tally(), raw=True) as pins:
            taking = {"out_ready": int(not self.acknowledged)}
            for port in drive.shaken:
                pins.ties = {**drive.ties, port: drive.ties[port] ^ 1}
                pins.rest(self.reset_cycles, **taking)
            pins.ties = drive.ties
            pins.rest(self.reset_cycles, rst=1, **taking)
            dawn = pins.step({"divisor": 1} | taking)
            pins.rest(self.window, **taking)
            before = pins.step({"divisor": 1} | taking)
            for index, sample in enumerate(samples):
                inputs, changes, first = {**sample, **taking}, [(-1, before)], pins.cycles
                starting = self.window if drive.held and upset is None else 1
                _record(pins, inputs | {"in_valid": 1}, starting, first, changes)
                held = changes[-1][1] if starting > 1 else None
                if upset is not None:
                    pins.ties = {**drive.ties, **upset}
                    _record(pins, inputs, 1, first, changes)
                    pins.ties = drive.ties
                # Windows of several lengths meet a divider that runs freely in several phases.
                _record(pins, inputs, self.window + index * (self.window > 1), first, changes)
                trace = Trace(
                    before, changes[1:], pins.cycles - first, dawn, held or changes[-1][1]
                )
                if self.acknowledged and "out_ready" in drive.pins:
                    pins.step(inputs | {"out_ready": 1})
                    pins.rest(4, **sample)
                before = pins.step(inputs)
                yield trace


def _record(
    pins: WiredBench, inputs: Inputs, cycles: int, first: int, changes: list[tuple[int, Outputs]]
) -> None:
    end = pins.cycles + cycles
    while pins.cycles < end:
        cycle, outputs = pins.cycles - first, pins.step(inputs)
        if changed := cycle == 0 or outputs != changes[-1][1]:
            changes.append((cycle, outputs))
        watched = list(outputs)
        if len(changes) > _MOST_CHANGES:  # a long division, or an output that never rests
            watched = [
                n for n in watched if pins.widths[n] == 1 and len(changes) < 2 * _MOST_CHANGES
            ]
        if (not changed or len(watched) < len(outputs)) and end - pins.cycles > 2:
            pins.skip(end - pins.cycles - 1, watched)
