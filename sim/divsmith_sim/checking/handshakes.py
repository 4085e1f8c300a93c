"""Benches that show another handshake as valid and ready, which the driver knows."""

from collections import deque
from collections.abc import Sequence

from ..driving.report import Failure, Mismatch
from ..model.golden import RESULTS
from ..simulators.bench import CONTROLS, HANDSHAKE, Bench, Inputs, Outputs
from .setup import Protocol


class _Adapter:
    def __init__(self, bench: Bench, protocol: Protocol) -> None:
        self._bench, self._protocol = bench, protocol
        self.inputs = bench.inputs

    def skip(self, most: int, watched: Sequence[str]) -> int:
        return self._bench.skip(most, watched)


class Interrupts(_Adapter):
    """Asks less of a reset or flush than our own dividers promise: no offer comes with it."""

    def step(self, inputs: Inputs) -> Outputs:
        if not _interrupted(inputs):
            return self._bench.step(inputs)
        for _ in range(self._protocol.reset_cycles if inputs.get("rst") else 1):
            self._bench.step({**inputs, "in_valid": 0})
        return dict.fromkeys(HANDSHAKE, 0)


class Acknowledged(_Adapter):
    """Raises out_ready only for a result that is being shown, as a `yumi` or `ack` demands."""

    _shown = _steady = False

    def step(self, inputs: Inputs) -> Outputs:
        taking = inputs["out_ready"] & self._shown
        outputs = self._bench.step({**inputs, "out_ready": taking})
        self._shown = bool(outputs["out_valid"]) and not taking and not _interrupted(inputs)
        self._steady = taking == inputs["out_ready"] & self._shown
        return {**outputs, "out_ready": taking}

    def skip(self, most: int, watched: Sequence[str]) -> int:
        return self._bench.skip(most, watched) if self._steady else 0


class StartDone(_Adapter):
    """One operation at a time. Done may be a pulse or a level; without it, in_ready stands in."""

    _age: int  # cycles since the last start
    _earliest: int  # the age at which the next may come
    _due: int | None  # the age by which in_ready has promised the result
    _stray: bool  # done has risen with no operation
    _kept: Outputs  # the result that done still vouches for

    def __init__(self, bench: Bench, protocol: Protocol) -> None:
        super().__init__(bench, protocol)
        self._held: Inputs = {}
        self._awake = "rst" in bench.inputs  # else the outputs may be X until the first result
        self._clear()

    def step(self, inputs: Inputs) -> Outputs:
        if _interrupted(inputs):
            self._clear()
            return self._bench.step(inputs)
        protocol, ready, hold = self._protocol, self._ready, self._protocol.hold
        if starting := bool(ready and inputs["in_valid"]):
            self._held = _payload(inputs) if hold != "none" else {}
            self._working, self._due, self._age = True, None, 0
        start = starting or (self._working and hold == "start")
        outputs = self._bench.step({**inputs, **self._held, "in_valid": int(start)})

        marked = "out_valid" in outputs
        done = outputs["out_valid" if marked else "in_ready"]
        free = outputs.get("in_ready", 1) if marked else 1
        if not self._awake:
            done, free = done or 0, 1 if free is None else free
        shown = (
            self._working and bool(done) and (protocol.done == "pulse" or self._age >= protocol.lag)
        )
        if marked and not self._working and done is not None:
            self._watch_idle(done, outputs)
        elif marked and self._working and not shown and done is not None:
            self._watch_busy(outputs.get("in_ready"))
        self._free, self._done = bool(free), bool(done)
        if taken := shown and outputs.get("out_ready", 1):
            self._working, self._awake, self._stray = False, True, False
            self._earliest = max(
                protocol.interval, self._age + 1 + max(protocol.rest, hold == "start")
            )
            lasting = hold == "operands" and self._held.get("divisor", 1)
            self._kept = {name: outputs[name] for name in RESULTS if lasting and name in outputs}
        self._age += 1
        settled = self._age > protocol.lag and self._due is None
        waiting = settled if self._working else self._age > self._earliest
        self._steady = waiting and not (starting or taken) and ready == self._ready
        return {
            **outputs,
            "in_ready": None if free is None else int(ready),
            "out_valid": None if done is None else int(shown),
        }

    def skip(self, most: int, watched: Sequence[str]) -> int:
        kept = self._kept if not self._working else ()
        passed = self._bench.skip(most, [*watched, *HANDSHAKE, *kept]) if self._steady else 0
        self._age += passed
        return passed

    @property
    def _ready(self) -> bool:
        return not self._working and self._free and self._age >= self._earliest

    def _clear(self) -> None:
        self._due = None
        self._working = self._stray = self._steady = self._free = False
        self._age, self._earliest, self._done, self._kept = 0, 1, False, {}

    def _watch_busy(self, free: int | None) -> None:
        if free and self._due is None and self._age >= self._protocol.lag:
            self._due = self._age + self._protocol.lead
        if self._due is not None and self._age >= self._due:
            reason = "in_ready is high, so the divider is not busy, while it still owes a result"
            raise Mismatch(Failure("handshake", reason))

    def _watch_idle(self, done: int, outputs: Outputs) -> None:
        """A level may stay high or rise for good, if the result stays too, but it may not pulse."""
        if done if self._protocol.done == "pulse" else self._stray and not done:
            raise Mismatch(Failure("handshake", "out_valid pulsed with no operation in flight"))
        self._stray |= bool(done) and not self._done
        self._kept = self._kept if done else {}
        for name in (name for name, bits in self._kept.items() if outputs[name] != bits):
            raise Mismatch(Failure("handshake", f"{name} changed while out_valid stayed high"))


class FixedLatency(_Adapter):
    """Counts cycles in place of out_valid."""

    def __init__(self, bench: Bench, protocol: Protocol) -> None:
        super().__init__(bench, protocol)
        self.inputs = {**bench.inputs, "in_valid": 1}
        self._due = deque[int]()
        self._now = self._earliest = 0
        self._held: Inputs = {}
        self._steady = False

    def step(self, inputs: Inputs) -> Outputs:
        _, hold, latency, interval, *_ = self._protocol
        if _interrupted(inputs):
            self._due.clear()
            self._earliest = self._now
        ready = self._now >= self._earliest
        if starting := bool(ready and inputs["in_valid"]):
            self._due.append(self._now + latency)
            self._earliest, self._held = self._now + interval, _payload(inputs)
        holding = hold != "none" and self._now < self._earliest
        start = starting or (holding and hold == "start")
        outputs = self._bench.step({**inputs, **(self._held if holding else {}), "in_valid": start})
        if shown := bool(self._due and self._due[0] == self._now):
            self._due.popleft()
        self._now += 1
        self._steady = not starting
        return {**outputs, "in_ready": int(ready), "out_valid": int(shown)}

    def skip(self, most: int, watched: Sequence[str]) -> int:
        events = (cycle - self._now for cycle in (*self._due, self._earliest) if cycle >= self._now)
        most = min([most, *events]) if self._steady else 0
        passed = self._bench.skip(most, []) if most else 0
        self._now += passed
        return passed


def _interrupted(inputs: Inputs) -> bool:
    return bool(inputs.get("rst") or inputs.get("flush"))


def _payload(inputs: Inputs) -> Inputs:
    return {name: bits for name, bits in inputs.items() if name not in CONTROLS}
