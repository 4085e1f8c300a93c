"""Adapters that make another handshake look like valid/ready. `dut/protocol.py` has the rules."""

from collections import deque
from collections.abc import Sequence

from ...dut import Protocol
from ...simulators.bench import Bench, Inputs, Outputs
from .adapter import Adapter, Peek, is_interrupt, payload_of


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


class DelayedValidAdapter(Adapter):
    """Delays `out_valid` to the cycle of the result that it announces."""

    def __init__(self, bench: Bench, protocol: Protocol, peek: Peek | None) -> None:
        super().__init__(bench, protocol)
        self._peek = peek
        self._delay_line = deque[int | None]([0] * protocol.result_delay)
        self._can_skip = False

    def step(self, inputs: Inputs) -> Outputs:
        outputs = self._bench.step(inputs)
        self._delay_line.append(outputs["out_valid"])
        self._can_skip = len(set(self._delay_line)) == 1
        delayed = self._delay_line.popleft()
        if is_interrupt(inputs):
            self._delay_line = deque([0] * len(self._delay_line))
        return {**outputs, "out_valid": delayed}

    def peek(self, inputs: Inputs) -> Outputs:
        assert self._peek
        return {**self._peek(inputs), "out_valid": self._delay_line[0]}

    def skip(self, most: int, watched: Sequence[str]) -> int:
        return self._bench.skip(most, [*watched, "out_valid"]) if self._can_skip else 0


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
            self._held_payload = payload_of(inputs)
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
