"""The HTML report: one self-contained page."""

import json
from collections.abc import Mapping, Sequence
from html import escape
from importlib.metadata import version
from importlib.resources import files
from string import Template

from ..front import by_target, times
from ..measurement import Failure, Measurement
from .columns import Column, columns_for
from .plot import Point, Role, to_svg
from .text import notes_of

# A narrow screen gets its own plot, because the wide one is unreadable when scaled down.
_SIZES = {"wide": (880, 580), "narrow": (380, 560)}


def to_html(
    title: str,
    summary: Sequence[str],
    results: Sequence[Measurement],
    front: Sequence[Measurement],
    failures: Sequence[Failure],
    missed: Sequence[Measurement] = (),
    command: str | None = None,
) -> str:
    """`summary` and `command` open the page. `missed` are the results that miss a constraint."""
    paragraphs = [_tag("p", sentence) for sentence in summary]
    if command:
        paragraphs.append(_tag("pre", command))
    roles: dict[str, Role] = {r.name: "other" if r.design else "peer" for r in results}
    roles |= {r.name: "miss" for r in missed}
    roles |= {r.name: "front" for r in front}
    columns = columns_for(results)
    notes = [*notes_of(results), *(f"{each.name} failed: {each.error}" for each in failures)]
    tools = {"divsmith": version("divsmith")}
    for result in results:
        tools.update(result.tools)
    template = Template((files(__package__) / "page.html").read_text(encoding="utf-8"))
    return template.substitute(
        title=escape(title),
        summary="\n".join(paragraphs),
        plots="\n".join(_plots(group, roles) for group in by_target(results)),
        headings="".join(map(_heading, [Column("name", "design"), *columns])),
        rows="\n".join(_row(result, columns, result in front) for result in results),
        notes="".join(_tag("li", note) for note in notes),
        tools=escape(", ".join(f"{tool} {number}" for tool, number in tools.items())),
    )


def _plots(results: Sequence[Measurement], roles: Mapping[str, Role]) -> str:
    unit, timed = times(results)
    if not timed:
        return ""
    points = [Point(r.name, r.area, time, roles[r.name]) for time, r in timed]
    titles = f"area in cells ({results[0].cell_unit})", f"{unit} per division"
    heading = results[0].device or results[0].target
    if any(result.estimated_mhz for result in results):
        heading += ", estimated without routing"
    elif any(result.seed_mhz for result in results):
        heading += ", routed"
    return _tag("h2", heading) + "".join(
        f'<div class="{name}">{to_svg(points, *titles, size=size)}</div>'
        for name, size in _SIZES.items()
    )


def _heading(column: Column) -> str:
    return f'<th scope="col" title="{column.meaning}"><button>{column.heading}</button></th>'


def _row(result: Measurement, columns: Sequence[Column], on_front: bool) -> str:
    more = _tag("p", result.command or result.module)
    if result.critical_path:
        start, end = result.critical_path
        more += _tag("p", f"Critical path: {start} to {end}")
    cells = [_cell(result.name, f"<details>{_tag('summary', result.name)}{more}</details>")]
    cells += [_cell(column.value(result), escape(column.text(result))) for column in columns]
    css_class = "on-front" if on_front else ""
    return f'<tr class="{css_class}">{"".join(cells)}</tr>'


def _cell(value: object, markup: str) -> str:
    return f'<td data-value="{escape(json.dumps(value))}">{markup}</td>'


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"
