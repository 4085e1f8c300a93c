"""Proves that two readings of one source are the same circuit: combinational equivalence checking.

Registers are paired by name. Then each output and each next state of the second circuit must be
equal wherever that of the first is known. It may not be X either, if the first never is. Beyond
that, the readers differ in how far they let an X spread. A wrong pairing can only lose the proof.
"""

import re
import time
from collections import defaultdict
from contextlib import ExitStack
from random import Random

import pysolvers
from pysat.solvers import Cadical153

from ..gates import AND, FALSE, MUX, TRUE, XOR, Gates, clauses
from .circuit import Circuit, StateBit
from .errors import UnsupportedError

_PATTERNS = 256
_ALL_ONES = (1 << _PATTERNS) - 1
_SWEEP_CONFLICTS = 1000
_FINAL_CONFLICTS = 200_000
_MOST_CANDIDATES = 8

_Pairs = list[tuple[StateBit, StateBit]]


def first_difference(first: Circuit, second: Circuit, deadline: float) -> str | None:
    """The name of a signal that is not proved to be the same in both circuits, if there is one."""
    for ours, theirs in ((first.inputs, second.inputs), (first.outputs, second.outputs)):
        for port in ours | theirs:
            if len(ours.get(port, ())) != len(theirs.get(port, ())):
                return port
    named = _paired_by_name(first, second)
    upward, downward = (_paired_arrays(first, second, named, each) for each in (False, True))
    signal = _first_difference(first, second, [*named, *upward], deadline)
    if signal is not None and downward != upward:
        return _first_difference(first, second, [*named, *downward], deadline)
    return signal


def _first_difference(
    first: Circuit, second: Circuit, pairs: _Pairs, deadline: float
) -> str | None:
    for one, other in pairs:
        if one.initial != other.initial:
            return one.name

    # For each signal: its name, then its value and its X rail in each of the circuits.
    signals: list[tuple[str, int, int, int, int]] = []
    shared: dict[int, int] = {}  # from a variable of the second circuit to one of the first
    for port, variables in first.inputs.items():
        shared.update(zip(second.inputs[port], variables, strict=True))
    first_x, second_x = _x_rails(first), _x_rails(second)
    for one, other in pairs:
        shared[other.variable] = one.variable
        one_x = first_x.get((one.name, one.index))
        other_x = second_x.get((other.name, other.index))
        if other_x:
            shared[other_x.variable] = one_x.variable if one_x else FALSE
        one_next_x = one_x.next if one_x else FALSE
        other_next_x = other_x.next if other_x else FALSE
        signals.append((one.name, one.next, one_next_x, other.next, other_next_x))
    for port, bits in first.outputs.items():
        rails = bits, first.unknown[port], second.outputs[port], second.unknown[port]
        signals += [(port, *literals) for literals in zip(*rails, strict=True)]

    with _Miter(first.module, deadline) as miter:
        in_first = miter.add_first(first.gates, [*shared.values(), *_columns(signals, 1, 2)])
        copies = {variable >> 1: _copy_of(same, in_first) for variable, same in shared.items()}
        miter.add_second(second.gates, _columns(signals, 3, 4), copies)
        gates = miter.gates
        for name, value, is_x, other_value, other_is_x in signals:
            unequal = gates.xor(_copy_of(value, in_first), _copy_of(other_value, copies))
            differs = unequal
            if is_x == FALSE:
                differs = gates.or_(unequal, _copy_of(other_is_x, copies))
            if not miter.is_never(gates.and_(differs, _copy_of(is_x, in_first) ^ 1)):
                return name
    return None


def _columns(signals: list[tuple[str, int, int, int, int]], *columns: int) -> list[int]:
    return [int(signal[column]) for signal in signals for column in columns]


def _copy_of(literal: int, copies: dict[int, int]) -> int:
    return copies[literal >> 1] ^ (literal & 1)


def _x_rails(circuit: Circuit) -> dict[tuple[str, int], StateBit]:
    return {(bit.name, bit.index): bit for bit in circuit.registers if bit.is_x_rail}


def _paired_by_name(first: Circuit, second: Circuit) -> _Pairs:
    """Each register bit is in at most one pair. A bit with no partner is a free variable."""
    partners = dict(reversed(_named_registers(second)))
    pairs: dict[StateBit, StateBit] = {}
    taken: set[StateBit] = set()
    for name, bit in _named_registers(first):
        partner = partners.get(name)
        if partner and bit not in pairs and partner not in taken:
            pairs[bit] = partner
            taken.add(partner)
    return list(pairs.items())


def _paired_arrays(first: Circuit, second: Circuit, named: _Pairs, downward: bool) -> _Pairs:
    """Pair the other bits in order. slang may keep an array as one wide register, and Yosys not."""
    paired = {bit for pair in named for bit in pair}

    def arrays(circuit: Circuit) -> dict[str, list[StateBit]]:
        def position(bit: StateBit) -> tuple[list[int], int]:
            indices = map(int, re.findall(r"\[(\d+)\]", bit.name))
            return [-index if downward else index for index in indices], bit.index

        bits = defaultdict(list)
        for bit in sorted(circuit.registers, key=position):
            if not bit.is_x_rail and bit not in paired:
                bits[re.sub(r"\[\d+\]", "", bit.name)].append(bit)
        return bits

    ours, theirs = arrays(first), arrays(second)
    return [pair for name in ours for pair in zip(ours[name], theirs[name], strict=False)]


def _named_registers(circuit: Circuit) -> list[tuple[tuple[str, int], StateBit]]:
    """Each register bit under its own name, and then under the name of each wire that it drives."""
    by_variable = {bit.variable: bit for bit in circuit.registers if not bit.is_x_rail}
    named = [(bit.name, bit.index, bit) for bit in by_variable.values()]
    for wire, literals in circuit.wires.items():
        named += [(wire, n, by_variable[v]) for n, v in enumerate(literals) if v in by_variable]
    # The readers number the blocks that have no name differently.
    unnamed = re.compile(r"(genblk\d+|\$unnamed_block\$\d+|\$\d+)\.?")
    return [((unnamed.sub("", name), index), bit) for name, index, bit in named]


class _Miter(ExitStack):
    """Both circuits in one graph. A gate of the second is merged with an equal one of the first.

    This is SAT sweeping: random simulation suggests the equal gates, and the solver decides.
    """

    def __init__(self, module: str, deadline: float) -> None:
        super().__init__()
        self.gates = Gates()
        self._module, self._deadline = module, deadline
        self._solver = self.enter_context(Cadical153(bootstrap_with=clauses([])))
        self._encoded_nodes = 1
        self._random = Random(0)
        self._values = [0, _ALL_ONES]  # for each literal, its value in each pattern
        self._candidates: dict[int, list[int]] = defaultdict(list)

    def add_first(self, source: Gates, roots: list[int]) -> dict[int, int]:
        """Returns the literal here of each node of `source`."""
        copies = {0: FALSE}
        self.gates.copy(source, source.cone(roots), copies)
        self._simulate()
        for literal, value in enumerate(self._values):
            self._candidates[value].append(literal)
        return copies

    def add_second(self, source: Gates, roots: list[int], copies: dict[int, int]) -> None:
        """`copies` has the shared variables, and gets the other nodes of `source`."""
        copies[0] = FALSE
        known_nodes = len(self.gates.nodes)
        for node in source.cone(roots, stop=copies):
            self.gates.copy(source, [node], copies)
            if copies[node] >> 1 >= known_nodes:
                copies[node] = self._merged(copies[node])

    def is_never(self, literal: int) -> bool:
        """True only if the solver proves that the literal is false for all values."""
        return literal == FALSE or self._solve(literal, _FINAL_CONFLICTS) is False

    def _merged(self, literal: int) -> int:
        self._simulate()
        candidates = self._candidates.get(self._values[literal], [])
        for _ in range(_MOST_CANDIDATES):
            if not candidates:
                break
            answer = self._solve(self.gates.xor(literal, candidates[0]), _SWEEP_CONFLICTS)
            if answer is False:
                return candidates[0]
            candidates = candidates[1:]
            if answer:  # the counterexample may rule out more of them
                model = self._solver.get_model()
                candidates = [c for c in candidates if _holds(c, model) == _holds(literal, model)]
        return literal

    def _simulate(self) -> None:
        values = self._values
        for gate in self.gates.nodes[len(values) // 2 :]:
            if gate:
                kind, *operands = gate
                value = _bitwise(kind, *(values[operand] for operand in operands))
            else:
                value = self._random.getrandbits(_PATTERNS)
            values += value, value ^ _ALL_ONES

    def _solve(self, literal: int, conflicts: int) -> bool | None:
        """Whether the literal can be true, or None at the conflict limit."""
        if time.monotonic() > self._deadline:
            raise UnsupportedError(self._module, "its readings were not compared in time")
        definitions = [
            (gate[0], _dimacs(2 * node), *map(_dimacs, gate[1:]))
            for node, gate in enumerate(
                self.gates.nodes[self._encoded_nodes :], self._encoded_nodes
            )
            if gate
        ]
        self._encoded_nodes = len(self.gates.nodes)
        self._solver.append_formula(clauses(definitions))
        self._solver.conf_budget(conflicts)
        try:
            answer: bool | None = self._solver.solve_limited([_dimacs(literal)])
        except pysolvers.error:  # this is how the solver reports Ctrl-C
            raise KeyboardInterrupt from None
        return answer


def _dimacs(literal: int) -> int:
    """Node n is variable n + 1. In `clauses`, variable 1 is the constant true."""
    if literal <= TRUE:
        return 1 if literal == TRUE else -1
    variable = (literal >> 1) + 1
    return -variable if literal & 1 else variable


def _holds(literal: int, model: list[int]) -> bool:
    number = _dimacs(literal)
    return abs(number) <= len(model) and model[abs(number) - 1] == number


def _bitwise(kind: int, a: int, b: int, c: int = 0) -> int:
    if kind == AND:
        return a & b
    if kind == XOR:
        return a ^ b
    if kind == MUX:
        return a & b | ~a & c
    return a & b | a & c | b & c
