"""An exact solver for integer linear programs with few variables and very large coefficients.

It uses branch and bound over the dual simplex method. Branching on the variables themselves would
take too long. So, as in Lenstra's algorithm, it branches along directions in which the feasible
region is thin, and it finds those directions by LLL lattice reduction.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

LinearForm = list[int]
"""A constant, and then a coefficient for each variable."""

_WORK_LIMIT = 2_000_000  # visited nodes, times the cube of the number of variables


class RangeConstraint(NamedTuple):
    """0 <= form <= maximum."""

    form: LinearForm
    maximum: int


class WorkLimitError(Exception):
    """The search reached its work limit. The minimum is known to be at least `bound`."""

    def __init__(self, bound: int) -> None:
        self.bound = bound


def minimize(
    constraints: Sequence[RangeConstraint], alternatives: Sequence[LinearForm]
) -> int | None:
    """The minimum of the first form over all integer solutions; None if there is none.

    A solution meets all constraints, and makes at least one of the alternatives >= 0. The system
    must be triangular: one constraint for each variable, and the nth uses only the first n.
    """
    root = _Tableau.from_constraints(constraints)
    # The node with the lowest bound comes first, and among equal bounds the newest node.
    queue: list[tuple[int, int, _Tableau]] = []
    ages = count(0, -1)

    def branch(parent: _Tableau, rows: list[LinearForm]) -> None:
        for row in rows:
            child = parent.with_constraint(row)
            if child is not None:
                heappush(queue, (child.lower_bound, next(ages), child))

    branch(root, [root.express(form) for form in alternatives])
    visited = 0
    while queue:
        bound, _, node = heappop(queue)
        if visited * len(constraints) ** 3 > _WORK_LIMIT:
            raise WorkLimitError(bound)
        visited += 1
        node.reduce_axes()
        fractional = next((axis for axis in node.axes if axis[0] % node.scale), None)
        if fractional is None:
            return bound
        # Split the region: this coordinate is at most its floor, or at least its ceiling.
        fraction, coefficients = fractional[0] % node.scale, fractional[1:]
        at_most_floor = [-fraction, *(-c for c in coefficients)]
        at_least_ceiling = [fraction - node.scale, *coefficients]
        branch(node, [at_most_floor, at_least_ceiling])
    return None


@dataclass
class _Tableau:
    """A simplex tableau in integers: every form is multiplied by the common denominator `scale`.

    The non-basic variables are 0 at the current vertex, so a form's constant is its value there.
    """

    rows: list[LinearForm]
    """The constraints row >= 0. The first row is also the objective."""
    axes: list[LinearForm]
    """A basis of the lattice: a point is an integer solution if all these forms are integers."""
    spans: list[int]
    """An upper bound for each non-basic variable."""
    scale: int

    @classmethod
    def from_constraints(cls, constraints: Sequence[RangeConstraint]) -> "_Tableau":
        size = len(constraints)
        axes = [[int(column == row + 1) for column in range(size + 1)] for row in range(size)]
        tableau = cls(rows=[], axes=axes, spans=[0] * size, scale=1)
        for column, constraint in enumerate(constraints, 1):
            lower = tableau.express(constraint.form)
            upper = [constraint.maximum * tableau.scale - lower[0], *(-c for c in lower[1:])]
            tableau.rows += [lower, upper]
            tableau._pivot(lower, column, constraint.maximum)
        return tableau

    @property
    def lower_bound(self) -> int:
        """The objective at the current vertex, rounded up."""
        return -(-self.rows[0][0] // self.scale)

    def express(self, form: LinearForm) -> LinearForm:
        """Rewrite a form of the original variables as a row. Call it before `reduce_axes`."""
        row = [_dot(form[1:], column) for column in zip(*self.axes, strict=True)]
        return [row[0] + form[0] * self.scale, *row[1:]]

    def with_constraint(self, row: LinearForm) -> "_Tableau | None":
        """The optimal tableau with the added constraint row >= 0, or None if it is infeasible."""
        node = _Tableau([*self.rows, row], list(self.axes), list(self.spans), self.scale)
        while True:
            violated = next((row for row in node.rows if row[0] < 0), None)
            if violated is None:
                return node
            columns = [column for column in range(1, len(violated)) if violated[column] > 0]
            if not columns:  # no variable can raise the row to 0
                return None
            largest = violated[0] + sum(violated[c] * node.spans[c - 1] for c in columns)
            column = node._entering_column(violated, columns)
            node._pivot(violated, column, max(largest // node.scale, 0))

    def reduce_axes(self) -> None:
        """Choose new axes, with the thinnest direction of the region near the vertex first."""
        costs = self.rows[0][1:]

        def extents(objective_bits: int) -> list[int]:
            """The sides of the box in which the objective grows by at most 2 ** objective_bits."""
            return [
                min(span, (1 << objective_bits) // cost if cost else span) + 1
                for span, cost in zip(self.spans, costs, strict=True)
            ]

        def holds_a_lattice_point(objective_bits: int) -> bool:
            """An estimate, from the volume of the box."""
            volume_bits = sum(extent.bit_length() - 2 for extent in extents(objective_bits))
            return volume_bits >= self.scale.bit_length()

        choices = range(_dot(costs, self.spans).bit_length())
        objective_bits = bisect_left(choices, True, key=holds_a_lattice_point)
        _lll_reduce(self.axes, weights=[0, *extents(objective_bits)])

    def _entering_column(self, violated: LinearForm, columns: list[int]) -> int:
        """The ratio test. Ties are broken lexicographically, which prevents cycling."""
        objective = self.rows[0]
        best = min(Fraction(objective[c], violated[c]) for c in columns)
        tied = [c for c in columns if objective[c] == best * violated[c]]
        if len(tied) == 1:
            return tied[0]
        return min(tied, key=lambda c: [Fraction(row[c], violated[c]) for row in self.rows])

    def _pivot(self, row: LinearForm, column: int, span: int) -> None:
        """Make `row` the non-basic variable of `column`. Every division is exact (Bareiss)."""
        pivot = row[column]
        divisor = self.scale if pivot > 0 else -self.scale

        def substituted(old: LinearForm) -> LinearForm:
            factor = old[column]
            new = [(a * pivot - b * factor) // divisor for a, b in zip(old, row, strict=True)]
            new[column] = factor if pivot > 0 else -factor
            return new

        self.rows = [substituted(form) for form in self.rows]
        self.axes = [substituted(form) for form in self.axes]
        self.spans[column - 1] = span
        self.scale = abs(pivot)


def _lll_reduce(basis: list[LinearForm], weights: list[int]) -> None:
    """Reduce `basis` in place by the integer form of LLL, with a weight for each coordinate."""
    size = len(basis)
    weighted = [[w * c for w, c in zip(weights, vector, strict=True)] for vector in basis]
    # Gram-Schmidt orthogonalisation. gram[k + 1] is the Gram determinant of the vectors 0 to k,
    # and the coefficient mu[k][j] is multiplied by gram[j + 1] to make it an integer.
    gram, mu = [1], [[0] * size for _ in basis]
    for k in range(size):
        for j in range(k + 1):
            product = _dot(weighted[k], weighted[j])
            for i in range(j):
                product = (gram[i + 1] * product - mu[k][i] * mu[j][i]) // gram[i]
            mu[k][j] = product
        gram.append(mu[k][k])

    k = 1
    while k < size:
        # Size reduction: subtract the nearest integer multiple of each earlier vector.
        for j in reversed(range(k)):
            multiple = (2 * mu[k][j] + gram[j + 1]) // (2 * gram[j + 1])
            if multiple:
                basis[k] = [a - multiple * b for a, b in zip(basis[k], basis[j], strict=True)]
                mu[k][j] -= multiple * gram[j + 1]
                for i in range(j):
                    mu[k][i] -= multiple * mu[j][i]
        # The Lovasz condition, with the factor 3/4: keep the order unless a swap gains enough.
        coefficient = mu[k][k - 1]
        swapped_gram = (gram[k - 1] * gram[k + 1] + coefficient * coefficient) // gram[k]
        if 4 * swapped_gram >= 3 * gram[k]:
            k += 1
            continue
        basis[k - 1], basis[k] = basis[k], basis[k - 1]
        mu[k - 1][: k - 1], mu[k][: k - 1] = mu[k][: k - 1], mu[k - 1][: k - 1]
        for row in mu[k + 1 :]:
            old = row[k]
            row[k] = (gram[k + 1] * row[k - 1] - coefficient * old) // gram[k]
            row[k - 1] = (swapped_gram * old + coefficient * row[k]) // gram[k + 1]
        gram[k] = swapped_gram
        k = max(k - 1, 1)


def _dot(left: Sequence[int], right: Sequence[int]) -> int:
    return sum(a * b for a, b in zip(left, right, strict=True))
