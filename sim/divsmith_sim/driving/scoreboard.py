"""Checks a valid/ready stream cycle by cycle against the description of the divider."""

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

from ..dut import Operation, Protocol
from ..dut.roles import SIDEBANDS
from ..model.golden import Results, sign_modes, wrap
from ..model.stimulus import Vector
from ..simulators.bench import Inputs, Outputs
from .expected import Expected
from .failure import Cause, Failure, Mismatch, Statistics, Values

_KIND_OF_CAUSE = {
    Cause.WRONG: "wrong",
    Cause.DIFFERS_FROM_VECTOR: "wrong",
    Cause.UNKNOWN: "unknown",
    Cause.UNSTABLE: "handshake",
    Cause.EXTRA_RESULT: "handshake",
    Cause.LOST_RESULT: "handshake",
    Cause.READY_IN_FLUSH: "handshake",
    Cause.TIMING: "timing",
    Cause.TIMEOUT: "hang",
}
_PROBLEMS = {
    Cause.WRONG: "is wrong",
    Cause.DIFFERS_FROM_VECTOR: "is not the one that the vector gives",
    Cause.UNSTABLE: "changed while the result was stalled",
}


def timing_fault(protocol: Protocol, time: str, cycles: int, is_undelayed: bool) -> str | None:
    """What is wrong with a measured `latency` or `interval`, if anything.

    A time can be too short only if no stall and no pause delayed the operation.
    """
    if time == "interval" and not protocol.guarantees.ready_when_free:
        return None
    stated = protocol.latency if time == "latency" else protocol.interval
    if stated is None:
        return None
    if protocol.exact_latency and is_undelayed and cycles != stated:
        return f"the {time} is {cycles}, but it must be {stated}"
    if cycles > stated:
        return f"the {time} is {cycles}, but it must be at most {stated}"
    return None


class _Time(NamedTuple):
    cycle: int
    stalls: int
    """The cycles so far in which a result was stalled."""


@dataclass
class _Transaction:
    vector: Vector
    wanted: Results
    accepted: _Time
    first_result: Values | None = None


class Scoreboard:
    """Raises `Mismatch` at the first fault. A missing valid or ready port counts as always high."""

    def __init__(self, operation: Operation, statistics: Statistics) -> None:
        self._protocol = operation.protocol
        self._expected = Expected(operation.arithmetic)
        self._statistics = statistics
        self._shapes = {
            mode: self._expected.shapes(mode) for mode in sign_modes(operation.division)
        }
        self._in_flight = deque[_Transaction]()
        self._stalls = 0
        self._before_valid: _Time | None = None  # the last cycle before in_valid rose
        self._last_accept: _Time | None = None
        self.stalled = False
        """Whether the last cycle had a valid result that was not accepted."""

    @property
    def in_flight(self) -> int:
        return len(self._in_flight)

    def observe(self, vector: Vector | None, inputs: Inputs, outputs: Outputs) -> bool:
        """Check one cycle, with `vector` on the input stream. Returns whether it was accepted."""
        accepted = self.stalled = False
        if not inputs.get("rst"):
            flush = inputs.get("flush")
            ready = self._read_status(outputs, "in_ready", default=not flush)
            if ready and flush:
                self._fail(Cause.READY_IN_FLUSH, "in_ready is high during flush")
            accepted = self._observe_input(None if flush else vector, ready, inputs)
            if self._read_status(outputs, "out_valid", default=accepted):
                # An adapter that has changed out_ready reports its level among the outputs.
                out_ready = outputs.get("out_ready", inputs.get("out_ready", 1))
                self._observe_result(outputs, bool(out_ready))
            elif self._in_flight and not flush:
                self._await_result(self._in_flight[0])
        if inputs.get("rst") or inputs.get("flush"):
            self._in_flight.clear()
            self._before_valid = self._last_accept = None
            self.stalled = False
        self.count(1)
        return accepted

    def count(self, cycles: int) -> None:
        """Count cycles that are like the last one."""
        self._statistics.cycles += cycles
        if self.stalled:
            self._stalls += cycles

    @property
    def _now(self) -> _Time:
        return _Time(self._statistics.cycles, self._stalls)

    def _observe_input(self, vector: Vector | None, ready: bool, inputs: Inputs) -> bool:
        if vector is None:
            self._before_valid = None
            return False
        since = self._before_valid or _Time(self._now.cycle - 1, self._stalls)
        self._before_valid = since
        if not ready:
            # While a result is due, it is that result which times out.
            result_is_due = self._in_flight and self._in_flight[0].first_result is None
            timeout = self._protocol.timeout
            if self._cycles_without_stalls(since) > timeout and not result_is_due:
                reason = f"in_ready has been low for {timeout} cycles"
                self._fail(Cause.TIMEOUT, reason, vector, signal="in_ready")
            return False
        sidebands = {output: inputs[name] for name, output in SIDEBANDS.items() if name in inputs}
        wanted = self._expected.results(vector) | sidebands
        self._measure("interval", since, vector, is_back_to_back=since == self._last_accept)
        self._before_valid = self._last_accept = self._now
        self._in_flight.append(_Transaction(vector, wanted, self._now))
        return True

    def _observe_result(self, outputs: Outputs, out_ready: bool) -> None:
        if not self._in_flight:
            self._fail(Cause.EXTRA_RESULT, "out_valid is high with no operation in flight")
        transaction = self._in_flight[0]
        vector, wanted = transaction.vector, transaction.wanted
        got = self._as_numbers({name: outputs[name] for name in wanted}, vector.is_signed)
        for name, value in got.items():
            if value is None:
                self._fail(Cause.UNKNOWN, f"{name} has an X or Z", vector, got, wanted, name)
        if transaction.first_result is None:
            self._compare(Cause.WRONG, vector, got, wanted)
            self._compare(Cause.DIFFERS_FROM_VECTOR, vector, got, vector.given)
            self._measure("latency", transaction.accepted, vector)
            transaction.first_result = got
        else:
            self._compare(Cause.UNSTABLE, vector, got, transaction.first_result)
        self.stalled = not out_ready
        if out_ready:
            self._in_flight.popleft()
            self._statistics.vectors += 1

    def _as_numbers(self, outputs: Outputs, is_signed: bool) -> Values:
        shapes = self._shapes[is_signed]
        return {
            name: wrap(bits, shapes[name]) if bits and name in shapes else bits
            for name, bits in outputs.items()
        }

    def _await_result(self, transaction: _Transaction) -> None:
        vector, timeout = transaction.vector, self._protocol.timeout
        if transaction.first_result is not None:
            self._fail(Cause.LOST_RESULT, "out_valid fell before the result was accepted", vector)
        if self._cycles_without_stalls(transaction.accepted) > timeout:
            reason = f"no result after {timeout} cycles"
            self._fail(Cause.TIMEOUT, reason, vector, signal="out_valid")

    def _compare(self, cause: Cause, vector: Vector, got: Values, wanted: Values) -> None:
        for name, value in got.items():
            if wanted.get(name) not in (None, value):
                self._fail(cause, f"{name} {_PROBLEMS[cause]}", vector, got, wanted, name)

    def _measure(
        self, time: str, start: _Time, vector: Vector, is_back_to_back: bool = True
    ) -> None:
        cycles = self._cycles_without_stalls(start)
        is_undelayed = is_back_to_back and start.stalls == self._stalls
        if is_undelayed and time == "latency":
            self._statistics.latencies.add(cycles)
        elif is_undelayed:
            self._statistics.intervals.add(cycles)
        fault = timing_fault(self._protocol, time, cycles, is_undelayed)
        if fault:
            self._fail(Cause.TIMING, fault, vector, signal=time)

    def _cycles_without_stalls(self, since: _Time) -> int:
        return self._statistics.cycles - since.cycle - (self._stalls - since.stalls)

    def _read_status(self, outputs: Outputs, name: str, default: bool) -> bool:
        value = outputs.get(name, default)
        if value is None:
            self._fail(Cause.UNKNOWN, f"{name} is X or Z", signal=name)
        return bool(value)

    def _fail(
        self,
        cause: Cause,
        reason: str,
        vector: Vector | None = None,
        got: Values | None = None,
        wanted: Values | None = None,
        signal: str = "",
    ) -> NoReturn:
        origin = vector.origin if vector else ""
        failure = Failure(
            kind=_KIND_OF_CAUSE[cause],
            reason=f"{reason} ({origin})" if origin else reason,
            cycle=self._statistics.cycles,
            operands=self._expected.operands(vector) if vector else {},
            got=got or {},
            wanted=wanted or {},
            cause=cause,
            signal=signal,
            origin=origin,
        )
        raise Mismatch(failure)
