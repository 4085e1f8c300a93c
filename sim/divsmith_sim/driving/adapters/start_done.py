"""Makes the start/done handshake look like valid/ready. `dut/protocol.py` has its rules."""

from collections.abc import Sequence
from typing import NamedTuple, NoReturn

from ...dut import Operation
from ...dut.roles import RESULTS, STATUS
from ...simulators.bench import Bench, Inputs, Outputs
from ..failure import Cause, Failure, Mismatch
from .adapter import Adapter, Peek, is_interrupt, payload_of


class _Status(NamedTuple):
    """None stands for X."""

    ready: int | None
    done: int | None


class StartDoneAdapter(Adapter):
    """Runs one operation at a time. If the divider has no done, `in_ready` stands in for it."""

    def __init__(self, bench: Bench, operation: Operation, peek: Peek) -> None:
        super().__init__(bench, operation.protocol)
        self._peek = peek
        self._rules = operation.protocol.rules
        self._has_ready = "in_ready" in operation.wiring.pins
        self._has_done = "out_valid" in operation.wiring.pins
        self._may_start_with_result = operation.may_start_with_result
        self._held_payload: Inputs = {}
        # Without a reset, the status outputs may be X until the first result.
        self._status_may_be_x = "rst" not in bench.inputs
        self._clear()

    def _clear(self) -> None:
        self._is_busy = False
        self._has_started = False  # since the last reset or flush
        self._age = 0  # cycles since the last start
        self._next_start_age = 0  # the age from which the next start may come
        self._result_due_age: int | None = None  # `in_ready` is back, so the result must follow
        self._previous: _Status | None = None  # None directly after a reset or flush
        self._done_rose_when_idle = False
        self._kept_results: Outputs = {}  # what a level done still declares valid
        self._can_skip = False

    def step(self, inputs: Inputs) -> Outputs:
        if is_interrupt(inputs):
            self._clear()
            return self._bench.step(inputs)
        starts = bool(inputs["in_valid"]) and self._may_start(inputs)
        overlaps = starts and self._is_busy
        if starts:
            self._held_payload = payload_of(inputs) if self._protocol.hold != "none" else {}
        if starts and not overlaps:
            self._begin()
        start_level = starts or (self._is_busy and self._protocol.hold == "start")
        outputs = self._bench.step({**inputs, **self._held_payload, "in_valid": int(start_level)})

        status = self._status(outputs)
        has_result = self._has_result(status)
        if overlaps and not has_result:
            _fail(Cause.LOST_RESULT, "a start in the cycle of a result made that result invalid")
        if self._has_done and status.done is not None:
            if not self._is_busy:
                self._check_idle(status.done, outputs)
            elif not has_result:
                self._check_busy(outputs.get("in_ready"))
        ends = has_result and bool(outputs.get("out_ready", 1))
        if ends:
            self._end(outputs)
        if overlaps:
            self._begin()
        self._age += 1
        self._can_skip = self._is_waiting and not (starts or ends) and status == self._previous
        self._previous = status
        return {
            **outputs,
            "in_ready": None if status.ready is None else int(starts),
            "out_valid": None if status.done is None else int(has_result),
        }

    def skip(self, most: int, watched: Sequence[str]) -> int:
        if not self._can_skip:
            return 0
        kept = () if self._is_busy else self._kept_results
        skipped = self._bench.skip(most, [*watched, *STATUS, *kept])
        self._age += skipped
        return skipped

    def _may_start(self, inputs: Inputs) -> bool:
        if self._age < self._next_start_age or (self._is_busy and not self._may_start_with_result):
            return False
        if self._previous is None and not self._rules.start_after_reset:
            return False
        needs_ready_now = self._has_ready and self._rules.start_when_ready
        was_ready = self._previous is not None and self._previous.ready
        if self._has_ready and not needs_ready_now and not was_ready:
            return False
        if not (needs_ready_now or self._is_busy):
            return True
        # A caller decides from the outputs of this same cycle, as they are without its start.
        status = self._status(self._peek({**inputs, **self._held_payload, "in_valid": 0}))
        if self._is_busy and not self._has_result(status):
            return False
        return bool(status.ready) or not self._has_ready

    def _has_result(self, status: _Status) -> bool:
        done_counts = self._protocol.done == "pulse" or self._age >= self._protocol.lag
        return self._is_busy and bool(status.done) and done_counts

    @property
    def _is_waiting(self) -> bool:
        """Whether nothing here depends on the age any more."""
        if self._is_busy:
            return self._age > self._protocol.lag and self._result_due_age is None
        return self._age > self._next_start_age

    def _begin(self) -> None:
        self._is_busy = self._has_started = True
        self._result_due_age = None
        self._age = 0
        self._next_start_age = self._protocol.interval

    def _end(self, outputs: Outputs) -> None:
        protocol = self._protocol
        self._is_busy = self._status_may_be_x = self._done_rose_when_idle = False
        # A start that was held must fall for a cycle before the next one.
        gap = max(protocol.rest, 1 if protocol.hold == "start" else 0)
        self._next_start_age = max(protocol.interval, self._age + 1 + gap)
        self._kept_results = {}
        is_level = protocol.done == "level"
        if is_level and protocol.hold == "operands" and self._held_payload.get("divisor") != 0:
            self._kept_results = {role: outputs[role] for role in RESULTS if role in outputs}

    def _status(self, outputs: Outputs) -> _Status:
        ready = outputs.get("in_ready", 1)
        done = outputs["out_valid"] if self._has_done else ready
        if self._status_may_be_x:
            return _Status(1 if ready is None else ready, done or 0)
        return _Status(ready, done)

    def _check_busy(self, ready: int | None) -> None:
        if ready and self._result_due_age is None and self._age >= self._protocol.lag:
            self._result_due_age = self._age + self._protocol.lead
        if self._result_due_age is not None and self._age >= self._result_due_age:
            reason = "in_ready is high (the divider is not busy), but its result has not come"
            _fail(Cause.READY_TOO_EARLY, reason)

    def _check_idle(self, done: int, outputs: Outputs) -> None:
        rules = self._rules
        if self._protocol.done == "pulse":
            if done and rules.read_done_when_idle:
                _fail(Cause.EXTRA_RESULT, "out_valid pulsed with no operation in flight")
            return
        is_read = rules.read_done_when_idle and (self._has_started or rules.read_done_after_reset)
        rises = done and not (self._previous and self._previous.done)
        if rises and is_read:
            _fail(Cause.EXTRA_RESULT, "out_valid rose with no operation in flight")
        # Even a level that is ignored must not pulse: that is a result which nobody asked for.
        if self._done_rose_when_idle and not done:
            _fail(Cause.EXTRA_RESULT, "out_valid pulsed with no operation in flight")
        if rises:
            self._done_rose_when_idle = True
        if not done:
            self._kept_results = {}
        for role, bits in self._kept_results.items():
            if outputs[role] != bits:
                _fail(Cause.UNSTABLE, f"{role} changed while out_valid stayed high", role)


def _fail(cause: Cause, reason: str, signal: str = "") -> NoReturn:
    raise Mismatch(Failure("handshake", reason, cause=cause, signal=signal))
