"""One case of the proof of one cycle: its steps so far, and what is known in it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import reduce
from operator import or_
from typing import NamedTuple

from ..kernel.gates import SYMBOLIC, TRUE
from ..kernel.induction import CycleProof, Lemma, Let, Merge, ProofStep, Split
from ..kernel.long_division import LongDivision
from ..kernel.obligation_log import Status, UnprovedError
from ..kernel.substitution import Substitution
from ..kernel.words import Word
from .patterns import Patterns

# The conflicts that the solver may spend on one goal. A guess gets fewer than a claim.
GUESS_CONFLICTS, CLAIM_CONFLICTS = 40_000, 400_000

# The names under which the queries of the search are reported.
LONG_DIVISION = "invariants of long division"
FLAGS_AND_OPERANDS = "invariants of flags and operands"


class Premises(NamedTuple):
    """What the solver is given for one query."""

    facts: Sequence[int]
    cut_points: Sequence[int] = ()
    """These literals are treated as free inputs, so the solver does not see their logic."""


class OperandCase(IntEnum):
    """The classes of operands that a circuit may treat differently."""

    ORDINARY = 0
    ZERO_DIVISOR = 1
    OVERFLOW = 2


class Knowledge(NamedTuple):
    """What the search remembers of an operation from one cycle to the next."""

    cycles_to_go: Mapping[int, int]
    """The patterns that take this path, as a mask for each number of cycles until the result."""
    signature_mask: int = 0
    """The patterns on which signatures are compared: those above, and those that exit earlier.

    Few operands take the most iterations, too few to tell one bit from another. An operation that
    skips iterations would reach the same state if it did not skip them."""
    case: OperandCase = OperandCase.ORDINARY
    constraints: tuple[int, ...] = ()
    """What is known of the operands."""
    zero_top_bits: tuple[int, ...] = ()
    """Those of the constraints which say that a top bit of a magnitude is 0."""
    left: int | None = None
    """The numerator bits that were still to be brought down, at the last partial remainder seen."""
    is_restoring: bool = False
    """Whether the circuit has been seen to keep true partial remainders."""
    has_multiples: bool = False
    """Whether the circuit keeps multiples of the divisor, for steps of a high radix."""
    has_radix: bool = False
    """Whether the operands have chosen one of two radices."""
    normalised_width: int = 0
    """The width to which the circuit has normalised its divisor, or 0 if it has not."""
    sum_constraints: tuple[int, ...] = ()
    """Those of the constraints that relate a carry-save remainder to the true one."""
    carry_save_bits: tuple[int, ...] = ()
    """The bits of the two words of that remainder."""
    constant_registers: frozenset[int] = frozenset()
    """The data registers of a pipeline that were constant in the previous cycle."""

    @property
    def path_mask(self) -> int:
        """The patterns that take this path."""
        return reduce(or_, self.cycles_to_go.values(), 0)


@dataclass
class Branch:
    """Each step is run through the kernel's `CycleProof` as it is recorded."""

    cycle: CycleProof
    patterns: Patterns
    knowledge: Knowledge
    conditions: tuple[int, ...] = ()
    """What is known of registers and inputs."""
    swept: frozenset[int] = frozenset()
    """The nodes that SAT sweeping has already looked at."""
    steps: list[ProofStep] = field(default_factory=list)

    @property
    def frame(self) -> Substitution:
        """Gives each literal of the system its symbolic value in this cycle."""
        return self.cycle.frame

    @property
    def facts(self) -> list[int]:
        return [*self.knowledge.constraints, *self.conditions]

    @property
    def is_ordinary(self) -> bool:
        return self.knowledge.case == OperandCase.ORDINARY

    @property
    def long_division(self) -> LongDivision:
        """The long division that the circuit does."""
        theory, width = self.cycle.system.theory, self.knowledge.normalised_width
        if not width:
            return theory.long_division
        long_division, _ = theory.normalized(width)
        return long_division

    def learn(self, **changes: object) -> None:
        self.knowledge = self.knowledge._replace(**changes)  # type: ignore[arg-type]

    def add_constraint(self, constraint: int) -> None:
        """Carry a proved fact about the operands into the following cycles."""
        self.learn(constraints=(*self.knowledge.constraints, constraint))

    def apply(self, step: ProofStep) -> None:
        self.cycle.apply(step)
        self.steps.append(step)

    def abstract(self, name: object, sources: Sequence[int]) -> list[int]:
        """Replace these literals of the system by auxiliary variables. Returns the equalities."""
        values = self.frame.read(sources)
        variables = self.patterns.auxiliary_variables(name, values, self.knowledge.signature_mask)
        self.apply(Let(tuple(variables), tuple(values)))
        self.apply(Merge(tuple(zip(sources, variables, strict=True))))
        return self.patterns.gates.equalities(variables, values)

    def split(self, literal: int) -> tuple["Branch", "Branch"]:
        """The case in which a literal of the system is false, and the one in which it is true."""
        low, high = self._given(literal ^ 1), self._given(literal)
        self.steps.append(Split(literal, (low.steps, high.steps)))
        return low, high

    def prove(
        self,
        name: str,
        goals: Iterable[int],
        attempts: Iterable[Premises],
        conflicts: int = CLAIM_CONFLICTS,
    ) -> UnprovedError | None:
        """Try each set of premises in turn. Returns None on success, or else the last error."""
        new_goals = tuple(dict.fromkeys(goal for goal in goals if goal not in self.cycle.known))
        if not new_goals:
            return None
        obligation_log, rank = (
            self.cycle.system.theory.obligation_log,
            self.patterns.gates.dependencies,
        )
        only_operands = all(rank(goal) == SYMBOLIC for goal in new_goals)
        failure = None
        for facts, cut_points in attempts:
            if only_operands:  # then all states of the handshake give the same query
                facts = [fact for fact in facts if rank(fact) & SYMBOLIC]
            lemma = Lemma(name, new_goals, tuple(facts), tuple(cut_points))
            try:
                obligation_log.require(*lemma, conflicts=conflicts)
            except UnprovedError as error:
                if error.status == Status.TIMED_OUT:
                    raise
                failure = error
            else:
                self.apply(lemma)
                return None
        return failure

    def proves(
        self,
        name: str,
        goals: Iterable[int],
        attempts: Iterable[Premises],
        conflicts: int = CLAIM_CONFLICTS,
    ) -> bool:
        return self.prove(name, goals, attempts, conflicts) is None

    def merge(
        self, name: str, candidates: Iterable[tuple[int, int]], attempts: Iterable[Premises]
    ) -> list[UnprovedError]:
        """Merge each pair that is proved equivalent. Returns the errors of the other pairs.

        A pair is a literal of the system and the literal that is to replace it.
        """
        gates = self.patterns.gates
        goals = {
            (source, target): gates.xor(self.frame[source], target) ^ 1
            for source, target in candidates
        }
        tried: list[Premises] = []

        def recorded_attempts() -> Iterator[Premises]:
            for premises in attempts:
                tried.append(premises)
                yield premises

        errors = []
        error = self.prove(name, goals.values(), recorded_attempts(), GUESS_CONFLICTS)
        while error:
            # Drop the pairs that the counterexample refutes, and retry with the last premises.
            errors.append(error)
            value_of = error.value_of
            goals = {
                pair: goal
                for pair, goal in goals.items()
                if goal == TRUE or (value_of and value_of(Word(gates, [goal])))
            }
            error = self.prove(name, goals.values(), tried[-1:], GUESS_CONFLICTS)
        if goals:
            self.apply(Merge(tuple(goals)))
            self.swept |= {target >> 1 for _, target in goals}
        return errors

    def _given(self, literal: int) -> "Branch":
        value = self.frame[literal]
        other = replace(self, cycle=self.cycle.assuming(literal), steps=[])
        if self.patterns.gates.dependencies(value) > SYMBOLIC:  # it reads a register or an input
            other.conditions += (value,)
            return other
        chosen, known = self.patterns[value], self.knowledge
        masks = {cycles: mask & chosen for cycles, mask in known.cycles_to_go.items()}
        other.learn(
            cycles_to_go={cycles: mask for cycles, mask in masks.items() if mask},
            signature_mask=known.signature_mask & chosen,
        )
        other.add_constraint(value)
        return other


Merger = Callable[[Branch, Iterable[tuple[int, int]], Iterable[Premises]], None]
"""Calls `Branch.merge` for the bits of one step, and handles the errors."""
