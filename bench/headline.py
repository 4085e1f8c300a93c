"""The table and the plot that the README shows."""

from bench.peers import peers
from bench.standings import standings
from bench.tools import table
from divsmith_synth.designs import named
from divsmith_synth.front import undominated
from divsmith_synth.report.plot import Point, Role, to_svg

_LEGEND: dict[Role, str] = {
    "front": "divsmith (Pareto front)",
    "peer": "other open dividers",
    "other": "divsmith (best of another class)",
}


def summary() -> str:
    rows = [
        (s.contest.title, s.measure, s.entries[0].score, s.peer_score, s.peer) for s in standings()
    ]
    return table(("32-bit class", "Lower is better", "divsmith", "Best peer", ""), rows)


def plot() -> str:
    entries = (entry for standing in standings() for entry in standing.entries)
    results = {entry.design: entry.result for entry in entries if entry.design.target == "ice40"}
    names = {design: name for name, design in named(results).items()}
    ours = [Point(names[d], r.cells, r.ns, "front") for d, r in results.items() if r.ns]
    points = undominated((point.cells, point.time, point) for point in ours)
    winners = {names.get(standing.entries[0].design) for standing in standings()}
    points += [p._replace(role="other") for p in ours if p.label in winners and p not in points]
    for peer in peers():
        cells, mhz = peer.figures["ice40"]
        if mhz:
            points.append(Point(peer.name, cells, 1000 * peer.interval / mhz, "peer"))
    return to_svg(points, "iCE40 logic cells", "ns per 32-bit division, at worst", legend=_LEGEND)
