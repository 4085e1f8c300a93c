"""Places where a proof may cut a circuit."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from amaranth.hdl import Signal

from divsmith.datapath import Fact, Number


class Equal(NamedTuple):
    """The claim that a value of the datapath is the low bits of a number."""

    name: str
    value: Number


Claim = Equal | Number
Invariant = Callable[[Any, int, Mapping[str, Number]], Iterable[Claim]]
"""Takes a trace, the bits left and the checkpoint's values, and yields what holds of them."""


@dataclass(frozen=True)
class Checkpoint:
    """A place where a proof may cut the circuit."""

    signals: Mapping[str, Signal]
    invariant: Invariant
    left: int
    """Numerator bits that have yet to enter."""
    cycle: int | None = None
    """In a pipeline: it applies this many cycles after the accept."""
    when: Sequence[tuple[Signal, int]] = ()
    """In a loop: it applies when these registers, a phase's flag first, hold these values."""
    normalised: int = 0
    """If not 0, the trace has both operands shifted left until the divisor is this long."""


Hint = Checkpoint | Fact
