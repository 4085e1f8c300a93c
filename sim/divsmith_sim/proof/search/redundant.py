"""SRT division: a normalised divisor, and a remainder that is the sum of two registers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, islice, product

from ..kernel.gates import FALSE, TRUE
from ..kernel.trace import Theory
from ..kernel.words import Word
from . import facts
from .branch import ZERO_DIVISOR, Basis, Branch
from .lanes import each_lane
from .scene import Scene

Words = Sequence[Sequence[int]]
"""The next values of each register, as literals of the system."""
Sum = tuple[Sequence[int], Sequence[int], int]
"""Two words, and the bits to go at the remainder that they add up to."""
Merger = Callable[[Branch, Iterable[tuple[int, int]], Iterable[Basis]], None]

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
    theory: Theory, branch: Branch, scene: Scene, registers: Words, wires: Words, merge: Merger
) -> bool:
    """Find the two registers, and before them the wires of any earlier steps of the same cycle."""
    known = branch.knowledge
    if not (known.scaled or known.case == ZERO_DIVISOR):
        return False
    new = [word for word in new_words(scene, registers) if len(word) >= theory.trace.width]
    pairs = (pair for pair in combinations(new, 2) if len(pair[0]) == len(pair[1]))
    if not (last := next(_sums(theory, branch, scene, pairs), None)):
        return False
    found, width = {last[2]: last}, len(last[0])
    if known.scaled and (known.left is None or known.left - last[2] > 1):
        fresh, reach = new_words(scene, wires), facts.reach(theory, branch)
        bits = [w for w in wires if len(w) == 1 and (scene.value(w[0]) or 0) >> 1 in scene.sources]
        whole = [word for word in fresh if len(word) == width]
        # The lowest carry, which completes a negation, may be a wire of its own.
        carries = [[*bit, *word] for word in fresh if len(word) == width - 1 for bit in bits]
        carries += [[bit, *word] for word in fresh if len(word) == width - 1 for bit in (0, 1)]
        for one in _sums(theory, branch, scene, product(whole, whole + carries)):
            if last[2] < one[2] < reach and one[2] not in found and _adds_up(theory, scene, one):
                found[one[2]] = one
    for left in sorted(found, reverse=True):
        words = registers if left == last[2] else wires
        if left != last[2]:
            twins = _equal_carries(branch, scene, found[left][1][0], wires)
            merge(branch, twins, _bases(theory, branch, left))
        if not _step(theory, branch, scene, found[left], words, merge):
            return False
    return True


def _equal_carries(branch: Branch, scene: Scene, carry: int, wires: Words) -> list[tuple[int, int]]:
    """Several gates may equal the lowest carry, and the next step may read any of them."""
    value = scene.value(carry) or FALSE
    twins = scene.bit(value, anywhere=True)
    if not scene.varies(value):  # too many gates seem constant, so only those with a wire count
        alone = {(scene.value(wire[0]) or FALSE) >> 1 for wire in wires if len(wire) == 1}
        twins = {literal: twin for literal, twin in twins.items() if literal >> 1 in alone}
    return [(source, branch.frame[carry] ^ twin ^ value) for source, twin in scene.pairs(twins)]


def _adds_up(theory: Theory, scene: Scene, found: Sum) -> bool:
    """In every lane, and not only in the few that found it."""
    (a, b, left), trace = found, theory.scaled[0]
    total = Word(theory.gates, (_word(scene, a) + _word(scene, b)).low(len(a)), signed=True)
    holds = total == trace.remainder(left) - (total < 0) * trace.divisor
    return scene.signature(holds.truth) == scene.mask


def _step(
    theory: Theory, branch: Branch, scene: Scene, found: Sum, words: Words, merge: Merger
) -> bool:
    """Prove what two words add up to, and merge those that convert the quotient's digits."""
    known, (a, b, left) = branch.knowledge, found
    by_zero = known.case == ZERO_DIVISOR
    halves = [Word(theory.gates, branch.frame.read(half)) for half in (a, b)]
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
    for cut, size in product((operands, []), (1, 2, 3)):
        uses = [*branch.facts, *facts.steps(trace, left + size, left, at_once=True)]
        for earlier in range(left + 1, left + size + 1):
            uses += trace.beginning(earlier) + theory.trace.beginning(earlier)
        yield uses + trace.beginning(facts.reach(theory, branch)), cut


def _sums(
    theory: Theory, branch: Branch, scene: Scene, pairs: Iterable[tuple[Sequence[int], ...]]
) -> Iterator[Sum]:
    known, lanes, tests = branch.knowledge, scene.lanes, _test_lanes(scene)
    trace = theory.scaled[0] if known.scaled else theory.trace

    @cache
    def number(word: tuple[int, ...], lane: int) -> int:
        return lanes.number(_word(scene, word), lane)

    @cache
    def operands(lane: int) -> tuple[int, int]:
        return lanes.number(trace.numerator, lane), lanes.number(trace.divisor, lane)

    for a, b in pairs:
        lefts = list(range(trace.top if known.left is None else known.left))
        for lane in tests:
            total, (n, d) = number(tuple(a), lane) + number(tuple(b), lane), operands(lane)
            rests = ((left, (n >> left) % d if d else n >> left) for left in lefts)
            lefts = [k for k, r in rests if (r - total) % (1 << len(a)) in (0, d)]
            if not lefts:
                break
        else:
            if any(operands(lane)[0] >> lefts[0] for lane in tests):  # else it is only zeros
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
