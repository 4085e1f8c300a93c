"""Chooses the strictest protocol that an operation's ports suggest and a few trials bear out."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice, product
from random import Random
from typing import NamedTuple

from divsmith import UsageError

from ..driving.report import Tally
from ..model.stimulus import Vector, random_vectors
from ..simulators.bench import HANDSHAKE, Outputs
from . import markers
from .arithmetic import PLAIN
from .names import ACKNOWLEDGE, BUSY, VALID
from .operations import Operation
from .promise import Promise
from .search import Search
from .setup import Pin, Protocol, Setup, Wiring
from .watching import AT_REST
from .wiring import named

_NEEDED = {
    "valid-ready": ("clk", "in_valid", "out_valid"),
    "start-done": ("clk", "in_valid"),
    "fixed-latency": ("clk",),
    "combinational": (),
}
_SAMPLES = 6
_RESTS = (0, 1, 2, 4, 8)


class Wishes(NamedTuple):
    """What the user has settled, other than the ports and the division."""

    handshake: str | None
    hold: str | None
    latency: int | None
    interval: int | None
    reset_cycles: int
    timeout: int
    depths: Mapping[str, str]
    is_ours: bool
    """Whether the file's header says what it computes."""
    polarity_is_known: bool

    @property
    def paced(self) -> bool:
        return self.hold not in (None, "none") or (self.interval or 1) > 1

    def fit(self, wiring: Wiring) -> tuple[Wiring, str]:
        """The plainest handshake for these ports, and the wiring without those of no use to it."""
        handshake = self.handshake or _plainest(wiring)
        for role in (role for role in _NEEDED[handshake] if role not in wiring.pins):
            raise UsageError(f"a {handshake} divider needs {role}: name it with --port {role}=PORT")
        if handshake == "start-done" and not set(HANDSHAKE) & set(wiring.pins):
            raise UsageError("a start-done divider needs done or busy: give --port done=PORT")
        if self.paced and handshake in ("valid-ready", "combinational"):
            raise UsageError(f"--hold and --interval are not for a {handshake} divider")
        if self.latency and handshake == "combinational":
            raise UsageError("--latency needs a clock: name it with --port clk=PORT")
        idle = {"out_ready": 1, "in_ready": 0, "out_valid": 0}
        if handshake == "combinational":
            idle |= {"clk": 0, "rst": 0, "flush": 0, "in_valid": 1}
        elif handshake != "fixed-latency":
            idle = {} if "out_valid" in wiring.pins else {"out_ready": 1}
        return wiring.without(idle), handshake


def _plainest(wiring: Wiring) -> str:
    roles = set(wiring.pins)
    if "clk" not in roles:
        return "combinational"
    return "start-done" if "in_valid" in roles and roles & set(HANDSHAKE) else "fixed-latency"


class Probe:
    """Short runs that choose among protocols. What they find wrong is left to the real test."""

    def __init__(self, search: Search, operation: Operation, guess: Setup, wishes: Wishes) -> None:
        self._rig, self._window = search.watcher.rig, search.watcher.window
        self._sure, self._is_free = search.guess.sure, not (wishes.handshake or wishes.paced)
        self._guess, self._wishes, self._pins = guess, wishes, guess.wiring.pins
        self._operation, self._record = operation, operation.trial.record
        self._plain, self._overlap_fails = self._record.traces[:PLAIN], False
        right, wrong = operation.reading.right, operation.reading.wrong
        # With operands that are known to work, only the protocol can fail.
        sound = [vector for vector in dict.fromkeys(right) if vector not in wrong]
        self._vectors = (sound if len(sound) > 2 else wrong or sound)[:_SAMPLES]

    def setup(self) -> Setup:
        setup = self._guess._replace(protocol=self._protocol())
        tally = self._rig.play(setup.promising(results={}), _ordinary_vectors(setup.promise))
        latency = max(tally.latencies, default=0)
        return setup.promising(latency=latency, longest=self._wishes.latency)

    def surprises(self, setup: Setup) -> Iterator[str]:
        protocol, is_untold = setup.protocol, self._wishes.latency is None
        if protocol.handshake == "start-done":
            if self._is_free and self._looks_like_a_stream():
                yield "its valid ports do not behave as a stream's: it got one operation at a time"
            if self._overlap_fails and not {"in_valid", "in_ready"} <= self._sure:
                yield "it fails when operations overlap, so it got one at a time"
            if protocol.lag > 1:
                yield f"its handshake answers a start only after {protocol.lag} cycles"
            if protocol.lead:
                yield "it shows itself idle before its result is out, and got no start that early"
            if protocol.rest:
                yield f"it misses a start that comes within {protocol.rest + 1} cycles of a result"
        elif protocol.handshake == "fixed-latency" and is_untold and self._varies():
            yield f"results come unmarked and at no fixed time: each got {protocol.latency} cycles"

    def _protocol(self) -> Protocol:
        protocol = self._guess.protocol
        if protocol.handshake == "fixed-latency":
            return self._best(self._counted(protocol))
        stream = protocol._replace(handshake="valid-ready")
        stream = stream._replace(acknowledged=named(self._guess.wiring, "out_ready", ACKNOWLEDGE))
        if protocol.handshake == "start-done":
            is_stream = self._is_free and "out_valid" in self._pins and self._is_stream(stream)
            return stream if is_stream else self._best(self._singly(protocol))
        return stream if protocol.handshake == "valid-ready" else protocol

    def _best(self, families: Iterator[list[Protocol]]) -> Protocol:
        """The first that works, or else the one that gets furthest. In a family, rests grow."""
        scored = []
        for family in families:
            for protocol in family:
                if not (tally := self._try(protocol)).failure:
                    return protocol
                scored.append((tally.vectors, protocol))
                # A rest may excuse a start that was missed, but no result that is wrong.
                missed = tally.failure.kind == "hang" or protocol.done == "level"
                if not (tally.vectors and missed):
                    break
        return max(scored, key=lambda pair: pair[0])[1]

    def _try(self, protocol: Protocol, blind: bool = False) -> Tally:
        timeout = min(self._guess.promise.timeout, 4 * self._window + 2 * protocol.interval)
        setup = self._guess._replace(protocol=protocol).promising(timeout=timeout)
        return self._rig.play(setup.promising(results={}) if blind else setup, self._vectors)

    def _looks_like_a_stream(self) -> bool:
        wiring, roles = self._guess.wiring, set(self._pins)
        if "out_ready" in roles:
            return "in_ready" in roles and "out_ready" in self._sure
        is_valid, is_busy = named(wiring, "in_valid", VALID), named(wiring, "in_ready", BUSY)
        return "out_valid" in roles and is_valid and not is_busy

    def _is_stream(self, stream: Protocol) -> bool:
        """Ports named as a stream's are held to its rules, unless they clearly follow others."""
        pins, is_named = self._pins, self._looks_like_a_stream()
        if "out_ready" not in pins and self._done_stays():
            return False
        if "in_ready" not in pins:
            if "out_ready" in pins or ("in_valid" in self._sure and not is_named):
                return False
            answers_each = not self._try(stream, blind=True).failure
            return answers_each and (is_named or self._streams(stream))
        ready = pins["in_ready"]
        idle = [t for t in self._plain if _is_high(ready, t.before)]
        if idle and all(markers.first(trace, ready, 0) == 0 for trace in idle):
            return False  # it falls in the cycle of the offer, so it means idle
        if is_named:
            return True
        lead = markers.lead(self._record, pins)
        overlaps = "out_ready" in pins or lead is None or lead > markers.MOST_LEAD
        return overlaps and self._streams(stream)

    def _streams(self, stream: Protocol) -> bool:
        self._overlap_fails = bool(self._try(stream).failure)
        return not self._overlap_fails

    def _done_stays(self) -> bool:
        ends = [_is_high(self._pins["out_valid"], trace.changes[-1][1]) for trace in self._plain]
        return 2 * sum(ends) > len(ends)

    def _singly(self, protocol: Protocol) -> Iterator[list[Protocol]]:
        pins, marked = self._pins, "out_valid" in self._pins
        lead = markers.lead(self._record, pins) if marked and "in_ready" in pins else 0
        protocol = protocol._replace(
            interval=self._wishes.interval or 1,
            lead=lead if lead and lead <= markers.MOST_LEAD else 0,
            acknowledged=True,
        )
        for hold, done in product(self._holds(), self._kinds_of_done()):
            levels = ["in_ready"] if done == "pulse" else HANDSHAKE
            lag = markers.lag(self._record, pins, [role for role in levels if role in pins])
            rests = _RESTS if "in_ready" not in pins else [0]
            yield [protocol._replace(hold=hold, done=done, lag=lag, rest=rest) for rest in rests]

    def _kinds_of_done(self) -> list[str]:
        done, traces = self._pins.get("out_valid"), self._plain
        if done and ("out_ready" in self._pins or self._operation.trial.drive.held):
            return ["pulse", "level"]  # it stays for as long as it is made to
        lasts = done and 2 * sum(markers.length(t, done) > 1 for t in traces) > len(traces)
        return ["level" if not done or lasts or self._done_stays() else "pulse"]

    def _counted(self, protocol: Protocol) -> Iterator[list[Protocol]]:
        wishes, starts, varies = self._wishes, "in_valid" in self._pins, self._varies()
        if (latency := wishes.latency) is None:
            latency, idle = self._operation.reading.cycle, self._window * (not self._record.traces)
            latency = max(self._settling_times(), default=idle) if latency is None else latency
            latency = max(2 * latency, self._window) if varies else latency
        # With no start, only a pipeline can tell one operation from the next.
        startless = wishes.hold or ("operands" if wishes.interval or varies else "none")
        rests = _RESTS if starts and not wishes.interval else [0]
        for hold in self._holds() if starts else [startless]:
            least = wishes.interval or (latency + 1 if starts or hold != "none" else 1)
            counted = protocol._replace(hold=hold, latency=latency)
            yield [counted._replace(interval=least + rest) for rest in rests]

    def _holds(self) -> list[str]:
        holds = ["start", "operands"] if self._operation.trial.drive.held else ["operands", "start"]
        return [self._wishes.hold] if self._wishes.hold else holds

    def _settling_times(self) -> list[int]:
        ports = [pin.port for pin in self._operation.results.values()]
        times = (trace.last_change(ports) for trace in self._plain[1:])
        return list(filter(None, times))

    def _varies(self) -> bool:
        """Whether results come at no fixed time, and stay."""
        if self._operation.reading.strength != AT_REST:
            return False
        times = self._settling_times()
        if "in_valid" in self._pins:  # a loop of fixed length may still end in a few idle steps
            return bool(times) and 2 * min(times) < max(times)
        return 2 * times.count(max(times, default=0)) < len(times) or bool(self._record.moving)


def _is_high(pin: Pin, outputs: Outputs) -> bool:
    return (bits := outputs[pin.port]) is not None and bool(pin.read(bits))


def _ordinary_vectors(promise: Promise) -> list[Vector]:
    """The shortest quotients first, so that a slow divider finishes some."""
    division = promise.division
    ordinary = replace(promise, depths=dict.fromkeys(promise.depths, "skip"))

    def quotient(vector: Vector) -> int:
        n = division.constant_numerator or vector.dividend * division.gain
        d = division.constant_divisor or (vector.divisor or 1) << division.divisor_shift
        return abs(n) // abs(d)

    drawn = list(islice(filter(ordinary.covers, random_vectors(division, Random(0))), 100))
    telling = list(dict.fromkeys(filter(quotient, drawn))) or drawn
    return sorted([*telling[:_SAMPLES], max(telling, key=quotient)], key=quotient)
