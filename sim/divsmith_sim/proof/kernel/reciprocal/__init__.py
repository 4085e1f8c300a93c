"""Proves a reference model for division by a reciprocal. The DUT is then matched with the model.

The model is written once (`algorithm`) and built twice: from gates, which keep only low bits, and
on Z3's integers, which are exact. Z3 proves that no value overflows, so the two agree, and that the
estimate is the quotient or one more.

The plan, the table, the tiles and the hints are not trusted. If one is wrong, the proof fails.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import z3

from divsmith.algorithms.reciprocal.plan import Plan

from ..equations import nonlinear_terms
from ..formulas import Number
from ..integers import Integer
from ..long_division import DivisionTheory
from ..obligation_log import ObligationLog
from ..words import Word
from .algorithm import NewtonValues, correct_estimate, estimate_quotient
from .on_gates import GateArithmetic, Tiles
from .on_integers import IntegerArithmetic

TABLE = "the error bound of every table entry"
_ESTIMATE = "the error bound of the estimate, for each divisor length"
_CORRECTION = "lemma: one correction is enough"


class Hint(NamedTuple):
    """One step of the error analysis, which needs only linear arithmetic.

    Z3 first proves that both terms of each pair are not negative. It may then assume that their
    product is not negative, and must prove the claims.
    """

    pairs: Sequence[tuple[Number, Number]]
    claims: Sequence[Number]


Hints = Callable[[NewtonValues, int], Iterable[Hint]]
"""Gives the steps of the error analysis, for one position of the divisor's leading 1."""


class ReciprocalModel(NamedTuple):
    axioms: list[int]
    """They say that `results` are the true quotient and remainder, unless there is an overflow."""
    results: list[Word]
    words: list[Word]
    """The intermediate values, in order."""


def model(
    theory: DivisionTheory, plan: Plan, table: Sequence[int], tiles: Tiles, hints: Hints
) -> ReciprocalModel:
    """Prove the model on integers, and then build it from gates for the tracked operands."""
    obligation_log, widths = theory.obligation_log, plan.widths
    size = 1 << plan.index_bits
    if len(table) != size:
        raise ValueError(f"the table must have {size} entries, not {len(table)}")
    for top_bit in range(widths.divisor):
        obligation_log.require_no_violations(TABLE, table_faults(plan, table, top_bit))
    for top_bit in range(widths.divisor):
        _prove_estimate(obligation_log, plan, table, top_bit, hints)
    _prove_correction(obligation_log, plan)

    n, d = theory.long_division.numerator, theory.long_division.divisor
    math = GateArithmetic(d, widths.divisor, table, tiles)
    run = estimate_quotient(math, plan, n, d)
    q, r = correct_estimate(math, plan, run.n, run.d, run.estimate)
    q, r = q % (1 << widths.quotient), r % (1 << widths.divisor)
    # Z3's proof covers only values that fit the plan's widths, so the axioms exclude the others.
    too_wide = ((theory.quotient >> widths.quotient) != 0) | ((d >> widths.divisor) != 0)
    too_wide |= (n >> widths.numerator) != 0
    facts = [too_wide | (q == theory.quotient), too_wide | (r == theory.long_division.remainder(0))]
    return ReciprocalModel(theory.add_axioms(facts, theory.long_division), [q, r], math.words)


def table_faults(plan: Plan, table: Sequence[int], top_bit: int) -> list[int]:
    """The indices whose entries break the error bound, for divisors with this leading 1."""
    size = 1 << plan.index_bits
    one, max_error = size << plan.entry_bits, plan.table_error(top_bit)
    stride = max(size >> top_bit, 1)  # after normalization, a short divisor ends in zeros
    return [
        index
        for index in range(0, size, stride)
        if not 0 <= table[index] * (size + index) - one <= max_error
    ]


def _prove_estimate(
    obligation_log: ObligationLog, plan: Plan, table: Sequence[int], top_bit: int, hints: Hints
) -> None:
    """Prove that no value overflows, and that the estimate is close, for one divisor length."""
    math = IntegerArithmetic(plan, table, top_bit)
    n, d = math.new_variable(example=0), math.new_variable(example=1 << top_bit)
    math.known += [n >= 0, n < (1 << plan.widths.numerator), n < (d << plan.widths.quotient)]
    math.known += [d >= (1 << top_bit), d < (2 << top_bit)]
    run = estimate_quotient(math, plan, n, d)

    products_of_facts: list[frozenset[object]] = []  # one set for each fact in `math.known`

    def prove(goals: Iterable[Integer | int], assumptions: Sequence[Integer] = ()) -> None:
        # Each product of variables slows Z3 down, so it gets no fact that would add a new one.
        goals = [Integer.cast(goal) for goal in goals]
        new_facts = math.known[len(products_of_facts) :]
        products_of_facts.extend(nonlinear_terms(fact.is_nonzero) for fact in new_facts)
        needed = nonlinear_terms(z3.And([each.is_nonzero for each in (*goals, *assumptions)]))
        facts = [
            fact
            for fact, products in zip(math.known, products_of_facts, strict=True)
            if products <= needed
        ]
        obligation_log.require_linearized(_ESTIMATE, goals, [*facts, *assumptions], math.example)

    # Copy the hints first, so that untrusted code cannot change one between its proof and its use.
    steps = [(tuple(pairs), tuple(claims)) for pairs, claims in hints(run, top_bit)]
    for pairs, claims in steps:
        prove(term >= 0 for pair in pairs for term in pair)
        prove(claims, [Integer.cast(a * b) >= 0 for a, b in pairs])
        math.known += claims
    prove([*math.range_goals, _estimate_fits(plan, run.estimate), *_is_close(n, d, run.estimate)])


def _prove_correction(obligation_log: ObligationLog, plan: Plan) -> None:
    """Prove that `correct_estimate` gives the true results from any estimate that is close."""
    n, d, q, r, estimate = map(Integer.variable, "ndqre")
    widths = plan.widths
    known = [n == q * d + r, r >= 0, r < d]
    quotient_fits = q < (1 << widths.quotient)
    # `_prove_estimate` assumes this bound on n.
    obligation_log.require_lemma(_CORRECTION, [n < (d << widths.quotient)], [*known, quotient_fits])

    known += _is_close(n, d, estimate)
    at_most_one_over = (estimate == q) | (estimate == q + 1)
    obligation_log.require_lemma(_CORRECTION, [at_most_one_over], known)

    math = IntegerArithmetic(plan)
    quotient, remainder = correct_estimate(math, plan, n, d, estimate)
    known += [at_most_one_over, q >= 0, d < (1 << widths.divisor)]
    known += [_estimate_fits(plan, estimate), quotient_fits]
    obligation_log.require_lemma(
        _CORRECTION, [*math.range_goals, quotient == q, remainder == r], known
    )


def _estimate_fits(plan: Plan, estimate: Integer) -> Integer:
    """An estimate that is wider than the quotient always fits, since it is at most one more."""
    return (estimate < (1 << plan.estimate_bits)) | (plan.estimate_bits > plan.widths.quotient)


def _is_close(n: Integer, d: Integer, estimate: Integer) -> list[Integer]:
    return [n - estimate * d >= -d, n - estimate * d < d]
