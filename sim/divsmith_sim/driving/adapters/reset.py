"""Adapters for the cycles of a reset or a flush."""

from collections.abc import Sequence

from ...dut.roles import STATUS
from ...simulators.bench import Bench, Inputs, Outputs
from ..failure import Cause, Failure, Mismatch
from .adapter import Adapter, is_interrupt


class ResetAdapter(Adapter):
    """Applies a reset or a flush as the protocol allows. To the driver, each is one cycle."""

    def step(self, inputs: Inputs) -> Outputs:
        if not is_interrupt(inputs):
            return self._bench.step(inputs)
        protocol = self._protocol
        if inputs.get("rst"):
            cycles, may_start = protocol.reset_cycles, protocol.rules.start_in_reset
        else:
            cycles, may_start = 1, protocol.rules.start_in_flush
        if not may_start:
            inputs = {**inputs, "in_valid": 0}
        for _ in range(cycles):
            outputs = self._bench.step(inputs)
        if protocol.guarantees.handshake_in_flush:
            return outputs
        return dict.fromkeys(STATUS, 0)


class ResetOutputChecker:
    """Requires some outputs to be low in a cycle of reset, before its clock edge."""

    def __init__(self, bench: Bench, low_outputs: Sequence[str]) -> None:
        self._bench = bench
        self._low_outputs = low_outputs
        self.inputs = bench.inputs
        self.skip = bench.skip
        self._is_first_cycle = True

    def step(self, inputs: Inputs) -> Outputs:
        outputs = self._bench.step(inputs)
        # A reset that is active from time 0 has no edge, so a simulator may not react to it.
        if inputs["rst"] and not self._is_first_cycle:
            for role in self._low_outputs:
                if outputs[role] != 0:
                    reason = f"{role} is not low during reset"
                    raise Mismatch(Failure("handshake", reason, cause=Cause.RESET, signal=role))
        self._is_first_cycle = False
        return outputs
