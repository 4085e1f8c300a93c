"""One case of an argument, as it is being written."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import or_
from typing import NamedTuple

from ..kernel.frames import Frame
from ..kernel.gates import RIGID, TRUE
from ..kernel.induction import Cycle, Lemma, Let, Merge, Split, Step
from ..kernel.ledger import UnprovedError
from ..kernel.trace import Trace
from ..kernel.words import Word
from .lanes import Lanes

Basis = tuple[Sequence[int], Sequence[int]]
"""The `uses` and the `cut` with which to try a lemma."""

BRIEF, THOROUGH = 40_000, 400_000
"""Conflicts that the solver may spend on one goal."""

ORDINARY, ZERO_DIVISOR, TOO_LARGE = range(3)


class Knowledge(NamedTuple):
    """What the search remembers of an operation from cycle to cycle."""

    clocks: Mapping[int, int]
    """The lanes that come this way, by the cycles that they still have to go."""
    kin: int = 0
    """Those, and the lanes that skip more steps: their state could as well be the same here.

    Few operands take the most steps, too few to tell one bit from another."""
    case: int = ORDINARY
    constraints: tuple[int, ...] = ()
    """What is known of the operands."""
    zeros: tuple[int, ...] = ()
    """Those of the constraints which say that a magnitude's top bit is 0."""
    left: int | None = None
    """The bits to go, at the last partial remainder that was seen."""
    restores: bool = False
    """Whether the circuit has been seen to keep true remainders."""
    scaled: int = 0
    """The width to which the circuit has normalised its divisor, if it has."""
    relation: tuple[int, ...] = ()
    """Those of the constraints that tie a remainder in two words to the true one."""
    redundant: tuple[int, ...] = ()
    """The bits of those words."""
    constant: frozenset[int] = frozenset()
    """The registers of a pipeline that were so in the last cycle."""

    @property
    def lanes(self) -> int:
        return reduce(or_, self.clocks.values(), 0)


@dataclass
class Branch:
    cycle: Cycle
    lanes: Lanes
    knowledge: Knowledge
    conditions: tuple[int, ...] = ()
    """What is known of registers and inputs."""
    familiar: frozenset[int] = frozenset()
    """Nodes that have been through the search for twins."""
    steps: list[Step] = field(default_factory=list)

    @property
    def frame(self) -> Frame:
        return self.cycle.frame

    @property
    def facts(self) -> list[int]:
        return [*self.knowledge.constraints, *self.conditions]

    @property
    def trace(self) -> Trace:
        """The long division that the circuit does."""
        theory, width = self.cycle.system.theory, self.knowledge.scaled
        return theory.scaled(width)[0] if width else theory.trace

    def learn(self, **changes: object) -> None:
        self.knowledge = self.knowledge._replace(**changes)  # type: ignore[arg-type]

    def take(self, step: Step) -> None:
        self.cycle.take(step)
        self.steps.append(step)

    def abstract(self, name: object, sources: Sequence[int]) -> list[int]:
        """Read these literals of the system as spare variables, and return what ties them."""
        values = self.frame.read(sources)
        spares = self.lanes.standing_for(name, values, self.knowledge.kin)
        self.take(Let(tuple(spares), tuple(values)))
        self.take(Merge(tuple(zip(sources, spares, strict=True))))
        return self.lanes.gates.equalities(spares, values)

    def split(self, literal: int) -> tuple["Branch", "Branch"]:
        low, high = self._given(literal ^ 1), self._given(literal)
        self.steps.append(Split(literal, (low.steps, high.steps)))
        return low, high

    def prove(
        self, name: str, goals: Iterable[int], bases: Iterable[Basis], conflicts: int = THOROUGH
    ) -> UnprovedError | None:
        """From the first basis that is enough. If none is, returns the last one's error."""
        wanted = tuple(dict.fromkeys(goal for goal in goals if goal not in self.cycle.known))
        ledger, failure = self.cycle.system.theory.ledger, None
        rank = self.lanes.gates.rank
        is_rigid = all(rank(goal) == RIGID for goal in wanted)
        for uses, cut in bases if wanted else ():
            if is_rigid:  # one problem, whatever the handshake
                uses = [use for use in uses if rank(use) & RIGID]
            lemma = Lemma(name, wanted, tuple(uses), tuple(cut))
            try:
                ledger.require(*lemma, conflicts=conflicts)
            except UnprovedError as error:
                if error.status == "timed out":
                    raise
                failure = error
            else:
                self.take(lemma)
                return None
        return failure

    def merge(
        self, name: str, twins: Iterable[tuple[int, int]], bases: Iterable[Basis]
    ) -> Iterator[UnprovedError]:
        """Merge all those pairs that can be proved, and yield why each of the others was not."""
        gates, tried = self.lanes.gates, list[Basis]()
        goals = {pair: gates.differ(self.frame[pair[0]], pair[1]) ^ 1 for pair in twins}

        def noted() -> Iterator[Basis]:
            for basis in bases:
                tried.append(basis)
                yield basis

        while error := self.prove(name, goals.values(), tried[-1:] or noted(), BRIEF):
            yield error
            holds = error.value_of or (lambda word: 0)
            goals = {p: g for p, g in goals.items() if g == TRUE or holds(Word(gates, [g]))}
        if goals:
            self.take(Merge(tuple(goals)))
            self.familiar |= {twin >> 1 for _, twin in goals}

    def _given(self, literal: int) -> "Branch":
        value = self.frame[literal]
        other = replace(self, cycle=self.cycle.given(literal), steps=[])
        if self.lanes.gates.rank(value) > RIGID:
            other.conditions += (value,)
            return other
        chosen, known = self.lanes[value], self.knowledge
        clocks = {cycles: mask & chosen for cycles, mask in known.clocks.items() if mask & chosen}
        other.learn(clocks=clocks, kin=known.kin & chosen, constraints=(*known.constraints, value))
        return other
