"""SRT division: a normalised divisor, and a remainder that is the sum of two registers."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, islice, product
from typing import NamedTuple

from ..kernel.gates import TRUE
from ..kernel.trace import MOST_BITS_A_STEP, Theory
from ..kernel.words import Word
from . import facts
from .branch import ZERO_DIVISOR, Basis, Branch
from .lanes import each_lane
from .scene import Scene

Words = Iterable[Sequence[int]]
"""The next values of each register, or the values of each wire, as literals of the system."""
Merger = Callable[[Branch, Iterable[tuple[int, int]], Iterable[Basis]], None]

_NAME = "invariants of long division"
_LEAST_SCALE = 4
"""A shorter divisor is shifted up to so many bits, for the choice of a digit."""
_MOST_INTEGER_BITS = 4
_NARROW = 4
"""With a divisor of no more bits, a solver can take several steps at once."""
_TEST_LANES = 24


class Sum(NamedTuple):
    """Two words, and the bits to go at the remainder that they add up to."""

    a: Sequence[int]
    b: Sequence[int]
    left: int


def normalised(theory: Theory, scene: Scene, words: Words) -> int:
    """The width of a register that takes the divisor, shifted left as far as it goes; or 0."""
    divisor, lanes, tests = theory.trace.divisor, scene.lanes, _test_lanes(scene)
    widths = range(theory.trace.width, max(theory.trace.width, _LEAST_SCALE) + 1)
    lengths = Counter(map(len, words))

    def is_scaled(word: Sequence[int]) -> bool:
        pairs = ((lanes.number(_word(scene, word), n), lanes.number(divisor, n)) for n in tests)
        return all(value == d << len(word) - d.bit_length() for value, d in pairs)

    for word in sorted((word for word in words if len(word) in widths), key=len, reverse=True):
        has_pair = any(lengths[len(word) + more] > 1 for more in range(1, _MOST_INTEGER_BITS + 1))
        is_loaded = None not in map(scene.value, word) and bool(tests)
        moves = is_loaded and not scene.agrees(word, divisor.low(len(word)))
        if has_pair and moves and is_scaled(word):
            return len(word)
    return 0


@dataclass
class Follower:
    """Finds the two words in one cycle, proves what they add up to, and merges the digits."""

    theory: Theory
    branch: Branch
    scene: Scene
    merge: Merger

    def follow(self, registers: Mapping[tuple[int, ...], int], wires: Words) -> bool:
        """`registers` has the top bit of each. `wires` hold any earlier steps of the cycle."""
        theory, branch, known = self.theory, self.branch, self.branch.knowledge
        if not (known.scaled or known.case == ZERO_DIVISOR):
            return False
        new = new_words(self.scene, registers, branch.trace.width + 1)
        pairs = (pair for pair in combinations(new, 2) if len(pair[0]) == len(pair[1]))
        if not (last := next(self._sums(pairs), None)):
            return False
        if not known.scaled:
            return self._by_zero(last)
        top = registers[tuple(last.a)]
        bits = (facts.reach(theory, branch) if known.left is None else known.left) - last.left
        several = bits > (MOST_BITS_A_STEP if known.scaled <= _NARROW else 1)
        earlier = self._earlier(last, wires) if several else []
        return all(self._step(one, wires, top) for one in earlier) and self._step(
            last, registers, top
        )

    def _earlier(self, last: Sum, wires: Words) -> list[Sum]:
        """The sums of the cycle's other steps, in order.

        In a first step several pairs may add up. The right one is all that the next step reads.
        """
        scene, gates = self.scene, self.theory.gates
        fresh, reach = new_words(scene, wires), facts.reach(self.theory, self.branch)
        whole = [word for word in fresh if len(word) == len(last.a)]
        logic = [gates.nodes[node][1:] for node in gates.cone([*last.a, *last.b])]

        def pairs(a: Sequence[int]) -> Iterator[tuple[Sequence[int], Sequence[int]]]:
            """The lowest carry completes a negation. It may stand apart, and meet `a` in a gate."""
            met = {x | 1 for gate in logic if a[0] in gate or a[0] ^ 1 in gate for x in gate}
            lowest = [x ^ flip for x in (TRUE, *sorted(met)) for flip in (1, 0)]
            yield from ((a, b) for b in whole)
            for word in (word for word in fresh if len(word) == len(a) - 1):
                yield from ((a, [x, *word]) for x in lowest if scene.value(x) is not None)

        candidates: defaultdict[int, list[Sum]] = defaultdict(list)
        for one in self._sums(pair for a in whole for pair in pairs(a)):
            if last.left < one.left < reach and not self._reads(one.b[:1], one.a):
                candidates[one.left] += [one] * self._is_true(self._adds_up(one))

        def logic_after(one: Sum) -> int:
            ends = {bit >> 1 for bit in (*one.a, *one.b)}
            return len(gates.cone([*chain[0].a, *chain[0].b], ends))

        chain = [last]
        for left in sorted(left for left in candidates if candidates[left]):
            chain.insert(0, min(candidates[left], key=logic_after))
        return chain[:-1]

    def _by_zero(self, found: Sum) -> bool:
        """Nothing is subtracted, so the words add up to the bits brought down."""
        known, width = self.branch.knowledge, len(found.a)
        wanted = (self.theory.trace.numerator >> found.left).low(width)
        goals = self.theory.gates.equalities(self._total(found).low(width), wanted)
        if self.branch.prove(
            _NAME, goals, [(known.relation, known.redundant), (self.branch.facts, ())]
        ):
            return False
        self._remember(found, goals)
        return True

    def _step(self, found: Sum, words: Words, top: int) -> bool:
        """Only the words' sum matters after it. So paths meet, and all steps are one problem."""
        theory, branch, known = self.theory, self.branch, self.branch.knowledge
        sources = [source for source in (*found.a, *found.b) if source > TRUE]
        ties = branch.abstract((found.left, *sources), sources)
        bases = [([*uses, *ties], cut) for uses, cut in _bases(theory, branch, found.left)]
        total, d = self._total(found), branch.trace.divisor
        bounds = [(3 * total >= -2 * d).truth, (3 * (total + 1) <= 2 * d).truth]  # of radix 4
        goals = [self._adds_up(found), *bounds * all(map(self._is_true, bounds))]
        if branch.prove(_NAME, goals, bases) and branch.prove(_NAME, goals := goals[:1], bases):
            branch.learn(constraints=(*known.constraints, *ties))
            return False
        so_far = (theory.quotient >> found.left) + (total < 0)
        twins = dict(self._digits(found, words, top, so_far))  # the longest word decides
        bases = [([*uses, *goals], cut) for uses, cut in bases]
        for source in {found.b[0], found.b[0] ^ 1} & twins.keys():  # a carry may be a digit too
            same = theory.gates.equalities([branch.frame[source]], [twins.pop(source)])
            goals += [] if branch.prove(_NAME, same, bases) else same
        self._remember(found, [known.relation[0], *goals])
        self.merge(branch, twins.items(), bases)
        return True

    def _digits(
        self, found: Sum, words: Words, top: int, so_far: Word
    ) -> Iterator[tuple[int, int]]:
        """The quotient so far, and one less. At first many other words look like them.

        They depend on the remainder, but neither feed this step's sum nor follow from it.
        """
        feeding = set(self.theory.gates.cone([*found.a, *found.b]))
        for word, row in product(sorted(words, key=len), (so_far, so_far - 1)):
            if (
                self.scene.agrees(word, row.low(len(word)))
                and not feeding.issuperset(bit >> 1 for bit in word if bit > TRUE)
                and self._reads(word, [top])
                and not self._reads(word, [*found.a, *found.b[1:]])
            ):
                yield from zip(word, row.low(len(word)), strict=True)

    def _remember(self, found: Sum, relation: Sequence[int]) -> None:
        known, bits = self.branch.knowledge, self.branch.frame.read([*found.a, *found.b])
        others = [c for c in known.constraints if c not in known.relation]
        self.branch.learn(
            left=found.left,
            relation=tuple(relation),
            redundant=tuple(bits),
            constraints=(*others, *relation),
        )
        self.branch.familiar |= {bit >> 1 for bit in bits}

    def _total(self, found: Sum) -> Word:
        a, b = (Word(self.theory.gates, self.branch.frame.read(w)) for w in (found.a, found.b))
        return Word(self.theory.gates, (a + b).low(len(found.a)), signed=True)

    def _adds_up(self, found: Sum) -> int:
        """That the sum is the true remainder, less one divisor if it is negative."""
        total, trace = self._total(found), self.branch.trace
        return (total == trace.remainder(found.left) - (total < 0) * trace.divisor).truth

    def _is_true(self, literal: int) -> bool:
        return self.scene.signature(literal) == self.scene.mask

    def _reads(self, word: Sequence[int], bits: Iterable[int]) -> bool:
        return not {bit >> 1 for bit in bits if bit > TRUE}.isdisjoint(self.theory.gates.cone(word))

    def _sums(self, pairs: Iterable[tuple[Sequence[int], ...]]) -> Iterator[Sum]:
        """Those pairs that add up in a few lanes."""
        known, lanes, tests = self.branch.knowledge, self.scene.lanes, _test_lanes(self.scene)
        trace = self.branch.trace
        most = trace.top if known.left is None else known.left

        @cache
        def number(word: tuple[int, ...], lane: int) -> int:
            return lanes.number(_word(self.scene, word), lane)

        @cache
        def lefts_by_total(lane: int, width: int) -> dict[int, set[int]]:
            n, d = lanes.number(trace.numerator, lane), lanes.number(trace.divisor, lane)
            table = defaultdict(set)
            for left, less in product(range(most), (0, d)):
                table[((n >> left) % (d or n + 1) - less) % (1 << width)].add(left)
            return table

        for a, b in pairs:
            lefts = set(range(most))
            for lane in tests:
                total = number(tuple(a), lane) + number(tuple(b), lane)
                lefts.intersection_update(lefts_by_total(lane, len(a))[total % (1 << len(a))])
                if not lefts:
                    break
            else:
                brought = (lanes.number(trace.numerator, lane) >> min(lefts) for lane in tests)
                if any(brought):  # else it is only zeros
                    yield Sum(a, b, min(lefts))


def _bases(theory: Theory, branch: Branch, left: int) -> Iterator[Basis]:
    known, trace = branch.knowledge, branch.trace
    operands = [*trace.numerator.bits, *trace.divisor.bits]
    if known.redundant and known.left is not None:
        uses = [*known.relation, *facts.steps(trace, known.left, left, at_once=True)]
        yield uses, [*known.redundant, *operands]
        return
    for cut, size in product((operands, []), range(1, MOST_BITS_A_STEP + 1)):
        uses = [*branch.facts, *facts.steps(trace, left + size, left, at_once=True)]
        for earlier in range(left + 1, left + size + 1):
            uses += trace.beginning(earlier) + theory.trace.beginning(earlier)
        yield uses + trace.beginning(facts.reach(theory, branch)), cut


def new_words(scene: Scene, words: Words, narrowest: int = 1) -> list[Sequence[int]]:
    def is_new(source: int) -> bool:
        return (scene.value(source) or 0) >> 1 in scene.sources

    return [
        word
        for word in words
        if len(word) >= narrowest and None not in map(scene.value, word) and any(map(is_new, word))
    ]


def _word(scene: Scene, sources: Sequence[int]) -> Word:
    return Word(scene.lanes.gates, [scene.value(source) or 0 for source in sources])


def _test_lanes(scene: Scene) -> list[int]:
    """The last lanes are random; the first are corners."""
    later = scene.mask >> scene.mask.bit_length() // 2 << scene.mask.bit_length() // 2
    return list(islice(each_lane(later), _TEST_LANES))
