"""The recorded outputs of some operations, and the search for a moment at which they are right."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from ...dut import Pin
from ...simulators.bench import Outputs


class Evidence(IntEnum):
    """How much it means that a port holds a right result at some kind of moment."""

    AT_FIXED_CYCLE = 0
    AT_EDGE = 1
    """At an edge of a one-bit output."""
    AT_END = 2
    """After the outputs have stopped changing."""


class Change(NamedTuple):
    cycle: int
    outputs: Outputs


class Level(NamedTuple):
    cycle: int
    value: int | None


class Waveform(NamedTuple):
    """The outputs of one operation, by port. Its start is in cycle 0."""

    before: Outputs
    changes: Sequence[Change]
    cycles: int
    after_reset: Outputs
    end: Outputs
    """The last outputs. If the start was held, the last ones before it fell."""

    @property
    def last(self) -> Outputs:
        return self.changes[-1].outputs

    def at(self, cycle: int) -> Outputs:
        return next(each.outputs for each in reversed(self.changes) if each.cycle <= cycle)

    def levels(self, port: str) -> list[Level]:
        """The port's value in cycle 0, and each new value after that."""
        values = [Level(cycle, outputs[port]) for cycle, outputs in self.changes]
        return values[:1] + [new for old, new in pairwise(values) if new.value != old.value]

    def edges(self, port: str) -> list[Level]:
        levels = self.levels(port)
        return levels[1:] if levels[0].value == self.before[port] else levels

    def last_change(self, ports: Iterable[str]) -> int:
        return max((self.levels(port)[-1].cycle for port in ports), default=0)

    def first_cycle(self, pin: Pin, level: int, since: int = 0) -> int | None:
        """The first change of the outputs, from `since` on, after which the pin has this level."""
        for cycle, outputs in self.changes:
            bits = outputs[pin.port]
            if cycle >= since and bits is not None and pin.read(bits) == level:
                return cycle
        return None


class Match(NamedTuple):
    samples: frozenset[int] = frozenset()
    """The samples that are right at one and the same moment."""
    evidence: Evidence = Evidence.AT_FIXED_CYCLE
    cycle: int | None = None
    """The first cycle in which as many samples are right."""


class _Moment(NamedTuple):
    """A point in time that can be found in the waveform of each sample."""

    evidence: Evidence
    cycle: int | None = None
    edge: tuple[str, int | None] | None = None


class Recording:
    """One waveform for each sample operation. `bits` names the one-bit outputs."""

    def __init__(self, waveforms: Sequence[Waveform], bits: Sequence[str]) -> None:
        self.waveforms = waveforms
        self.pulsing = [
            port
            for port in bits
            if 2 * sum(len(each.edges(port)) > 1 for each in waveforms) > len(waveforms)
        ]
        """The one-bit outputs that change and change back in most operations."""
        self.settles = all(8 * each.last_change(bits) < 7 * each.cycles for each in waveforms)
        """Whether the one-bit outputs stop changing."""
        self.waits_for_start = all(
            each.after_reset[port] in (None, each.before[port])
            for each in waveforms[:1]
            for port in bits
        )
        """Whether the one-bit outputs also stay as they are until the first start."""
        outputs_by_moment = _outputs_by_moment(waveforms, bits)
        self._moments = list(outputs_by_moment)
        self._outputs = list(outputs_by_moment.values())
        self._indices: dict[Pin, dict[tuple[int, int], list[int]]] = {}

    def match(self, pin: Pin, wanted: Mapping[int, int]) -> Match:
        """The moment at which the pin most often has the value that `wanted` gives by sample."""
        index, modulus = self._index(pin), 1 << pin.width
        hits = {sample: index.get((sample, n % modulus), []) for sample, n in wanted.items()}
        votes = Counter(moment for moments in hits.values() for moment in moments)
        if not votes:
            return Match()
        best = max(votes, key=lambda moment: (votes[moment], self._moments[moment].evidence))
        as_good = (self._moments[moment].cycle for moment in votes if votes[moment] == votes[best])
        return Match(
            samples=frozenset(sample for sample in hits if best in hits[sample]),
            evidence=self._moments[best].evidence,
            cycle=min((cycle for cycle in as_good if cycle is not None), default=None),
        )

    def _index(self, pin: Pin) -> dict[tuple[int, int], list[int]]:
        """For each sample and value, the moments at which the pin has that value."""
        if pin not in self._indices:
            index = self._indices[pin] = defaultdict(list)
            for moment, outputs_by_sample in enumerate(self._outputs):
                for sample, outputs in outputs_by_sample.items():
                    bits = outputs[pin.port]
                    if bits is not None:
                        index[sample, pin.read(bits)].append(moment)
        return self._indices[pin]


def _outputs_by_moment(
    waveforms: Sequence[Waveform], bits: Sequence[str]
) -> dict[_Moment, dict[int, Outputs]]:
    moments: dict[_Moment, dict[int, Outputs]] = defaultdict(dict)
    cycles = sorted({change.cycle for waveform in waveforms for change in waveform.changes})
    fixed_cycles = {cycle: _Moment(Evidence.AT_FIXED_CYCLE, cycle) for cycle in cycles}
    for sample, waveform in enumerate(waveforms):
        changes, outputs = dict(waveform.changes), waveform.before
        for cycle, moment in fixed_cycles.items():
            outputs = changes.get(cycle, outputs)
            moments[moment][sample] = outputs
        moments[_Moment(Evidence.AT_END)][sample] = waveform.end
        for port in bits:
            for cycle, level in waveform.edges(port):
                at_edge = moments[_Moment(Evidence.AT_EDGE, edge=(port, level))]
                at_edge.setdefault(sample, changes[cycle])
    return moments
