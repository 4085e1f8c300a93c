"""Area against time as SVG, on logarithmic axes, with the Pareto front as a staircase."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from itertools import pairwise
from math import ceil, floor, log10
from typing import Literal, NamedTuple

from .columns import figure
from .labels import Box, Label, Place, place_labels, text_width

Role = Literal["front", "peer", "other", "miss"]
LEGEND: Mapping[Role, str] = {
    "front": "Pareto front",
    "peer": "other Verilog",
    "other": "others",
    "miss": "misses a limit",
}


class Point(NamedTuple):
    label: str
    cells: float
    time: float
    role: Role


@dataclass(frozen=True)
class _Axis:
    """A logarithmic axis. It maps the values 10^low to 10^high onto the pixels start to end."""

    low: float
    high: float
    start: float
    end: float

    @classmethod
    def spanning(cls, values: Sequence[float], start: float, end: float) -> "_Axis":
        low, high = log10(min(values)), log10(max(values))
        margin = 0.08 * (high - low) + 0.08
        return cls(low - margin, high + margin, start, end)

    def __call__(self, value: float) -> float:
        share = (log10(value) - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)

    def ticks(self, spacing: float) -> list[float]:
        """The finest series of round numbers that are at least `spacing` pixels apart."""
        for steps in ((1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8), (1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1,)):
            decades = range(floor(self.low), ceil(self.high))
            ticks = [step * 10.0**decade for decade in decades for step in steps]
            ticks = [tick for tick in ticks if self.low <= log10(tick) <= self.high]
            if all(abs(self(a) - self(b)) >= spacing for a, b in pairwise(ticks)):
                break
        return ticks


def to_svg(
    points: Sequence[Point],
    area: str,
    time: str,
    *,
    size: tuple[int, int] = (880, 580),
    legend: Mapping[Role, str] = LEGEND,
) -> str:
    """An SVG document, for light and dark themes. `area` and `time` are the axis titles."""
    width, height = size
    frame = Box(58, 34, width - 12, height - 46)
    points = sorted(points, key=lambda point: (list(legend).index(point.role), point.cells))
    x = _Axis.spanning([max(point.cells, 1) for point in points], frame.left, frame.right)
    y = _Axis.spanning([point.time for point in points], frame.bottom, frame.top)
    spots = [(x(max(point.cells, 1)), y(point.time), point.label) for point in points]

    front = [spot[:2] for spot, point in zip(spots, points, strict=True) if point.role == "front"]
    corners = _staircase(front)
    steps = [Box(x0 - 2, y0 - 2, x1 + 2, y1 + 2) for (x0, y0), (x1, y1) in pairwise(corners)]
    places = place_labels(spots, frame, steps)
    marks = [_mark(*each) for each in zip(points, spots, places, strict=True)]
    style = (files(__package__) / "plot.css").read_text(encoding="utf-8")
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" class="plot" viewBox="0 0 {width} {height}"'
        f' role="img" aria-label="{escape(time)} against {escape(area)}">',
        f"<style>{style}</style>",
        f'<rect class="paper" width="{width}" height="{height}" rx="6"/>',
        *_axes(frame, x, y, area, time),
        *_legend(frame, {point.role: legend[point.role] for point in points}),
        f'<polyline class="stairs" points="{" ".join(f"{a},{b}" for a, b in corners)}"/>',
        *reversed(marks),  # the front is drawn last, on top
        "</svg>\n",
    ]
    return "\n".join(parts)


def _staircase(front: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """The corners of a line that goes right and then down, from each point to the next."""
    corners = []
    for (x, y), (next_x, _) in pairwise(front):
        corners += [(x, y), (next_x, y)]
    return [*corners, *front[-1:]]


def _axes(frame: Box, x: _Axis, y: _Axis, area: str, time: str) -> Iterator[str]:
    left, top, right, bottom = frame
    for tick in x.ticks(42):
        yield f'<path class="grid" d="M{x(tick)} {top}V{bottom}"/>'
        yield _text(x(tick), bottom + 16, f"{tick:g}", "tick", "middle")
    for tick in y.ticks(30):
        yield f'<path class="grid" d="M{left} {y(tick)}H{right}"/>'
        yield _text(left - 6, y(tick) + 4, f"{tick:g}", "tick", "end")
    yield f'<path class="axis" d="M{left} {top}V{bottom}H{right}"/>'
    yield _text((left + right) / 2, bottom + 36, area, "", "middle")
    yield f'<g transform="rotate(-90)">{_text(-(top + bottom) / 2, 16, time, "", "middle")}</g>'


def _legend(frame: Box, legend: Mapping[Role, str]) -> Iterator[str]:
    x = frame.left + 6
    for role, text in legend.items():
        yield f'<g class="{role}">{_dot(role, x, 17)}{_text(x + 10, 21, text)}</g>'
        x += text_width(text) + 30


def _mark(point: Point, spot: Label, place: Place | None) -> str:
    x, y, label = spot
    parts = [f"<title>{escape(label)}: {point.cells} cells, {figure(point.time)}</title>"]
    if place:
        box = place.box
        if place.leader:
            to_x, to_y = place.leader
            parts.append(f'<path class="leader" d="M{x} {y}L{to_x:.1f} {to_y:.1f}"/>')
        # Anchor the text on the side nearest its point, so that it stays close in a narrow font.
        sides = {"start": box.left, "middle": (box.left + box.right) / 2, "end": box.right}
        anchor = min(sides, key=lambda side: abs(sides[side] - x))
        parts.append(_text(sides[anchor], box.bottom - 3, label, "label", anchor))
    return f'<g class="{point.role}">{"".join(parts)}{_dot(point.role, x, y)}</g>'


def _dot(role: Role, x: float, y: float) -> str:
    if role == "peer":  # a different shape, for readers who cannot tell the colours apart
        return f'<path class="dot" d="M{x} {y}m0 -6l6 6l-6 6l-6 -6z"/>'
    return f'<circle class="dot" cx="{x}" cy="{y}" r="{5 if role == "front" else 3.5}"/>'


def _text(x: float, y: float, text: str, kind: str = "", anchor: str = "start") -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text class="{kind}" {place}>{escape(text)}</text>'
