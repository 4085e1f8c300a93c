"""Chooses the strictest protocol that an operation's ports suggest and a few trials confirm."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product
from random import Random

from divsmith import UsageError

from ..contract.checks import NEEDED_ROLES
from ..driving.expected import Expected
from ..driving.failure import Statistics
from ..driving.harness import Harness
from ..dut import Operation, Pin, Protocol, Wiring
from ..dut.roles import STATUS
from ..model.stimulus import Vector, random_vectors
from ..simulators.bench import Outputs
from . import status
from .operations import FoundOperation
from .overrides import Overrides
from .ports import names
from .trials.recording import Evidence
from .trials.samples import POSITIVE_SAMPLES
from .trials.search import InputSearch

_TRIAL_VECTORS = 6
_RESTS = (0, 1, 2, 4, 8)


def simplest_handshake(wiring: Wiring, overrides: Overrides) -> tuple[Wiring, str]:
    """The simplest handshake for these ports, and the wiring without the ports it does not use."""
    roles = set(wiring.pins)
    if overrides.handshake:
        handshake = overrides.handshake
    elif "clk" not in roles:
        handshake = "combinational"
    elif "divisor_valid" in roles:
        handshake = "valid-ready"
    elif "in_valid" in roles and roles & set(STATUS):
        handshake = "start-done"
    else:
        handshake = "fixed-latency"

    for role in NEEDED_ROLES[handshake]:
        if role not in roles:
            raise UsageError(f"a {handshake} divider needs {role}: name it with --port {role}=PORT")
    if handshake == "start-done" and not roles & set(STATUS):
        raise UsageError("a start-done divider needs done or busy: give --port done=PORT")
    if overrides.limits_rate and handshake in ("valid-ready", "combinational"):
        raise UsageError(f"--hold and --interval cannot be used with a {handshake} divider")
    if "divisor_valid" in roles and handshake != "valid-ready":
        raise UsageError(f"divisor_valid needs the valid-ready handshake, not {handshake}")
    if overrides.result_delay and ("out_valid" not in roles or "out_ready" in roles):
        raise UsageError("--result-delay needs a done, and cannot be used with an out_ready")
    if overrides.latency and handshake == "combinational":
        raise UsageError("--latency needs a clock: name it with --port clk=PORT")

    unused_levels = {}
    if handshake in ("fixed-latency", "combinational"):
        unused_levels = {"out_ready": 1, "in_ready": 0, "out_valid": 0}
    elif "out_valid" not in roles:
        unused_levels = {"out_ready": 1}
    if handshake == "combinational":
        unused_levels |= {"clk": 0, "rst": 0, "ce": 1, "flush": 0, "in_valid": 1}
    return wiring.without(unused_levels), handshake


class HandshakeInference:
    """Short runs that choose among protocols. A fault that they meet is left to the real test.

    `operation` has the simplest handshake for its ports.
    """

    def __init__(
        self, search: InputSearch, found: FoundOperation, operation: Operation, overrides: Overrides
    ) -> None:
        self._harness = search.harness
        self._window = search.recorder.window
        self._fixed_roles = search.port_map.fixed_roles
        self._found = found
        self._recording = found.trial.recording
        self._waveforms = self._recording.waveforms[:POSITIVE_SAMPLES]
        self._operation = operation
        self._pins = operation.wiring.pins
        self._overrides = overrides
        self._may_be_stream = not (overrides.handshake or overrides.limits_rate)
        self._overlap_fails = False
        right, wrong = found.interpretation.right, found.interpretation.wrong
        # With operands that are known to work, only the protocol can fail.
        working = [vector for vector in dict.fromkeys(right) if vector not in wrong]
        self._vectors = (working if len(working) > 2 else wrong or working)[:_TRIAL_VECTORS]

    def run(self) -> Operation:
        operation = self._operation._replace(protocol=self._with_result_delay(self._protocol()))
        return with_usual_latency(self._harness, operation)

    def notes(self, protocol: Protocol) -> Iterator[str]:
        """What a user may not expect about the protocol that was chosen."""
        if protocol.handshake == "start-done":
            if self._may_be_stream and self._is_named_as_stream():
                yield "its valid ports do not behave as a stream's: it got one operation at a time"
            if self._overlap_fails and not {"in_valid", "in_ready"} <= self._fixed_roles:
                yield "it fails when operations overlap, so it got one at a time"
            if protocol.lag > 1:
                yield f"its handshake answers a start only after {protocol.lag} cycles"
            if protocol.lead > protocol.result_delay:
                yield "it is idle before its result is out, and got no start that early"
            if protocol.rest:
                yield f"it misses a start that comes within {protocol.rest + 1} cycles of a result"
        if protocol.result_delay and self._overrides.result_delay is None:
            yield "its done announces the result, which is right one cycle later"
        is_measured = protocol.handshake == "fixed-latency" and self._overrides.latency is None
        if is_measured and self._latency_varies():
            yield (
                "no port marks its results, and they come at no fixed time: each operation "
                f"got {protocol.latency} cycles"
            )

    def _protocol(self) -> Protocol:
        protocol = self._operation.protocol
        stream = protocol._replace(
            handshake="valid-ready", acknowledged=self._is_named("out_ready", names.ACKNOWLEDGE)
        )
        match protocol.handshake:
            case "fixed-latency":
                return self._best(self._fixed_latency_protocols(protocol))
            case "start-done":
                if self._may_be_stream and "out_valid" in self._pins and self._is_stream(stream):
                    return stream
                return self._best(self._start_done_protocols(protocol))
            case "valid-ready":
                return stream
        return protocol

    def _with_result_delay(self, protocol: Protocol) -> Protocol:
        """A result that is on its port only in the cycle after done is announced on purpose.

        One that comes a cycle after done and then stays looks like a done that is a cycle early.
        """
        delay = self._overrides.result_delay
        if delay is not None:
            return _delayed(protocol, delay) if delay else protocol
        has_plain_done = "out_valid" in self._pins and "out_ready" not in self._pins
        result_stays = self._found.interpretation.evidence == Evidence.AT_END
        if not has_plain_done or result_stays or not self._try(protocol).failure:
            return protocol
        return protocol if self._try(_delayed(protocol, 1)).failure else _delayed(protocol, 1)

    def _best(self, families: Iterator[list[Protocol]]) -> Protocol:
        """The first protocol that works, or else the one that gets furthest.

        The protocols of one family differ only in a growing pause between operations.
        """
        scored = []
        for family in families:
            for protocol in family:
                statistics = self._try(protocol)
                if not statistics.failure:
                    return protocol
                scored.append((statistics.vectors, protocol))
                # A longer pause may excuse a missed start, but never a wrong result.
                may_have_missed = statistics.failure.kind == "hang" or protocol.done == "level"
                if not (statistics.vectors and may_have_missed):
                    break
        return max(scored, key=lambda pair: pair[0])[1]

    def _try(self, protocol: Protocol, check_results: bool = True) -> Statistics:
        timeout = min(protocol.timeout, 4 * self._window + 2 * protocol.interval)
        # A result that is later than --latency says nothing about the handshake.
        latency = protocol.latency if protocol.handshake == "fixed-latency" else None
        protocol = protocol._replace(timeout=timeout, latency=latency)
        operation = self._operation._replace(protocol=protocol)
        if not check_results:
            operation = operation.with_arithmetic(widths={})
        return self._harness.play(operation, self._vectors)

    def _is_named(self, role: str, words: str) -> bool:
        return role in self._pins and names.has_word(self._pins[role].port, words)

    def _is_named_as_stream(self) -> bool:
        if "out_ready" in self._pins:
            return "in_ready" in self._pins and "out_ready" in self._fixed_roles
        has_valid_ports = "out_valid" in self._pins and self._is_named("in_valid", names.VALID)
        return has_valid_ports and not self._is_named("in_ready", names.BUSY)

    def _is_stream(self, stream: Protocol) -> bool:
        """Ports with a stream's names must follow its rules, unless they clearly follow others."""
        pins, is_named = self._pins, self._is_named_as_stream()
        if "out_ready" not in pins and self._done_stays():
            return False
        if "in_ready" not in pins:
            if "out_ready" in pins or ("in_valid" in self._fixed_roles and not is_named):
                return False
            answers_each = not self._try(stream, check_results=False).failure
            return answers_each and (is_named or self._overlap_works(stream))
        ready = pins["in_ready"]
        from_idle = [each for each in self._waveforms if _is_high(ready, each.before)]
        if from_idle and all(each.first_cycle(ready, 0) == 0 for each in from_idle):
            return False  # it falls in the cycle of the start, so it means "idle"
        if is_named:
            return True
        lead = status.lead(self._recording, pins)
        may_overlap = "out_ready" in pins or lead is None or lead > status.MOST_LEAD
        return may_overlap and self._overlap_works(stream)

    def _overlap_works(self, stream: Protocol) -> bool:
        self._overlap_fails = bool(self._try(stream).failure)
        return not self._overlap_fails

    def _done_stays(self) -> bool:
        stays = [_is_high(self._pins["out_valid"], each.last) for each in self._waveforms]
        return 2 * sum(stays) > len(stays)

    def _start_done_protocols(self, protocol: Protocol) -> Iterator[list[Protocol]]:
        pins = self._pins
        lead = status.lead(self._recording, pins) if set(STATUS) <= pins.keys() else 0
        protocol = protocol._replace(
            interval=self._overrides.interval or 1,
            lead=lead if lead and lead <= status.MOST_LEAD else 0,
            acknowledged=True,
        )
        rests = [0] if "in_ready" in pins else _RESTS
        for hold, done in product(self._holds(), self._kinds_of_done()):
            level_roles = ["in_ready"] if done == "pulse" else STATUS
            lag = status.lag(self._recording, [pins[role] for role in level_roles if role in pins])
            # A pulse may come by itself only if the caller looks at it only while start is high.
            rules = replace(protocol.rules, read_done_when_idle=done == "pulse" and hold != "start")
            variant = protocol._replace(hold=hold, done=done, lag=lag, rules=rules)
            yield [variant._replace(rest=rest) for rest in rests]

    def _kinds_of_done(self) -> list[str]:
        done = self._pins.get("out_valid")
        if done is None:
            return ["level"]
        if "out_ready" in self._pins or self._found.input_map.holds_start:
            return ["pulse", "level"]  # the trial made it stay, so its length says nothing
        long_pulses = sum(status.pulse_length(each, done) > 1 for each in self._waveforms)
        is_level = 2 * long_pulses > len(self._waveforms) or self._done_stays()
        return ["level"] if is_level else ["pulse"]

    def _fixed_latency_protocols(self, protocol: Protocol) -> Iterator[list[Protocol]]:
        overrides, has_start = self._overrides, "in_valid" in self._pins
        latency = self._measured_latency() if overrides.latency is None else overrides.latency
        if has_start:
            holds = self._holds()
        elif overrides.hold:
            holds = [overrides.hold]
        else:  # with no start, only a pipeline can tell one operation from the next
            holds = ["operands" if overrides.interval or self._latency_varies() else "none"]
        rests = _RESTS if has_start and not overrides.interval else [0]
        for hold in holds:
            is_pipeline = not has_start and hold == "none"
            interval = overrides.interval or (1 if is_pipeline else latency + 1)
            counted = protocol._replace(hold=hold, latency=latency)
            yield [counted._replace(interval=interval + rest) for rest in rests]

    def _measured_latency(self) -> int:
        latency = self._found.interpretation.cycle
        if latency is None:
            default = 0 if self._recording.waveforms else self._window
            latency = max(self._settling_times(), default=default)
        return max(2 * latency, self._window) if self._latency_varies() else latency

    def _holds(self) -> list[str]:
        if self._overrides.hold:
            return [self._overrides.hold]
        return ["start", "operands"] if self._found.input_map.holds_start else ["operands", "start"]

    def _settling_times(self) -> list[int]:
        ports = [pin.port for pin in self._found.results.values()]
        times = (waveform.last_change(ports) for waveform in self._waveforms[1:])
        return [time for time in times if time]

    def _latency_varies(self) -> bool:
        """Whether the results come at no fixed time, and then stay."""
        if self._found.interpretation.evidence != Evidence.AT_END:
            return False
        times = self._settling_times()
        if "in_valid" in self._pins:  # a fixed number of steps may still end in a few idle ones
            return bool(times) and 2 * min(times) < max(times)
        return 2 * times.count(max(times, default=0)) < len(times) or bool(self._recording.pulsing)


def _delayed(protocol: Protocol, cycles: int) -> Protocol:
    lag = protocol.lag + cycles if protocol.done == "level" else protocol.lag
    return protocol._replace(result_delay=cycles, lead=protocol.lead + cycles, lag=lag)


def _is_high(pin: Pin, outputs: Outputs) -> bool:
    bits = outputs[pin.port]
    return bits is not None and bool(pin.read(bits))


def with_usual_latency(harness: Harness, operation: Operation) -> Operation:
    timing_only = operation.with_arithmetic(widths={})
    latencies = harness.play(timing_only, ordinary_vectors(operation)).latencies
    return operation.with_protocol(usual_latency=max(latencies, default=0))


def ordinary_vectors(operation: Operation) -> list[Vector]:
    """A few vectors with the smallest quotients first, so that a slow divider finishes some."""
    division = operation.division
    expected = Expected(operation.arithmetic.at_level("skip"))

    def quotient(vector: Vector) -> int:
        n = division.constant_numerator or vector.dividend * division.gain
        d = division.constant_divisor or (vector.divisor or 1) << division.divisor_shift
        return abs(n) // abs(d)

    drawn = list(islice(filter(expected.covers, random_vectors(division, Random(0))), 100))
    nonzero = list(dict.fromkeys(filter(quotient, drawn))) or drawn
    return sorted([*nonzero[:_TRIAL_VECTORS], max(nonzero, key=quotient)], key=quotient)
