"""Symbolic simulation of every path from power-up. It records a proof for each cycle."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import reduce
from heapq import heappop, heappush
from itertools import zip_longest
from operator import or_
from typing import NamedTuple

from ..kernel.gates import FALSE, SYMBOLIC, TRUE
from ..kernel.hints import SearchHints
from ..kernel.induction import (
    CycleProof,
    Goto,
    Location,
    ProofStep,
    TrackNewOperands,
    TransitionSystem,
)
from ..kernel.monitors import ON_TIME
from ..kernel.obligation_log import Status, UnprovedError
from ..kernel.substitution import Substitution
from ..kernel.words import Word
from . import counterexamples, premises
from .branch import Branch, Knowledge, OperandCase, Premises
from .effort import Effort
from .locations import Joined, SymbolicState, can_join, join
from .patterns import Patterns
from .reference import Reference
from .registers import RegisterClasses
from .sampling import Operands
from .splitting import ALL_PATHS, CaseSplitter
from .sweeping import SatSweeper

_MOST_EXTRA_CYCLES = 8
"""An operation may take this many cycles more than the slowest simulation pattern on its path."""
_MOST_LOCATIONS_A_KEY = 1000
_JOINS_BEFORE_WIDENING = 2
_NOT_CONSTANT = 2


class OperationPhase(IntEnum):
    """How far the watched operation has come."""

    IDLE = 0
    DIVIDING = 1
    FINISHED = 2
    """The result has come, but the monitor still needs the operands."""


class JoinKey(NamedTuple):
    """States with the same key may be joined. The least key is explored next."""

    progress: OperationPhase
    time: int
    case: OperandCase
    fsm_state: tuple[int, ...]
    just_accepted: bool
    """Such states are not joined with later ones, so that all operations start in the same ones."""
    selectors: tuple[bool, ...]


class Arrival(NamedTuple):
    """A path that has reached the end of a cycle, and waits to be joined with others."""

    branch: Branch
    origin: Joined
    registers: Sequence[int]
    """The registers whose next values are worth keeping."""
    max_age: int


class _Group(NamedTuple):
    """The states that will be joined into one location, and the branches that will go there."""

    states: list[SymbolicState]
    branches: list[Branch]


class Explorer:
    """Builds an invariant: the locations that the system can reach, each with a proof of a cycle.

    `latencies` gives the mask of patterns for each latency. `on_wrong_remainder` is given the
    operands on which a partial remainder seems to be wrong.
    """

    def __init__(
        self,
        system: TransitionSystem,
        marks: SearchHints,
        patterns: Patterns,
        latencies: dict[int, int],
        reference: Reference | None,
        on_wrong_remainder: Callable[[list[Operands]], None],
        *,
        mode: Effort,
    ) -> None:
        self._system, self._marks, self._patterns = system, marks, patterns
        self._theory, self._gates = system.theory, patterns.gates
        self._latencies, self._effort = latencies, mode
        self._axioms = reference.axioms if reference else []
        self._magnitude_bits = reference.magnitude_bits if reference else ()
        self._registers = RegisterClasses(system, marks, patterns, mode >= Effort.KEEP_IDLE_STATE)
        self._sweeper = SatSweeper(system.theory, marks, reference, on_wrong_remainder)
        self._splitter = CaseSplitter(
            system, marks, patterns, latencies, self._registers, self._note_failure
        )
        self.counterexamples = self._sweeper.counterexamples
        """The candidate counterexamples from all failed queries."""
        self._invariant: dict[Location, list[ProofStep]] = {}
        self._joined: defaultdict[JoinKey, list[Joined]] = defaultdict(list)
        self._arrivals: dict[JoinKey, list[Arrival]] = {}
        self._worklist: list[JoinKey] = []
        self._accepts: list[tuple[Joined, Branch]] = []
        self._returns_to_idle: list[tuple[Joined, Branch, JoinKey]] = []
        self._lossy_joins: Counter[tuple[JoinKey, str]] = Counter()
        self._outdated: set[Location] = set()
        """The idle locations that have been joined into more general ones."""

    def run(self) -> tuple[Location, dict[Location, list[ProofStep]]]:
        """The initial location and the invariant. Raises `UnprovedError` if it finds none."""
        tracked = self._registers.tracked_when_idle
        start = {r: value for r, value in self._system.start.items() if r in tracked}
        first = Joined(Location(tuple(start.items())), SymbolicState(start, Knowledge({}), 0))
        self._explore(first)
        while self._worklist or self._accepts:
            while self._worklist:
                key = heappop(self._worklist)
                self._join_arrivals(key, self._arrivals.pop(key))
            # Operations are started last, from the most general idle states known by then.
            accepts, self._accepts = self._accepts, []
            for origin, branch in accepts:
                if origin.location not in self._outdated:
                    self._follow(origin, self._accept(branch))
        # Only now are the idle locations final.
        for origin, branch, key in self._returns_to_idle:
            if origin.location not in self._outdated:
                self._close(branch, self._joined[key][0])
        return first.location, self._invariant

    def _explore(self, origin: Joined) -> None:
        location, known = origin.location, origin.state.knowledge
        if location in self._invariant:
            return
        conditions = tuple(c for c in location.constraints if c not in known.constraints)
        swept = frozenset(pin >> 1 for _, pin in location.register_values)
        branch = Branch(
            CycleProof(self._system, location), self._patterns, known, conditions, swept
        )
        self._invariant[location] = branch.steps
        self._follow(origin, [branch])

    def _follow(self, origin: Joined, pending: list[Branch]) -> None:
        while pending:
            pending += self._advance(origin, pending.pop())

    def _advance(self, origin: Joined, branch: Branch) -> list[Branch]:
        """Take a branch to its next case split and return the cases, or else to the cycle's end."""
        control_signal = self._splitter.control_signal(branch)
        if control_signal is not None:
            return self._splitter.split(branch, control_signal)
        if branch.cycle.claims_pending:
            self._sweep_results(branch)
            if branch.frame[self._marks.signals["begin"]] == TRUE:
                self._accepts.append((origin, branch))
                return []
        progress = self._next_progress(branch)
        if self._is_covered(origin, branch, self._max_age(origin, branch)):
            self._close(branch, origin)
            return []
        self._sweeper.merge_constants(branch, self._next_values(self._registers.control))
        if progress == OperationPhase.IDLE:
            counter_signal = self._splitter.idle_counter_signal(branch)
            if counter_signal is not None:
                return self._splitter.split(branch, counter_signal)
            self._arrive(origin, branch, progress, self._registers.tracked_when_idle)
            return []

        registers = self._live_registers(origin, branch)
        roots = self._next_values(registers)
        mux_select = self._splitter.mux_select(branch, roots)
        if mux_select is not None:
            return self._splitter.split(branch, mux_select)
        timing_signal = self._latency_signal(branch, roots) or self._splitter.counter_signal(branch)
        if timing_signal is not None:
            return self._split_on_timing(branch, timing_signal)
        if self._splitter.radix_signal(branch) is not None:
            return self._split_on_radix(branch, roots)
        self._sweep_registers(branch, roots)
        self._arrive(origin, branch, progress, registers)
        return []

    def _next_values(self, registers: Sequence[int] | dict[int, None]) -> list[int]:
        return [self._system.next_state[register] for register in registers]

    def _latency_signal(self, branch: Branch, roots: list[int]) -> int | None:
        at_source = self._effort >= Effort.KEEP_IDLE_STATE
        signal = self._splitter.latency_signal(branch, roots, at_source)
        if signal is None or branch.swept or self._effort == Effort.NO_SWEEPING:
            return signal
        self._sweeper.merge_operands(branch, roots)  # once here, and not again in every case
        return self._splitter.latency_signal(branch, roots, at_source)

    def _split_on_timing(self, branch: Branch, signal: int) -> list[Branch]:
        """Either the signs decide whether a cycle negates, or the divider exits early."""
        reads_only_signs = self._splitter.reads_only_signs(branch, signal)
        cases = self._splitter.split(branch, signal)
        for case in cases:
            if reads_only_signs:
                self._splitter.learn_signs(case)
            elif self._effort < Effort.KEEP_PATHS_APART:
                self._splitter.add_quicker_patterns(case, branch)
        return cases

    def _split_on_radix(self, branch: Branch, roots: list[int]) -> list[Branch]:
        """Each radix has its own steps, which may be right only for the divisors that choose it."""
        # After this merge, the condition of each case is about the divisor's magnitude.
        self._sweeper.merge_operands(branch, roots)
        signal = self._splitter.radix_signal(branch)
        if signal is None:
            return [branch]
        cases = self._splitter.split(branch, signal)
        for case in cases:
            known = case.knowledge
            case.learn(zero_top_bits=(*known.zero_top_bits, known.constraints[-1]), has_radix=True)
        return cases

    def _sweep_results(self, branch: Branch) -> None:
        if branch.frame[self._marks.signals["due"]] == FALSE or self._effort == Effort.NO_SWEEPING:
            return
        left = branch.knowledge.left
        self._sweeper.sweep(branch, [bit for bits in self._marks.results.values() for bit in bits])
        branch.learn(left=left)  # steps in the output logic do not advance the registers

    def _sweep_registers(self, branch: Branch, roots: list[int]) -> None:
        counters = self._registers.counters
        self._sweeper.merge_counters(branch, [*counters, *self._next_values(counters)])
        just_accepted = not branch.cycle.claims_pending
        if just_accepted and not self._marks.overlapping:
            self._sweeper.merge_constants(branch, roots)
        if self._effort != Effort.NO_SWEEPING:
            self._sweeper.merge_positive_operands(branch)
            self._sweeper.sweep(branch, roots)
            if len(self._latencies) > 1:
                self._sweeper.merge_first_remainder(branch)

    def _accept(self, branch: Branch) -> list[Branch]:
        """Start to watch the operands of this cycle. Returns a branch for each `OperandCase`."""
        theory = self._theory
        self._prove_claims(branch)
        branch.apply(TrackNewOperands())
        assumed = [fact for fact in branch.frame.read(self._system.assumed) if fact != TRUE]
        all_patterns = reduce(or_, self._latencies.values())
        branch.knowledge = Knowledge(self._latencies, all_patterns, constraints=tuple(assumed))
        branch.conditions = tuple(c for c in branch.conditions if c in branch.cycle.known)
        branch.swept = frozenset()
        cases = []
        for case in self._split_unless_constant(branch, theory.divisor_is_zero):
            if theory.divisor_is_zero in case.cycle.known:
                self._set_zero_divisor(case)
                cases.append(case)
            elif theory.arithmetic.division.core.narrow and not self._axioms:
                cases += self._split_on_overflow(case)
            else:
                cases.append(case)
        for selector in self._marks.selectors:  # each of a unit's operations gets its own path
            cases = [half for case in cases for half in self._splitter.split(case, selector)]
        return cases

    def _split_unless_constant(self, branch: Branch, literal: int) -> list[Branch]:
        return self._splitter.split(branch, literal) if literal > TRUE else [branch]

    def _set_zero_divisor(self, branch: Branch) -> None:
        branch.learn(case=OperandCase.ZERO_DIVISOR)
        divisor = set(self._theory.bits["divisor"])
        zeros = [
            (port, FALSE) for port, bit in self._system.tracked_inputs.items() if bit in divisor
        ]
        branch.merge(ALL_PATHS, zeros, [Premises(branch.facts)])

    def _split_on_overflow(self, branch: Branch) -> list[Branch]:
        width = self._theory.arithmetic.division.core.quotient_width
        overflow = (self._theory.quotient >> width != 0).is_nonzero
        cases = self._split_unless_constant(branch, overflow)
        for case in cases:
            if overflow in case.cycle.known:
                case.learn(case=OperandCase.OVERFLOW)
        return cases

    def _next_progress(self, branch: Branch) -> OperationPhase:
        signals, following = self._marks.signals, self._system.next_state
        phase = {r >> 1: branch.frame[following[r]] for r in self._marks.phase}
        next_cycle = Substitution(self._gates, phase)
        if next_cycle[signals["active"]] == FALSE:
            return OperationPhase.IDLE
        if next_cycle[signals["waiting"]] == TRUE:
            return OperationPhase.DIVIDING
        return OperationPhase.FINISHED

    def _live_registers(self, origin: Joined, branch: Branch) -> list[int]:
        """The registers that may hold a part of the watched operation in the next cycle."""
        if not self._marks.overlapping or not branch.cycle.claims_pending:
            return list(self._system.next_state)
        # In a pipeline, follow only the stage that holds the operation.
        control = self._registers.control
        register_values = {r: pin for r, pin in origin.location.register_values if r not in control}
        constant = frozenset(register for register, pin in register_values.items() if pin <= TRUE)
        moving = set(register_values)
        if self._marks.interval == 1:
            # A register that is constant for a second cycle is in a stage that the operation left.
            moving -= constant & branch.knowledge.constant_registers
        branch.learn(constant_registers=constant)
        data = {*constant, *self._registers.readers_of(moving)}
        phase = self._marks.phase
        advances = branch.frame.read(self._next_values(phase)) != branch.frame.read(phase)
        if self._marks.interval == 1 and advances:
            # The operation has left the first stage, even if that keeps its value for a bubble.
            data -= self._registers.loaded_on_valid
        return sorted({*control, *data})

    def _max_age(self, origin: Joined, branch: Branch) -> int:
        """An upper bound on the monitor's age counter in the next cycle."""
        age = branch.frame.read(self._next_values(self._marks.age))
        constant = Word(self._gates, age).constant
        if constant is not None:
            return constant
        is_held = age == self._marks.age
        return origin.state.max_age if is_held else origin.state.max_age + 1

    def _is_covered(self, target: Joined, branch: Branch, max_age: int) -> bool:
        """Whether the branch's next state is in `target`, as far as one can see with no solver."""
        frame, following = branch.frame, self._system.next_state
        for register, pin in target.location.register_values:
            wanted = pin
            if self._gates.dependencies(pin) > SYMBOLIC:  # the register must equal another register
                wanted = frame[following[pin & ~1]] ^ (pin & 1)
            if frame[following[register]] != wanted:
                return False
        constraints = target.state.knowledge.constraints
        return max_age <= target.state.max_age and branch.cycle.known.issuperset(constraints)

    def _arrive(
        self, origin: Joined, branch: Branch, progress: OperationPhase, registers: Sequence[int]
    ) -> None:
        """End the branch in a location that covers it, or else queue it for a join."""
        max_age = self._max_age(origin, branch)
        if branch.frame[self._marks.signals["waiting"]] == TRUE and branch.cycle.claims_pending:
            to_go = branch.knowledge.cycles_to_go
            branch.learn(cycles_to_go={cycles - 1: mask for cycles, mask in to_go.items()})
        key = self._key(branch, progress, max_age)
        if progress == OperationPhase.IDLE:
            self._prove_claims(branch)
            self._returns_to_idle.append((origin, branch, key))
        for target in self._joined[key]:
            if self._is_covered(target, branch, max_age):
                if progress != OperationPhase.IDLE:
                    self._close(branch, target)
                return
        if key not in self._arrivals:
            heappush(self._worklist, key)
        self._arrivals.setdefault(key, []).append(Arrival(branch, origin, registers, max_age))

    def _key(self, branch: Branch, progress: OperationPhase, max_age: int) -> JoinKey:
        if progress == OperationPhase.DIVIDING:
            # Time counts up to 0 at the result, so paths that skipped iterations meet the others.
            time, limit = -max(branch.knowledge.cycles_to_go), _MOST_EXTRA_CYCLES
        else:
            time, limit = max_age, 4 * self._theory.long_division.top + 64
        if time > limit:
            raise UnprovedError(Status.FAILED, obligation=ON_TIME)
        fsm = branch.frame.read(self._next_values([*self._marks.phase, *self._registers.fsm]))
        return JoinKey(
            progress,
            time,
            case=OperandCase.ORDINARY if progress == OperationPhase.IDLE else branch.knowledge.case,
            fsm_state=tuple(min(value, _NOT_CONSTANT) for value in fsm),
            just_accepted=progress == OperationPhase.DIVIDING and not branch.cycle.claims_pending,
            selectors=tuple(
                progress != OperationPhase.IDLE and selector in branch.cycle.known
                for selector in self._marks.selectors
            ),
        )

    def _join_arrivals(self, key: JoinKey, arrivals: list[Arrival]) -> None:
        """Make locations for the paths that have arrived at one key, and explore those."""
        marks, active = self._marks, key.progress != OperationPhase.IDLE
        if active and len(arrivals) > 1 and not marks.overlapping:
            branches = [arrival.branch for arrival in arrivals]
            self._sweeper.unify(
                branches, self._next_values([*marks.registers, *self._registers.held])
            )
        groups = self._group(key, arrivals)
        # A location that no path has joined stays the same object: `_group` tests for identity.
        targets = [
            self._join(group.states, active) if group.branches else old
            for group, old in zip_longest(groups, self._joined[key])
        ]
        if not active:
            targets = [self._widen(key, targets[0])]
            self._outdated |= {old.location for old in self._joined[key]}
            self._outdated.discard(targets[0].location)
        self._joined[key] = targets
        for target, group in zip(targets, groups, strict=True):
            if active:
                for branch in group.branches:
                    self._close(branch, target)
            if group.branches:
                self._explore(target)

    def _join(self, states: list[SymbolicState], active: bool) -> Joined:
        return join(self._gates, states, self._registers.control, self._marks.age, active=active)

    def _widen(self, key: JoinKey, idle: Joined) -> Joined:
        """Forget a data register that has lost known bits in several joins.

        Otherwise a counter of operations would lose one bit at a time, and the search would repeat.
        """
        control, values = self._registers.control, dict(idle.state.values)
        for old in self._joined[key]:
            for name, word in self._marks.words.items():
                if any(r in old.state.values and r not in values for r in word):
                    self._lossy_joins[key, name] += 1
                if self._lossy_joins[key, name] > _JOINS_BEFORE_WIDENING:
                    values = {r: v for r, v in values.items() if r in control or r not in word}
        return self._join([idle.state._replace(values=values)], active=False)

    def _group(self, key: JoinKey, arrivals: list[Arrival]) -> list[_Group]:
        """Group the states that can be joined with little loss.

        So that the search ends, a state also joins its own origin, and the groups are limited.
        """
        marks, idle = self._marks, key.progress == OperationPhase.IDLE
        strictly = self._effort >= Effort.KEEP_PATHS_APART and not marks.overlapping
        most_groups = 4 * self._theory.long_division.top + 8
        if key.progress == OperationPhase.DIVIDING:
            most_groups = _MOST_LOCATIONS_A_KEY
        groups = [_Group([old.state], []) for old in self._joined[key]]
        for arrival in arrivals:
            branch = arrival.branch
            loaded = branch.frame.read(self._next_values(arrival.registers))
            values = dict(zip(arrival.registers, loaded, strict=True))
            knowledge = Knowledge({}) if idle else branch.knowledge
            state = SymbolicState(values, knowledge, arrival.max_age)
            must_join = idle or len(groups) > most_groups
            for group in groups:
                fits = (can_join(self._gates, state, s, marks.age, strictly) for s in group.states)
                if must_join or group.states[0] is arrival.origin.state or all(fits):
                    group.states.append(state)
                    group.branches.append(branch)
                    break
            else:
                groups.append(_Group([state], [branch]))
        return groups

    def _close(self, branch: Branch, target: Joined) -> None:
        """Prove the claims of the cycle, and that the next state is in `target`."""
        self._prove_claims(branch)
        goals = branch.cycle.entry_conditions(
            target.location._replace(register_values=())
        )  # the pins need no solver
        error = branch.prove(ALL_PATHS, goals, [Premises(branch.conditions)])
        if error:
            self._note_failure(branch, error)
            raise error
        branch.steps.append(Goto(target.location))

    def _prove_claims(self, branch: Branch) -> None:
        if not branch.cycle.claims_pending:
            return
        theory, results = self._theory, self._marks.results
        result_bits = [*results.get("quotient", ()), *results.get("remainder", ())]
        for claim in self._system.claims:
            if claim.is_arithmetic:
                attempts = premises.for_results(
                    theory, branch, self._axioms, self._magnitude_bits, result_bits
                )
            else:
                attempts = premises.for_other_bits(theory, branch)
            error = branch.prove(claim.name, branch.cycle.claim_conditions(claim), attempts)
            if error:
                self._note_failure(branch, error, at_result=claim.is_arithmetic)
                raise error

    def _note_failure(
        self, branch: Branch, error: UnprovedError, *, at_result: bool = False
    ) -> None:
        found = counterexamples.from_error(self._theory, branch, error, at_result=at_result)
        self.counterexamples.extend(found)
