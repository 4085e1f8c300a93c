"""SRT division: a normalised divisor, and a remainder that is the sum of two registers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, islice, product

from ..kernel.gates import TRUE
from ..kernel.trace import Theory
from ..kernel.words import Word
from . import facts
from .branch import ZERO_DIVISOR, Basis, Branch
from .lanes import each_lane
from .scene import Scene

Words = Sequence[Sequence[int]]
"""The next values of each register, as literals of the system."""

_NAME = "invariants of long division"
_NARROWEST = 6
"""A solver needs no help with fewer bits."""
_TEST_LANES = 24


def normalises(theory: Theory, scene: Scene, words: Words) -> bool:
    """Whether a register takes the divisor, shifted left as far as it goes."""
    trace, lanes = theory.trace, scene.lanes
    candidates = [word for word in new_words(scene, words) if len(word) == trace.width]
    for lane in _test_lanes(scene) if candidates else ():
        d = lanes.number(trace.divisor, lane)
        scaled = d << trace.width - d.bit_length()
        candidates = [w for w in candidates if lanes.number(_word(scene, w), lane) == scaled]
    return bool(candidates) and any(
        scene.signature(scene.value(word[0]) or 0) != scene.signature(trace.divisor.bits[0])
        for word in candidates
    )


def follow(
    theory: Theory,
    branch: Branch,
    scene: Scene,
    words: Words,
    merge: Callable[[Branch, Iterable[tuple[int, int]], Iterable[Basis]], None],
) -> bool:
    """Prove what two registers add up to, and merge those that convert the quotient's digits."""
    known = branch.knowledge
    by_zero = known.case == ZERO_DIVISOR
    found = next(_sums(theory, branch, scene, words), None) if by_zero or known.scaled else None
    if found is None:
        return False
    a, b, left = found
    halves = _word(scene, a), _word(scene, b)
    total = Word(theory.gates, (halves[0] + halves[1]).low(len(a)), signed=True)
    if by_zero:
        wanted = (theory.trace.numerator >> left).low(len(a))
        goals, kept = theory.gates.equalities(total.low(len(a)), wanted), known.relation[:0]
        bases: list[Basis] = [(known.relation, known.redundant), (branch.facts, ())]
        twins: list[tuple[int, int]] = []
    else:
        trace, negative = theory.scaled[0], total < 0
        d, kept = trace.divisor, known.relation[:1]
        guesses = [3 * total >= -2 * d, 3 * (total + 1) <= 2 * d]  # radix 4 keeps within these
        guesses.insert(0, total == trace.remainder(left) - negative * d)
        goals = [g.truth for g in guesses if scene.signature(g.truth) == scene.mask]
        goals = goals if len(goals) == len(guesses) else goals[:1]
        bases = list(_bases(theory, branch, left))
        digits, twins = (theory.quotient >> left) + negative, []
        for word in (word for word in words if len(word) >= _NARROWEST and word not in (a, b)):
            for row in (digits, digits - 1):
                if scene.agrees(word, row.low(len(word))):
                    twins += zip(word, row.low(len(word)), strict=True)
    if branch.prove(_NAME, goals, bases):
        goals = goals[:1] * (not by_zero)
        if not goals or branch.prove(_NAME, goals, bases):
            return False
    # The two words must keep the gates of which that is known, whatever is merged after.
    before = branch.frame.read([*a, *b])
    merge(branch, list(zip([*a, *b], before, strict=True)), ())
    merge(branch, twins, [([*uses, *goals], cut) for uses, cut in bases])
    # In the first step one gate may be both a carry and a digit.
    goals += [x for x in theory.gates.equalities(before, branch.frame.read([*a, *b])) if x != TRUE]
    bits = [bit for half in halves for bit in half.bits]
    constraints = [c for c in known.constraints if c in kept or c not in known.relation]
    branch.learn(
        left=left,
        relation=(*kept, *goals),
        redundant=tuple(bits),
        constraints=(*constraints, *goals),
    )
    branch.familiar |= {bit >> 1 for bit in bits}
    return True


def _bases(theory: Theory, branch: Branch, left: int) -> Iterator[Basis]:
    known, trace = branch.knowledge, theory.scaled[0]
    operands = [*trace.numerator.bits, *trace.divisor.bits]
    if known.redundant and known.left is not None:
        uses = [*known.relation, *facts.steps(trace, known.left, left, at_once=True)]
        yield uses, [*known.redundant, *operands]
        return
    for cut, size in product((operands, []), (1, 2)):
        uses = [*branch.facts, *facts.steps(trace, left + size, left, at_once=True)]
        for earlier in range(left + 1, left + size + 1):
            uses += trace.beginning(earlier) + theory.trace.beginning(earlier)
        yield uses + trace.beginning(facts.reach(theory, branch)), cut


def _sums(
    theory: Theory, branch: Branch, scene: Scene, words: Words
) -> Iterator[tuple[Sequence[int], Sequence[int], int]]:
    """Two registers, and the bits to go at the remainder that they hold."""
    known, lanes = branch.knowledge, scene.lanes
    trace = theory.scaled[0] if known.scaled else theory.trace
    new = [word for word in new_words(scene, words) if len(word) >= trace.width]
    for a, b in (pair for pair in combinations(new, 2) if len(pair[0]) == len(pair[1])):
        lefts = list(range(trace.top if known.left is None else known.left))
        for lane in _test_lanes(scene):
            total = lanes.number(_word(scene, a), lane) + lanes.number(_word(scene, b), lane)
            n, d = lanes.number(trace.numerator, lane), lanes.number(trace.divisor, lane)
            rests = ((left, (n >> left) % d if d else n >> left) for left in lefts)
            lefts = [k for k, r in rests if (r - total) % (1 << len(a)) in (0, d)]
            if not lefts:
                break
        else:
            yield a, b, lefts[0]


def new_words(scene: Scene, words: Words) -> list[Sequence[int]]:
    def is_new(source: int) -> bool:
        return (scene.value(source) or 0) >> 1 in scene.sources

    return [
        word
        for word in words
        if len(word) >= _NARROWEST and None not in map(scene.value, word) and any(map(is_new, word))
    ]


def _word(scene: Scene, sources: Sequence[int]) -> Word:
    return Word(scene.lanes.gates, [scene.value(source) or 0 for source in sources])


def _test_lanes(scene: Scene) -> list[int]:
    """The last lanes are random; the first are corners."""
    later = scene.mask >> scene.mask.bit_length() // 2 << scene.mask.bit_length() // 2
    return list(islice(each_lane(later), _TEST_LANES))
