"""`Bench`: the interface through which a test drives the pins of a DUT, in any simulator."""

from collections.abc import Mapping, Sequence
from typing import Protocol

Inputs = Mapping[str, int]
Outputs = Mapping[str, int | None]
"""The bits of each output as an unsigned number, or None if any bit is X or Z."""

PERIOD_NS = 10


class Bench(Protocol):
    @property
    def inputs(self) -> Mapping[str, int]:
        """The width of each input, except the clock."""

    def step(self, inputs: Inputs) -> Outputs:
        """Apply unsigned values for one cycle, and return the outputs before the clock edge."""

    def skip(self, most: int, watched: Sequence[str]) -> int:
        """Hold the inputs for up to `most` cycles, until one of the `watched` outputs changes.

        Returns the number of cycles that passed without a change.
        """
