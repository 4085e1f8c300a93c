"""Finds the partial remainders and quotient bits of restoring and nonrestoring division."""

from collections import defaultdict
from collections.abc import Iterator

from ..kernel.gates import FALSE
from ..kernel.long_division import MAX_BITS_PER_STEP, DivisionTheory
from . import premises
from .branch import FLAGS_AND_OPERANDS, GUESS_CONFLICTS, LONG_DIVISION, Branch, Merger, Premises
from .signatures import Candidates, SignatureIndex


class RemainderFinder:
    """`unrolled` says that each step has its own logic, as in a pipeline."""

    def __init__(self, theory: DivisionTheory, merge: Merger, *, unrolled: bool) -> None:
        self._theory, self._merge, self._unrolled = theory, merge, unrolled
        self._is_restoring = False
        """Whether any path has shown a true partial remainder before the last steps."""

    def merge(self, branch: Branch, index: SignatureIndex) -> bool:
        """Merge each partial remainder with its quotient bits. Returns whether any was found."""
        theory, known = self._theory, branch.knowledge
        if known.normalised_width and not known.carry_save_bits:
            return False
        # Until something has been subtracted, a partial remainder is only the numerator's top bits.
        longest = premises.longest_quotient(theory, branch)
        first = min(longest - 1, branch.long_division.top if known.left is None else known.left)
        if known.normalised_width:  # SRT has a true remainder only after its last step
            steps, last = self._find_remainders(branch, index, [0], first)
            remainders, quotient_bits = [0], range(longest)
        else:
            steps, last = self._find_remainders(branch, index, range(first, -1, -1), first)
            remainders, quotient_bits = list(steps), range(last, first + 1)

        equalities: defaultdict[int, list[int]] = defaultdict(list)
        for position in quotient_bits:
            bit = theory.quotient.bits[position]
            found = index.find_bit(bit) if index.varies(bit) else {}
            if not found:
                continue
            # A quotient bit is proved together with the first remainder that depends on it.
            left = next((left for left in remainders if left <= position), position)
            step = steps.setdefault(left, {})
            both = sorted(step.keys() & found.keys())
            equalities[left] += theory.gates.equalities(
                [step[key] for key in both], [found[key] for key in both]
            )
            step |= found

        for left in sorted(steps, reverse=True):
            if branch.knowledge.has_multiples and left in remainders:
                self._merge_trials(branch, index, left)
            pairs = index.pairs(steps[left])
            sources = [source for source, _ in pairs]
            self._keep_equalities(branch, left, sources, equalities[left])
            self._merge(branch, pairs, self._attempts(branch, left, sources))
            merged = any(branch.frame[source] == target for source, target in pairs)
            if left in remainders and merged:
                branch.learn(left=left)
        return bool(steps)

    def _merge_trials(self, branch: Branch, index: SignatureIndex, left: int) -> None:
        """Merge the trial differences of a high-radix step, one multiple of the divisor at a time.

        One query for the whole step is hard if its subtractors are short, or have a borrow in.
        """
        long_division, before = branch.long_division, branch.knowledge.left
        if before is None or not 1 < before - left <= MAX_BITS_PER_STEP:
            return
        radix = 1 << (before - left)
        new_bits = (long_division.numerator >> left) % radix
        shifted = (long_division.remainder(before) << (before - left)) | new_bits
        facts = [self._theory.divisor_is_zero ^ 1, *branch.knowledge.zero_top_bits]
        facts += long_division.bound_axiom(before)
        operands = [*long_division.numerator.bits, *long_division.divisor.bits]
        for digit in range(1, radix):
            trial = shifted - digit * long_division.divisor
            if index.may_contain(trial.bits):
                pairs = index.pairs(index.find_word(trial.bits))
                # Short first remainders match by chance, so a failure here shows no fault.
                branch.merge(LONG_DIVISION, pairs, [Premises(facts, operands)])

    def _find_remainders(
        self, branch: Branch, index: SignatureIndex, lefts: list[int] | range, first: int
    ) -> tuple[dict[int, Candidates], int]:
        """The candidates for each of these partial remainders, and the last one that was tried."""
        if self._is_restoring:
            branch.learn(is_restoring=True)
        found: dict[int, Candidates] = {}
        latest, left = branch.knowledge.left, 0
        for left in lefts:
            nonrestoring = latest is not None and not branch.knowledge.is_restoring
            candidates = self._find_remainder(branch, index, left, nonrestoring)
            if candidates:
                # Where zeros are brought down, bit 0 of every difference is the divisor's bit 0.
                # Such a wire is merged as a bit of the last one, which the next cycle reads.
                for earlier in found.values():
                    for key in earlier.keys() & candidates.keys():
                        del earlier[key]
                found[left], latest = candidates, left
            elif latest is not None and min(latest, first) - left > premises.MOST_STEPS_A_QUERY:
                break
        # Nonrestoring division has a true remainder too, but only at the end.
        if branch.knowledge.is_restoring and min(found, default=0) > 1:
            self._is_restoring = True
        return found, left

    def _find_remainder(
        self, branch: Branch, index: SignatureIndex, left: int, nonrestoring: bool
    ) -> Candidates:
        """A true partial remainder, or the trial difference that nonrestoring division keeps."""
        remainder, divisor = branch.long_division.remainder(left), branch.long_division.divisor
        digit_is_zero = (self._theory.quotient >> left) % 2 == 0
        candidates = index.find_word(remainder.bits) if index.may_contain(remainder.bits) else {}
        if not candidates and branch.knowledge.is_restoring:
            return {}
        # One or two bits can match by chance, above all in the first steps of a constant numerator.
        if len({target >> 1 for target in candidates.values()}) > 2:
            branch.learn(is_restoring=True)

        def difference() -> Iterator[int]:
            # The lowest bit rules out most steps, so the subtractor is built only after it.
            yield ((remainder % 2) ^ (digit_is_zero & (divisor % 2))).bits[0]
            yield from (remainder - digit_is_zero * divisor).bits[1:]

        lowest = next(filter(index.needs_new_logic, difference()), FALSE)
        is_registered = any(literal >> 1 in index.roots for literal in index.matches(lowest))
        is_likely = is_registered or nonrestoring or not candidates
        if is_likely and lowest != FALSE and index.may_contain(difference()):
            candidates = index.find_word(list(difference())) | candidates
        return candidates

    def _keep_equalities(
        self, branch: Branch, left: int, sources: list[int], equalities: list[int]
    ) -> None:
        """Remember that some bits of a remainder equal a quotient bit, if that is not obvious.

        A node that matches both is merged with the quotient bit, and the next step reads it as a
        bit of the remainder. For a sign bit the equality follows from the remainder's bounds. With
        a constant numerator it can hold for lower bits too, for reasons that lie in earlier steps.
        """
        for equality in dict.fromkeys(equalities):
            bounds = [Premises([*branch.facts, *branch.long_division.bound_axiom(left)])]
            if branch.proves(FLAGS_AND_OPERANDS, [equality], bounds, GUESS_CONFLICTS):
                continue
            attempts = self._attempts(branch, left, sources)
            if branch.proves(FLAGS_AND_OPERANDS, [equality], attempts, GUESS_CONFLICTS):
                branch.add_constraint(equality)

    def _attempts(self, branch: Branch, left: int, sources: list[int]) -> Iterator[Premises]:
        return premises.for_remainder(self._theory, branch, left, sources, unrolled=self._unrolled)
