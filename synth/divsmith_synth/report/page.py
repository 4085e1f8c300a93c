"""The HTML report: one page that loads nothing."""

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

_SIZES = {"wide": (880, 580), "narrow": (380, 560)}  # a plot that only shrank could not be read


def to_html(
    title: str,
    summary: Sequence[str],
    results: Sequence[Measurement],
    front: Sequence[Measurement],
    failures: Sequence[Failure],
    missed: Sequence[Measurement] = (),
) -> str:
    roles: dict[str, Role] = {r.name: "other" if r.design else "peer" for r in results}
    roles |= {r.name: "miss" for r in missed}
    roles |= {r.name: "front" for r in front}
    columns = columns_for(results)
    notes = [*notes_of(results), *(f"{each.name} failed: {each.error}" for each in failures)]
    tools = {"divsmith": version("divsmith")} | {n: v for r in results for n, v in r.tools.items()}
    template = Template((files(__package__) / "page.html").read_text(encoding="utf-8"))
    return template.substitute(
        title=escape(title),
        summary="\n".join(_tag("pre" if s.startswith("divsmith ") else "p", s) for s in summary),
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
    heading += ", estimated without routing" * any(r.estimated_mhz for r in results)
    return _tag("h2", heading) + "".join(
        f'<div class="{name}">{to_svg(points, *titles, size=size)}</div>'
        for name, size in _SIZES.items()
    )


def _heading(column: Column) -> str:
    return f'<th scope="col" title="{column.meaning}"><button>{column.heading}</button></th>'


def _row(result: Measurement, columns: Sequence[Column], on_front: bool) -> str:
    path = result.critical_path and "Critical path: {} to {}".format(*result.critical_path)
    more = "".join(_tag("p", text) for text in (result.command or result.module, path) if text)
    cells = [_cell(result.name, f"<details>{_tag('summary', result.name)}{more}</details>")]
    cells += [_cell(column.value(result), escape(column.text(result))) for column in columns]
    return f'<tr class="{"on-front" * on_front}">{"".join(cells)}</tr>'


def _cell(value: object, markup: str) -> str:
    return f'<td data-value="{escape(json.dumps(value))}">{markup}</td>'


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"
