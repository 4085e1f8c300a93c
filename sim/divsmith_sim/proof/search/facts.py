"""Which facts of long division to show the solver: few at first, and more if those fail."""

from collections.abc import Iterable, Iterator, Sequence

from ..kernel.ledger import UnprovedError
from ..kernel.trace import MOST_BITS_A_STEP, Theory, Trace
from ..kernel.words import Word
from .branch import ORDINARY, TOO_LARGE, Basis, Branch
from .lanes import Operands

NEAR = 8
"""Steps that a solver can take at once."""


def reach(theory: Theory, branch: Branch) -> int:
    """The length of the longest quotient in the branch's lanes."""
    lanes, bits = branch.knowledge.kin, theory.quotient.bits
    return next((n for n in range(len(bits), 0, -1) if branch.lanes[bits[n - 1]] & lanes), 0)


def steps(trace: Trace, first: int, last: int, *, at_once: bool = False) -> list[int]:
    """From `first` bits to go, down to `last`."""
    size = first - last if at_once and 0 < first - last <= MOST_BITS_A_STEP else 1
    facts = trace.bounded(first)
    for left in range(last, first, size):
        facts += trace.step(left, size) + trace.bounded(left)
    return facts


def for_a_large_quotient(theory: Theory, branch: Branch) -> Basis:
    width = theory.meaning.division.core.quotient_width
    return [*branch.facts, *theory.trace.beginning(width)], ()


def for_timing(theory: Theory, branch: Branch) -> Iterator[Basis]:
    yield branch.facts, ()
    if theory.meaning.division.core.narrow:
        yield for_a_large_quotient(theory, branch)


def for_a_row(
    theory: Theory, branch: Branch, left: int, sources: Iterable[int], *, unrolled: bool
) -> Iterator[Basis]:
    """On the first basis, all passes of a loop are the same small problem."""
    known, trace = branch.knowledge, branch.trace
    if known.scaled:  # what needs more than this is a coincidence, and would only hide the rest
        yield [*known.relation, *trace.bounded(left)], [*known.redundant, *trace.divisor.bits]
        return
    if known.left is not None:
        facts = [theory.zero ^ 1, *known.zeros, *steps(trace, known.left, left, at_once=True)]
        cut = [*trace.numerator.bits, *trace.divisor.bits]
        if not (unrolled and known.restores):  # whose first subtractors are short
            yield facts, cut
        yield facts + trace.short(known.left), cut
    oldest = _oldest_row(trace, branch, sources)
    first = max(oldest or reach(theory, branch), left)
    first = min(first, left + NEAR)
    facts = [*branch.facts, *trace.beginning(first), *trace.short(first)]
    yield facts + steps(trace, first, left, at_once=True), ()
    if 1 < first - left <= MOST_BITS_A_STEP:
        yield facts + steps(trace, first, left), ()
    if oldest and first - left < NEAR:  # with zeros brought down, two rows may share a bit
        yield facts + steps(trace, first + 1, left), ()


def for_anything(theory: Theory, branch: Branch, sources: Iterable[int] = ()) -> Iterator[Basis]:
    """For a bit that is no part of a remainder."""
    yield branch.facts, ()
    known, trace = branch.knowledge, theory.trace
    if known.case == ORDINARY:
        first = reach(theory, branch)
        left = first if known.left is None else known.left
        facts = [*branch.facts, *trace.beginning(first), *trace.beginning(left), *trace.short(left)]
        oldest = min(max(_oldest_row(trace, branch, sources), left), left + NEAR)
        facts += trace.short(oldest)
        yield facts + steps(trace, first if first <= left + NEAR else oldest, left), ()


def for_results(
    theory: Theory, branch: Branch, axioms: Iterable[int], ends: Sequence[int], shown: Sequence[int]
) -> Iterator[Basis]:
    """`shown` are the bits of the quotient's and the remainder's ports."""
    known, trace, division = branch.knowledge, theory.trace, theory.meaning.division
    facts = [*branch.facts, *axioms]
    if axioms and not ends:
        yield facts, ()
    facts += theory.bounds + trace.short(0)
    if division.core.narrow:
        facts += trace.beginning(division.core.quotient_width)
    if known.case == TOO_LARGE and not division.on_overflow:  # they mean nothing, and run deep
        yield facts, [bit for bit in branch.frame.read(shown) if theory.gates.nodes[bit >> 1]]
    if known.scaled:
        scaled, link = theory.scaled(known.scaled)
        facts += link + scaled.bounded(0)
        yield [fact for fact in facts if fact not in known.relation], ()
    numerator = {bit >> 1 for bit in trace.numerator.bits}
    yield facts, (*(bit for bit in known.redundant if bit >> 1 not in numerator), *ends)
    if ends:
        yield facts, ()
    if known.case == ORDINARY:
        first = reach(theory, branch)
        left = first if known.left is None else max(known.left, _oldest_row(trace, branch, shown))
        facts += trace.beginning(first) + trace.beginning(left) + trace.short(left)
        yield facts + steps(trace, left, 0), ()
        if left < first <= NEAR:
            yield facts + steps(trace, first, 0), ()
    elif trace.top <= NEAR:
        yield facts + steps(trace, trace.top, 0), ()


def suspects(theory: Theory, branch: Branch, error: UnprovedError) -> Iterator[Operands]:
    """The solver saw a short stretch. These operands may lead to the state where that began."""
    yield from error.suspects
    if not (value_of := error.value_of) or error.suspects:
        return
    division = theory.meaning.division
    numbers = {name: value_of(word) for name, word in theory.operands.items()}
    bits = {name: value % (1 << len(theory.bits[name])) for name, value in numbers.items()}
    yield bits
    # What the ports carry in that very cycle, if anything reads it.
    ports = {rigid: branch.frame[port] for port, rigid in branch.cycle.system.watched.items()}
    carried = {
        name: value_of(Word(theory.gates, [ports.get(bit, bit) for bit in word]))
        for name, word in theory.bits.items()
    }
    if any(carried.values()) and carried != bits:
        yield carried
    left = 0 if error.obligation.startswith("results") else branch.knowledge.left
    if left is None or (left and branch.knowledge.scaled) or division.numerator:
        return
    trace, modulus = theory.trace, 1 << division.dividend_width
    n, d, rest = map(value_of, (trace.numerator, trace.divisor, trace.remainder(left)))
    # The solver's divisor may be too large for its quotient. A smaller one may do as well:
    # the least above the remainder, or 1 if only the quotient matters.
    quotient = value_of(theory.quotient) >> left
    states = [(digits, by, rest) for digits in (quotient, 0, 1) for by in (d, rest + 1)]
    for digits, divisor, remainder in dict.fromkeys([*states, (quotient, 1, 0)]):
        if divisor == d or ("divisor" in bits and divisor < d):
            changes = {"divisor": divisor} if divisor < d else {}
            brought = digits * divisor + remainder << left
            size = (brought + n % (1 << left) << theory.shift) // division.gain
            for sign in (1, -1)[: 1 + (division.signedness != "unsigned")]:
                yield bits | changes | {"dividend": sign * size % modulus}


def leavers(theory: Theory, numbers: Iterable[int]) -> Iterator[Operands]:
    """Operations that may leave one of these numbers in a register, each with another after it."""
    for number in numbers:
        for n, d in ((number, number + 1), (number, 1), (-1, number)):
            for pair in ({"dividend": n, "divisor": d}, {"dividend": 100, "divisor": 7}):
                yield {
                    name: pair.get(name, 0) % (1 << len(bits)) for name, bits in theory.bits.items()
                }


def _oldest_row(trace: Trace, branch: Branch, sources: Iterable[int]) -> int:
    read = set(branch.lanes.gates.cone(branch.frame.read(sources)))
    rows = ((left, trace.remainder(left).bits[:-1]) for left in reversed(range(trace.top)))
    return next((left for left, bits in rows if any(bit >> 1 in read for bit in bits[:2])), 0)
