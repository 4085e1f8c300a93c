"""What the adapters have in common."""

from collections.abc import Callable, Sequence

from ...dut import Protocol
from ...dut.roles import CONTROLS
from ...simulators.bench import Bench, Inputs, Outputs

Peek = Callable[[Inputs], Outputs]
"""Gives the outputs that these inputs would give in the coming cycle, without running it."""


class Adapter:
    """A bench around another bench. A subclass adds `step`."""

    def __init__(self, bench: Bench, protocol: Protocol) -> None:
        self._bench = bench
        self._protocol = protocol
        self.inputs = bench.inputs

    def skip(self, most: int, watched: Sequence[str]) -> int:
        return self._bench.skip(most, watched)


def is_interrupt(inputs: Inputs) -> bool:
    """Whether this cycle has a reset or a flush."""
    return bool(inputs.get("rst") or inputs.get("flush"))


def payload_of(inputs: Inputs) -> Inputs:
    return {role: bits for role, bits in inputs.items() if role not in CONTROLS}
