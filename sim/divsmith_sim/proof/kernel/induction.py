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

from .frames import Frame
from .gates import FALSE, INPUT, RIGID, TRUE
from .ledger import Status, UnprovedError
from .trace import Theory

_BASE_CASE = "base case: the invariant holds at power-up"
_INDUCTION_STEP = "induction step: the invariant stays true"
_ALL_CASES = "the proof covers every case"


class Claim(NamedTuple):
    """An assertion: in every cycle in which `condition` is true, each goal must be true."""

    name: str
    condition: int
    goals: tuple[int, ...]


@dataclass(frozen=True)
class System:
    """The transition system: the DUT, and a monitor that drives and checks its ports."""

    theory: Theory
    following: Mapping[int, int]
    """The next-state function of each register. None of them reads a symbolic constant."""
    start: Mapping[int, int]
    """The initial value of each register that has one."""
    claims: Sequence[Claim]
    """A claim about the tracked operands also asserts that the monitor's registers hold them."""
    watched: Mapping[int, int]
    """For each operand bit at the input, the symbolic constant that tracks it."""
    assumed: Sequence[int]
    """Assumptions on the inputs, for a cycle whose input operands are the tracked ones."""


class Location(NamedTuple):
    """A set of states. Its literals may depend on registers and symbolic constants."""

    pins: tuple[tuple[int, int], ...]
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


class Rebind(NamedTuple):
    """Stop tracking the old operands, and track those at the input in this cycle.

    The claims of this cycle must be known to hold already.
    """


class Split(NamedTuple):
    """A case split on a literal of the system. It must be the last step of its list."""

    literal: int
    sides: tuple[list["Step"], list["Step"]]
    """The steps for the case that the literal is false, and for the case that it is true."""


class Goto(NamedTuple):
    """End a case: the claims are known to hold, and the next state is known to be in `target`."""

    target: Location


class Absurd(NamedTuple):
    """End a case: the known facts contain a contradiction, so the case cannot occur."""


Step = Lemma | Merge | Let | Rebind | Split | Goto | Absurd
Invariant = Mapping[Location, Sequence[Step]]


def check(system: System, first: Location, invariant: Invariant) -> None:
    """Return if the claims hold in every cycle of every run. Otherwise raise `UnprovedError`."""
    holds_initially = not first.constraints and all(
        system.start.get(register) == value for register, value in first.pins
    )
    system.theory.ledger.require(_BASE_CASE, [TRUE if holds_initially else FALSE])

    # The induction step, for every location that can be reached from the first.
    reached = {first}
    pending = [(Cycle(system, first), invariant.get(first, ()))]
    while pending:
        cycle, steps = pending.pop()
        for step in steps[:-1]:
            cycle.take(step)
        last_step = steps[-1] if steps else None
        match last_step:
            case Split(literal, (if_false, if_true)):
                pending.append((cycle.given(literal ^ 1), if_false))
                pending.append((cycle.given(literal), if_true))
            case Goto(target):
                cycle.check_claims()
                cycle.require_known(_INDUCTION_STEP, cycle.entry(target))
                if target not in reached:
                    reached.add(target)
                    pending.append((Cycle(system, target), invariant.get(target, ())))
            case Absurd():
                cycle.require_known(_INDUCTION_STEP, [FALSE])
            case _:
                raise UnprovedError(Status.FAILED, obligation=_ALL_CASES)


class Cycle:
    """The state of the proof for one clock cycle that starts in a given location."""

    frame: Frame
    """The time frame: gives the value in this cycle of each literal of the system."""

    def __init__(self, system: System, location: Location) -> None:
        self.system = system
        self.known = {TRUE, *location.constraints}
        """The literals that are known to be true: the induction hypothesis, and what follows."""
        self.owes_claims = True
        """Whether the claims still have to be checked in this cycle."""
        self._gates = system.theory.gates
        self._replacements: dict[int, int] = {}
        self._replace(location.pins)

    def take(self, step: Step) -> None:
        """Check one step that does not end a case, and add what it proves."""
        match step:
            case Lemma():
                self._prove_lemma(step)
            case Merge():
                self._merge(step)
            case Let():
                self._define(step)
            case Rebind():
                self._track_new_operands()
            case _:
                raise UnprovedError(Status.FAILED, obligation=_ALL_CASES)

    def given(self, literal: int) -> "Cycle":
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
        is_register_or_input = not self._gates.nodes[node] and self._gates.rank(value) > RIGID
        if is_register_or_input and node not in self._replacements:
            constants.append((value, TRUE))
        case._replace(constants)
        return case

    def owed(self, claim: Claim) -> list[int]:
        """The facts that must be known for a claim to hold in this cycle."""
        is_disabled = self.frame[claim.condition] ^ 1
        if is_disabled in self.known:
            return []
        return [self._gates.either(is_disabled, goal) for goal in self.frame.read(claim.goals)]

    def entry(self, target: Location) -> list[int]:
        """The facts that must be known for the next state to be in `target`."""
        gates, system = self._gates, self.system
        registers = [register for register, _ in target.pins]
        values = [value for _, value in target.pins]
        # A location describes registers only. One that constrained an input would be an assumption.
        reads_input = any(gates.rank(x) & INPUT for x in (*values, *target.constraints))
        if reads_input or not all(register in system.following for register in registers):
            return [FALSE]
        next_frame = Frame(gates, {}, lambda register: self.frame[system.following[register]])
        loaded = self.frame.read([system.following[register] for register in registers])
        equalities = gates.equalities(loaded, next_frame.read(values))
        return equalities + next_frame.read(target.constraints)

    def check_claims(self) -> None:
        if not self.owes_claims:
            return
        for claim in self.system.claims:
            facts = self.owed(claim)
            is_disabled = self.frame[claim.condition] ^ 1 in self.known
            self.require_known(claim.name, facts, is_logged=not is_disabled)
        self.owes_claims = False

    def require_known(self, name: str, facts: Iterable[int], *, is_logged: bool = True) -> None:
        """Raise unless all the facts are known. This needs no solver: earlier steps prove them."""
        if not self.known.issuperset(facts):
            raise UnprovedError(Status.FAILED, obligation=name)
        if is_logged:
            self.system.theory.ledger.require(name, ())

    def _prove_lemma(self, lemma: Lemma) -> None:
        name, goals, uses, cut = lemma
        theory = self.system.theory
        self.require_known(name, (use for use in uses if use not in theory.axioms), is_logged=False)
        theory.ledger.require(name, goals, uses, cut)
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
        fresh = self.system.theory.spares.intersection(variables) - mentioned
        if len(fresh) != len(variables):
            raise UnprovedError(Status.FAILED, obligation=_INDUCTION_STEP)
        self.known.update(self._gates.equalities(variables, values))

    def _track_new_operands(self) -> None:
        gates = self._gates
        self.check_claims()
        # The symbolic constants get new values, so forget everything that depends on them.
        self.known = {fact for fact in self.known if not gates.rank(fact) & RIGID}
        self._replacements = {
            node: literal
            for node, literal in self._replacements.items()
            if not (gates.ranks[node] | gates.rank(literal)) & RIGID
        }
        self._replace(self.system.watched.items())
        self.known.update(self.frame.read(self.system.assumed))

    def _replace(self, pairs: Iterable[tuple[int, int]]) -> None:
        for literal, replacement in pairs:
            self._replacements[literal >> 1] = replacement ^ (literal & 1)
        self.frame = Frame(self._gates, self._replacements)
