"""Adapters that make another handshake look like valid/ready. `dut/protocol.py` has the rules."""

from collections import deque
from collections.abc import Sequence

from ...dut import Protocol
from ...dut.roles import CONTROLS, RESULTS, STATUS
from ...simulators.bench import Bench, Inputs, Outputs
from ..failure import Cause, Failure, Mismatch
from .adapter import Adapter, is_interrupt


class AcknowledgeAdapter(Adapter):
    """Raises `out_ready` only for a result that is already valid, as a `yumi` or `ack` requires."""

    _result_waits = False
    _can_skip = False

    def step(self, inputs: Inputs) -> Outputs:
        acknowledge = inputs["out_ready"] & self._result_waits
        outputs = self._bench.step({**inputs, "out_ready": acknowledge})
        is_over = acknowledge or is_interrupt(inputs)
        self._result_waits = bool(outputs["out_valid"]) and not is_over
        self._can_skip = acknowledge == inputs["out_ready"] & self._result_waits
        return {**outputs, "out_ready": acknowledge}

    def skip(self, most: int, watched: Sequence[str]) -> int:
        return self._bench.skip(most, watched) if self._can_skip else 0


class StartDoneAdapter(Adapter):
    """Runs one operation at a time. If the divider has no done, `in_ready` stands in for it."""

    def __init__(self, bench: Bench, protocol: Protocol) -> None:
        super().__init__(bench, protocol)
        self._held_payload: Inputs = {}
        # Without a reset, the status outputs may be X until the first result.
        self._status_may_be_x = "rst" not in bench.inputs
        self._clear()

    def _clear(self) -> None:
        self._is_busy = False
        self._age = 0  # cycles since the last start
        self._next_start_age = 1  # the age from which the next start may come
        self._result_due_age: int | None = None  # `in_ready` is back, so the result must follow
        self._was_ready = False
        self._was_done = False
        self._done_rose_when_idle = False
        self._kept_results: Outputs = {}  # what a level done still declares valid
        self._can_skip = False

    @property
    def _may_start(self) -> bool:
        return not self._is_busy and self._was_ready and self._age >= self._next_start_age

    def step(self, inputs: Inputs) -> Outputs:
        if is_interrupt(inputs):
            self._clear()
            return self._bench.step(inputs)
        protocol = self._protocol
        may_start = self._may_start
        starts = may_start and bool(inputs["in_valid"])
        if starts:
            self._begin(inputs)
        start_level = starts or (self._is_busy and protocol.hold == "start")
        outputs = self._bench.step({**inputs, **self._held_payload, "in_valid": int(start_level)})

        ready, done = self._status(outputs)
        done_counts = protocol.done == "pulse" or self._age >= protocol.lag
        has_result = self._is_busy and bool(done) and done_counts
        if "out_valid" in outputs and done is not None:
            if not self._is_busy:
                self._check_idle(done, outputs)
            elif not has_result:
                self._check_busy(outputs.get("in_ready"))
        self._was_ready, self._was_done = bool(ready), bool(done)
        ends = has_result and bool(outputs.get("out_ready", 1))
        if ends:
            self._end(outputs)
        self._age += 1
        self._can_skip = self._is_waiting and not (starts or ends) and may_start == self._may_start
        return {
            **outputs,
            "in_ready": None if ready is None else int(may_start),
            "out_valid": None if done is None else int(has_result),
        }

    def skip(self, most: int, watched: Sequence[str]) -> int:
        if not self._can_skip:
            return 0
        kept = () if self._is_busy else self._kept_results
        skipped = self._bench.skip(most, [*watched, *STATUS, *kept])
        self._age += skipped
        return skipped

    @property
    def _is_waiting(self) -> bool:
        """Whether nothing here depends on the age any more."""
        if self._is_busy:
            return self._age > self._protocol.lag and self._result_due_age is None
        return self._age > self._next_start_age

    def _begin(self, inputs: Inputs) -> None:
        self._held_payload = _payload(inputs) if self._protocol.hold != "none" else {}
        self._is_busy = True
        self._result_due_age = None
        self._age = 0

    def _end(self, outputs: Outputs) -> None:
        protocol = self._protocol
        self._is_busy = self._status_may_be_x = self._done_rose_when_idle = False
        # A start that was held must fall for a cycle before the next one.
        gap = max(protocol.rest, 1 if protocol.hold == "start" else 0)
        self._next_start_age = max(protocol.interval, self._age + 1 + gap)
        self._kept_results = {}
        if protocol.hold == "operands" and self._held_payload.get("divisor") != 0:
            self._kept_results = {role: outputs[role] for role in RESULTS if role in outputs}

    def _status(self, outputs: Outputs) -> tuple[int | None, int | None]:
        """Ready and done. None stands for X."""
        if "out_valid" in outputs:
            ready, done = outputs.get("in_ready", 1), outputs["out_valid"]
        else:
            ready, done = 1, outputs["in_ready"]
        if self._status_may_be_x:
            return 1 if ready is None else ready, done or 0
        return ready, done

    def _check_busy(self, ready: int | None) -> None:
        if ready and self._result_due_age is None and self._age >= self._protocol.lag:
            self._result_due_age = self._age + self._protocol.lead
        if self._result_due_age is not None and self._age >= self._result_due_age:
            reason = "in_ready is high (the divider is not busy), but its result has not come"
            raise Mismatch(Failure("handshake", reason, cause=Cause.READY_TOO_EARLY))

    def _check_idle(self, done: int, outputs: Outputs) -> None:
        """A level may stay high with its result, or rise and stay high. It may not pulse."""
        if self._protocol.done == "pulse":
            has_pulsed = bool(done)
        else:
            has_pulsed = self._done_rose_when_idle and not done
        if has_pulsed:
            reason = "out_valid pulsed with no operation in flight"
            raise Mismatch(Failure("handshake", reason, cause=Cause.EXTRA_RESULT))
        if not done:
            self._kept_results = {}
        elif not self._was_done:
            self._done_rose_when_idle = True
        for role, bits in self._kept_results.items():
            if outputs[role] != bits:
                reason = f"{role} changed while out_valid stayed high"
                raise Mismatch(Failure("handshake", reason, cause=Cause.UNSTABLE, signal=role))


class FixedLatencyAdapter(Adapter):
    """Counts cycles to make `out_valid` and `in_ready`."""

    def __init__(self, bench: Bench, protocol: Protocol) -> None:
        super().__init__(bench, protocol)
        self.inputs = {**bench.inputs, "in_valid": 1}
        self._now = 0
        self._next_start = 0
        self._result_cycles = deque[int]()
        self._held_payload: Inputs = {}
        self._can_skip = False

    def step(self, inputs: Inputs) -> Outputs:
        protocol = self._protocol
        if is_interrupt(inputs):
            self._result_cycles.clear()
            self._now += 1
            self._next_start, self._can_skip = self._now, True
            return {**self._bench.step(inputs), "in_ready": 0, "out_valid": 0}
        may_start = self._now >= self._next_start
        starts = may_start and bool(inputs["in_valid"])
        if starts:
            self._result_cycles.append(self._now + protocol.longest_latency)
            self._next_start = self._now + protocol.interval
            self._held_payload = _payload(inputs)
        is_holding = protocol.hold != "none" and self._now < self._next_start
        if is_holding:
            inputs = {**inputs, **self._held_payload}
        start_level = starts or (is_holding and protocol.hold == "start")
        outputs = self._bench.step({**inputs, "in_valid": int(start_level)})

        has_result = bool(self._result_cycles) and self._result_cycles[0] == self._now
        if has_result:
            self._result_cycles.popleft()
        self._now += 1
        self._can_skip = not starts
        return {**outputs, "in_ready": int(may_start), "out_valid": int(has_result)}

    def skip(self, most: int, watched: Sequence[str]) -> int:
        for event in (*self._result_cycles, self._next_start):
            if event >= self._now:
                most = min(most, event - self._now)
        if not (self._can_skip and most):
            return 0
        skipped = self._bench.skip(most, [])
        self._now += skipped
        return skipped


def _payload(inputs: Inputs) -> Inputs:
    return {role: bits for role, bits in inputs.items() if role not in CONTROLS}
