"""Finds the state of SRT division: a normalised divisor, and a remainder in carry-save form."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, islice, product
from typing import NamedTuple

from ..kernel.gates import TRUE
from ..kernel.long_division import MAX_BITS_PER_STEP, DivisionTheory
from ..kernel.words import Word
from . import premises
from .branch import LONG_DIVISION, Branch, Merger, OperandCase, Premises
from .patterns import indices_of
from .signatures import SignatureIndex

Words = Iterable[Sequence[int]]
"""The next value of each register, or the value of each wire, as literals of the system."""

_LEAST_NORMALISED_WIDTH = 4
"""A shorter divisor is shifted up to this width, which the digit selection needs."""
_MOST_EXTRA_BITS = 4
"""The words of the remainder have at most this many bits more than the divisor."""
_NARROW_DIVISOR = 4
"""With a divisor of at most this width, the solver can take several steps in one query."""
_TEST_PATTERNS = 24


class CarrySavePair(NamedTuple):
    """Two words whose sum is the partial remainder when `left` steps remain."""

    a: Sequence[int]
    b: Sequence[int]
    left: int


def normalised_width(theory: DivisionTheory, index: SignatureIndex, words: Words) -> int:
    """The width of a register that loads the divisor shifted fully to the left, or 0."""
    divisor, patterns, tests = theory.long_division.divisor, index.patterns, _test_patterns(index)
    widths = range(
        theory.long_division.width, max(theory.long_division.width, _LEAST_NORMALISED_WIDTH) + 1
    )
    lengths = Counter(map(len, words))

    def is_normalised(word: Sequence[int], pattern: int) -> bool:
        d = patterns.number(divisor, pattern)
        return patterns.number(_values(index, word), pattern) == d << (len(word) - d.bit_length())

    for word in sorted((word for word in words if len(word) in widths), key=len, reverse=True):
        has_pair = any(lengths[len(word) + extra] > 1 for extra in range(1, _MOST_EXTRA_BITS + 1))
        is_loaded = bool(tests) and None not in map(index.value, word)
        is_shifted = is_loaded and not index.agrees(word, divisor.low(len(word)))
        if has_pair and is_shifted and all(is_normalised(word, pattern) for pattern in tests):
            return len(word)
    return 0


def new_words(index: SignatureIndex, words: Words, least_width: int = 1) -> list[Sequence[int]]:
    """The words that this cycle computes, with new logic for at least one bit."""

    def is_new(word: Sequence[int]) -> bool:
        values = [value for value in map(index.value, word) if value is not None]
        return len(values) == len(word) and any(value >> 1 in index.sources for value in values)

    return [word for word in words if len(word) >= least_width and is_new(word)]


@dataclass
class CarrySaveFinder:
    """Finds the two words in one cycle, proves what their sum is, and merges the quotient bits."""

    theory: DivisionTheory
    branch: Branch
    index: SignatureIndex
    merge_step: Merger

    def merge(self, registers: Mapping[tuple[int, ...], int], wires: Words) -> bool:
        """Returns whether all steps of the cycle were found and proved.

        `registers` gives the top bit of each register by its next value. If a cycle has several
        steps, the earlier ones are among the `wires`.
        """
        branch, known = self.branch, self.branch.knowledge
        if not (known.normalised_width or known.case == OperandCase.ZERO_DIVISOR):
            return False
        words = new_words(self.index, registers, branch.long_division.width + 1)
        pairs = ((a, b) for a, b in combinations(words, 2) if len(a) == len(b))
        last = next(self._remainders_among(pairs), None)
        if last is None:
            return False
        if not known.normalised_width:
            return self._prove_zero_divisor_step(last)

        top_bit = registers[tuple(last.a)]
        before = known.left
        if before is None:
            before = premises.longest_quotient(self.theory, branch)
        most_bits = MAX_BITS_PER_STEP if known.normalised_width <= _NARROW_DIVISOR else 1
        if before - last.left > most_bits:
            for pair in self._earlier_steps(last, wires):
                if not self._prove_step(pair, wires, top_bit):
                    return False
        return self._prove_step(last, registers, top_bit)

    def _earlier_steps(self, last: CarrySavePair, wires: Words) -> list[CarrySavePair]:
        """The remainders of the cycle's other steps, in order."""
        index, gates = self.index, self.theory.gates
        words = new_words(index, wires)
        longest = premises.longest_quotient(self.theory, self.branch)
        full_width = [word for word in words if len(word) == len(last.a)]
        one_bit_short = [word for word in words if len(word) == len(last.a) - 1]
        gate_inputs = [gates.nodes[node][1:] for node in gates.cone([*last.a, *last.b])]

        def partners(a: Sequence[int]) -> Iterator[Sequence[int]]:
            yield from full_width
            # The lowest carry bit completes a negation, and may be a wire of its own. It is then a
            # constant, or it shares a gate with the lowest bit of `a`.
            shared = (inputs for inputs in gate_inputs if a[0] in inputs or a[0] ^ 1 in inputs)
            neighbours = sorted({literal | 1 for inputs in shared for literal in inputs})
            for word, literal, inverted in product(one_bit_short, (TRUE, *neighbours), (1, 0)):
                if index.value(literal ^ inverted) is not None:
                    yield [literal ^ inverted, *word]

        candidates: defaultdict[int, list[CarrySavePair]] = defaultdict(list)
        for pair in self._remainders_among((a, b) for a in full_width for b in partners(a)):
            if not last.left < pair.left < longest or self._reads(pair.b[:1], pair.a):
                continue
            if self._holds_in_simulation(self._is_remainder(pair)):
                candidates[pair.left].append(pair)

        # In a first step, several pairs may have the right sum. The true one separates the next
        # step from the earlier logic, so it leaves the fewest gates between the two.
        def gates_to_next_step(pair: CarrySavePair) -> int:
            stop = {bit >> 1 for bit in (*pair.a, *pair.b)}
            return len(gates.cone([*chain[0].a, *chain[0].b], stop))

        chain = [last]
        for left in sorted(candidates):
            chain.insert(0, min(candidates[left], key=gates_to_next_step))
        return chain[:-1]

    def _prove_zero_divisor_step(self, pair: CarrySavePair) -> bool:
        """Nothing is subtracted, so the sum is the numerator bits that have been brought down."""
        known, width = self.branch.knowledge, len(pair.a)
        brought_down = (self.theory.long_division.numerator >> pair.left).low(width)
        goals = self.theory.gates.equalities(self._sum(pair).low(width), brought_down)
        attempts = [
            Premises(known.sum_constraints, known.carry_save_bits),
            Premises(self.branch.facts),
        ]
        if not self.branch.proves(LONG_DIVISION, goals, attempts):
            return False
        self._remember(pair, goals)
        return True

    def _prove_step(self, pair: CarrySavePair, words: Words, top_bit: int) -> bool:
        """Replace the two words by auxiliary variables, of which only the sum is known.

        Then paths can be joined, and all steps are the same query.
        """
        theory, branch, known = self.theory, self.branch, self.branch.knowledge
        sources = [source for source in (*pair.a, *pair.b) if source > TRUE]
        definitions = branch.abstract((pair.left, *sources), sources)
        attempts = _with_facts(self._attempts(pair.left), definitions)
        total, d = self._sum(pair), branch.long_division.divisor
        radix_4_bounds = [(3 * total >= -2 * d).is_nonzero, (3 * (total + 1) <= 2 * d).is_nonzero]
        goals = [self._is_remainder(pair)]
        if all(map(self._holds_in_simulation, radix_4_bounds)):
            goals += radix_4_bounds
        if not branch.proves(LONG_DIVISION, goals, attempts):
            goals = goals[:1]  # the bounds may have held only by chance
            if not branch.proves(LONG_DIVISION, goals, attempts):
                branch.learn(constraints=(*known.constraints, *definitions))
                return False

        quotient = (theory.quotient >> pair.left) + (total < 0)
        targets = dict(self._quotient_bits(pair, words, top_bit, quotient))
        attempts = _with_facts(attempts, goals)
        # The lowest carry bit may be a quotient bit too. It is abstracted, so it cannot be merged.
        for source in {pair.b[0], pair.b[0] ^ 1} & targets.keys():
            equality = theory.gates.equalities([branch.frame[source]], [targets.pop(source)])
            if branch.proves(LONG_DIVISION, equality, attempts):
                goals += equality
        divisor_is_normalised = known.sum_constraints[0]
        self._remember(pair, [divisor_is_normalised, *goals])
        self.merge_step(branch, targets.items(), attempts)
        return True

    def _quotient_bits(
        self, pair: CarrySavePair, words: Words, top_bit: int, quotient: Word
    ) -> Iterator[tuple[int, int]]:
        """The candidates for Q and Q - 1 of the on-the-fly conversion, the longest word last.

        In the first steps many other words look like them. The true ones depend on the previous
        remainder, but they neither feed this step's sum nor follow from it.
        """
        fanin = set(self.theory.gates.cone([*pair.a, *pair.b]))
        for word, target in product(sorted(words, key=len), (quotient, quotient - 1)):
            if (
                self.index.agrees(word, target.low(len(word)))
                and not fanin.issuperset(bit >> 1 for bit in word if bit > TRUE)
                and self._reads(word, [top_bit])
                and not self._reads(word, [*pair.a, *pair.b[1:]])
            ):
                yield from zip(word, target.low(len(word)), strict=True)

    def _attempts(self, left: int) -> Iterator[Premises]:
        theory, branch = self.theory, self.branch
        known, long_division = branch.knowledge, branch.long_division
        operands = [*long_division.numerator.bits, *long_division.divisor.bits]
        if known.carry_save_bits and known.left is not None:
            step = premises.steps(long_division, known.left, left, high_radix=True)
            yield Premises([*known.sum_constraints, *step], [*known.carry_save_bits, *operands])
            return
        # This is the first step, and its radix is not known.
        for cut_points, size in product((operands, []), range(1, MAX_BITS_PER_STEP + 1)):
            facts = [
                *branch.facts,
                *premises.steps(long_division, left + size, left, high_radix=True),
            ]
            for earlier in range(left + 1, left + size + 1):
                facts += long_division.leading_zero_axioms(
                    earlier
                ) + theory.long_division.leading_zero_axioms(earlier)
            facts += long_division.leading_zero_axioms(premises.longest_quotient(theory, branch))
            yield Premises(facts, cut_points)

    def _remember(self, pair: CarrySavePair, sum_constraints: Sequence[int]) -> None:
        """Replace what was known of the previous remainder by what is known of this one."""
        known, bits = self.branch.knowledge, self.branch.frame.read([*pair.a, *pair.b])
        others = [c for c in known.constraints if c not in known.sum_constraints]
        self.branch.learn(
            left=pair.left,
            sum_constraints=tuple(sum_constraints),
            carry_save_bits=tuple(bits),
            constraints=(*others, *sum_constraints),
        )
        self.branch.swept |= {bit >> 1 for bit in bits}

    def _sum(self, pair: CarrySavePair) -> Word:
        gates, frame = self.theory.gates, self.branch.frame
        a, b = Word(gates, frame.read(pair.a)), Word(gates, frame.read(pair.b))
        return Word(gates, (a + b).low(len(pair.a)), signed=True)

    def _is_remainder(self, pair: CarrySavePair) -> int:
        """The goal that the sum is the true remainder, minus the divisor if the sum is negative."""
        total, long_division = self._sum(pair), self.branch.long_division
        return (
            total == long_division.remainder(pair.left) - (total < 0) * long_division.divisor
        ).is_nonzero

    def _holds_in_simulation(self, literal: int) -> bool:
        return self.index.signature(literal) == self.index.mask

    def _reads(self, word: Sequence[int], bits: Iterable[int]) -> bool:
        """Whether any of these bits is in the fanin of the word."""
        return not {bit >> 1 for bit in bits if bit > TRUE}.isdisjoint(self.theory.gates.cone(word))

    def _remainders_among(
        self, pairs: Iterable[tuple[Sequence[int], Sequence[int]]]
    ) -> Iterator[CarrySavePair]:
        """The pairs whose sum is one and the same partial remainder in a few test patterns."""
        known, long_division = self.branch.knowledge, self.branch.long_division
        patterns, tests = self.index.patterns, _test_patterns(self.index)
        possible = range(long_division.top if known.left is None else known.left)

        @cache
        def number(word: tuple[int, ...], pattern: int) -> int:
            return patterns.number(_values(self.index, word), pattern)

        @cache
        def lefts_by_sum(pattern: int, width: int) -> dict[int, set[int]]:
            n, d = (
                patterns.number(word, pattern)
                for word in (long_division.numerator, long_division.divisor)
            )
            table = defaultdict(set)
            for left in possible:
                remainder = (n >> left) % d if d else n >> left
                for total in (remainder, remainder - d):
                    table[total % (1 << width)].add(left)
            return table

        for a, b in pairs:
            lefts = set(possible)
            for pattern in tests:
                total = number(tuple(a), pattern) + number(tuple(b), pattern)
                lefts &= lefts_by_sum(pattern, len(a))[total % (1 << len(a))]
                if not lefts:
                    break
            if not lefts:
                continue
            left = min(lefts)
            # While only zeros have been brought down, any two words of zeros would match.
            if any(patterns.number(long_division.numerator, pattern) >> left for pattern in tests):
                yield CarrySavePair(a, b, left)


def _with_facts(attempts: Iterable[Premises], more: Sequence[int]) -> list[Premises]:
    return [Premises([*facts, *more], cut_points) for facts, cut_points in attempts]


def _values(index: SignatureIndex, sources: Sequence[int]) -> Word:
    return Word(index.patterns.gates, [index.value(source) or 0 for source in sources])


def _test_patterns(index: SignatureIndex) -> list[int]:
    """A few patterns from the second half, which is random. The first ones are corner cases."""
    middle = index.mask.bit_length() // 2
    return list(islice(indices_of(index.mask >> middle << middle), _TEST_PATTERNS))
