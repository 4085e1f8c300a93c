"""Chooses the facts of long division that the solver is given for each kind of query.

Each function yields its attempts in order: few facts at first, and more if those are not enough.
"""

from collections.abc import Iterable, Iterator, Sequence

from ..kernel.trace import MOST_BITS_A_STEP, Theory, Trace
from .branch import Branch, OperandCase, Premises

MOST_STEPS_A_QUERY = 8
"""The steps of long division that the solver can handle in one query."""


def longest_quotient(theory: Theory, branch: Branch) -> int:
    """The bit length of the longest quotient in the branch's patterns."""
    bits, mask = theory.quotient.bits, branch.knowledge.signature_mask
    for length in range(len(bits), 0, -1):
        if branch.patterns[bits[length - 1]] & mask:
            return length
    return 0


def steps(trace: Trace, first: int, last: int, *, high_radix: bool = False) -> list[int]:
    """The facts of the steps from `first` bits left down to `last` bits left.

    With `high_radix`, up to four bits are described as one step.
    """
    size = first - last if high_radix and 0 < first - last <= MOST_BITS_A_STEP else 1
    facts = trace.bounded(first)
    for left in range(last, first, size):
        facts += trace.step(left, size) + trace.bounded(left)
    return facts


def for_overflow(theory: Theory, branch: Branch) -> Premises:
    """For a query on whether a narrow quotient fits."""
    width = theory.arithmetic.division.core.quotient_width
    return Premises([*branch.facts, *theory.trace.beginning(width)])


def for_timing(theory: Theory, branch: Branch) -> Iterator[Premises]:
    """For the next state of the iteration counter."""
    yield Premises(branch.facts)
    if theory.arithmetic.division.core.narrow:
        yield for_overflow(theory, branch)


def for_remainder(
    theory: Theory, branch: Branch, left: int, sources: Iterable[int], *, unrolled: bool
) -> Iterator[Premises]:
    """For the partial remainder with `left` bits left, whose bits in the circuit are `sources`."""
    known, trace = branch.knowledge, branch.trace
    if known.normalised_width:
        # An equivalence that needs more than this is a coincidence, and would hide the real ones.
        facts = [*known.sum_constraints, *trace.bounded(left)]
        yield Premises(facts, [*known.carry_save_bits, *trace.divisor.bits])
        return
    if known.left is not None:
        # With the operands as cut points, all iterations are the same query, which is solved once.
        operands = [*trace.numerator.bits, *trace.divisor.bits]
        facts = [theory.zero ^ 1, *known.zero_top_bits]
        facts += steps(trace, known.left, left, high_radix=True)
        has_short_subtractors = unrolled and known.is_restoring
        if not has_short_subtractors:
            yield Premises(facts, operands)
        yield Premises(facts + trace.short(known.left), operands)
    earliest = _earliest_remainder_read(trace, branch, sources)
    first = max(earliest or longest_quotient(theory, branch), left)
    first = min(first, left + MOST_STEPS_A_QUERY)
    facts = [*branch.facts, *trace.beginning(first), *trace.short(first)]
    yield Premises(facts + steps(trace, first, left, high_radix=True))
    if 1 < first - left <= MOST_BITS_A_STEP:
        yield Premises(facts + steps(trace, first, left))
    if earliest and first - left < MOST_STEPS_A_QUERY:
        # Where zeros are brought down, a bit of one remainder may equal a bit of the next. It may
        # then have been merged one step early, so the facts must start one step earlier too.
        facts += trace.beginning(first + 1)
        yield Premises(facts + steps(trace, first + 1, left))


def for_other_bits(
    theory: Theory, branch: Branch, sources: Iterable[int] = ()
) -> Iterator[Premises]:
    """For bits that are not part of a partial remainder."""
    yield Premises(branch.facts)
    if not branch.is_ordinary:
        return
    known, trace = branch.knowledge, theory.trace
    first = longest_quotient(theory, branch)
    left = first if known.left is None else known.left
    facts = [*branch.facts, *trace.beginning(first), *trace.beginning(left), *trace.short(left)]
    limit = left + MOST_STEPS_A_QUERY
    earliest = min(max(_earliest_remainder_read(trace, branch, sources), left), limit)
    facts += trace.short(earliest)
    yield Premises(facts + steps(trace, first if first <= limit else earliest, left))


def for_results(
    theory: Theory,
    branch: Branch,
    axioms: Iterable[int],
    magnitude_bits: Sequence[int],
    result_bits: Sequence[int],
) -> Iterator[Premises]:
    """For the claim that the results are right.

    `axioms` and `magnitude_bits` are those of the reference circuit, if there is one.
    `result_bits` are the bits of the quotient port and the remainder port.
    """
    known, trace, division = branch.knowledge, theory.trace, theory.arithmetic.division
    facts = [*branch.facts, *axioms]
    if axioms and not magnitude_bits:
        yield Premises(facts)
    facts += theory.bounds + trace.short(0)
    if division.core.narrow:
        facts += trace.beginning(division.core.quotient_width)
    if known.case == OperandCase.OVERFLOW and not division.on_overflow:
        # The results are undefined and their logic is deep, so hide it.
        values = branch.frame.read(result_bits)
        yield Premises(facts, [value for value in values if theory.gates.nodes[value >> 1]])
    if known.normalised_width:
        normalised, denormalisation = theory.scaled(known.normalised_width)
        facts += denormalisation + normalised.bounded(0)
        yield Premises([fact for fact in facts if fact not in known.sum_constraints])
    numerator = {bit >> 1 for bit in trace.numerator.bits}
    carry_save = [bit for bit in known.carry_save_bits if bit >> 1 not in numerator]
    yield Premises(facts, (*carry_save, *magnitude_bits))
    if magnitude_bits:
        yield Premises(facts)
    if branch.is_ordinary:
        first = left = longest_quotient(theory, branch)
        if known.left is not None:
            left = max(known.left, _earliest_remainder_read(trace, branch, result_bits))
        facts += trace.beginning(first) + trace.beginning(left) + trace.short(left)
        yield Premises(facts + steps(trace, left, 0))
        if left < first <= MOST_STEPS_A_QUERY:
            yield Premises(facts + steps(trace, first, 0))
    elif trace.top <= MOST_STEPS_A_QUERY:
        yield Premises(facts + steps(trace, trace.top, 0))


def _earliest_remainder_read(trace: Trace, branch: Branch, sources: Iterable[int]) -> int:
    """The bits left at the earliest partial remainder in the fanin of `sources`, or 0."""
    fanin = set(branch.patterns.gates.cone(branch.frame.read(sources)))
    for left in reversed(range(trace.top)):
        magnitude = trace.remainder(left).bits[:-1]
        if any(bit >> 1 in fanin for bit in magnitude[:2]):
            return left
    return 0
