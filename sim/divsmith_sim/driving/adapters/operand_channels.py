"""Makes a valid/ready channel for each operand look like one input stream."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from ...dut import Protocol
from ...simulators.bench import Bench, Inputs, Outputs
from .adapter import Adapter, is_interrupt, payload_of

_SKEWS = (0, 0, 0, 1, 2, 5)


@dataclass
class _Channel:
    valid: str
    ready: str
    delay: int = 0
    """The cycles until its valid rises."""
    is_sent: bool = False


class OperandChannelsAdapter(Adapter):
    """Sends the operands in any order. An operation is accepted with the later of the two."""

    def __init__(self, bench: Bench, protocol: Protocol, random: Random) -> None:
        super().__init__(bench, protocol)
        self.inputs = {role: bits for role, bits in bench.inputs.items() if role != "divisor_valid"}
        self._random = random
        self._can_skip = False
        self._new_operation()

    def step(self, inputs: Inputs) -> Outputs:
        if is_interrupt(inputs):
            self._new_operation()
            return self._bench.step({**inputs, "divisor_valid": inputs["in_valid"]})
        channels = (self._dividend, self._divisor)
        driven = dict(inputs)
        for channel in channels:
            is_valid = inputs["in_valid"] and not (channel.delay or channel.is_sent)
            driven[channel.valid] = int(is_valid)
        for role in payload_of(inputs):
            channel = self._divisor if role == "divisor" else self._dividend
            if not driven[channel.valid]:
                driven[role] = self._random.randrange(1, 1 << self.inputs[role])
        outputs = self._bench.step(driven)

        self._can_skip = True
        for channel in channels:
            if inputs["in_valid"] and channel.delay:
                channel.delay -= 1
                self._can_skip = False
            elif driven[channel.valid] and outputs.get(channel.ready, 1):
                channel.is_sent = True
                self._can_skip = False
        if any(outputs.get(channel.ready, 1) is None for channel in channels):
            return {**outputs, "in_ready": None}
        is_accepted = all(channel.is_sent for channel in channels)
        if is_accepted:
            self._new_operation()
        return {**outputs, "in_ready": int(is_accepted)}

    def skip(self, most: int, watched: Sequence[str]) -> int:
        return self._bench.skip(most, [*watched, "divisor_ready"]) if self._can_skip else 0

    def _new_operation(self) -> None:
        self._dividend = _Channel("in_valid", "in_ready", self._random.choice(_SKEWS))
        self._divisor = _Channel("divisor_valid", "divisor_ready", self._random.choice(_SKEWS))
