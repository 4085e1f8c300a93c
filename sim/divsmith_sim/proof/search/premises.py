"""Chooses the facts of long division that the solver is given for each kind of query.

Each function yields its attempts in order: few facts at first, and more if those are not enough.
"""

from collections.abc import Iterable, Iterator, Sequence

from ..kernel.gates import FALSE
from ..kernel.long_division import MAX_BITS_PER_STEP, DivisionTheory, LongDivision
from .branch import Branch, OperandCase, Premises

MOST_STEPS_A_QUERY = 8
"""The steps of long division that the solver can handle in one query."""


def longest_quotient(theory: DivisionTheory, branch: Branch) -> int:
    """The bit length of the longest quotient in the branch's patterns."""
    bits, mask = theory.quotient.bits, branch.knowledge.signature_mask
    for length in range(len(bits), 0, -1):
        if branch.patterns[bits[length - 1]] & mask:
            return length
    return 0


def steps(
    long_division: LongDivision, first: int, last: int, *, high_radix: bool = False
) -> list[int]:
    """The facts of the steps from `first` bits left down to `last` bits left.

    With `high_radix`, up to four bits are described as one step.
    """
    size = first - last if high_radix and 0 < first - last <= MAX_BITS_PER_STEP else 1
    facts = long_division.bound_axiom(first)
    for left in range(last, first, size):
        facts += long_division.step_axioms(left, size) + long_division.bound_axiom(left)
    return facts


def for_overflow(theory: DivisionTheory, branch: Branch) -> Premises:
    """For a query on whether a narrow quotient fits."""
    width = theory.arithmetic.division.core.quotient_width
    return Premises([*branch.facts, *theory.long_division.leading_zero_axioms(width)])


def for_timing(theory: DivisionTheory, branch: Branch) -> Iterator[Premises]:
    """For the next state of the iteration counter."""
    yield Premises(branch.facts)
    if theory.arithmetic.division.core.narrow:
        yield for_overflow(theory, branch)


def for_remainder(
    theory: DivisionTheory, branch: Branch, left: int, sources: Sequence[int], *, unrolled: bool
) -> Iterator[Premises]:
    """For the partial remainder when `left` steps remain. `sources` are its circuit bits."""
    known, long_division = branch.knowledge, branch.long_division
    if known.normalised_width:
        # An equivalence that needs more than this is a coincidence, and would hide the real ones.
        facts = [*known.sum_constraints, *long_division.bound_axiom(left)]
        yield Premises(facts, [*known.carry_save_bits, *long_division.divisor.bits])
        return
    if known.left is not None:
        # With the operands as cut points, all iterations are the same query, which is solved once.
        operands = [*long_division.numerator.bits]
        facts = [theory.divisor_is_zero ^ 1, *known.zero_top_bits]
        if _reads_signed_divisor(theory, branch, sources):
            negative = theory.divisor.bits[-1]
            facts += [sign for sign in (negative, negative ^ 1) if sign in known.constraints]
        else:
            operands += long_division.divisor.bits
        facts += steps(long_division, known.left, left, high_radix=True)
        has_short_subtractors = unrolled and known.is_restoring
        if not has_short_subtractors:
            yield Premises(facts, operands)
        yield Premises(facts + long_division.width_axiom(known.left), operands)
    earliest = _earliest_remainder_read(long_division, branch, sources)
    first = max(earliest or longest_quotient(theory, branch), left)
    first = min(first, left + MOST_STEPS_A_QUERY)
    facts = [
        *branch.facts,
        *long_division.leading_zero_axioms(first),
        *long_division.width_axiom(first),
    ]
    yield Premises(facts + steps(long_division, first, left, high_radix=True))
    if 1 < first - left <= MAX_BITS_PER_STEP:
        yield Premises(facts + steps(long_division, first, left))
    if earliest and first - left < MOST_STEPS_A_QUERY:
        # Where zeros are brought down, a bit of one remainder may equal a bit of the next. It may
        # then have been merged one step early, so the facts must start one step earlier too.
        facts += long_division.leading_zero_axioms(first + 1)
        yield Premises(facts + steps(long_division, first + 1, left))


def for_other_bits(
    theory: DivisionTheory, branch: Branch, sources: Iterable[int] = ()
) -> Iterator[Premises]:
    """For bits that are not part of a partial remainder."""
    yield Premises(branch.facts)
    if not branch.is_ordinary:
        return
    known, long_division = branch.knowledge, theory.long_division
    first = longest_quotient(theory, branch)
    left = first if known.left is None else known.left
    facts = [
        *branch.facts,
        *long_division.leading_zero_axioms(first),
        *long_division.leading_zero_axioms(left),
        *long_division.width_axiom(left),
    ]
    limit = left + MOST_STEPS_A_QUERY
    earliest = min(max(_earliest_remainder_read(long_division, branch, sources), left), limit)
    facts += long_division.width_axiom(earliest)
    yield Premises(facts + steps(long_division, first if first <= limit else earliest, left))


def for_results(
    theory: DivisionTheory,
    branch: Branch,
    axioms: Iterable[int],
    magnitude_bits: Sequence[int],
    result_bits: Sequence[int],
) -> Iterator[Premises]:
    """For the claim that the results are right.

    `axioms` and `magnitude_bits` are those of the reference circuit, if there is one.
    `result_bits` are the bits of the quotient port and the remainder port.
    """
    known, long_division, division = (
        branch.knowledge,
        theory.long_division,
        theory.arithmetic.division,
    )
    facts = [*branch.facts, *axioms]
    if axioms and not magnitude_bits:
        yield Premises(facts)
    facts += theory.bounds + long_division.width_axiom(0)
    if division.core.narrow:
        facts += long_division.leading_zero_axioms(division.core.quotient_width)
    if known.case == OperandCase.OVERFLOW and not division.on_overflow:
        # The results are undefined and their logic is deep, so hide it.
        values = branch.frame.read(result_bits)
        yield Premises(facts, [value for value in values if theory.gates.nodes[value >> 1]])
    if known.normalised_width:
        normalised, denormalisation = theory.normalized(known.normalised_width)
        facts += denormalisation + normalised.bound_axiom(0)
        yield Premises([fact for fact in facts if fact not in known.sum_constraints])
    numerator = {bit >> 1 for bit in long_division.numerator.bits}
    carry_save = [bit for bit in known.carry_save_bits if bit >> 1 not in numerator]
    yield Premises(facts, (*carry_save, *magnitude_bits))
    if magnitude_bits:
        yield Premises(facts)
    if branch.is_ordinary:
        first = left = longest_quotient(theory, branch)
        if known.left is not None:
            left = max(known.left, _earliest_remainder_read(long_division, branch, result_bits))
        facts += (
            long_division.leading_zero_axioms(first)
            + long_division.leading_zero_axioms(left)
            + long_division.width_axiom(left)
        )
        yield Premises(facts + steps(long_division, left, 0))
        if left < first <= MOST_STEPS_A_QUERY:
            yield Premises(facts + steps(long_division, first, 0))
    elif long_division.top <= MOST_STEPS_A_QUERY:
        yield Premises(facts + steps(long_division, long_division.top, 0))


def _reads_signed_divisor(theory: DivisionTheory, branch: Branch, sources: Sequence[int]) -> bool:
    """Whether no register holds the divisor's magnitude, so that each step computes it anew."""
    if theory.divisor.bits[-1] == FALSE:
        return False
    magnitude = {bit >> 1 for bit in theory.long_division.divisor.bits}
    fanin = theory.gates.cone(branch.frame.read(sources), stop=magnitude)
    low_bits = {bit >> 1 for bit in theory.divisor.bits[:-1]} - magnitude
    return bool(low_bits) and low_bits.issubset(fanin)


def _earliest_remainder_read(
    long_division: LongDivision, branch: Branch, sources: Iterable[int]
) -> int:
    """The bits left at the earliest partial remainder in the fanin of `sources`, or 0."""
    fanin = set(branch.patterns.gates.cone(branch.frame.read(sources)))
    for left in reversed(range(long_division.top)):
        magnitude = long_division.remainder(left).bits[:-1]
        if any(bit >> 1 in fanin for bit in magnitude[:2]):
            return left
    return 0
