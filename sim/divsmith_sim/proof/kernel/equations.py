"""Puts linear equations over the integers into a form from which Z3 can read their solutions.

That two numbers are equal modulo m then shows as a factor m of their difference, with no search.
Only the unknowns are exchanged, by steps that can be undone, so no solution is lost or gained.
"""

from collections import Counter
from collections.abc import Iterable
from math import prod
from typing import Any

import z3

from .integers import Integer


def purified(formulas: Iterable[Any]) -> z3.Goal:
    """With unknowns for each quotient and remainder, and each comparison as a sum of multiples."""
    goal = z3.Goal()
    goal.add(*formulas)
    sums = z3.With("simplify", som=True, arith_lhs=True)
    (result,) = z3.Then(sums, "purify-arith", sums)(goal)
    return result


def triangular(formulas: z3.Goal) -> list[tuple[Any, Any]]:
    """A substitution after which each equation has one unknown that those before it have not.

    It is Euclid's algorithm on the columns, as for Hermite's normal form.
    """
    sums = [_terms(f.arg(0)) for f in formulas if z3.is_eq(f) and z3.is_int(f.arg(0))]
    unknowns = {unknown.get_id(): Integer(unknown) for terms in sums for unknown, _ in terms}
    rows = [{unknown.get_id(): factor for unknown, factor in terms} for terms in sums]
    # For each new unknown, its factor in each old one.
    columns = {key: Counter({key: 1}) for key in unknowns}
    unsolved = list(columns)
    for row in rows:
        factors = {new: sum(f * columns[new][old] for old, f in row.items()) for new in unsolved}
        while len(factors := {new: f for new, f in factors.items() if f}) > 1:
            pivot = min(factors, key=lambda new: abs(factors[new]))
            for new in factors.keys() - {pivot}:
                times, factors[new] = divmod(factors[new], factors[pivot])
                columns[new].subtract({old: times * f for old, f in columns[pivot].items()})
        unsolved = [new for new in unsolved if new not in factors]

    def in_new_terms(old: int) -> Any:
        return z3.Sum([(unknowns[new] * c[old]).number for new, c in columns.items() if c[old]])

    return [(unknowns[old].number, in_new_terms(old)) for old in columns]


def _terms(total: Any) -> list[tuple[Any, int]]:
    """The unknowns in a sum, with their factors; none if it has any other kind of term."""
    terms = []
    for term in total.children() if z3.is_add(total) else [total]:
        *factors, unknown = term.children() if z3.is_mul(term) else [term]
        if unknown.decl().kind() != z3.Z3_OP_UNINTERPRETED or not all(
            map(z3.is_int_value, factors)
        ):
            return []
        terms.append((unknown, prod(factor.as_long() for factor in factors)))
    return terms


def products(formula: Any) -> frozenset[tuple[int, ...]]:
    """The products of unknowns in a formula, once its brackets are multiplied out."""
    found, pending = set(), [z3.simplify(formula, som=True, arith_lhs=True)]
    while pending:
        term = pending.pop()
        if z3.is_mul(term):
            factors = [each for each in term.children() if not z3.is_int_value(each)]
            if len(factors) > 1:
                found.add(tuple(sorted(each.get_id() for each in factors)))
                continue
        pending += term.children()
    return frozenset(found)
