"""`--delay-lines ram`: the bits of a pipeline that only wait go through circular buffers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from amaranth.hdl import Cat, Const, Module, Signal, Value
from amaranth.lib.memory import Memory

from ..datapath import BLOCK_RAM, Datapath, Named, noted, wire
from ..datapath.shift_registers import Bit, Driven, shift_registers

# The size of the smallest block RAM, which is iCE40's.
_RAM_WIDTH = 16
_RAM_DEPTH = 256
_LEAST_FLIP_FLOPS = 48  # to save fewer than these is not worth a block RAM

_ADDRESS_BLOCK = (
    "Delay lines in RAM: a bit that only waits goes through a circular buffer. The pipeline "
    "registers that it skips load a constant 0 in its place, and synthesis removes them"
)


class _DelayLine(NamedTuple):
    """One RAM. It replaces the `cycles` bits that follow the first bit of each chain."""

    cycles: int
    chains: Sequence[Sequence[Bit]]

    @property
    def flip_flops(self) -> int:
        return self.cycles * len(self.chains)

    @property
    def distance(self) -> int:
        """From the write address back to the read address. The read itself takes one cycle."""
        return self.cycles - 1

    @property
    def address_bits(self) -> int:
        return self.distance.bit_length()


class RamDatapath(Datapath):
    """A pipelined datapath whose registers get their inputs only in `connect_registers`."""

    def __init__(self, m: Module, operands: Mapping[Named, Value], advance: Signal | None) -> None:
        super().__init__(m, operands, lambda cycle: advance, pipelined=True)
        self._advance = advance
        self._wires: list[Driven] = []
        self._registers: list[Driven] = []

    def load(self, register: Signal, value: Value, enable: Value | None) -> None:
        assert enable is self._advance
        self._registers.append((register, value))

    def connect_registers(self, flush: Value | None) -> None:
        """Call this last, when all readers of the registers are known."""
        lines = _delay_lines(shift_registers(self._registers, self._wires, self._other_reads()))
        changes: defaultdict[int, dict[int, Value]] = defaultdict(dict)  # by register, then by bit
        if lines:
            address = self._write_address(max(line.address_bits for line in lines), flush)
        for number, line in enumerate(lines, 1):
            output = self._circular_buffer(f"delay{number}", line, address)
            for chain, delayed in zip(line.chains, output, strict=True):
                for skipped in chain[1 : line.cycles + 1]:
                    changes[skipped.register][skipped.position] = Const(0)
                after = chain[line.cycles + 1]
                changes[after.register][after.position] = delayed
        for number, (register, value) in enumerate(self._registers):
            if number in changes:
                value = Cat(changes[number].get(n, bit) for n, bit in enumerate(value))
            super().load(register, value, self._advance)

    def _assign(self, signal: Signal, value: Value) -> None:
        super()._assign(signal, value)
        self._wires.append((signal, value))

    def _other_reads(self) -> list[Signal]:
        """What the module reads, other than for a wire of the datapath: the results, for one."""
        wires = {signal.duid for signal, _ in self._wires}
        signals: list[Signal] = []
        for statements in self.m._statements.values():
            for statement in statements:
                if any(target.duid not in wires for target in statement._lhs_signals()):
                    signals += statement._rhs_signals()
        return signals

    def _write_address(self, bits: int, flush: Value | None) -> Signal:
        note = "any start value works: it is cleared only so that it is not X in a simulation"
        address = noted("write_address", note, _ADDRESS_BLOCK, bits, reset=True)
        super().load(address, address + 1, self._advance)
        if flush is not None:
            super().load(address, Const(0), flush)
        return address

    def _circular_buffer(self, name: str, line: _DelayLine, address: Signal) -> Signal:
        """Build one RAM, and return its output."""
        m, width = self.m, len(line.chains)
        block = f"{name}: a circular buffer that delays {width} bits by {line.cycles} cycles"
        note = "a cycle never reads the address that it writes"
        attributes = BLOCK_RAM | {"note": note, "block": block}
        ram = Memory(shape=width, depth=1 << line.address_bits, init=[], attrs=attributes)
        m.submodules[name] = ram
        write, read = ram.write_port(), ram.read_port()

        firsts = [chain[0] for chain in line.chains]
        data = Cat(self._registers[bit.register][0][bit.position] for bit in firsts)
        behind = (address[: line.address_bits] - line.distance)[: line.address_bits]
        m.d.comb += [
            write.addr.eq(address),
            write.data.eq(wire(m, f"{name}_input", data, block)),
            write.en.eq(1 if self._advance is None else self._advance),
            read.addr.eq(wire(m, f"{name}_read_address", behind, block)),
            read.en.eq(write.en),
        ]
        output = wire(m, f"{name}_output", read.data, block, "the RAM's own read register")
        output.attrs["in_ram"] = "true"  # so no initial value, which on iCE40 would need logic
        return output


def _delay_lines(chains: list[list[Bit]]) -> list[_DelayLine]:
    """Fill one RAM after another, each with the longest shift registers that are left.

    A chain keeps its first and its last flip-flop, so the slow routing to a RAM and from it is
    never in the same cycle as other logic.
    """
    lines = []
    while chains:
        chains = sorted(chains, key=len, reverse=True)
        candidates = [
            _DelayLine(min(len(shortest) - 2, _RAM_DEPTH), sorted(chains[:count]))
            for count, shortest in enumerate(chains[:_RAM_WIDTH], 1)
        ]
        best = max(candidates, key=lambda line: line.flip_flops)
        if best.flip_flops < _LEAST_FLIP_FLOPS:
            break
        lines.append(best)
        rests = [list(chain[best.cycles + 1 :]) for chain in best.chains]
        chains = rests + chains[len(rests) :]
    return lines
