"""Hints for the prover. It checks each against the Verilog, so a wrong one only fails a proof."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from amaranth.hdl import Value

Number = Any
"""An exact integer, perhaps symbolic. It has Python's operators; a comparison gives 0 or 1."""


@dataclass(frozen=True)
class Fact:
    """A linear relation across one small piece of logic, true whatever that piece is given.

    The proof of a divider by a constant is the sum of its facts. `claims` takes the signals of
    `given` and `made` as keyword arguments, each a `Number` with its signal's signedness.
    """

    given: Mapping[str, Value]
    made: Mapping[str, Value]
    claims: Callable[..., Iterable[Number]]
    cycle: int
    """It applies this many cycles after the accept."""
    provided: Callable[..., Iterable[Number]] = lambda **numbers: ()
    """Conditions for the claims, which the facts before this one ensure if the quotient fits."""
    lemma: bool = False
    """It follows from the facts before it, and stands in for those about the signals `made`."""
    conclusion: bool = False
    """A lemma that stands in for nothing. Its claims also take the true `quotient`."""
    earlier: Mapping[str, int] = field(default_factory=dict)
    """The cycles of signals that need not be from this one."""

    @property
    def signals(self) -> Mapping[str, Value]:
        return {**self.given, **self.made}
