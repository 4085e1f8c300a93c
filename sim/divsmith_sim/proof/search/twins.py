"""Finds the bits of long division in a cycle's logic, and merges each with its twin.

What is merged starts afresh as an unknown of the theory, so every query stays one step deep.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from ..kernel.gates import FALSE, RIGID, TRUE
from ..kernel.trace import MOST_BITS_A_STEP, Theory
from ..kernel.watch import Landmarks
from ..kernel.words import Word
from . import facts, redundant
from .branch import BRIEF, ORDINARY, TOO_LARGE, Basis, Branch
from .lanes import Operands
from .reference import Reference
from .registers import split_registers
from .scene import Scene, Twins

LONG_DIVISION = "invariants of long division"
_OTHERS = "invariants of flags and operands"


class Matcher:
    """`alarm` is given the operands on which a remainder seems to go wrong."""

    def __init__(
        self,
        theory: Theory,
        marks: Landmarks,
        reference: Reference | None,
        alarm: Callable[[list[Operands]], None],
    ) -> None:
        self._theory, self._reference, self._alarm = theory, reference, alarm
        registers = [*marks.words.values(), *split_registers(marks)]
        self._registers = [Word(theory.gates, word) for word in registers]
        words = [[marks.registers[register] for register in word] for word in registers]
        self._unrolled = marks.overlapping or not marks.registers
        self._wires = list(dict.fromkeys(map(tuple, marks.wires.values())))
        tops = {tuple(loaded): word[-1] for loaded, word in zip(words, registers, strict=True)}
        self._looping = {} if self._unrolled else tops
        self.suspects: list[Operands] = []
        self._restores = False
        """Whether a true remainder has been seen in the midst of the loop, on any path."""
        self._variable: set[int] = set()
        self._places: defaultdict[int, list[tuple[Sequence[int], int]]] = defaultdict(list)
        for word in dict.fromkeys(
            tuple(word) for word in (*words, *marks.wires.values()) if len(word) > 1
        ):
            for position, literal in enumerate(word):
                self._places[literal >> 1].append((word, position))

    def sweep(self, branch: Branch, roots: Sequence[int]) -> None:
        def look() -> Scene:
            return Scene(branch, roots, self._places, branch.knowledge.kin)

        if self._reference:
            branch.familiar |= self._reference.nodes
            if branch.knowledge.case == ORDINARY:
                self._follow_reference(branch, look(), self._reference)
        elif branch.knowledge.case != TOO_LARGE and (scene := look()).sources:
            for search in (self._operands, self._multiples):
                scene = look() if search(branch, scene) else scene
            follower = redundant.Follower(self._theory, branch, scene, self._merge_row)
            found = follower.follow(self._looping, self._wires)
            if found or (branch.knowledge.case == ORDINARY and self._rows(branch, scene)):
                scene = look()
            if not branch.knowledge.scaled:  # SRT's thresholds must stay a function of the divisor
                self._leftovers(branch, scene)
        branch.familiar |= {literal >> 1 for literal in branch.frame.read(roots)}

    def operands(self, branch: Branch, roots: Sequence[int]) -> None:
        if branch.knowledge.case == ORDINARY:
            self._operands(branch, Scene(branch, roots, self._places, branch.knowledge.kin))

    def entry(self, branch: Branch) -> None:
        """An early exit loads the numerator's top bits, which are a remainder like any other."""
        known, trace = branch.knowledge, self._theory.trace
        if (
            known.left is not None
            or known.scaled
            or known.case != ORDINARY
            or len(known.clocks) > 1
        ):
            return
        left = facts.reach(self._theory, branch)
        top, rest = (
            (trace.numerator >> left).low(trace.width),
            trace.remainder(left).low(trace.width),
        )
        for word in self._looping if left < trace.top else ():
            if len(word) == trace.width and branch.frame.read(word) == top:
                twins = list(zip(word, rest, strict=True))
                self._merge(branch, twins, [([*branch.facts, *trace.beginning(left)], ())])
                if branch.frame.read(word) == rest:
                    branch.learn(left=left)

    def constants(self, branch: Branch, roots: Iterable[int]) -> None:
        """Logic that gives 0 whatever the registers hold need not look as if it does."""
        lanes, mask = branch.lanes, branch.knowledge.lanes or branch.lanes.all
        levels, twins = {0: FALSE, mask: TRUE}, []
        for root in (root for root in roots if root not in self._variable):
            value = branch.frame[root]
            if lanes.gates.rank(value) > RIGID and (signature := lanes[value] & mask) in levels:
                twins.append((root, levels[signature]))
        for error in branch.merge(_OTHERS, twins, [(branch.facts, ())]):
            if error.value_of:  # a rare value in a register, which an earlier operation may leave
                numbers = filter(None, map(error.value_of, self._registers))
                self.suspects += facts.leavers(self._theory, numbers)
        self._variable.update(root for root, _ in twins if branch.frame[root] > TRUE)

    def timing(self, branch: Branch, roots: Iterable[int]) -> None:
        """On this path the operands may have no say in what comes next, though they seem to."""
        lanes, mask = branch.lanes, branch.knowledge.kin
        values = ((r, v) for r in roots if lanes.gates.rank(v := branch.frame[r]) == RIGID)
        levels = {0: FALSE, mask: TRUE}
        twins = [(r, levels[lanes[v] & mask]) for r, v in values if lanes[v] & mask in levels]
        self._merge(branch, twins, facts.for_timing(self._theory, branch))

    def reconcile(self, branches: Iterable[Branch], roots: Sequence[int]) -> None:
        """Where paths meet, give them the same values in all registers, if twins can do that."""
        groups: list[tuple[list[Branch], list[tuple[int, int]]]] = []
        for branch in (branch for branch in branches if not branch.knowledge.scaled):
            for group, twins in groups:
                if (shared := self._shared([*group, branch], roots)) is not None:
                    group.append(branch)
                    twins[:] = shared
                    break
            else:
                groups.append(([branch], []))
        for group, twins in groups:
            left = min(
                (b.knowledge.left for b in group if b.knowledge.left is not None), default=None
            )
            longest = max(facts.reach(self._theory, branch) for branch in group)
            short = (self._theory.quotient >> longest == 0).truth
            for branch in group * (len(group) > 1):
                branch.learn(left=left)
                # What each path knows of its own will be lost. This much they have in common.
                bases = facts.for_anything(self._theory, branch)
                if branch.knowledge.case == ORDINARY and not branch.prove(_OTHERS, [short], bases):
                    branch.learn(constraints=tuple({*branch.knowledge.constraints, short}))
                self._merge(branch, twins, facts.for_anything(self._theory, branch))

    def _shared(self, branches: list[Branch], roots: Iterable[int]) -> list[tuple[int, int]] | None:
        """A twin for each root on which they differ, but for those that are constant in all."""
        theory, lanes, twins = self._theory, branches[0].lanes, []
        masks = [branch.knowledge.lanes for branch in branches]
        usual = [*theory.quotient.bits[:-1], *theory.trace.numerator.bits[:-1]]
        for root in roots:
            values = [branch.frame[root] for branch in branches]
            rigid = [value for value in values if theory.gates.rank(value) <= RIGID]
            if len(set(values)) == 1 or max(rigid, default=FALSE) <= TRUE:
                continue
            seen = [(lanes[value], mask) for value, mask in zip(values, masks, strict=True)]
            for twin in (*sorted(set(values), reverse=True), *usual) if rigid == values else ():
                if all(not (lanes[twin] ^ signature) & mask for signature, mask in seen):
                    twins.append((root, twin))
                    break
            else:
                return None
        return twins

    def _operands(self, branch: Branch, scene: Scene) -> bool:
        """Magnitudes, a divisor that is only complemented, and both operands normalised."""
        theory, known = self._theory, branch.knowledge
        if known.left is not None or known.scaled:
            return False
        trace, twins, negative = theory.trace, Twins(), theory.divisor < 0
        words = [trace.numerator, trace.divisor, trace.divisor - negative, negative]
        if known.case == ORDINARY and (width := redundant.normalised(theory, scene, self._looping)):
            scaled = theory.scaled(width)[0]
            branch.lanes.solve(scaled)
            words = [scaled.numerator, scaled.divisor]
            top = scaled.divisor.bits[scaled.width - 1]
            if not branch.prove(_OTHERS, [top], [(branch.facts, ())]):
                branch.learn(scaled=width, relation=(top,), constraints=(*known.constraints, top))
        for word in words:
            twins = scene.find(word.bits) | twins if scene.has(word.bits) else twins
        self._merge(branch, scene.pairs(twins), [(branch.facts, ())])
        # A circuit leaves out a top bit that is always 0, and each step must be told so.
        tops = (bit for word in words for bit in word.bits[-3:] if bit > TRUE)
        for zero in (bit ^ 1 for bit in tops if twins and not scene.signature(bit)):
            if known.case == ORDINARY and not branch.prove(_OTHERS, [zero], [(branch.facts, ())]):
                now = branch.knowledge
                branch.learn(zeros=(*now.zeros, zero), constraints=(*now.constraints, zero))
        return bool(twins)

    def _multiples(self, branch: Branch, scene: Scene) -> bool:
        """Registers that keep an odd multiple of the divisor, for steps of a high radix."""
        if branch.knowledge.left is not None:
            return False
        twins, divisor = Twins(), self._theory.trace.divisor
        for word in redundant.new_words(scene, self._looping, len(divisor.bits) + 1):
            for times in range(3, 1 << MOST_BITS_A_STEP, 2):
                for row in (times * divisor, ~(times * divisor)):
                    twins |= scene.along(word, row.low(len(word) + 1))
        self._merge(branch, scene.pairs(twins), [((), divisor.bits), (branch.facts, ())])
        branch.learn(restores=branch.knowledge.restores or bool(twins))
        return bool(twins)

    def _rows(self, branch: Branch, scene: Scene) -> bool:
        """Partial remainders, each with the quotient's bits that come with it."""
        theory, known = self._theory, branch.knowledge
        if known.scaled and not known.redundant:
            return False
        # Until something has been subtracted, a remainder is only the numerator.
        reach = facts.reach(theory, branch)
        first = min(reach - 1, branch.trace.top if known.left is None else known.left)
        groups: dict[int, Twins] = {}
        branch.learn(restores=known.restores or self._restores)
        latest, left = known.left, 0
        for left in [0] if known.scaled else reversed(range(first + 1)):
            nonrestoring = latest is not None and not branch.knowledge.restores
            if twins := self._row(branch, scene, left, nonrestoring):
                groups[latest := left] = twins
            elif latest is not None and min(latest, first) - left > facts.NEAR:
                break
        self._restores |= branch.knowledge.restores and min(groups, default=0) > 1
        rows = list(groups) or [0] * bool(known.scaled)
        equal_bits: defaultdict[int, list[int]] = defaultdict(list)
        for index in range(left, reach if known.scaled else first + 1):
            digit = theory.quotient.bits[index]
            if scene.varies(digit) and (twins := scene.bit(digit)):
                left = next((left for left in rows if left <= index), index)
                row = groups.setdefault(left, {})
                both = sorted(row.keys() & twins.keys())
                equal_bits[left] += theory.gates.equalities(
                    [row[x] for x in both], [twins[x] for x in both]
                )
                row |= twins
        for left in sorted(groups, reverse=True):
            pairs = scene.pairs(groups[left])
            sources = [source for source, _ in pairs]
            bases = facts.for_a_row(theory, branch, left, sources, unrolled=self._unrolled)
            self._keep(branch, left, equal_bits[left], sources)
            self._merge_row(branch, pairs, bases)
            if left in rows and any(branch.frame[source] == twin for source, twin in pairs):
                branch.learn(left=left)
        return bool(groups)

    def _keep(self, branch: Branch, left: int, equalities: list[int], sources: list[int]) -> None:
        usual = [([*branch.facts, *branch.trace.bounded(left)], ())]
        for equality in dict.fromkeys(equalities):
            if branch.prove(_OTHERS, [equality], usual, BRIEF):
                bases = facts.for_a_row(
                    self._theory, branch, left, sources, unrolled=self._unrolled
                )
                if not branch.prove(_OTHERS, [equality], bases, BRIEF):
                    branch.learn(constraints=(*branch.knowledge.constraints, equality))

    def _row(self, branch: Branch, scene: Scene, left: int, nonrestoring: bool) -> Twins:
        """A remainder; or the trial difference, which is what nonrestoring division keeps."""
        trace = branch.trace
        rest, short = trace.remainder(left), (self._theory.quotient >> left) % 2 == 0
        twins = scene.find(rest.bits) if scene.has(rest.bits) else {}
        if not twins and branch.knowledge.restores:
            return twins
        branch.learn(
            restores=branch.knowledge.restores or len({t >> 1 for t in twins.values()}) > 2
        )

        def difference() -> Iterator[int]:  # most rows are ruled out by their lowest bit
            yield (rest % 2 ^ short & trace.divisor % 2).bits[0]
            yield from (rest - short * trace.divisor).bits[1:]

        lowest = next(filter(scene.tells, difference()), FALSE)
        kept = any(literal >> 1 in scene.roots for literal in scene.like(lowest))
        if (kept or nonrestoring or not twins) and lowest and scene.has(difference()):
            twins = scene.find(list(difference())) | twins
        return twins

    def _leftovers(self, branch: Branch, scene: Scene) -> None:
        """Registers that take a constant, or a bit of the numerator, by a roundabout way."""
        twins = Twins()
        if new := scene.roots & scene.sources.keys():
            for bit in (*filter(scene.varies, self._theory.trace.numerator.bits), FALSE):
                twins |= {x: twin for x, twin in scene.bit(bit).items() if x >> 1 in new}
        pairs = scene.pairs(twins)
        self._merge(branch, pairs, facts.for_anything(self._theory, branch, [x for x, _ in pairs]))

    def _follow_reference(self, branch: Branch, scene: Scene, reference: Reference) -> None:
        for given, made in reference.pieces if scene.sources else ():
            twins = Twins()
            for word in made:
                twins |= scene.find(word) if any(map(scene.varies, word)) else {}
            # With no cut, a wrong guess would have the solver search back through multipliers.
            bases = [(branch.facts, cut) for cut in (given, ())[: 1 if reference.ends else 2]]
            self._merge_row(branch, scene.pairs(twins), bases)

    def _merge_row(
        self, branch: Branch, twins: Iterable[tuple[int, int]], bases: Iterable[Basis]
    ) -> None:
        if found := self._merge(branch, twins, bases, LONG_DIVISION):
            self._alarm(found)

    def _merge(
        self,
        branch: Branch,
        twins: Iterable[tuple[int, int]],
        bases: Iterable[Basis],
        name: str = _OTHERS,
    ) -> list[Operands]:
        errors = list(branch.merge(name, twins, bases))
        found = [one for error in errors for one in facts.suspects(self._theory, branch, error)]
        self.suspects += found
        return found
