"""Rewrites linear integer equations into a form that Z3 solves quickly.

After the rewrite, two numbers that are equal modulo m have a difference with the factor m, which Z3
sees without a search. The rewrite is an invertible change of variables, so it neither adds nor
removes a solution.
"""

from collections import Counter
from collections.abc import Iterable
from math import prod
from typing import Any

import z3

from .integers import Integer


def purified(formulas: Iterable[Any]) -> z3.Goal:
    """Replace each `div` and `mod` by a new variable, and write each comparison as a linear sum."""
    goal = z3.Goal()
    goal.add(*formulas)
    expand = z3.With("simplify", som=True, arith_lhs=True)
    (result,) = z3.Then(expand, "purify-arith", expand)(goal)
    return result


def triangular_substitution(formulas: z3.Goal) -> list[tuple[Any, Any]]:
    """A change of variables after which each equation adds at most one new variable.

    This is Euclid's algorithm on the columns of the matrix, as in the Hermite normal form.
    """
    equations = [
        _linear_terms(formula.arg(0))
        for formula in formulas
        if z3.is_eq(formula) and z3.is_int(formula.arg(0))
    ]
    variables = {v.get_id(): Integer(v) for terms in equations for v, _ in terms}
    rows = [{v.get_id(): coefficient for v, coefficient in terms} for terms in equations]
    # columns[new][old] is the coefficient of a new variable in the expression for an old one.
    # The new variables reuse the names of the old ones, and the matrix starts as the identity.
    columns = {key: Counter({key: 1}) for key in variables}
    unsolved = list(columns)
    for row in rows:
        coefficients = _without_zeros(
            {new: sum(c * columns[new][old] for old, c in row.items()) for new in unsolved}
        )
        while len(coefficients) > 1:
            pivot = min(coefficients, key=lambda new: abs(coefficients[new]))
            for new in coefficients.keys() - {pivot}:
                times, coefficients[new] = divmod(coefficients[new], coefficients[pivot])
                columns[new].subtract({old: times * c for old, c in columns[pivot].items()})
            coefficients = _without_zeros(coefficients)
        unsolved = [new for new in unsolved if new not in coefficients]

    def in_new_variables(old: int) -> Any:
        terms = [variables[new] * column[old] for new, column in columns.items() if column[old]]
        return z3.Sum([term.number for term in terms])

    return [(variables[old].number, in_new_variables(old)) for old in columns]


def nonlinear_terms(formula: Any) -> frozenset[tuple[int, ...]]:
    """The products of variables in the expanded formula, each as the Z3 ids of its factors."""
    found = set()
    pending = [z3.simplify(formula, som=True, arith_lhs=True)]
    while pending:
        term = pending.pop()
        if z3.is_mul(term):
            factors = [factor for factor in term.children() if not z3.is_int_value(factor)]
            if len(factors) > 1:
                found.add(tuple(sorted(factor.get_id() for factor in factors)))
                continue
        pending += term.children()
    return frozenset(found)


def _linear_terms(total: Any) -> list[tuple[Any, int]]:
    """The variables of a sum, with their coefficients. Empty if it has any other kind of term."""
    terms = []
    summands = total.children() if z3.is_add(total) else [total]
    for summand in summands:
        *factors, variable = summand.children() if z3.is_mul(summand) else [summand]
        is_variable = variable.decl().kind() == z3.Z3_OP_UNINTERPRETED
        if not is_variable or not all(map(z3.is_int_value, factors)):
            return []
        terms.append((variable, prod(factor.as_long() for factor in factors)))
    return terms


def _without_zeros(coefficients: dict[int, int]) -> dict[int, int]:
    return {key: coefficient for key, coefficient in coefficients.items() if coefficient}
