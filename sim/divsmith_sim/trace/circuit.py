"""Simulates the listing that a generated file is printed from.

Amaranth's simulator would not do: its signals have other names than those in the file. An HDL
simulator would not do either: a trace must work in a light install, and in a browser.
"""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from amaranth.hdl import signed

from divsmith.verilog.graph import ARITHMETIC, COMPARISONS
from divsmith.verilog.listing import (
    Assignment,
    Constant,
    Expression,
    Listing,
    Lookup,
    Operation,
    Ram,
    Register,
    Slice,
    Statement,
    Storage,
)

from ..model.golden import wrap

_Value = Callable[[], int]
"""Computes an expression from the present values of the signals."""

_OPERATORS: dict[str, Callable[..., Any]] = {
    **ARITHMETIC,
    **COMPARISONS,
    "==": operator.eq,
    "!=": operator.ne,
    "<<": operator.lshift,
    ">>": operator.rshift,
    "r|": bool,
    "r^": int.bit_count,
}


class Circuit:
    """It starts with the power-up values. The reset is never asserted."""

    def __init__(self, listing: Listing) -> None:
        registers = [item for item in listing.state if isinstance(item, Register)]
        self.values = {register.name: register.initial.value for register in registers}
        """The bits of each port, wire and register, by name."""
        self._tables = listing.truth_tables
        self._memories = {rom.name: dict(enumerate(rom.words)) for rom in listing.roms}
        self._memories |= {ram.name: {} for ram in listing.state if isinstance(ram, Ram)}
        wires = {name: value for block in listing.blocks for name, value in block.wires.items()}
        self._wires = {name: self._compile(x) for name, x in {**wires, **listing.outputs}.items()}
        self._statements = [
            statement
            for block in listing.blocks
            for process in block.processes
            for statement in process.statements
        ]
        self._compiled: dict[int, _Value] = {}

    def apply(self, inputs: Mapping[str, int]) -> None:
        """Set the input ports, and compute all wires and outputs."""
        self.values.update(inputs)
        for name, value in self._wires.items():
            self.values[name] = value()

    def clock(self) -> None:
        """A rising edge. All values are read before any is written, as with Verilog's `<=`."""
        writes = [
            (target, self._value_of(target.index) if isinstance(target, Lookup) else 0, value)
            for target, value in self._assignments(self._statements)
        ]
        for target, address, value in writes:
            if isinstance(target, Lookup):
                self._memories[target.name][address] = value
            else:
                kept = self.values[target.name] & ~(_ones(target.width) << target.start)
                self.values[target.name] = kept | value << target.start

    def _assignments(self, statements: Sequence[Statement]) -> Iterator[tuple[Slice | Lookup, int]]:
        for statement in statements:
            if isinstance(statement, Assignment):
                yield statement.target, self._value_of(statement.value)
                continue
            for condition, body in statement.branches:
                if condition is None or self._value_of(condition):
                    yield from self._assignments(body)
                    break

    def _value_of(self, expression: Expression) -> int:
        if id(expression) not in self._compiled:
            self._compiled[id(expression)] = self._compile(expression)
        return self._compiled[id(expression)]()

    def _compile(self, expression: Expression) -> _Value:
        values, mask = self.values, _ones(expression.width)
        match expression:
            case Constant(value):
                return lambda: value
            case Slice(name, start):
                return lambda: values[name] >> start & mask
            case Lookup(name, index, storage=Storage.TRUTH_TABLE):
                table, position = self._tables[name].value, self._compile(index)
                return lambda: table >> position() & 1
            case Lookup(name, index):
                words, address = self._memories[name], self._compile(index)
                return lambda: words.get(address(), 0)
        function = _function_of(expression)
        operands = [self._compile(operand) for operand in expression.operands]
        return lambda: function(*[operand() for operand in operands]) & mask


def _function_of(operation: Operation) -> Callable[..., int]:
    """The operator as a function of its operands' bits. The caller truncates the result."""
    kind, widths = operation.kind, [operand.width for operand in operation.operands]
    if kind == "mux":
        return lambda select, if_one, if_zero: if_one if select else if_zero
    if kind == "repeat":
        return operator.neg
    if kind == "join":
        offsets = [sum(widths[:index]) for index in range(len(widths))]
        return lambda *parts: sum(map(operator.lshift, parts, offsets))
    if kind == "r&":
        return lambda bits: bits == _ones(widths[0])
    if kind == "s>>":
        shape = signed(widths[0])
        return lambda bits, amount: wrap(bits, shape) >> amount
    if kind.startswith("s"):
        function, shapes = _OPERATORS[kind.removeprefix("s")], list(map(signed, widths))
        return lambda *operands: function(*map(wrap, operands, shapes))
    return _OPERATORS[kind.removeprefix("u")]


def _ones(width: int) -> int:
    return (1 << width) - 1
