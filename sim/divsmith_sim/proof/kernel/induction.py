"""Checks a proof by induction: the base case, the induction step, and the claims.

The search gives the invariant as a set of locations. A location is a set of states, such as "busy,
with 5 iterations left". The invariant says that the registers are in one of the locations, for some
values of the symbolic constants. These are the operands of the one operation that the monitor
tracks, and any auxiliary variables.

Each location comes with a list of proof steps about one clock cycle. The steps must show that the
claims hold in that cycle, and that the next state is in a location again. They are not trusted:
the kernel checks each one, so a wrong step can only make the proof fail.
"""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from typing import NamedTuple

from .gates import FALSE, INPUT, SYMBOLIC, TRUE
from .long_division import DivisionTheory
from .obligation_log import Status, UnprovedError
from .substitution import Substitution

_BASE_CASE = "base case: the invariant holds at power-up"
_INDUCTION_STEP = "induction step: the invariant stays true"
_ALL_CASES = "the proof covers every case"


class Claim(NamedTuple):
    """An assertion: in every cycle in which `condition` is true, each goal must be true."""

    name: str
    condition: int
    goals: tuple[int, ...]
    is_arithmetic: bool = False
    """A hint for the search: whether the goals say that the results are right."""


@dataclass(frozen=True)
class TransitionSystem:
    """The transition system: the DUT, and a monitor that drives and checks its ports."""

    theory: DivisionTheory
    next_state: Mapping[int, int]
    """The next-state function of each register. None of them reads a symbolic constant."""
    start: Mapping[int, int]
    """The initial value of each register that has one."""
    claims: Sequence[Claim]
    """A claim about the tracked operands also asserts that the monitor's registers hold them."""
    tracked_inputs: Mapping[int, int]
    """For each operand bit at the input, the symbolic constant that tracks it."""
    assumed: Sequence[int]
    """Assumptions on the inputs, for a cycle whose input operands are the tracked ones."""


class Location(NamedTuple):
    """A set of states. Its literals may depend on registers and symbolic constants."""

    register_values: tuple[tuple[int, int], ...]
    """Pairs of a register and the literal that it equals."""
    constraints: tuple[int, ...] = ()
    """Other literals that are true in these states."""


class Lemma(NamedTuple):
    """Prove the goals by SAT from `uses`, which must be known facts or axioms."""

    name: str
    goals: tuple[int, ...]
    uses: tuple[int, ...] = ()
    cut: tuple[int, ...] = ()
    """Cut points, which the solver treats as free variables."""


class Merge(NamedTuple):
    """Replace signals by literals that are known to be equal to them, as in SAT sweeping."""

    pairs: tuple[tuple[int, int], ...]
    """Pairs of a literal of the system and its replacement."""


class Let(NamedTuple):
    """Define auxiliary variables: each equals its value. Nothing may depend on them yet."""

    variables: tuple[int, ...]
    values: tuple[int, ...]


class TrackNewOperands(NamedTuple):
    """Stop tracking the old operands, and track those at the input in this cycle.

    The claims of this cycle must be known to hold already.
    """


class Split(NamedTuple):
    """A case split on a literal of the system. It must be the last step of its list."""

    literal: int
    sides: tuple[list["ProofStep"], list["ProofStep"]]
    """The steps for the case that the literal is false, and for the case that it is true."""


class Goto(NamedTuple):
    """End a case: the claims are known to hold, and the next state is known to be in `target`."""

    target: Location


class Unreachable(NamedTuple):
    """End a case: the known facts contain a contradiction, so the case cannot occur."""


ProofStep = Lemma | Merge | Let | TrackNewOperands | Split | Goto | Unreachable
Invariant = Mapping[Location, Sequence[ProofStep]]


def check(system: TransitionSystem, first: Location, invariant: Invariant) -> None:
    """Return if the claims hold in every cycle of every run. Otherwise raise `UnprovedError`."""
    holds_initially = not first.constraints and all(
        system.start.get(register) == value for register, value in first.register_values
    )
    system.theory.obligation_log.require(_BASE_CASE, [TRUE if holds_initially else FALSE])

    # The induction step, for every location that can be reached from the first.
    reached = {first}
    pending = [(CycleProof(system, first), invariant.get(first, ()))]
    while pending:
        cycle, steps = pending.pop()
        for step in steps[:-1]:
            cycle.apply(step)
        last_step = steps[-1] if steps else None
        match last_step:
            case Split(literal, (if_false, if_true)):
                pending.append((cycle.assuming(literal ^ 1), if_false))
                pending.append((cycle.assuming(literal), if_true))
            case Goto(target):
                cycle.check_claims()
                cycle.require_known(_INDUCTION_STEP, cycle.entry_conditions(target))
                if target not in reached:
                    reached.add(target)
                    pending.append((CycleProof(system, target), invariant.get(target, ())))
            case Unreachable():
                cycle.require_known(_INDUCTION_STEP, [FALSE])
            case _:
                raise UnprovedError(Status.FAILED, obligation=_ALL_CASES)


class CycleProof:
    """The state of the proof for one clock cycle that starts in a given location."""

    frame: Substitution
    """The time frame: gives the value in this cycle of each literal of the system."""

    def __init__(self, system: TransitionSystem, location: Location) -> None:
        self.system = system
        self.known = {TRUE, *location.constraints}
        """The literals that are known to be true: the induction hypothesis, and what follows."""
        self.claims_pending = True
        """Whether the claims still have to be checked in this cycle."""
        self._gates = system.theory.gates
        self._replacements: dict[int, int] = {}
        self._replace(location.register_values)

    def apply(self, step: ProofStep) -> None:
        """Check one step that does not end a case, and add what it proves."""
        match step:
            case Lemma():
                self._prove_lemma(step)
            case Merge():
                self._merge(step)
            case Let():
                self._define(step)
            case TrackNewOperands():
                self._track_new_operands()
            case _:
                raise UnprovedError(Status.FAILED, obligation=_ALL_CASES)

    def assuming(self, literal: int) -> "CycleProof":
        """A copy of this state, for the case that a literal of the system is true."""
        value = self.frame[literal]
        node = value >> 1
        case = copy(self)
        case.known = self.known | {value}
        # A signal that was replaced by this value, or by its negation, is now a constant.
        case._replacements = dict(self._replacements)
        if value > TRUE:
            for replaced, replacement in self._replacements.items():
                if replacement >> 1 == node:
                    case._replacements[replaced] = TRUE if replacement == value else FALSE
        constants = [(literal, TRUE)]
        is_register_or_input = (
            not self._gates.nodes[node] and self._gates.dependencies(value) > SYMBOLIC
        )
        if is_register_or_input and node not in self._replacements:
            constants.append((value, TRUE))
        case._replace(constants)
        return case

    def claim_conditions(self, claim: Claim) -> list[int]:
        """The facts that must be known for a claim to hold in this cycle."""
        is_disabled = self.frame[claim.condition] ^ 1
        if is_disabled in self.known:
            return []
        return [self._gates.or_(is_disabled, goal) for goal in self.frame.read(claim.goals)]

    def entry_conditions(self, target: Location) -> list[int]:
        """The facts that must be known for the next state to be in `target`."""
        gates, system = self._gates, self.system
        registers = [register for register, _ in target.register_values]
        values = [value for _, value in target.register_values]
        # A location describes registers only. One that constrained an input would be an assumption.
        reads_input = any(gates.dependencies(x) & INPUT for x in (*values, *target.constraints))
        if reads_input or not all(register in system.next_state for register in registers):
            return [FALSE]
        next_frame = Substitution(
            gates, {}, lambda register: self.frame[system.next_state[register]]
        )
        loaded = self.frame.read([system.next_state[register] for register in registers])
        equalities = gates.equalities(loaded, next_frame.read(values))
        return equalities + next_frame.read(target.constraints)

    def check_claims(self) -> None:
        if not self.claims_pending:
            return
        for claim in self.system.claims:
            facts = self.claim_conditions(claim)
            is_disabled = self.frame[claim.condition] ^ 1 in self.known
            self.require_known(claim.name, facts, is_logged=not is_disabled)
        self.claims_pending = False

    def require_known(self, name: str, facts: Iterable[int], *, is_logged: bool = True) -> None:
        """Raise unless all the facts are known. This needs no solver: earlier steps prove them."""
        if not self.known.issuperset(facts):
            raise UnprovedError(Status.FAILED, obligation=name)
        if is_logged:
            self.system.theory.obligation_log.require(name, ())

    def _prove_lemma(self, lemma: Lemma) -> None:
        name, goals, uses, cut = lemma
        theory = self.system.theory
        self.require_known(name, (use for use in uses if use not in theory.axioms), is_logged=False)
        theory.obligation_log.require(name, goals, uses, cut)
        self.known.update(goals)

    def _merge(self, merge: Merge) -> None:
        pairs = merge.pairs
        signals = self.frame.read(signal for signal, _ in pairs)
        equalities = self._gates.equalities(signals, [replacement for _, replacement in pairs])
        self.require_known(_INDUCTION_STEP, equalities, is_logged=False)
        self._replace(pairs)

    def _define(self, definition: Let) -> None:
        variables, values = definition
        in_use = [*self.known, *values]
        for node, replacement in self._replacements.items():
            in_use += node << 1, replacement
        mentioned = {node << 1 for node in self._gates.cone(in_use)}
        # A definition is sound only for distinct auxiliary variables that nothing constrains yet.
        fresh = self.system.theory.auxiliaries.intersection(variables) - mentioned
        if len(fresh) != len(variables):
            raise UnprovedError(Status.FAILED, obligation=_INDUCTION_STEP)
        self.known.update(self._gates.equalities(variables, values))

    def _track_new_operands(self) -> None:
        gates = self._gates
        self.check_claims()
        # The symbolic constants get new values, so forget everything that depends on them.
        self.known = {fact for fact in self.known if not gates.dependencies(fact) & SYMBOLIC}
        self._replacements = {
            node: literal
            for node, literal in self._replacements.items()
            if not (gates.dependency_masks[node] | gates.dependencies(literal)) & SYMBOLIC
        }
        self._replace(self.system.tracked_inputs.items())
        self.known.update(self.frame.read(self.system.assumed))

    def _replace(self, pairs: Iterable[tuple[int, int]]) -> None:
        for literal, replacement in pairs:
            self._replacements[literal >> 1] = replacement ^ (literal & 1)
        self.frame = Substitution(self._gates, self._replacements)
