"""A circuit as a graph of word-level operations, with constant folding and dead-bit removal."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from amaranth.hdl import Signal


@dataclass(eq=False)
class Node:
    """An operator, an input or a storage element. No operand is extended implicitly.

    | kind                       | inputs                         | detail            |
    |----------------------------|--------------------------------|-------------------|
    | an operator, such as `+`   | its operands                   |                   |
    | `mux`                      | select, value if 1, value if 0 |                   |
    | `input`                    |                                |                   |
    | `register`                 | the next value                 | the initial value |
    | `table` (a truth table)    | the index                      | the table's bits  |
    | `memory`                   | write enable, address, data    | Amaranth's cell   |
    | `read`                     | the memory, the address        |                   |

    A memory without inputs is a ROM. Operators have Amaranth's names: the prefix `r` means
    reduction, `s` signed and `u` unsigned.
    """

    kind: str
    width: int
    inputs: list["Bits"] = field(default_factory=list)
    detail: Any = None

    @property
    def bits(self) -> "Bits":
        return tuple((self, index) for index in range(self.width))


Bit = tuple[Node | None, int]
"""A node and a bit index, or None and a constant value."""
Bits = tuple[Bit, ...]
ZERO: Bit = (None, 0)
ONE: Bit = (None, 1)


class BitRun(NamedTuple):
    """Adjacent bits of one node, or one bit repeated. For a constant, `start` is its value."""

    node: Node | None
    start: int
    length: int
    repeated: bool = False

    @property
    def distinct_bits(self) -> int:
        return 1 if self.repeated else self.length


@dataclass(frozen=True)
class Graph:
    inputs: dict[str, Node]
    outputs: dict[str, Bits]
    signals: list[tuple[Signal, Bits]]
    """The Amaranth signals, in the order in which they were created."""
    scopes: Mapping[Node, str]
    """The path of the submodule that each node came from, as a prefix for names."""
    resets: set[Node]
    """The registers that have a reset. The reset is not part of their inputs."""


ARITHMETIC: dict[str, Callable[..., int]] = {
    "~": operator.invert,
    "neg": operator.neg,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
}
"""Operators whose low bits depend only on their operands' low bits."""
COMPARISONS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}


def constant(value: int, width: int) -> Bits:
    return tuple((None, value >> index & 1) for index in range(width))


def value_of(bits: Bits) -> int | None:
    """The value, if all bits are constant."""
    if any(node for node, _ in bits):
        return None
    return sum(bit << index for index, (_, bit) in enumerate(bits))


def operation(kind: str, width: int, *inputs: Bits) -> Bits:
    """The bits of a new node. Constants are folded, because linters warn about them."""
    if width == 0:
        return ()
    known = _folded(kind, width, inputs)
    return Node(kind, width, list(inputs)).bits if known is None else known


def run_at(bits: Bits, position: int) -> BitRun:
    node, start = bits[position]
    end = position + 1
    if node is None:
        while end < len(bits) and bits[end][0] is None:
            end += 1
        return BitRun(None, value_of(bits[position:end]) or 0, end - position)
    repeated = bits[end : end + 1] == (bits[position],)
    step = 0 if repeated else 1
    while end < len(bits) and bits[end] == (node, start + (end - position) * step):
        end += 1
    return BitRun(node, start, end - position, repeated)


def runs(bits: Bits) -> Iterator[BitRun]:
    position = 0
    while position < len(bits):
        run = run_at(bits, position)
        yield run
        position += run.length


def needed_inputs(node: Node, width: int) -> list[Bits]:
    """The operands, truncated to the bits that the node's low `width` bits depend on."""
    if node.kind in ARITHMETIC or node.kind == "register":
        return [bits[:width] for bits in node.inputs]
    if node.kind == "mux":
        return [node.inputs[0], *(bits[:width] for bits in node.inputs[1:])]
    return node.inputs


def live_widths(outputs: Sequence[Bits]) -> dict[Node, int]:
    """For each node that an output depends on, how many of its low bits must be built."""
    widths: dict[Node, int] = {}
    # Start with all outputs at once. Otherwise a long shift register could grow by one digit in
    # each round, which takes quadratic time.
    pending = [tuple(bit for bits in outputs for bit in bits)]
    while pending:
        for run in runs(pending.pop()):
            node = run.node
            if node is None:
                continue
            can_truncate = node.kind in ARITHMETIC or node.kind in ("register", "mux")
            top = run.start + run.distinct_bits if can_truncate else node.width
            if top > widths.get(node, 0):
                widths[node] = top
                pending += needed_inputs(node, top)
    return widths


def _folded(kind: str, width: int, inputs: Sequence[Bits]) -> Bits | None:
    """The result, if it needs no new node."""
    values = [value_of(bits) for bits in inputs]
    all_constant = None not in values
    first, last = inputs[0], inputs[-1]
    if kind in ARITHMETIC and all_constant:
        return constant(ARITHMETIC[kind](*values), width)
    if kind == "mux":
        return _folded_mux(*inputs)
    if kind == "~" and (inner := _operands_if("~", first)):
        return inner[0]
    if kind in ("&", "|", "^", "+"):
        return _folded_binary(kind, width, first, last)
    if kind in ("r|", "r&", "r^"):
        return _folded_reduction(kind, first)
    if kind == "==" and all_constant:
        return constant(first == last, 1)
    if kind == "!=" and all_constant:
        return constant(first != last, 1)
    if kind.startswith("u") and kind[1:] in COMPARISONS:
        compare = COMPARISONS[kind[1:]]
        answers = {compare(a, b) for a in _extremes(first) for b in _extremes(last)}
        if len(answers) == 1:
            return constant(answers.pop(), 1)
    return None


def _folded_binary(kind: str, width: int, first: Bits, last: Bits) -> Bits | None:
    zeros, ones = constant(0, width), constant(-1, width)
    neutral = ones if kind == "&" else zeros
    absorbing = {"&": zeros, "|": ones}.get(kind)
    for one, other in ((first, last), (last, first)):
        if one == neutral:
            return other
        if one == absorbing:
            return one
    return None


def _folded_reduction(kind: str, bits: Bits) -> Bits | None:
    neutral = ONE if kind == "r&" else ZERO
    rest = tuple(bit for bit in bits if bit != neutral)
    if kind == "r|" and ONE in rest:
        return (ONE,)
    if kind == "r&" and ZERO in rest:
        return (ZERO,)
    if len(rest) > 1:
        return None
    return rest or (neutral,)


def _folded_mux(select: Bits, chosen: Bits, other: Bits) -> Bits | None:
    if select == (ONE,) or chosen == other:
        return chosen
    if select == (ZERO,):
        return other
    inverse, inner = _operands_if("~", select), _operands_if("mux", other)
    if inverse and inner and inner[0] == inverse[0]:  # an If and its Else
        return operation("mux", len(other), inner[0], inner[1], chosen)
    return None


def _operands_if(kind: str, bits: Bits) -> list[Bits] | None:
    """If the bits are exactly one node of this kind, its operands."""
    node, _ = bits[0]
    return node.inputs if node and node.kind == kind and bits == node.bits else None


def _extremes(bits: Bits) -> list[int]:
    """The minimum and the maximum of the unsigned value."""
    return [
        sum((unknown if node else bit) << index for index, (node, bit) in enumerate(bits))
        for unknown in (0, 1)
    ]
