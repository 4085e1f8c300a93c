"""The terms in which a target says how to pack a register into the cells of a carry chain."""

from collections.abc import Collection
from enum import Enum
from typing import NamedTuple


class ChainOutput(Enum):
    """What the bits of a register load from a carry chain."""

    SUM = "the sum"
    MUX = "the sum or an operand, selected by the carry out"
    CARRY = "the carry out; each bit has a chain of its own"


class ChainRegister(NamedTuple):
    """A register that has a synchronous clear, and could share the cells of its carry chain."""

    source: ChainOutput
    width: int
    carry_in: bool
    enable_fanout: int
    """The number of flip-flops with the same clock enable, this register's included."""


class GatedBits(NamedTuple):
    """The bits of a register to clear with an AND gate, and not with the flip-flop's reset pin."""

    bits: Collection[int] = ()
    reason: str = ""
    """The comment above those gates in the Verilog."""
