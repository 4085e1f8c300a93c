"""Hints for the prover.

The prover checks each hint against the Verilog, so a wrong hint can only make a proof fail.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from amaranth.hdl import Value

Number = Any
"""An exact integer, perhaps symbolic. It has Python's operators; a comparison gives 0 or 1."""


@dataclass(frozen=True)
class Fact:
    """A linear relation between the inputs and the outputs of one small piece of logic.

    The proof of a divider by a constant combines its facts. `claims` and `provided` take the
    signals of `given` and `made` as keyword arguments, each a `Number` with its signal's sign.
    """

    given: Mapping[str, Value]
    """The inputs of the logic."""
    made: Mapping[str, Value]
    """The outputs of the logic."""
    claims: Callable[..., Iterable[Number]]
    """The relations that hold for all values of the inputs that meet `provided`."""
    cycle: int
    """The fact applies this many cycles after the operands were accepted."""
    provided: Callable[..., Iterable[Number]] = lambda **numbers: ()
    """Preconditions of the claims. The earlier facts ensure them, unless the quotient overflows."""
    lemma: bool = False
    """The fact follows from the earlier facts, and replaces those about the signals `made`."""
    conclusion: bool = False
    """The fact is a lemma that replaces nothing. Its claims also take the true `quotient`."""
    earlier: Mapping[str, int] = field(default_factory=dict)
    """For signals that may be sampled before `cycle`: the cycle in which each is sampled."""

    @property
    def signals(self) -> Mapping[str, Value]:
        return {**self.given, **self.made}
