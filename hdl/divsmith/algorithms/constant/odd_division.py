"""The interface of the four algorithms: unsigned division by an odd constant."""

from collections.abc import Callable
from typing import NamedTuple

from .bounded import BoundedValue
from .dataflow import DataflowGraph


class OddDivision(NamedTuple):
    """The task of an algorithm: divide an unsigned value by an odd constant, and round down."""

    dividend: BoundedValue
    divisor: int
    needs_quotient: bool
    pipelined: bool = False

    @property
    def quotient_bits(self) -> int:
        return (self.dividend.maximum // self.divisor).bit_length()


class OddDivisionResult(NamedTuple):
    """What an algorithm returns."""

    quotient: BoundedValue
    remainder: BoundedValue
    summary: str
    """The method in a few words."""
    explanation: str
    """The method in whole sentences, for the header of the generated file."""


OddDivisionAlgorithm = Callable[[DataflowGraph, OddDivision], OddDivisionResult]
