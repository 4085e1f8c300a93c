"""The syntax tree of a generated file. Both the Verilog and the VHDL are printed from it.

No operand is extended or truncated implicitly, and every name is legal in both languages.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from .ports import Port


@dataclass(frozen=True)
class Constant:
    value: int
    width: int


@dataclass(frozen=True)
class Slice:
    """Adjacent bits of a port, wire or register."""

    name: str
    start: int
    width: int
    whole: bool


class Storage(Enum):
    RAM = auto()
    ROM = auto()
    TRUTH_TABLE = auto()


@dataclass(frozen=True)
class Lookup:
    """One word of a memory, or one bit of a truth table."""

    name: str
    index: "Expression"
    width: int
    storage: Storage


@dataclass(frozen=True)
class Operation:
    """An operator of the graph (see `graph.Node`), or one of three more kinds.

    `s*` is a signed product, `repeat` replicates one bit, and `join` concatenates its operands,
    the least significant first.
    """

    kind: str
    operands: tuple["Expression", ...]
    width: int


Expression = Constant | Slice | Lookup | Operation


@dataclass(frozen=True)
class Assignment:
    target: Slice | Lookup
    value: Expression


@dataclass(frozen=True)
class If:
    """A chain of `if` and `else if`. A last branch whose condition is None is the `else`."""

    branches: Sequence[tuple[Expression | None, Sequence["Statement"]]]


Statement = Assignment | If


@dataclass(frozen=True)
class AsyncReset:
    port: str
    active_level: int
    assignments: Sequence[Assignment]


@dataclass(frozen=True)
class Process:
    """The statements that run on a rising edge of the clock."""

    clock: str
    statements: Sequence[Statement]
    reset: AsyncReset | None = None


@dataclass(frozen=True)
class Register:
    name: str
    initial: Constant
    in_ram: bool = False
    """It is a block RAM's read register. In Verilog it has no initial value, like the RAM."""


@dataclass(frozen=True)
class Ram:
    name: str
    type_name: str
    """A free name for the array type, which VHDL needs."""
    width: int
    depth: int
    attributes: Mapping[str, str]


@dataclass(frozen=True)
class Rom:
    name: str
    type_name: str
    """A free name for the array type, which VHDL needs."""
    address_name: str
    """A free name for the argument of the function, which Verilog needs."""
    width: int
    words: Sequence[int]


@dataclass(frozen=True)
class Block:
    """Logic with one purpose. `note` states the purpose, and becomes a comment."""

    note: str
    state: list[Register | Ram] = field(default_factory=list)
    wires: dict[str, Expression] = field(default_factory=dict)
    processes: list[Process] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class Listing:
    name: str
    ports: Sequence[Port]
    truth_tables: Mapping[str, Constant]
    roms: Sequence[Rom]
    blocks: Sequence[Block]
    """Each wire and process comes after the wires that it reads."""
    notes: Mapping[str, str]
    """The comment for each register, memory and wire, by name."""
    outputs: Mapping[str, Expression]
    unused: Mapping[str, Sequence[Slice]]
    """The bits that nothing reads, under one free name. Empty if there are none."""
    kept: Collection[str]
    """The wires with a `keep` attribute. Merging them into other logic would slow the clock."""
    initial_values: bool
    """Whether to write initial values."""

    @property
    def state(self) -> list[Register | Ram]:
        return [item for block in self.blocks for item in block.state]


def if_else(condition: Expression, then: Sequence[Statement], otherwise: Sequence[Statement]) -> If:
    """An `if` statement. An `else` that contains only another `if` becomes an `else if`."""
    match otherwise:
        case []:
            return If([(condition, then)])
        case [If(branches)]:
            return If([(condition, then), *branches])
    return If([(condition, then), (None, otherwise)])
