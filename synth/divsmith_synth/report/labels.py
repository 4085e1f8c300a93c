"""Finds each point's label a place where it covers nothing."""

from collections.abc import Iterator, Sequence
from math import cos, radians, sin
from typing import NamedTuple

HEIGHT = 14
_DISTANCES = (14, 26, 40, 54, 70, 88, 108, 130)
_ANGLES = (0, 180, *(side * a for a in (90, 45, 135, 20, 160, 70, 110) for side in (-1, 1)))
_ATTEMPTS = 8
_MOST = 60  # more would not be read

Label = tuple[float, float, str]
"""A point's x and y, and its text."""


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def overlaps(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom

    def holds(self, other: "Box") -> bool:
        across = self.left <= other.left and other.right <= self.right
        return across and self.top <= other.top and other.bottom <= self.bottom


class Place(NamedTuple):
    box: Box
    leader: tuple[float, float] | None
    """Where a line from the point meets a label that is not right beside it."""


def around(x: float, y: float, radius: float) -> Box:
    return Box(x - radius, y - radius, x + radius, y + radius)


def text_width(text: str) -> float:
    """At 12 px; a little more than the common sans-serif fonts need."""
    return sum(4 if c in " ,.:;/()ijlrtfI'" else 10 if c in "mwMW%" else 7.2 for c in text)


def place_labels(labels: Sequence[Label], frame: Box, lines: Sequence[Box]) -> list[Place | None]:
    """A label that finds no room gets None. The first in the list are the last to go without."""
    order = list(range(min(len(labels), _MOST)))
    attempts = []
    for _ in range(_ATTEMPTS):
        placed = _place_in_order(labels, order, frame, lines)
        attempts.append([placed.get(index) for index in range(len(labels))])
        if len(placed) == len(order):
            break
        order.sort(key=placed.__contains__)  # those that were shut in go first next time
    return min(attempts, key=lambda places: [place is None for place in places])


def _place_in_order(
    labels: Sequence[Label], order: list[int], frame: Box, lines: Sequence[Box]
) -> dict[int, Place]:
    dots = [around(x, y, 5) for x, y, _ in labels]
    places: dict[int, Place] = {}
    leaders: list[Box] = []
    for index in order:
        x, y, text = labels[index]
        texts = [place.box for place in places.values()]
        others = [*labels[:index], *labels[index + 1 :]]
        # Near another point, a label might be taken for that one's.
        obstacles = [*(around(*other[:2], 10) for other in others), *texts, *leaders, *lines]
        uncrossed = [*texts, *(dot for dot in dots if not dot.overlaps(dots[index]))]
        for place in _choices(x, y, text_width(text)):
            if not frame.holds(place.box) or any(map(place.box.overlaps, obstacles)):
                continue
            trail = list(_trail(x, y, *place.leader)) if place.leader else []
            if not any(step.overlaps(box) for step in trail for box in uncrossed):
                places[index] = place
                leaders += trail
                break
    return places


def _choices(x: float, y: float, width: float) -> Iterator[Place]:
    for left in (x + 8, x - 8 - width):
        yield Place(Box(left, y - HEIGHT / 2, left + width, y + HEIGHT / 2), None)
    for distance in _DISTANCES:
        for angle in map(radians, _ANGLES):
            dx, dy = round(cos(angle), 3), round(sin(angle), 3)
            reach = distance / max(abs(dx), abs(dy))
            tip = x + reach * dx, y + reach * dy
            # The label starts, ends or is centred at the tip, on the side away from the point.
            left = tip[0] - width * (0.5 if dx == 0 else dx < 0)
            top = tip[1] - HEIGHT * (0.5 if abs(dy) < 0.7 else dy < 0)
            box = Box(left, top, left + width, top + HEIGHT)
            yield Place(box, tip)


def _trail(x: float, y: float, to_x: float, to_y: float) -> Iterator[Box]:
    """A line as small boxes, without its start, which lies in its own point."""
    steps = int(max(abs(to_x - x), abs(to_y - y)) / 4)
    for step in range(2, steps):
        yield around(x + (to_x - x) * step / steps, y + (to_y - y) * step / steps, 1.5)
