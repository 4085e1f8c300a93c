"""The solver that both fits of delays use."""

from collections.abc import Sequence


def least_squares(rows: Sequence[Sequence[float]], goals: Sequence[float]) -> list[float]:
    """The non-negative weights with which each row's weighted sum is nearest to its goal."""
    # Coordinate descent on the normal equations.
    columns = list(zip(*rows, strict=True))
    products = [[_dot(a, b) for b in columns] for a in columns]
    wanted = [_dot(column, goals) for column in columns]
    weights = [0.0] * len(columns)
    for _ in range(5000):
        for n, row in enumerate(products):
            weights[n] = max(weights[n] + (wanted[n] - _dot(row, weights)) / row[n], 0)
    return weights


def _dot(a: Sequence[float], b: Sequence[float]) -> float:
    return sum(x * y for x, y in zip(a, b, strict=True))
