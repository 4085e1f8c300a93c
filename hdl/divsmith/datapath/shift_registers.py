"""Finds the shift registers in a pipeline: the bits that only wait, from register to register."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from amaranth.hdl import Const, Signal, Value
from amaranth.hdl._ast import Concat, Operator, Slice, SwitchValue

Driven = tuple[Signal, Value]
"""A wire with its value, or a register with its next value."""


class Bit(NamedTuple):
    register: int
    """A position in the list of registers."""
    position: int


class _Copy(NamedTuple):
    """A register's bit, seen through wiring and inverters only."""

    bit: Bit
    inverted: bool


_CONSTANT = Bit(-1, 0)
"""Stands for the source of a constant bit."""


def shift_registers(
    registers: Sequence[Driven], wires: Iterable[Driven], outputs: Iterable[Value]
) -> list[list[Bit]]:
    """Chains of bits, in which each bit loads the one before it.

    Only the first and the last bit of a chain have other readers. `registers` are in the order of
    the data flow, and have one clock enable. `outputs` are all other values that the circuit reads.
    """
    wiring = _Wiring(registers)
    for wire, value in wires:
        wiring.define(wire, value)
    for value in outputs:
        wiring.read(value)

    loaded_by: defaultdict[Bit, list[Bit]] = defaultdict(list)
    for bit, source in reversed(list(wiring.sources())):
        is_used = bit in wiring.read_by_logic or bit in loaded_by
        if not is_used:
            continue
        if source.inverted:
            wiring.read_by_logic.add(source.bit)
        else:
            loaded_by[source.bit].append(bit)

    def only_waits(bit: Bit) -> bool:
        return bit not in wiring.read_by_logic and len(loaded_by.get(bit, ())) == 1

    inner = {bit for bits in loaded_by.values() for bit in bits if only_waits(bit)}
    chains = []
    for first in sorted(loaded_by.keys() - inner):
        for second in loaded_by[first]:
            chain = [first, second]
            while chain[-1] in inner:
                chain += loaded_by[chain[-1]]
            chains.append(chain)
    return chains


class _Wiring:
    """Follows register bits through slices and concatenations. It uses Amaranth's internals."""

    def __init__(self, registers: Sequence[Driven]) -> None:
        self.read_by_logic: set[Bit] = set()
        self._registers = registers
        self._copies: dict[int, list[_Copy | None]] = {
            signal.duid: [_Copy(Bit(number, n), inverted=False) for n in range(len(signal))]
            for number, (signal, _) in enumerate(registers)
        }

    def define(self, wire: Signal, value: Value) -> None:
        self._copies[wire.duid] = self._assigned(wire, value)

    def read(self, value: Value) -> None:
        self.read_by_logic.update(copy.bit for copy in self._bits(value) if copy)

    def sources(self) -> Iterator[tuple[Bit, _Copy]]:
        """Each register bit that loads another register bit, with that bit."""
        constants = {_CONSTANT}  # synthesis removes their flip-flops, so they need no RAM
        for number, (signal, value) in enumerate(self._registers):
            for position, source in enumerate(self._assigned(signal, value)):
                if source and source.bit in constants:
                    constants.add(Bit(number, position))
                elif source:
                    yield Bit(number, position), source

    def _assigned(self, signal: Signal, value: Value) -> list[_Copy | None]:
        """The bits of `value`, extended or truncated to the width of `signal`."""
        bits = self._bits(value)
        extension = bits[-1] if value.shape().signed else None
        return [*bits, *[extension] * len(signal)][: len(signal)]

    def _bits(self, value: Value) -> list[_Copy | None]:
        """For each bit, the register bit that it copies, or None. It records what logic reads."""
        match value:
            case Signal():
                return self._copies.get(value.duid, [None] * len(value))
            case Const():
                return [_Copy(_CONSTANT, inverted=False)] * len(value)
            case Slice():
                return self._bits(value.value)[value.start : value.stop]
            case Concat():
                return [bit for part in value.parts for bit in self._bits(part)]
            case Operator(operator="u" | "s"):
                return self._bits(value.operands[0])
            case Operator(operator="~"):
                return [_inverse(copy) for copy in self._bits(value.operands[0])]
            case Operator():
                operands = value.operands
            case SwitchValue():
                operands = [value.test, *(choice for _, choice in value.cases)]
            case _:
                operands = value._rhs_signals()
        for operand in operands:
            self.read(operand)
        return [None] * len(value)


def _inverse(copy: _Copy | None) -> _Copy | None:
    return None if copy is None else _Copy(copy.bit, not copy.inverted)
