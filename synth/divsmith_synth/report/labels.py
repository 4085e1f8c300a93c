"""Places the labels of a scatter plot so that they cover no point, line or other label."""

from collections.abc import Iterator, Sequence
from math import cos, radians, sin
from typing import NamedTuple

HEIGHT = 14
_DISTANCES = (14, 26, 40, 54, 70, 88, 108, 130)
_ANGLES = (0, 180, *(side * a for a in (90, 45, 135, 20, 160, 70, 110) for side in (-1, 1)))
_ATTEMPTS = 8
_MAX_LABELS = 60  # a plot with more labels is unreadable

Label = tuple[float, float, str]
"""A point's x and y, and its text."""


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def overlaps(self, other: "Box") -> bool:
        horizontally = self.left < other.right and other.left < self.right
        return horizontally and self.top < other.bottom and other.top < self.bottom

    def contains(self, other: "Box") -> bool:
        horizontally = self.left <= other.left and other.right <= self.right
        return horizontally and self.top <= other.top and other.bottom <= self.bottom


class Place(NamedTuple):
    box: Box
    leader: tuple[float, float] | None
    """The end of the leader line from the point. None if the label is next to its point."""


def around(x: float, y: float, radius: float) -> Box:
    return Box(x - radius, y - radius, x + radius, y + radius)


def text_width(text: str) -> float:
    """The width in pixels at 12 px: a little more than the common sans-serif fonts need."""
    return sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if character in " ,.:;/()ijlrtfI'":
        return 4
    if character in "mwMW%":
        return 10
    return 7.2


def place_labels(labels: Sequence[Label], frame: Box, lines: Sequence[Box]) -> list[Place | None]:
    """The place of each label, or None if there is no room. Earlier labels have priority."""
    order = list(range(min(len(labels), _MAX_LABELS)))
    attempts = []
    for _ in range(_ATTEMPTS):
        placed = _place_in_order(labels, order, frame, lines)
        attempts.append([placed.get(index) for index in range(len(labels))])
        if len(placed) == len(order):
            break
        order.sort(key=placed.__contains__)  # labels without a place go first next time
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
        # Keep away from other points, or the label would seem to belong to one of them.
        obstacles = [*(around(*other[:2], 10) for other in others), *texts, *leaders, *lines]
        leader_obstacles = [*texts, *(dot for dot in dots if not dot.overlaps(dots[index]))]
        for place in _candidate_places(x, y, text_width(text)):
            if not frame.contains(place.box) or any(map(place.box.overlaps, obstacles)):
                continue
            leader = list(_leader_boxes(x, y, *place.leader)) if place.leader else []
            if not any(step.overlaps(box) for step in leader for box in leader_obstacles):
                places[index] = place
                leaders += leader
                break
    return places


def _candidate_places(x: float, y: float, width: float) -> Iterator[Place]:
    """Places for a label, the nearest first: beside the point, and then further out."""
    for left in (x + 8, x - 8 - width):
        yield Place(Box(left, y - HEIGHT / 2, left + width, y + HEIGHT / 2), None)
    for distance in _DISTANCES:
        for angle in map(radians, _ANGLES):
            dx, dy = round(cos(angle), 3), round(sin(angle), 3)
            reach = distance / max(abs(dx), abs(dy))
            tip_x, tip_y = x + reach * dx, y + reach * dy
            left = _label_start(tip_x, width, direction=dx, is_centred=dx == 0)
            top = _label_start(tip_y, HEIGHT, direction=dy, is_centred=abs(dy) < 0.7)
            yield Place(Box(left, top, left + width, top + HEIGHT), (tip_x, tip_y))


def _label_start(tip: float, size: float, direction: float, is_centred: bool) -> float:
    """On one axis, a label is centred on the leader's tip, or extends away from the point."""
    if is_centred:
        return tip - size / 2
    return tip - size if direction < 0 else tip


def _leader_boxes(x: float, y: float, to_x: float, to_y: float) -> Iterator[Box]:
    """A leader line as a row of small boxes. Its start is left out: that is inside the point."""
    steps = int(max(abs(to_x - x), abs(to_y - y)) / 4)
    for step in range(2, steps):
        yield around(x + (to_x - x) * step / steps, y + (to_y - y) * step / steps, 1.5)
