"""Finds the RAMs that a pipeline uses as delay lines, and proposes shift registers in their place.

In a circular buffer, the word that holds an operation depends on a moving address, so the search
would need its locations once for each address. In a shift register, the place depends only on the
operation's age. Tap j of the shift register stands for the word that was written j cycles ago.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..kernel.abstraction import Abstraction
from ..kernel.gates import FALSE, STATE, TRUE, Gates
from ..kernel.monitor_builder import Monitor
from ..kernel.obligation_log import Status, UnprovedError
from ..kernel.reading import StateBit
from ..kernel.substitution import Substitution
from ..kernel.verdict import Problem

_RAM_WORD = re.compile(r"(.*)\[(\d+)\]")
_MOVING = {"rst": FALSE, "flush": FALSE, "ce": TRUE, "out_ready": TRUE}
"""Inputs with which every pipeline advances."""


class _Buffer(NamedTuple):
    """One bit of a circular buffer, or the X rail of that bit."""

    words: list[int]
    address: list[int]
    """The bits of a binary counter."""
    written: int
    """The index of the word that is written while the counter is 0."""
    distance: int
    """The word that is read is this many words before that one."""
    output: int
    """The register that loads the word that is read."""


def with_shift_registers(problem: Problem, monitor: Monitor) -> Monitor:
    """The monitor for the search. It is unchanged unless the kernel accepts the abstraction."""
    columns = list(_ram_columns(problem.circuit.registers))
    if not (columns and monitor.hints.overlapping):
        return monitor
    finder = _BufferFinder(monitor, columns)
    buffers = [buffer for buffer in map(finder.buffer, columns) if buffer]
    if not buffers:
        return monitor
    abstraction = finder.as_shift_registers(buffers)
    try:
        system = problem.abstract(abstraction)
    except UnprovedError as error:
        if error.status == Status.TIMED_OUT:
            raise
        return monitor

    # The claims no longer depend on the RAMs and their counter, so the search can ignore those.
    hints = monitor.hints
    claims = [x for claim in system.claims for x in (claim.condition, *claim.goals)]
    unused = hints.registers.keys() - _fanin(system.theory.gates, system.next_state, claims)
    next_state = {r: value for r, value in system.next_state.items() if r not in unused}
    start = {r: value for r, value in system.start.items() if r not in unused}
    registers = [r for r in (*hints.registers, *abstraction.definitions) if r not in unused]
    words = {name: [r for r in word if r not in unused] for name, word in hints.words.items()}
    hints = replace(
        hints,
        registers={register: next_state[register] for register in registers},
        rails=[rail for rail in hints.rails if rail not in unused],
        words={name: word for name, word in words.items() if word},
    )
    return Monitor(replace(system, next_state=next_state, start=start), hints)


def _ram_columns(registers: Iterable[StateBit]) -> Iterator[list[int]]:
    """The same bit of all words of a RAM. Each word is a register, with a name like `ram[3]`."""
    columns: defaultdict[tuple[str, int, bool], dict[int, int]] = defaultdict(dict)
    for bit in registers:
        word = _RAM_WORD.fullmatch(bit.name)
        if word:
            columns[word[1], bit.index, bit.is_x_rail][int(word[2])] = bit.variable
    for column in columns.values():
        if column.keys() == set(range(len(column))):
            yield [column[index] for index in range(len(column))]


class _BufferFinder:
    def __init__(self, monitor: Monitor, columns: Sequence[list[int]]) -> None:
        system, self._hints = monitor
        self._gates, self._next_state = system.theory.gates, system.next_state
        self._in_ram = {register for column in columns for register in column}
        self._rails = set(self._hints.rails)
        inputs = self._hints.inputs
        self._moving = {inputs[name]: level for name, level in _MOVING.items() if name in inputs}
        self._readers: defaultdict[int, list[int]] = defaultdict(list)
        for register in self._hints.registers.keys() - self._in_ram:
            for source in _registers_in(self._gates, [self._next_state[register]]):
                self._readers[source].append(register)

    def buffer(self, words: list[int]) -> _Buffer | None:
        """None unless one register reads these words, and one counter gives both addresses."""
        is_rail = words[0] in self._rails
        outputs = [r for r in self._readers[words[0]] if (r in self._rails) == is_rail]
        if len(outputs) != 1:
            return None
        (output,) = outputs
        read = self._given(self._moving)[self._next_state[output]]
        selects = _registers_in(self._gates, [read]) - self._in_ram
        address = sorted(selects - self._rails)
        if len(words) != 1 << len(address):
            return None
        at_zero = self._given(self._moving | dict.fromkeys(selects, FALSE))
        written = [n for n, word in enumerate(words) if at_zero[self._next_state[word]] != word]
        if len(written) != 1 or at_zero[read] not in words:
            return None
        distance = (written[0] - words.index(at_zero[read])) % len(words)
        return _Buffer(words, address, written[0], distance, output) if distance else None

    def as_shift_registers(self, buffers: Sequence[_Buffer]) -> Abstraction:
        """A reset or a flush moves the address, so it leaves any values in the taps."""
        gates, clear = self._gates, self._hints.signals["clear"]
        control_rails = self._control_rails(buffers)
        definitions: dict[int, int] = {}
        next_states = []
        for words, address, written, distance, output in buffers:
            taps = gates.variables(distance, STATE)
            rotated = _rotated(gates, words, address)
            definitions |= {tap: rotated[written - j] for j, tap in enumerate(taps, 1)}

            at_zero = dict.fromkeys([*address, *control_rails], FALSE)
            probe = {words[written - distance]: TRUE, output: FALSE}
            enable = self._given(at_zero | probe)[self._next_state[output]]
            write = self._given(at_zero | {words[written]: taps[0]})
            shifts = {taps[0]: write[self._next_state[words[written]]]}
            for source, register in zip(taps, [*taps[1:], output], strict=True):
                shifts[register] = gates.mux(enable, source, register)
            next_states.append(shifts)
        before_first_reset = self._given(self._moving)[clear]
        control_is_known = gates.or_(before_first_reset, gates.any(control_rails) ^ 1)
        return Abstraction(definitions, next_states, clear ^ 1, control_is_known)

    def _control_rails(self, buffers: Sequence[_Buffer]) -> list[int]:
        """The X rails of the address and the enable, and of all that those depend on."""
        outputs = {buffer.output for buffer in buffers}
        reads = [self._next_state[output] for output in outputs]
        controls = _registers_in(self._gates, reads) - self._in_ram - outputs
        return sorted(_fanin(self._gates, self._next_state, controls) & self._rails)

    def _given(self, values: Mapping[int, int]) -> Substitution:
        return Substitution(self._gates, {variable >> 1: x for variable, x in values.items()})


def _rotated(gates: Gates, words: list[int], address: Sequence[int]) -> list[int]:
    """A barrel shifter. Item n of the result is the word at `address` + n."""
    for position, bit in enumerate(address):
        step = 1 << position
        pairs = zip(words[step:] + words[:step], words, strict=True)
        words = [gates.mux(bit, moved, unmoved) for moved, unmoved in pairs]
    return words


def _registers_in(gates: Gates, literals: Iterable[int]) -> set[int]:
    variables = (node << 1 for node in gates.cone(literals) if not gates.nodes[node])
    return {variable for variable in variables if gates.dependencies(variable) == STATE}


def _fanin(gates: Gates, next_state: Mapping[int, int], literals: Iterable[int]) -> set[int]:
    """The registers that the literals depend on, through any number of cycles."""
    found: set[int] = set()
    while new := _registers_in(gates, literals) - found:
        found |= new
        literals = [next_state[register] for register in new]
    return found
