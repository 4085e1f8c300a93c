"""SAT sweeping: finds the bits of long division in a cycle's logic, and merges them.

A merged node is replaced by a variable of the theory. So the logic does not grow from cycle to
cycle, and every query stays one step deep.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from ..kernel.gates import FALSE, MUX, SYMBOLIC, TRUE
from ..kernel.hints import SearchHints
from ..kernel.long_division import MAX_BITS_PER_STEP, DivisionTheory
from ..kernel.words import Word
from . import carry_save, counterexamples, premises
from .branch import FLAGS_AND_OPERANDS, LONG_DIVISION, Branch, OperandCase, Premises
from .reference import Reference
from .registers import words_of_single_bits
from .remainders import RemainderFinder
from .sampling import Operands
from .signatures import Candidates, SignatureIndex

Pairs = list[tuple[int, int]]
"""Equivalence candidates: each a literal of the system, and the literal that is to replace it."""


class SatSweeper:
    """`on_wrong_remainder` is given the operands on which a partial remainder seems to be wrong.

    `roots` are the literals whose fanin is swept: next values of registers, or results.
    """

    def __init__(
        self,
        theory: DivisionTheory,
        marks: SearchHints,
        reference: Reference | None,
        on_wrong_remainder: Callable[[list[Operands]], None],
    ) -> None:
        self._theory, self._reference = theory, reference
        self._on_wrong_remainder = on_wrong_remainder
        self.counterexamples: list[Operands] = []
        """The candidate counterexamples from all failed queries."""
        registers = [*marks.words.values(), *words_of_single_bits(marks)]
        next_values = [tuple(marks.registers[bit] for bit in word) for word in registers]
        self._registers = [Word(theory.gates, word) for word in registers]
        self._wires = list(dict.fromkeys(map(tuple, marks.wires.values())))
        unrolled = marks.overlapping or not marks.registers
        self._loop_registers: dict[tuple[int, ...], int] = {}
        """In an iterative divider, the top bit of each register, keyed by its next value."""
        if not unrolled:
            for next_value, word in zip(next_values, registers, strict=True):
                self._loop_registers[next_value] = word[-1]
        self._remainders = RemainderFinder(theory, self._merge_step, unrolled=unrolled)
        self._not_constant: set[int] = set()
        self._positions: defaultdict[int, list[tuple[Sequence[int], int]]] = defaultdict(list)
        for bits in dict.fromkeys([*next_values, *self._wires]):
            if len(bits) > 1:
                for position, literal in enumerate(bits):
                    self._positions[literal >> 1].append((bits, position))

    def sweep(self, branch: Branch, roots: Sequence[int]) -> None:
        """Merge all that can be found of long division, or of the reference circuit."""
        if self._reference:
            branch.swept |= self._reference.nodes
            if branch.is_ordinary:
                self._sweep_reference(branch, roots, self._reference)
        elif branch.knowledge.case != OperandCase.OVERFLOW:
            self._sweep_long_division(branch, roots)
        branch.swept |= {value >> 1 for value in branch.frame.read(roots)}

    def merge_operands(self, branch: Branch, roots: Sequence[int]) -> None:
        """Merge only the prepared operands, such as their magnitudes."""
        if branch.is_ordinary:
            self._merge_operands(branch, self._index(branch, roots))

    def merge_positive_operands(self, branch: Branch) -> None:
        """A path that skips a negation holds the operand itself, which is then its magnitude.

        After this merge its steps are the same queries as those of the other paths.
        """
        theory, known = self._theory, branch.knowledge
        if known.left is not None or not branch.is_ordinary:
            return
        magnitudes = theory.long_division.numerator, theory.long_division.divisor
        pairs: Pairs = []
        for operand, magnitude in zip((theory.numerator, theory.divisor), magnitudes, strict=True):
            if operand.bits[-1] ^ 1 not in known.constraints:
                continue
            targets = magnitude.bits[:-1]
            bits = (operand >> theory.shift).low(len(targets))
            for word in self._loop_registers:
                values = branch.frame.read(word)
                # The top bit is known to be 0, so the word may have a constant there, or nothing.
                for length in (len(bits), len(bits) - 1):
                    for start in range(len(word) - length + 1):
                        if values[start : start + length] == bits[:length]:
                            pairs += zip(word[start:], targets[:length], strict=False)
        self._merge(branch, dict.fromkeys(pairs), [Premises(branch.facts)])

    def merge_first_remainder(self, branch: Branch) -> None:
        """An early exit loads the numerator's top bits, which are then a partial remainder."""
        known, long_division = branch.knowledge, self._theory.long_division
        has_started = known.left is not None or known.normalised_width
        if has_started or not branch.is_ordinary or len(known.cycles_to_go) > 1:
            return
        left = premises.longest_quotient(self._theory, branch)
        if left >= long_division.top:
            return
        top_bits = (long_division.numerator >> left).low(long_division.width)
        remainder = long_division.remainder(left).low(long_division.width)
        for word in self._loop_registers:
            if len(word) == long_division.width and branch.frame.read(word) == top_bits:
                attempt = Premises([*branch.facts, *long_division.leading_zero_axioms(left)])
                self._merge(branch, zip(word, remainder, strict=True), [attempt])
                if branch.frame.read(word) == remainder:
                    branch.learn(left=left)

    def merge_constants(self, branch: Branch, roots: Iterable[int]) -> None:
        """Merge the roots that read registers or inputs, but are constant whatever those hold."""
        patterns = branch.patterns
        roots = [
            root
            for root in roots
            if root not in self._not_constant
            and patterns.gates.dependencies(branch.frame[root]) > SYMBOLIC
        ]
        pairs = _constant_pairs(branch, roots, branch.knowledge.path_mask or patterns.all)
        for error in branch.merge(FLAGS_AND_OPERANDS, pairs, [Premises(branch.facts)]):
            if error.value_of:
                # It takes a rare value in a register, which an earlier operation may leave there.
                numbers = filter(None, map(error.value_of, self._registers))
                self.counterexamples += counterexamples.leaving_in_a_register(self._theory, numbers)
        self._not_constant.update(root for root, _ in pairs if branch.frame[root] > TRUE)

    def merge_counters(self, branch: Branch, roots: Iterable[int]) -> None:
        """Merge the counter bits that read the operands, but are constant on this path."""
        rank = self._theory.gates.dependencies
        roots = [root for root in roots if rank(branch.frame[root]) == SYMBOLIC]
        pairs = _constant_pairs(branch, roots, branch.knowledge.signature_mask)
        self._merge(branch, pairs, premises.for_timing(self._theory, branch))

    def unify(self, branches: Iterable[Branch], roots: Sequence[int]) -> None:
        """Where paths meet, give their registers the same values if merges can do that."""
        groups: list[tuple[list[Branch], Pairs]] = []
        for branch in branches:
            if branch.knowledge.normalised_width:
                continue
            for group, pairs in groups:
                shared = self._shared_targets([*group, branch], roots)
                if shared is not None:
                    group.append(branch)
                    pairs[:] = shared
                    break
            else:
                groups.append(([branch], []))
        for group, pairs in groups:
            if len(group) > 1:
                self._unify_group(group, pairs)

    def _unify_group(self, group: list[Branch], pairs: Pairs) -> None:
        theory = self._theory
        left = min((b.knowledge.left for b in group if b.knowledge.left is not None), default=None)
        # The join loses each path's own constraints. This bound on the quotient is common to all.
        longest = max(premises.longest_quotient(theory, branch) for branch in group)
        bound = (theory.quotient >> longest == 0).is_nonzero
        for branch in group:
            branch.learn(left=left)
            attempts = premises.for_other_bits(theory, branch)
            if branch.is_ordinary and branch.proves(FLAGS_AND_OPERANDS, [bound], attempts):
                branch.learn(constraints=tuple({*branch.knowledge.constraints, bound}))
            self._merge(branch, pairs, premises.for_other_bits(theory, branch))

    def _shared_targets(self, branches: list[Branch], roots: Iterable[int]) -> Pairs | None:
        """A common target for each root on which the branches differ, or None if one has none."""
        theory, patterns = self._theory, branches[0].patterns
        masks = [branch.knowledge.path_mask for branch in branches]
        usual_targets = [*theory.quotient.bits[:-1], *theory.long_division.numerator.bits[:-1]]
        pairs = []
        for root in roots:
            values = [branch.frame[root] for branch in branches]
            of_operands = [
                value for value in values if theory.gates.dependencies(value) <= SYMBOLIC
            ]
            if len(set(values)) == 1 or all(value <= TRUE for value in of_operands):
                continue  # a join loses at most a constant
            if of_operands != values:
                return None
            seen = [(patterns[value], mask) for value, mask in zip(values, masks, strict=True)]
            for target in (*sorted(set(values), reverse=True), *usual_targets):
                if not any((patterns[target] ^ signature) & mask for signature, mask in seen):
                    pairs.append((root, target))
                    break
            else:
                return None
        return pairs

    def _index(self, branch: Branch, roots: Sequence[int]) -> SignatureIndex:
        return SignatureIndex(branch, roots, self._positions)

    def _sweep_long_division(self, branch: Branch, roots: Sequence[int]) -> None:
        """Merge in the order of the data flow. Each merge changes the logic and its index."""
        index = self._index(branch, roots)
        if not index.sources:
            return
        if self._merge_operands(branch, index):
            index = self._index(branch, roots)
        if self._merge_multiples(branch, index):
            index = self._index(branch, roots)
        finder = carry_save.CarrySaveFinder(self._theory, branch, index, self._merge_step)
        found = finder.merge(self._loop_registers, self._wires)
        if not found and branch.is_ordinary:
            found = self._remainders.merge(branch, index)
        if found:
            index = self._index(branch, roots)
        # The thresholds of SRT's digit selection must stay a function of the divisor.
        if not branch.knowledge.normalised_width:
            self._merge_other_bits(branch, index)

    def _merge_operands(self, branch: Branch, index: SignatureIndex) -> bool:
        """The magnitudes, a divisor that is only complemented, or both operands normalised."""
        theory, known, long_division = self._theory, branch.knowledge, self._theory.long_division
        if known.left is not None or known.normalised_width:
            return False
        negative = theory.divisor < 0
        words = [
            long_division.numerator,
            long_division.divisor,
            long_division.divisor - negative,
            negative,
        ]
        if branch.is_ordinary:
            width = carry_save.normalised_width(theory, index, self._loop_registers)
            if width:
                words = self._normalise(branch, width)
        candidates: Candidates = {}
        for word in words:
            if index.may_contain(word.bits):
                candidates = index.find_word(word.bits) | candidates
        self._merge(branch, index.pairs(candidates), [Premises(branch.facts)])
        if candidates and branch.is_ordinary:
            self._learn_zero_top_bits(branch, index, words)
        return bool(candidates)

    def _normalise(self, branch: Branch, width: int) -> list[Word]:
        """Switch to the long division of the normalised operands, and return those."""
        long_division, _ = self._theory.normalized(width)
        branch.patterns.long_division(long_division)
        top_bit = long_division.divisor.bits[long_division.width - 1]
        if branch.proves(FLAGS_AND_OPERANDS, [top_bit], [Premises(branch.facts)]):
            branch.learn(normalised_width=width, sum_constraints=(top_bit,))
            branch.add_constraint(top_bit)
        return [long_division.numerator, long_division.divisor]

    def _learn_zero_top_bits(
        self, branch: Branch, index: SignatureIndex, words: list[Word]
    ) -> None:
        """A circuit leaves out a top bit that is always 0, so each step needs that as a premise."""
        for bit in (bit for word in words for bit in word.bits[-3:]):
            if bit <= TRUE or index.signature(bit):
                continue
            if branch.proves(FLAGS_AND_OPERANDS, [bit ^ 1], [Premises(branch.facts)]):
                branch.learn(zero_top_bits=(*branch.knowledge.zero_top_bits, bit ^ 1))
                branch.add_constraint(bit ^ 1)

    def _merge_multiples(self, branch: Branch, index: SignatureIndex) -> bool:
        """The registers that hold an odd multiple of the divisor, for steps of a high radix."""
        if branch.knowledge.left is not None:
            return False
        divisor = self._theory.long_division.divisor
        negative = self._theory.divisor < 0
        candidates: Candidates = {}
        least_width = len(divisor.bits) + 1
        if branch.knowledge.has_radix and branch.is_ordinary:  # a short divisor has short multiples
            least_width = sum(map(index.varies, divisor.bits))
        for word in carry_save.new_words(index, self._loop_registers, least_width):
            for factor in range(3, 1 << MAX_BITS_PER_STEP, 2):
                exact = factor * divisor
                # The multiple of a divisor that is only complemented lacks the same +1.
                for multiple in (exact - negative, exact, ~exact):
                    candidates |= index.align(word, multiple.low(len(word) + 1))
        attempts = [Premises((), divisor.bits), Premises(branch.facts)]
        self._merge(branch, index.pairs(candidates), attempts)
        if candidates:
            branch.learn(is_restoring=True, has_multiples=True)
        return bool(candidates)

    def _merge_other_bits(self, branch: Branch, index: SignatureIndex) -> None:
        """The roots that compute a constant, or a bit of the numerator, in an indirect way."""
        new_roots = index.roots & index.sources.keys()
        candidates: Candidates = {}
        if new_roots:
            for target in (*filter(index.varies, self._theory.long_division.numerator.bits), FALSE):
                found = index.find_bit(target)
                candidates |= {key: found[key] for key in found if key >> 1 in new_roots}
        candidates |= self._constant_selects(index)
        pairs = index.pairs(candidates)
        sources = [source for source, _ in pairs]
        self._merge(branch, pairs, premises.for_other_bits(self._theory, branch, sources))

    def _constant_selects(self, index: SignatureIndex) -> Candidates:
        """The constant selects of the muxes that could keep a value from an earlier operation.

        Such as in `if (divisor != 0) sign <= ...`. The register would otherwise count as unknown.
        """
        gates = self._theory.gates
        candidates: Candidates = {}
        for node in index.sources:
            kind, select, *_ = gates.nodes[node]
            if kind != MUX or gates.dependency_masks[node] == SYMBOLIC:
                continue
            is_new = select >> 1 in index.sources and gates.dependencies(select) == SYMBOLIC
            if is_new and not index.varies(select):
                candidates[select] = TRUE if index.signature(select) else FALSE
        return candidates

    def _sweep_reference(self, branch: Branch, roots: Sequence[int], reference: Reference) -> None:
        index = self._index(branch, roots)
        if not index.sources:
            return
        for block in reference.blocks:
            candidates: Candidates = {}
            for word in block.outputs:
                if any(map(index.varies, word)):
                    candidates |= index.find_word(word)
            attempts = [Premises(branch.facts, block.inputs)]
            # Without cut points, a wrong guess would send the solver back through the multipliers
            # of a reciprocal divider.
            if not reference.magnitude_bits:
                attempts.append(Premises(branch.facts))
            self._merge_step(branch, index.pairs(candidates), attempts)

    def _merge_step(
        self, branch: Branch, pairs: Iterable[tuple[int, int]], attempts: Iterable[Premises]
    ) -> None:
        """Merge the bits of one step. If one of them fails, the circuit may well be wrong."""
        found = self._merge(branch, pairs, attempts, LONG_DIVISION)
        if found:
            self._on_wrong_remainder(found)

    def _merge(
        self,
        branch: Branch,
        pairs: Iterable[tuple[int, int]],
        attempts: Iterable[Premises],
        name: str = FLAGS_AND_OPERANDS,
    ) -> list[Operands]:
        """Returns the candidate counterexamples of the pairs that were not proved."""
        found: list[Operands] = []
        for error in branch.merge(name, pairs, attempts):
            found += counterexamples.from_error(self._theory, branch, error)
        self.counterexamples += found
        return found


def _constant_pairs(branch: Branch, roots: Iterable[int], mask: int) -> Pairs:
    """Pair each root that is constant in the patterns of `mask` with that constant."""
    constants = {0: FALSE, mask: TRUE}
    signatures = ((root, branch.patterns[branch.frame[root]] & mask) for root in roots)
    return [
        (root, constants[signature]) for root, signature in signatures if signature in constants
    ]
