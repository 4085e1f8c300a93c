"""A bench moves values in and out of a simulated divider. It knows nothing of division."""

from collections.abc import Mapping, Sequence
from typing import Protocol

Inputs = Mapping[str, int]
Outputs = Mapping[str, int | None]
"""The bits of each output as an unsigned number, or None if one is X or Z."""

PERIOD_NS = 10
CONTROLS = ("rst", "ce", "flush", "in_valid", "out_ready")
HANDSHAKE = ("in_ready", "out_valid")


class Bench(Protocol):
    @property
    def inputs(self) -> Mapping[str, int]:
        """The width of each input but the clock."""

    def step(self, inputs: Inputs) -> Outputs:
        """Apply unsigned values for one cycle, and give the outputs just before its clock edge."""

    def skip(self, most: int, watched: Sequence[str]) -> int:
        """Let up to `most` cycles pass that are like the last one in the inputs and in the
        `watched` outputs. Returns how many."""
