"""Chooses what to split a cycle's argument on, so that the control is constant on each side."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import islice
from operator import or_

from ..kernel.gates import FALSE, RIGID, TRUE
from ..kernel.induction import Absurd, System
from ..kernel.ledger import UnprovedError
from ..kernel.watch import Landmarks
from . import facts
from .branch import Basis, Branch
from .lanes import Lanes
from .registers import Registers

PATHS = "every path is followed"


class Splitter:
    """With `widely`, a side keeps the lanes that are quicker than its own as `kin`."""

    def __init__(
        self,
        system: System,
        marks: Landmarks,
        lanes: Lanes,
        clocks: dict[int, int],
        registers: Registers,
        blame: Callable[[Branch, UnprovedError], UnprovedError],
        widely: bool,
    ) -> None:
        self._system, self._marks, self._lanes, self._clocks = system, marks, lanes, clocks
        self._theory, self._gates = system.theory, lanes.gates
        self._registers, self._blame, self._widely = registers, blame, widely
        trace = self._theory.trace
        words = trace.numerator, trace.divisor, trace.divisor - (self._theory.divisor < 0)
        self._operands = {bit >> 1 for word in words for bit in word.bits}

    def switch(self, branch: Branch) -> int | None:
        """A signal to split on, until it is settled which part of an operation comes next."""
        marks, frame = self._marks, branch.frame
        for literal in (marks.inputs.get(name, FALSE) for name in ("flush", "ce")):
            if frame[literal] > TRUE and frame[marks.signals["rst"]] == FALSE:
                return literal
        needed = [marks.signals["rst"], marks.signals["begin"] * branch.cycle.owes_claims]
        needed += [self._system.following[register] for register in marks.phase]
        for literal in (literal for literal in needed if frame[literal] > TRUE):
            return self._among(branch, [frame[literal]]) or literal
        return None

    def mixer(self, branch: Branch, roots: Iterable[int]) -> int | None:
        """A signal that chooses between the operation's values and others."""
        ranks = {value: self._gates.rank(value) for value in branch.frame.read(roots)}
        mixed = [value for value, rank in ranks.items() if rank & RIGID and rank > RIGID]
        return self._among(branch, mixed, inputs_only=True) if mixed else None

    def _among(self, branch: Branch, values: list[int], inputs_only: bool = False) -> int | None:
        known = {**self._marks.signals, **self._marks.inputs}
        names = ["rst", "flush", "ce", "out_ready", "last", "in_valid"]
        names += ["out_valid", "in_ready", "pick"] * (not inputs_only)
        read = set(self._gates.cone(values))
        for literal in (known[name] for name in names if name in known):
            if (value := branch.frame[literal]) > TRUE and value >> 1 in read:
                return literal
        return None

    def timer(self, branch: Branch, roots: Sequence[int]) -> int | None:
        """A signal that tells how long the operation will take."""
        known, settled = branch.knowledge, None
        for register, literal in self._timers(branch, roots) if len(self._clocks) > 1 else ():
            ones = self._lanes[branch.frame[literal]]
            if all(ones & mask in (0, mask) for mask in known.clocks.values()):
                if ones & known.lanes not in (0, known.lanes):
                    return literal
                # The rest of a counter. It may hold anything in the one case that skips the loop.
                masks = (mask & known.kin for mask in self._clocks.values())
                mixed = (mask for mask in masks if ones & mask not in (0, mask))
                is_rest = len(known.clocks) == 1 and register in self._registers.counting
                is_rest &= branch.frame[literal] >> 1 not in self._operands  # a short one, that is
                if is_rest and ones & known.kin not in (0, known.kin):
                    settled = literal if len(list(islice(mixed, 2))) < 2 else settled
        return settled

    def _timers(self, branch: Branch, roots: Sequence[int]) -> Iterator[tuple[int, int]]:
        """Registers that the operands load, counters first, each with the literal to split on.

        A count that also shifts the numerator is split at its source. Otherwise the split can wait
        a cycle after the accept, and is then made once for all the places that begin an operation.
        """
        following, frame, registers = self._system.following, branch.frame, self._registers
        timers = dict.fromkeys([*registers.steering, *registers.counting, *registers.handshake])
        loads = {r: frame[following[r]] >> 1 for r in timers}
        loads = {r: node for r, node in loads.items() if self._gates.ranks[node] == RIGID}
        counts = {loads[r] for r in registers.counting if r in loads} - branch.familiar
        if counts:
            data = set(frame.read(roots)).difference(frame.read(following[r] for r in timers))
            counts.intersection_update(self._gates.cone(data, branch.familiar))
        for register, node in sorted(loads.items(), key=lambda load: load[1] in self._operands):
            if node in counts:
                yield register, min(x for x, v in frame.values.items() if v >> 1 == node) << 1
            elif branch.cycle.owes_claims or register in registers.steering:
                yield register, following[register]

    def with_kin(self, side: Branch, parent: Branch) -> Branch:
        if not self._widely:
            return side
        longest = max(
            cycles for cycles, mask in self._clocks.items() if mask & side.knowledge.lanes
        )
        quicker = reduce(or_, (mask for cycles, mask in self._clocks.items() if cycles <= longest))
        side.learn(kin=parent.knowledge.kin & quicker)
        return side

    def split(self, branch: Branch, literal: int) -> list[Branch]:
        """The sides that can arise."""
        value, lanes = branch.frame[literal], branch.knowledge.lanes or self._lanes.all
        sides = []
        for side, holds in zip(branch.split(literal), (value ^ 1, value), strict=True):
            if self._lanes[holds] & lanes:
                sides.append(side)
                continue
            error = side.prove(PATHS, [FALSE], self._ruling_out(side, branch))
            if not error:
                side.steps.append(Absurd())
            elif self._gates.rank(value) > RIGID:
                sides.append(side)
            else:  # no lane goes this way, so nothing can be guessed there
                raise self._blame(side, error)
        return sides

    def _ruling_out(self, side: Branch, parent: Branch) -> Iterable[Basis]:
        yield side.facts, ()
        for uses, cut in facts.for_anything(self._theory, parent):
            yield [*uses, *side.facts, *self._theory.bounds], cut
        yield facts.for_a_large_quotient(self._theory, side)  # it may always be, or never
