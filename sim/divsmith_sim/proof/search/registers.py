"""Classifies the registers of a system as control or data, from their fanin and their reset."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count

from ..kernel.gates import FALSE, MUX, TRUE
from ..kernel.hints import SearchHints
from ..kernel.induction import TransitionSystem
from ..kernel.substitution import Substitution
from .patterns import Patterns, is_constant


class RegisterClasses:
    """With `keep_idle_state`, data registers are tracked between operations too, which is slow."""

    def __init__(
        self,
        system: TransitionSystem,
        marks: SearchHints,
        patterns: Patterns,
        keep_idle_state: bool,
    ) -> None:
        self._gates, self._next_state = patterns.gates, system.next_state
        self._reset = reset = marks.signals["rst"]
        in_reset = Substitution(self._gates, {reset >> 1: TRUE ^ (reset & 1)})
        outputs = [marks.signals.get(name, FALSE) for name in ("in_ready", "out_valid")]
        fanin = self._sequential_fanin(outputs)
        self.handshake = [register for register in marks.registers if register >> 1 in fanin]
        """The circuit's registers that can influence `in_ready` or `out_valid`."""

        def starts_known(register: int) -> bool:
            if is_constant(patterns[in_reset[system.next_state[register]]], patterns.all):
                return True
            has_no_reset = reset <= TRUE
            return has_no_reset and register in system.start

        counter_width = system.theory.long_division.top.bit_length() + 1
        reset_handshake = [register for register in self.handshake if starts_known(register)]
        # With an early exit, data influences the handshake, and it may have a reset too.
        with_reset = set(reset_handshake)
        words = [word for word in marks.words.values() if with_reset.intersection(word)]
        data_bits = self._data_bits(words, system.tracked_inputs, counter_width)
        reset_handshake = [register for register in reset_handshake if register not in data_bits]
        follows_one_operation = not marks.overlapping and marks.signals["begin"] != FALSE
        self.fsm = reset_handshake if follows_one_operation else []
        """The control FSM of an iterative divider. States in which it differs are not joined."""
        short = {r for word in marks.words.values() if len(word) <= counter_width for r in word}
        self.counters = [r for r in self.handshake if r in short or r in self.fsm]
        """The FSM, and the handshake registers that are short enough to count iterations."""
        counters = set(self.counters)
        self.counter_words = [
            word for word in marks.words.values() if len(word) > 1 and counters.issuperset(word)
        ]
        """Those of them that have several bits, and so are no flags."""
        self.fsm_counter_bits = [
            r for word in self.counter_words for r in word if r in short and r in self.fsm
        ]
        self.held = [
            r for r in system.next_state if r not in marks.registers and r not in system.start
        ]
        """The monitor's copy of the operands."""
        monitor = [r for r in system.start if r not in marks.registers and r not in marks.age]
        self.control = dict.fromkeys([*monitor, *reset_handshake])
        """The control registers of the monitor and the circuit, as an ordered set."""
        if marks.overlapping:
            cleared = [r for r in marks.registers if in_reset[system.next_state[r]] <= TRUE]
            self._add_phase_registers(cleared, marks.inputs.values())

        self.radix_flags = [] if marks.overlapping else self._radix_flags(marks.words.values())
        """The one-bit data registers that select how far a shift register moves in each step."""
        in_valid = marks.inputs.get("in_valid", FALSE)
        readers = self.readers_of(system.tracked_inputs), self.readers_of([in_valid])
        self.loaded_on_valid = set(marks.registers).intersection(*readers)
        """The circuit's registers that read both the operand ports and `in_valid`."""

        if keep_idle_state:
            data = list(marks.registers)
        else:
            # A register that starts known, or that a reset makes known, usually stays known.
            data = [
                x_bit
                for x_bit in marks.rails
                if not system.start[x_bit] or in_reset[system.next_state[x_bit]] == FALSE
            ]
        self.tracked_when_idle = list(dict.fromkeys([*self.control, *marks.age, *data]))
        """The registers whose values are kept between operations."""

    def readers_of(self, registers: Iterable[int]) -> list[int]:
        """The registers whose next value reads any of these."""
        readers, loaded_from = self._fanout
        found = {register >> 1 for register in registers}
        pending = list(found)
        while pending:
            new = [node for node in readers[pending.pop()] if node not in found]
            found.update(new)
            pending += new
        return [register for node in found for register in loaded_from.get(node, ())]

    def _radix_flags(self, words: Collection[list[int]]) -> list[int]:
        flags = {word[0] >> 1 for word in words if len(word) == 1 and word[0] not in self.control}
        word_of = {register >> 1: word for word in words for register in word}
        found: set[int] = set()
        for node in self._gates.cone(self._next_state.values()):
            gate = self._gates.nodes[node]
            if not gate or gate[0] != MUX:
                continue
            select, high, low = (operand >> 1 for operand in gate[1:])
            word = word_of.get(high, [])
            selects_a_distance = select in flags - found and high != low and low << 1 in word
            if selects_a_distance and not set(word).isdisjoint(self.readers_of([node << 1])):
                found.add(select)
        return [node << 1 for node in sorted(found)]

    def _data_bits(
        self, words: list[list[int]], operand_ports: Iterable[int], counter_width: int
    ) -> set[int]:
        """The bits of those words that carry the operands, or values computed from them.

        A counter or an FSM may read data too. But a data word either only stores what it loads, or
        it is long and each of its bits reads other data bits.
        """
        supports = {
            tuple(word): [self._support(self._next_state[register]) for register in word]
            for word in words
        }
        stored = {word: self._stored_signals(word) for word in supports}
        data = set(operand_ports)
        while True:
            found = [
                word
                for word, bits in supports.items()
                if stored[word] & data or len({support & data for support in bits}) > counter_width
            ]
            if not found:
                return data
            for word in found:
                data.update(word)
                del supports[word]

    def _stored_signals(self, word: Sequence[int]) -> set[int]:
        """For bits of the form `if (enable) bit <= value`, what `value` reads, if not the word."""
        out_of_reset = Substitution(self._gates, {self._reset >> 1: FALSE ^ (self._reset & 1)})
        signals: set[int] = set()
        for register in word:
            value = next_value = out_of_reset[self._next_state[register]]
            while (loaded := self._loaded_value(value, register)) is not None:
                value = loaded
            support = self._support(value)
            if value != next_value and support.isdisjoint(word):
                signals |= support
        return signals

    def _loaded_value(self, literal: int, register: int) -> int | None:
        """If the literal is a mux between the register and another value, that other value."""
        gate = self._gates.nodes[literal >> 1]
        if not gate or gate[0] != MUX:
            return None
        high, low = (operand ^ (literal & 1) for operand in gate[2:])
        return {high: low, low: high}.get(register)

    def _support(self, literal: int) -> frozenset[int]:
        """The registers and inputs that a literal reads."""
        cone = self._gates.cone([literal])
        return frozenset(node << 1 for node in cone if not self._gates.nodes[node])

    def _add_phase_registers(self, registers: list[int], inputs: Iterable[int]) -> None:
        """Add the registers that read only control, such as a folded pipeline's phase counter."""
        supports = {
            register: self._support(self._next_state[register]) - {register}
            for register in registers
            if register not in self.control and not self._loads_one_constant(register)
        }
        known = {FALSE, *inputs, *self.control}
        while True:
            found = [r for r in supports if r not in self.control and supports[r] <= known]
            if not found:
                return
            self.control |= dict.fromkeys(found)
            known.update(found)

    def _loads_one_constant(self, register: int) -> bool:
        """Such a register is data, though it reads only control: a constant bit of an operand.

        If it were taken for control, its value would not be followed down the pipeline.
        """
        for level in (FALSE, TRUE):
            out_of_reset = {self._reset >> 1: FALSE ^ (self._reset & 1), register >> 1: level}
            if Substitution(self._gates, out_of_reset)[self._next_state[register]] == level:
                return True
        return False

    @cached_property
    def _fanout(self) -> tuple[defaultdict[int, set[int]], dict[int, list[int]]]:
        """For each node, the gates that read it, and the registers that load it."""
        readers: defaultdict[int, set[int]] = defaultdict(set)
        for node in self._gates.cone(self._next_state.values()):
            for operand in self._gates.nodes[node][1:]:
                readers[operand >> 1].add(node)
        loaded_from: dict[int, list[int]] = {}
        for register, literal in self._next_state.items():
            loaded_from.setdefault(literal >> 1, []).append(register)
        return readers, loaded_from

    def _sequential_fanin(self, literals: Iterable[int]) -> set[int]:
        """The cone of influence: every node that the literals read, through any registers."""
        seen: set[int] = set()
        while nodes := self._gates.cone(literals, seen):
            seen.update(nodes)
            literals = [self._next_state[n << 1] for n in nodes if n << 1 in self._next_state]
        return seen


def words_of_single_bits(marks: SearchHints) -> Iterator[list[int]]:
    """The register words of a netlist. Each bit is a cell, but its wire is named `name[index]`."""
    for name in marks.wires:
        lowest = re.fullmatch(r"(.*)\[0\]", name)
        if not lowest:
            continue
        word = []
        for index in count():
            bits = marks.wires.get(f"{lowest[1]}[{index}]", [])
            if len(bits) != 1 or bits[0] not in marks.registers:
                break
            word += bits
        if word:
            yield word
