"""Tests the clock enable, so that the driver does not need to know about it."""

from collections.abc import Sequence
from random import Random

from ...dut import Protocol
from ...dut.roles import CONTROLS, STATUS
from ...simulators.bench import Bench, Inputs, Outputs
from ..failure import Cause, Failure, Mismatch
from .adapter import Adapter

_PAUSE_CHANCE = 0.25


class ClockEnableAdapter(Adapter):
    """Inserts cycles with `ce` low, which must change nothing. The driver does not see them."""

    def __init__(self, bench: Bench, protocol: Protocol, random: Random) -> None:
        super().__init__(bench, protocol)
        self._random = random
        self.inputs = {role: width for role, width in bench.inputs.items() if role != "ce"}

    def step(self, inputs: Inputs) -> Outputs:
        if inputs.get("rst"):
            enable = self._random.getrandbits(1) if self._protocol.rules.reset_while_disabled else 1
            return self._bench.step({**inputs, "ce": enable})
        pauses = []
        while self._random.random() < _PAUSE_CHANCE:
            pauses.append(self._pause(inputs))
        outputs = self._bench.step({**inputs, "ce": 1})
        if self._protocol.guarantees.stable_outputs:
            for paused_outputs in pauses:
                _require_same(paused_outputs, outputs)
        return outputs

    def skip(self, most: int, watched: Sequence[str]) -> int:
        """Stops early, so that pauses also fall in the middle of a division."""
        return self._bench.skip(1 + self._random.randrange(most) // 8, watched)

    def _pause(self, next_inputs: Inputs) -> Outputs:
        """Run one disabled cycle, with the next inputs or with noise. Returns what must stay."""
        if self._random.getrandbits(1):
            return self._bench.step({**next_inputs, "ce": 0})
        noise = {role: self._random.getrandbits(width) for role, width in self.inputs.items()}
        if self._protocol.hold != "none":
            noise = {**next_inputs, **{role: noise[role] for role in CONTROLS if role in noise}}
        elif noise.get("divisor") == 0:
            noise["divisor"] = 1
        outputs = self._bench.step(noise | {"rst": 0, "ce": 0})
        # `in_ready` may follow `out_ready` and `flush`, which are noise here.
        return {role: bits for role, bits in outputs.items() if role != "in_ready"}


def _require_same(paused: Outputs, enabled: Outputs) -> None:
    meaningful = enabled if enabled["out_valid"] else STATUS
    for role in meaningful:
        if role in paused and paused[role] != enabled[role]:
            reason = f"{role} did not hold while the clock enable was low"
            raise Mismatch(Failure("handshake", reason, cause=Cause.CLOCK_ENABLE, signal=role))
