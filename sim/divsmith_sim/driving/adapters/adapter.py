"""What the adapters have in common."""

from collections.abc import Sequence

from ...dut import Protocol
from ...simulators.bench import Bench, Inputs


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
