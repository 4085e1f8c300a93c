"""Follows every path from power-up, cycle by cycle, and writes down an argument for each."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from heapq import heappop, heappush
from itertools import zip_longest
from operator import or_
from typing import NamedTuple

from ..kernel.frames import Frame
from ..kernel.gates import FALSE, RIGID, TRUE
from ..kernel.induction import Cycle, Goto, Location, Rebind, Step, System
from ..kernel.ledger import UnprovedError
from ..kernel.watch import Landmarks
from ..kernel.words import Word
from . import facts
from .branch import TOO_LARGE, ZERO_DIVISOR, Basis, Branch, Knowledge
from .lanes import Lanes, Operands
from .places import Place, State, agree, join
from .reference import Reference
from .registers import Registers
from .splitting import PATHS, Splitter
from .twins import Matcher

BRISK, PATIENT, STRICT, BLUNT = range(4)
"""Each adds to the one before. A patient search remembers the data registers between operations.
A strict one keeps every path apart, with its own lanes. A blunt one looks for no twins, and leaves
the whole division to the solver."""

_RESTING, _WAITING, _BETWEEN = range(3)
_LATEST = -8
"""An operation may take so many cycles more than it did in the trial."""
_MOST_PLACES, _MOST_LOSSES = 1000, 2


class Key(NamedTuple):
    """States with the same key may be joined. The least key is taken next."""

    part: int
    time: int
    case: int
    steering: tuple[int, ...]
    just_begun: bool
    """Such states stay as they are, so that operations begun from other places meet them."""


class Arrival(NamedTuple):
    branch: Branch
    origin: Place
    registers: Sequence[int]
    oldest: int


class Explorer:
    """`clocks` gives the lanes by their latency."""

    def __init__(
        self,
        system: System,
        marks: Landmarks,
        lanes: Lanes,
        clocks: dict[int, int],
        reference: Reference | None,
        alarm: Callable[[list[Operands]], None],
        *,
        mode: int,
    ) -> None:
        self._system, self._marks, self._lanes, self._clocks = system, marks, lanes, clocks
        self._theory, self._gates = system.theory, lanes.gates
        self._axioms = reference.axioms if reference else []
        self._ends = reference.ends if reference else ()
        self._shown = [*marks.results.get("quotient", ()), *marks.results.get("remainder", ())]
        self._mode, self._registers = mode, Registers(system, marks, lanes, mode != BRISK)
        self._matcher = Matcher(system.theory, marks, reference, alarm)
        self._splitter = Splitter(
            system, marks, lanes, clocks, self._registers, self._blamed, mode < STRICT
        )
        self.suspects = self._matcher.suspects
        self._invariant: dict[Location, list[Step]] = {}
        self._places: defaultdict[Key, list[Place]] = defaultdict(list)
        self._arrivals: dict[Key, list[Arrival]] = {}
        self._agenda: list[Key] = []
        self._beginnings: list[tuple[Place, Branch]] = []
        self._returns: list[tuple[Place, Branch, Key]] = []
        self._losses: Counter[tuple[Key, str]] = Counter()
        self._outdated: set[Location] = set()
        """Resting places that have been joined into more general ones."""

    def run(self) -> tuple[Location, dict[Location, list[Step]]]:
        """The first location and the invariant. Raises `UnprovedError` if it finds none."""
        start = {r: v for r, v in self._system.start.items() if r in self._registers.remembered}
        first = Place(Location(tuple(start.items())), State(start, Knowledge({}), 0))
        self._explore(first)
        while self._agenda or self._beginnings:
            while self._agenda:
                self._settle(key := heappop(self._agenda), self._arrivals.pop(key))
            # Operations begin last, from the most general states that are known by then.
            beginnings, self._beginnings = self._beginnings, []
            for place, branch in beginnings:
                if place.location not in self._outdated:
                    self._follow(place, self._begin(branch))
        for origin, branch, key in self._returns:
            if origin.location not in self._outdated:
                self._close(branch, self._places[key][0])
        return first.location, self._invariant

    def _explore(self, place: Place) -> None:
        location, known = place.location, place.state.knowledge
        if location in self._invariant:
            return
        conditions = tuple(c for c in location.constraints if c not in known.constraints)
        familiar = frozenset(pin >> 1 for _, pin in location.pins)
        branch = Branch(Cycle(self._system, location), self._lanes, known, conditions, familiar)
        self._invariant[location] = branch.steps
        self._follow(place, [branch])

    def _follow(self, place: Place, pending: list[Branch]) -> None:
        while pending:
            pending += self._advance(place, pending.pop())

    def _advance(self, place: Place, branch: Branch) -> list[Branch]:
        """Take a branch to its next split, and return the sides; or else to its end."""
        signals, following = self._marks.signals, self._system.following
        if (switch := self._splitter.switch(branch)) is not None:
            return self._splitter.split(branch, switch)
        if branch.cycle.owes_claims:
            if branch.frame[signals["due"]] != FALSE and self._mode != BLUNT:
                left, results = branch.knowledge.left, self._marks.results.values()
                self._matcher.sweep(branch, [bit for bits in results for bit in bits])
                branch.learn(left=left)  # the registers are no further on
            if branch.frame[signals["begin"]] == TRUE:
                self._beginnings.append((place, branch))
                return []
        part = self._part(branch)
        if self._covers(place, branch, self._oldest(place, branch)):
            self._close(branch, place)
            return []
        self._matcher.constants(branch, (following[r] for r in self._registers.control))
        if part == _RESTING:
            self._arrive(place, branch, part, self._registers.remembered)
        else:
            registers = self._carrying(place, branch)
            roots = [following[register] for register in registers]
            if switch := self._splitter.mixer(branch, roots):
                return self._splitter.split(branch, switch)
            timer = self._splitter.timer(branch, roots)
            if timer and not branch.familiar and self._mode != BLUNT:  # once for all its paths
                self._matcher.operands(branch, roots)
                timer = self._splitter.timer(branch, roots)
            if timer:
                return [
                    self._splitter.with_kin(side, branch)
                    for side in self._splitter.split(branch, timer)
                ]
            counts = self._registers.counting
            self._matcher.timing(branch, [*counts, *(following[r] for r in counts)])
            if not (branch.cycle.owes_claims or self._marks.overlapping):
                self._matcher.constants(branch, roots)
            if self._mode != BLUNT:
                self._matcher.sweep(branch, roots)
                if len(self._clocks) > 1:
                    self._matcher.entry(branch)
            self._arrive(place, branch, part, registers)
        return []

    def _begin(self, branch: Branch) -> list[Branch]:
        """Watch the operands that come in, as three cases that the circuit may treat apart."""
        theory, division = self._theory, self._theory.meaning.division.core
        self._prove_claims(branch)
        branch.take(Rebind())
        assumed = [a for a in branch.frame.read(self._system.assumed) if a != TRUE]
        branch.knowledge = Knowledge(
            self._clocks, reduce(or_, self._clocks.values()), constraints=tuple(assumed)
        )
        branch.conditions = tuple(c for c in branch.conditions if c in branch.cycle.known)
        branch.familiar, cases = frozenset(), []
        for side in self._splitter.split(branch, theory.zero) if theory.zero > TRUE else [branch]:
            if theory.zero in side.cycle.known:
                side.learn(case=ZERO_DIVISOR)
                divisor = set(theory.bits["divisor"])
                zeros = [(i, FALSE) for i, bit in self._system.watched.items() if bit in divisor]
                list(side.merge(PATHS, zeros, [(side.facts, ())]))
                cases.append(side)
            elif division.narrow and not self._axioms:
                large = (theory.quotient >> division.quotient_width != 0).truth
                for part in self._splitter.split(side, large) if large > TRUE else [side]:
                    if large in part.cycle.known:
                        part.learn(case=TOO_LARGE)
                    cases.append(part)
            else:
                cases.append(side)
        return cases

    def _part(self, branch: Branch) -> int:
        """Of the next cycle."""
        signals, following = self._marks.signals, self._system.following
        after = {r >> 1: branch.frame[following[r]] for r in self._marks.phase}
        frame = Frame(self._gates, after)
        if frame[signals["active"]] == FALSE:
            return _RESTING
        return _WAITING if frame[signals["waiting"]] == TRUE else _BETWEEN

    def _carrying(self, place: Place, branch: Branch) -> list[int]:
        """The registers that may hold something of the operation in the next cycle."""
        following, control = self._system.following, self._registers.control
        if not self._marks.overlapping or not branch.cycle.owes_claims:
            return list(following)
        pins = {r: pin for r, pin in place.location.pins if r not in control}
        constant = frozenset(register for register, pin in pins.items() if pin <= TRUE)
        # A constant that outlasts a cycle was left behind, in a stage that others now use.
        left_behind = constant & branch.knowledge.constant if self._marks.interval == 1 else ()
        branch.learn(constant=constant)
        moving = self._registers.after(pins.keys() - left_behind)
        return sorted({*control, *constant, *moving})

    def _oldest(self, place: Place, branch: Branch) -> int:
        age = branch.frame.read(self._system.following[r] for r in self._marks.age)
        constant = Word(self._gates, age).constant
        return place.state.oldest + (age != self._marks.age) if constant is None else constant

    def _covers(self, place: Place, branch: Branch, oldest: int) -> bool:
        frame, following, gates = branch.frame, self._system.following, self._gates
        for register, pin in place.location.pins:
            wanted = pin if gates.rank(pin) <= RIGID else frame[following[pin & ~1]] ^ pin & 1
            if frame[following[register]] != wanted:
                return False
        constraints = place.state.knowledge.constraints
        return oldest <= place.state.oldest and branch.cycle.known.issuperset(constraints)

    def _arrive(self, origin: Place, branch: Branch, part: int, registers: Sequence[int]) -> None:
        frame, following, known = branch.frame, self._system.following, branch.knowledge
        oldest = self._oldest(origin, branch)
        if frame[self._marks.signals["waiting"]] == TRUE and branch.cycle.owes_claims:
            branch.learn(clocks={cycles - 1: mask for cycles, mask in known.clocks.items()})
        time = -max(branch.knowledge.clocks) if part == _WAITING else oldest
        if time > (-_LATEST if part == _WAITING else 4 * self._theory.trace.top + 64):
            raise UnprovedError("failed", obligation="one result for each operation, on time")
        steering = (*self._marks.phase, *self._registers.steering)
        case = known.case * (part != _RESTING)
        levels = tuple(min(frame[following[r]], 2) for r in steering)
        key = Key(part, time, case, levels, part == _WAITING and not branch.cycle.owes_claims)
        if part == _RESTING:
            self._prove_claims(branch)
            self._returns.append((origin, branch, key))
        for place in self._places[key]:
            if self._covers(place, branch, oldest):
                return None if part == _RESTING else self._close(branch, place)
        if key not in self._arrivals:
            heappush(self._agenda, key)
        self._arrivals.setdefault(key, []).append(Arrival(branch, origin, registers, oldest))

    def _settle(self, key: Key, arrivals: list[Arrival]) -> None:
        """Make places for the paths that have come to one key, and go on from those."""
        marks, active = self._marks, key.part != _RESTING
        if active and len(arrivals) > 1 and not marks.overlapping:
            self._matcher.reconcile([a.branch for a in arrivals], [*marks.registers.values()])
        groups = self._grouped(key, arrivals)
        control = self._registers.control
        # A place that nothing has joined stays the same object, for a cycle to know its origin.
        places = [
            join(self._gates, states, control, marks.age, active) if branches else old
            for (states, branches), old in zip_longest(groups, self._places[key])
        ]
        if not active:
            places = [self._widened(key, places[0])]
            self._outdated |= {place.location for place in self._places[key]}
            self._outdated.discard(places[0].location)
        self._places[key] = places
        for place, (_, branches) in zip(places, groups, strict=True):
            for branch in branches if active else ():
                self._close(branch, place)
            if branches:
                self._explore(place)

    def _widened(self, key: Key, place: Place) -> Place:
        """A counter of operations would lose one pin with each, so at length it loses them all."""
        control, values = self._registers.control, dict(place.state.values)
        for old in self._places[key]:
            for name, word in self._marks.words.items():
                if any(r in old.state.values and r not in values for r in word):
                    self._losses[key, name] += 1
                if self._losses[key, name] > _MOST_LOSSES:
                    values = {r: v for r, v in values.items() if r in control or r not in word}
        return join(
            self._gates, [place.state._replace(values=values)], control, self._marks.age, False
        )

    def _grouped(self, key: Key, arrivals: list[Arrival]) -> list[tuple[list[State], list[Branch]]]:
        """States that agree go together. So that the search ends, so do those of a cycle."""
        following, marks = self._system.following, self._marks
        strictly = self._mode >= STRICT and not marks.overlapping
        most = _MOST_PLACES if key.part == _WAITING else 4 * self._theory.trace.top + 8
        groups = [([place.state], list[Branch]()) for place in self._places[key]]
        for branch, origin, registers, oldest in arrivals:
            loaded = branch.frame.read([following[register] for register in registers])
            values = dict(zip(registers, loaded, strict=True))
            state = State(
                values, Knowledge({}) if key.part == _RESTING else branch.knowledge, oldest
            )
            must_join = key.part == _RESTING or len(groups) > most
            for states, branches in groups:
                if (
                    must_join
                    or states[0] is origin.state
                    or all(agree(self._gates, state, s, marks.age, strictly) for s in states)
                ):
                    states.append(state)
                    branches.append(branch)
                    break
            else:
                groups.append(([state], [branch]))
        return groups

    def _close(self, branch: Branch, target: Place) -> None:
        self._prove_claims(branch)
        goals = branch.cycle.entry(target.location._replace(pins=()))  # those need no solver
        if error := branch.prove(PATHS, goals, [(branch.conditions, ())]):
            raise self._blamed(branch, error)
        branch.steps.append(Goto(target.location))

    def _prove_claims(self, branch: Branch) -> None:
        for claim in self._system.claims if branch.cycle.owes_claims else ():
            bases: Iterable[Basis] = facts.for_anything(self._theory, branch)
            if claim.name.startswith("results"):
                bases = facts.for_results(
                    self._theory, branch, self._axioms, self._ends, self._shown
                )
            if error := branch.prove(claim.name, branch.cycle.owed(claim), bases):
                raise self._blamed(branch, error)

    def _blamed(self, branch: Branch, error: UnprovedError) -> UnprovedError:
        self.suspects += facts.suspects(self._theory, branch, error)
        return error
