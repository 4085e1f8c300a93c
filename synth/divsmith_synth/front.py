"""The Pareto front: the designs that no other design beats in both area and time."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from .measurement import Measurement

T = TypeVar("T")


def undominated(points: Iterable[tuple[float, float, T]]) -> list[T]:
    """The items on the Pareto front of these (area, time, item), from the smallest up."""
    front: list[T] = []
    fastest = float("inf")
    for _, time, item in sorted(points, key=lambda point: point[:2]):
        if time < fastest:
            front.append(item)
            fastest = time
    return front


def times(results: Sequence[Measurement]) -> tuple[str, list[tuple[float, Measurement]]]:
    """The unit of time, and the time per division of each result that has one.

    If no result has timing, logic depth times the interval is used in its place.
    """
    if any(result.ns for result in results):
        return "ns", [(result.ns, result) for result in results if result.ns]
    depths = [(r.depth * r.interval, r) for r in results if r.depth is not None and r.interval]
    return "logic levels", [(max(depth, 1), result) for depth, result in depths]


def by_target(results: Iterable[Measurement]) -> list[list[Measurement]]:
    groups: dict[str, list[Measurement]] = {}
    for result in results:
        groups.setdefault(result.target, []).append(result)
    return list(groups.values())


def pareto_front(results: Iterable[Measurement]) -> list[Measurement]:
    """Each target has its own front, because the cells of two targets cannot be compared."""
    return [
        result
        for group in by_target(results)
        for result in undominated((r.area, time, r) for time, r in times(group)[1])
    ]
