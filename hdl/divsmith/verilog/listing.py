"""What a file declares and states, in order, in no particular language.

No operand is extended or cut implicitly, and every name is legal in both Verilog and VHDL.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from .ports import Port


@dataclass(frozen=True)
class Constant:
    value: int
    width: int


@dataclass(frozen=True)
class Slice:
    """Neighbouring bits of a port, wire or register."""

    name: str
    start: int
    width: int
    whole: bool


@dataclass(frozen=True)
class Entry:
    """A word of a memory, or a bit of a table."""

    name: str
    index: "Expression"
    width: int
    of_table: bool = False


@dataclass(frozen=True)
class Operation:
    """An operator of the graph; or `s*`, `repeat` (of one bit) or `join` (lowest part first)."""

    kind: str
    operands: tuple["Expression", ...]
    width: int


Expression = Constant | Slice | Entry | Operation


@dataclass(frozen=True)
class Assignment:
    target: Slice | Entry
    value: Expression


@dataclass(frozen=True)
class Choice:
    """The first branch whose condition is 1 is taken. The last may have none."""

    branches: Sequence[tuple[Expression | None, Sequence["Statement"]]]


Statement = Assignment | Choice


@dataclass(frozen=True)
class Reset:
    port: str
    level: int
    assignments: Sequence[Assignment]


@dataclass(frozen=True)
class Process:
    """What happens on a rising edge, unless an asynchronous `reset` is active."""

    clock: str
    statements: Sequence[Statement]
    reset: Reset | None = None


@dataclass(frozen=True)
class Register:
    name: str
    initial: Constant


@dataclass(frozen=True)
class Memory:
    name: str
    type_name: str
    width: int
    depth: int
    attributes: Mapping[str, str]
    contents: Sequence[int] = ()
    """If it is never written."""


@dataclass(frozen=True)
class Block:
    """Logic with one purpose, which `note` states."""

    note: str
    state: list[Register | Memory] = field(default_factory=list)
    wires: dict[str, Expression] = field(default_factory=dict)
    processes: list[Process] = field(default_factory=list)


@dataclass(frozen=True)
class Listing:
    name: str
    ports: Sequence[Port]
    tables: Mapping[str, Constant]
    blocks: Sequence[Block]
    """Each wire and process comes after the wires that it reads."""
    notes: Mapping[str, str]
    """What a register, memory or wire holds, by its name."""
    outputs: Mapping[str, Expression]
    unused: Mapping[str, Sequence[Slice]]
    """The bits that nothing reads, if there are any, under a name that is free."""
    kept: Collection[str] = ()
    """The wires that synthesis would merge into other logic, to the harm of the clock rate."""
    initial_values: bool = True

    @property
    def state(self) -> list[Register | Memory]:
        return [item for block in self.blocks for item in block.state]


def otherwise(
    condition: Expression, first: Sequence[Statement], rest: Sequence[Statement]
) -> Choice:
    """`first` if the condition holds, and else `rest`, as one chain where that can be."""
    if len(rest) == 1 and isinstance(rest[0], Choice):
        return Choice([(condition, first), *rest[0].branches])
    return Choice([(condition, first), *([(None, rest)] if rest else [])])
