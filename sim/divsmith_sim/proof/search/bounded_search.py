"""Bounded model checking: asks a SAT solver for a run from power-up that breaks a claim.

A run may have any timing that the monitor allows, and uses two sets of operands. One is for the
operation that goes wrong, and the other may set up its fault. The result is only a guess, until a
simulator repeats it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

import pysolvers
from pysat.solvers import Cadical195

from ..kernel.gates import FALSE, SYMBOLIC, TRUE, Gates, clauses
from ..kernel.induction import Claim
from ..kernel.long_division import DivisionTheory
from ..kernel.monitor_builder import NO_X, Monitor
from ..kernel.verdict import Problem
from ..kernel.words import Word
from .patterns import evaluate
from .sampling import Operands

_MOST_GATES = 250_000
_FIRST_DEPTH = 8
_FIXED_OPERAND_TRIALS = 4
_CONFLICTS_A_QUERY = 5_000

Copies = dict[int, int]
"""For a node of the system, its literal in the unrolled circuit."""


class Cycle(NamedTuple):
    """The values of the divider's ports. An output with an X in it is None."""

    inputs: dict[str, int]
    outputs: dict[str, int | None]


class Trace(NamedTuple):
    """A run from power-up. The claim fails in its last cycle."""

    cycles: list[Cycle]
    claim: Claim
    operands: Operands
    """Those of the latest operation that the monitor tracks. Empty if there was none."""


class SearchResult(NamedTuple):
    depth: int
    """The cycles that were searched. The search gives up on hard queries, so it proves nothing."""
    trace: Trace | None


class _Frame(NamedTuple):
    copies: Copies
    violations: list[tuple[Claim, int]]
    has_begun: int
    tracks_last: int
    """Whether the tracked operation has the operands for which the claims are stated."""


def bounded_search(problem: Problem, depth: int, operands: Sequence[Operands]) -> SearchResult:
    """Search at most `depth` cycles. `operands` are tried before the solver chooses its own."""
    with Cadical195() as solver:
        return _Unrolling(_monitor_of_ports(problem), solver).search(depth, operands)


def _monitor_of_ports(problem: Problem) -> Monitor:
    """The monitor without the guarantees that no single run from power-up can refute."""
    guarantees = replace(
        problem.operation.protocol.guarantees,
        reset_from_any_state=False,
        registered_outputs=False,
        stable_outputs=False,
    )
    problem = copy(problem)
    problem.operation = problem.operation.with_protocol(guarantees=guarantees)
    return problem.new_monitor()


class _Unrolling:
    def __init__(self, monitor: Monitor, solver: Cadical195) -> None:
        self._system, self._hints = system, hints = monitor
        self._source, self._gates, self._solver = system.theory.gates, Gates(), solver
        self._encoded: set[int] = set()
        self._frames: list[_Frame] = []

        ports = hints.input_ports, hints.output_ports, hints.output_x_rails
        roots = [*system.next_state.values(), *system.assumed, hints.signals["begin"]]
        roots += [bit for group in ports for bits in group.values() for bit in bits]
        roots += [literal for claim in system.claims for literal in (claim.condition, *claim.goals)]
        cone = self._source.cone(roots)
        masks = self._source.dependency_masks
        self._every_cycle = [node for node in cone if masks[node] > SYMBOLIC]
        of_operands = [node for node in cone if masks[node] <= SYMBOLIC]
        self._earlier, self._last = self._operand_set(of_operands), self._operand_set(of_operands)
        self._state = {
            register >> 1: system.start.get(register, self._variable())
            for register in system.next_state
        }

    def search(self, depth: int, operands: Sequence[Operands]) -> SearchResult:
        """The depth doubles, so that a short run is found before a long one."""
        while len(self._frames) < depth and len(self._gates.nodes) < _MOST_GATES:
            first = len(self._frames)
            for _ in range(min(max(first, _FIRST_DEPTH), depth - first)):
                if len(self._gates.nodes) < _MOST_GATES:
                    self._add_frame()
            for assumptions in self._queries(self._frames[first:], operands):
                if self._is_satisfiable(assumptions):
                    return SearchResult(len(self._frames), self._trace())
        return SearchResult(len(self._frames), None)

    def _queries(self, frames: list[_Frame], operands: Sequence[Operands]) -> Iterator[list[int]]:
        """The easy queries come first. With fixed operands, only the timing is left to find."""
        violations = [pair for frame in frames for pair in frame.violations]
        yield [self._gates.any(literal for claim, literal in violations if not claim.is_arithmetic)]
        wrong = self._gates.any(literal for claim, literal in violations if claim.is_arithmetic)
        for earlier, last in islice(pairwise(operands), _FIXED_OPERAND_TRIALS):
            yield [wrong, *self._fixed(self._earlier, earlier), *self._fixed(self._last, last)]
        yield [wrong]

    def _operand_set(self, nodes: Iterable[int]) -> Copies:
        """A copy of the logic that reads only operands, with a divider for the true results."""
        theory = self._system.theory
        copies = {bit >> 1: self._variable() for bit in self._system.tracked_inputs.values()}
        results = _true_results(theory)
        self._copy(self._source.cone(results.values()), copies)
        copies |= {variable >> 1: _read(copies, value) for variable, value in results.items()}
        self._copy(nodes, copies)
        return copies

    def _add_frame(self) -> None:
        gates, system = self._gates, self._system
        system.theory.obligation_log.check_time()
        copies = self._copy(self._every_cycle, self._last | self._state)
        begin, uses_last = _read(copies, self._hints.signals["begin"]), self._variable()
        for port, bit in system.tracked_inputs.items():
            if port >> 1 in copies:
                chosen = gates.mux(uses_last, _read(self._last, bit), _read(self._earlier, bit))
                self._require(gates.or_(begin ^ 1, gates.xor(_read(copies, port), chosen) ^ 1))
        self._require_assumptions(copies)

        has_begun = tracks_last = FALSE
        if self._frames:
            has_begun, tracks_last = self._frames[-1].has_begun, self._frames[-1].tracks_last
        violations = [(each, self._violation(each, copies, tracks_last)) for each in system.claims]
        has_begun = gates.or_(begin, has_begun)
        tracks_last = gates.mux(begin, uses_last, tracks_last)
        self._frames.append(_Frame(copies, violations, has_begun, tracks_last))
        self._state = {r >> 1: _read(copies, value) for r, value in system.next_state.items()}

    def _require_assumptions(self, frame: Copies) -> None:
        """An operation may begin with either set of operands, so both must meet them."""
        assumed, masks = self._system.assumed, self._source.dependency_masks
        cone = self._source.cone(assumed)
        control = {node: frame[node] for node in cone if not masks[node] & SYMBOLIC}
        for operand_set in (self._earlier, self._last):
            copies = self._copy(cone, operand_set | control)
            for assumption in assumed:
                self._require(_read(copies, assumption))

    def _violation(self, claim: Claim, copies: Copies, tracks_last: int) -> int:
        gates, literals = self._gates, (claim.condition, *claim.goals)
        holds = gates.all(_read(copies, goal) for goal in claim.goals)
        violation = gates.and_(_read(copies, claim.condition), holds ^ 1)
        if any(self._source.dependencies(literal) & SYMBOLIC for literal in literals):
            return gates.and_(violation, tracks_last)
        return violation

    def _fixed(self, operand_set: Copies, operands: Operands) -> Iterator[int]:
        for name, bits in self._system.theory.bits.items():
            for index, bit in enumerate(bits):
                is_set = (operands[name] >> index) & 1
                yield _read(operand_set, bit if is_set else bit ^ 1)

    def _trace(self) -> Trace:
        """The solver's run, up to its first violation."""
        gates, hints = self._gates, self._hints
        true_nodes = {number - 1 for number in self._solver.get_model() if number > 1}
        values: dict[int, int] = {}
        evaluate(gates, range(len(gates.nodes)), values, lambda node: int(node in true_nodes), 1)

        def number(copies: Copies, bits: Sequence[int]) -> int:
            return sum(_read(values, _read(copies, bit)) << index for index, bit in enumerate(bits))

        cycles: list[Cycle] = []
        operands: Operands = {}
        for frame in self._frames:
            inputs, values_out, x_bits = (
                {port: number(frame.copies, bits) for port, bits in group.items()}
                for group in (hints.input_ports, hints.output_ports, hints.output_x_rails)
            )
            outputs = {port: None if x_bits[port] else values_out[port] for port in values_out}
            cycles.append(Cycle(inputs, outputs))
            broken = [claim for claim, violation in frame.violations if _read(values, violation)]
            if broken:  # an X comes first, because the value of such an output has no meaning
                return Trace(cycles, min(broken, key=lambda claim: claim.name != NO_X), operands)
            if _read(values, frame.has_begun):
                tracked = self._last if _read(values, frame.tracks_last) else self._earlier
                operands = {n: number(tracked, b) for n, b in self._system.theory.bits.items()}
        raise AssertionError("the solver's run breaks no claim")

    def _is_satisfiable(self, assumptions: Sequence[int]) -> bool:
        """False also if the query is too hard."""
        self._system.theory.obligation_log.check_time()
        if FALSE in assumptions:
            return False
        self._encode(assumptions)
        self._solver.conf_budget(_CONFLICTS_A_QUERY)
        try:
            return bool(self._solver.solve_limited([_dimacs(literal) for literal in assumptions]))
        except pysolvers.error:  # this is how the solver reports Ctrl-C
            raise KeyboardInterrupt from None

    def _require(self, literal: int) -> None:
        if literal != TRUE:
            self._encode([literal])
            self._solver.add_clause([_dimacs(literal)])

    def _encode(self, literals: Sequence[int]) -> None:
        """Give the solver the gates that these literals read, unless it has them."""
        nodes = self._gates.cone(literals, self._encoded)
        self._encoded.update(nodes)
        gates = ((node, self._gates.nodes[node]) for node in nodes)
        self._solver.append_formula(
            clauses((gate[0], node + 1, *map(_dimacs, gate[1:])) for node, gate in gates if gate)
        )

    def _copy(self, nodes: Iterable[int], copies: Copies) -> Copies:
        """Add those of the nodes that have no copy yet."""
        self._gates.copy(self._source, [node for node in nodes if node not in copies], copies)
        return copies

    def _variable(self) -> int:
        return self._gates.variables(1)[0]


def _true_results(theory: DivisionTheory) -> dict[int, int]:
    """Restoring division: the logic for each bit of the theory's quotient and final remainder."""
    gates, long_division = theory.gates, theory.long_division
    remainder = [FALSE] * long_division.width
    quotient: list[int] = []
    for bit in reversed(long_division.numerator.bits[:-1]):
        shifted = Word(gates, [bit, *remainder])
        fits = shifted >= long_division.divisor
        remainder = fits.mux(shifted - long_division.divisor, shifted).low(long_division.width)
        quotient.insert(0, fits.is_nonzero)
    variables = [*theory.quotient.bits[:-1], *long_division.remainder(0).bits[:-1]]
    return dict(zip(variables, [*quotient, *remainder], strict=False))


def _read(copies: Mapping[int, int], literal: int) -> int:
    return literal if literal <= TRUE else copies[literal >> 1] ^ (literal & 1)


def _dimacs(literal: int) -> int:
    """Variable 1 is the constant true, so it is the inverse of node 0."""
    if literal <= TRUE:
        return 1 if literal else -1
    variable = (literal >> 1) + 1
    return -variable if literal & 1 else variable
