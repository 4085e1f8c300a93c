"""An invariant as data, and the check that it starts true, stays true and implies the claims.

The invariant says: for some operands under watch, and some values of the spare variables, the
registers are as one of the locations describes. For each location there is an argument about one
cycle. It may be wrong in any way: each step is checked, and so a wrong one can only lose the proof.
"""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from typing import NamedTuple

from .frames import Frame
from .gates import FALSE, INPUT, RIGID, TRUE
from .ledger import UnprovedError
from .trace import Theory


class Claim(NamedTuple):
    """In every cycle with `condition` true, so is each goal."""

    name: str
    condition: int
    goals: tuple[int, ...]


@dataclass(frozen=True)
class System:
    """A circuit, and a monitor that drives and watches its ports."""

    theory: Theory
    following: Mapping[int, int]
    """For each register, its value in the next cycle. None reads a rigid variable."""
    start: Mapping[int, int]
    """The first values, of those registers that have one."""
    claims: Sequence[Claim]
    """One that reads the operands under watch also says that the monitor holds those."""
    watched: Mapping[int, int]
    """For each input that brings a bit of the operands, the same bit of those under watch."""
    assumed: Sequence[int]
    """What may be assumed in a cycle whose operands are those under watch."""


class Location(NamedTuple):
    """A set of states. Its literals read registers and rigid variables."""

    pins: tuple[tuple[int, int], ...]
    """Each of these registers equals a literal."""
    constraints: tuple[int, ...] = ()


class Lemma(NamedTuple):
    """The goals follow from `uses`, which are known or are axioms, whatever is on `cut`."""

    name: str
    goals: tuple[int, ...]
    uses: tuple[int, ...] = ()
    cut: tuple[int, ...] = ()


class Merge(NamedTuple):
    """From here on, read each literal of the system as its twin, which it is known to equal."""

    twins: tuple[tuple[int, int], ...]


class Let(NamedTuple):
    """Each of these spare variables, which nothing mentions yet, is known to equal its literal."""

    spares: tuple[int, ...]
    literals: tuple[int, ...]


class Rebind(NamedTuple):
    """The claims are known to hold. Forget the operands under watch, and watch this cycle's."""


class Split(NamedTuple):
    """One argument for this literal of the system being false, and one for its being true."""

    literal: int
    sides: tuple[list["Step"], list["Step"]]


class Goto(NamedTuple):
    """The claims are known to hold, and the next cycle to be at `target`."""

    target: Location


class Absurd(NamedTuple):
    """Falsehood is known, so this case never arises."""


Step = Lemma | Merge | Let | Rebind | Split | Goto | Absurd
Invariant = Mapping[Location, Sequence[Step]]


def check(system: System, first: Location, invariant: Invariant) -> None:
    """Returns only if the claims hold in every cycle of every run."""
    ledger = system.theory.ledger
    starts = not first.constraints and all(system.start.get(r) == pin for r, pin in first.pins)
    ledger.require("the invariant holds at the start", [int(starts)])
    seen, pending = {first}, [(Cycle(system, first), invariant.get(first, ()))]
    while pending:
        cycle, steps = pending.pop()
        for step in steps[:-1]:
            cycle.take(step)
        match steps[-1] if steps else None:
            case Split(literal, (low, high)):
                pending += [(cycle.given(literal ^ 1), low), (cycle.given(literal), high)]
            case Goto(target):
                cycle.close_claims()
                cycle.insist("the invariant stays true", cycle.entry(target))
                if target not in seen:
                    seen.add(target)
                    pending.append((Cycle(system, target), invariant.get(target, ())))
            case Absurd():
                cycle.insist("the invariant stays true", [FALSE])
            case _:
                raise UnprovedError("failed", obligation="every case is argued")


class Cycle:
    """What is known, at one point of an argument, of a cycle that begins at some location."""

    def __init__(self, system: System, location: Location) -> None:
        self.system, self._gates = system, system.theory.gates
        self._seeds: dict[int, int] = {}
        self._seed(location.pins)
        self.known = {TRUE, *location.constraints}
        self.owes_claims = True

    def take(self, step: Step) -> None:
        system, gates = self.system, self._gates
        match step:
            case Lemma(name, goals, uses, cut):
                self.insist(name, (use for use in uses if use not in system.theory.axioms), False)
                system.theory.ledger.require(name, goals, uses, cut)
                self.known.update(goals)
            case Merge(twins):
                same = gates.equalities(self.frame.read(x for x, _ in twins), [t for _, t in twins])
                self.insist("the invariant stays true", same, False)
                self._seed(twins)
            case Let(spares, literals):
                seeds = (x for node, seed in self._seeds.items() for x in (node << 1, seed))
                mentioned = {node << 1 for node in gates.cone([*self.known, *seeds, *literals])}
                if len(system.theory.spares.intersection(spares) - mentioned) != len(spares):
                    raise UnprovedError("failed", obligation="the invariant stays true")
                self.known.update(gates.equalities(spares, literals))
            case Rebind():
                self.close_claims()
                self.known = {fact for fact in self.known if not gates.rank(fact) & RIGID}
                self._seeds = {
                    node: literal
                    for node, literal in self._seeds.items()
                    if not (gates.ranks[node] | gates.rank(literal)) & RIGID
                }
                self._seed(system.watched.items())
                self.known.update(self.frame.read(system.assumed))
            case _:
                raise UnprovedError("failed", obligation="every case is argued")

    def given(self, literal: int) -> "Cycle":
        """The same cycle, where this literal of the system is true."""
        other, value = copy(self), self.frame[literal]
        other.known = self.known | {value}
        other._seeds = {
            node: seed ^ value ^ TRUE if seed >> 1 == value >> 1 > 0 else seed
            for node, seed in self._seeds.items()
        }
        plain = not self._gates.nodes[value >> 1] and self._gates.rank(value) > RIGID
        other._seed([(literal, TRUE), *[(value, TRUE)] * (plain and value >> 1 not in self._seeds)])
        return other

    def owed(self, claim: Claim) -> list[int]:
        """What must be known for a claim to hold."""
        condition = self.frame[claim.condition]
        if condition ^ 1 in self.known:
            return []
        return [self._gates.either(condition ^ 1, goal) for goal in self.frame.read(claim.goals)]

    def close_claims(self) -> None:
        for claim in self.system.claims if self.owes_claims else ():
            self.insist(
                claim.name, self.owed(claim), self.frame[claim.condition] ^ 1 not in self.known
            )
        self.owes_claims = False

    def entry(self, target: Location) -> list[int]:
        """What must be known for the next cycle to be at `target`."""
        gates, following = self._gates, self.system.following
        registers, pins = [r for r, _ in target.pins], [pin for _, pin in target.pins]
        reads_input = any(gates.rank(x) & INPUT for x in (*pins, *target.constraints))
        if reads_input or not following.keys() >= set(registers):
            return [FALSE]
        after = Frame(gates, {}, lambda register: self.frame[following[register]])
        loaded = self.frame.read([following[register] for register in registers])
        return gates.equalities(loaded, after.read(pins)) + after.read(target.constraints)

    def insist(self, name: str, facts: Iterable[int], count: bool = True) -> None:
        if not self.known.issuperset(facts):
            raise UnprovedError("failed", obligation=name)
        if count:
            self.system.theory.ledger.require(name, ())

    def _seed(self, pairs: Iterable[tuple[int, int]]) -> None:
        self._seeds.update((literal >> 1, twin ^ literal & 1) for literal, twin in pairs)
        self.frame = Frame(self._gates, self._seeds)
