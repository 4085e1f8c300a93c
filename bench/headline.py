"""The table and the plot that the README shows."""

from bench.classes import CLASSES, Class, Score
from bench.peers import TARGETS, peers
from bench.standings import TARGET_NAMES, best, ours, theirs
from bench.tools import table
from divsmith_synth.front import undominated
from divsmith_synth.report.columns import figure
from divsmith_synth.report.plot import Point, Role, to_svg

_LEGEND: dict[Role, str] = {
    "front": "divsmith (Pareto front)",
    "peer": "other open dividers",
    "other": "divsmith (other classes)",
}


def summary() -> str:
    rows = [
        (each.title, score, *(cell for target in TARGETS for cell in _match(each, score, target)))
        for each in CLASSES
        for score in each.scores
    ]
    columns = (name for target in TARGETS for name in (TARGET_NAMES[target], "Best peer"))
    return table(("32-bit class", "Measure", *columns), rows)


def plot() -> str:
    entries = ours("ice40").values()
    own = [Point(e.name, e.cells, ns, "front") for e in entries if (ns := e.score("ns"))]
    points = undominated((point.cells, point.time, point) for point in own)
    points += [point._replace(role="other") for point in own if point not in points]
    for peer in peers():
        cells, mhz = peer.figures["ice40"]
        if mhz:
            points.append(Point(peer.name, cells, 1000 * peer.interval / mhz, "peer"))
    return to_svg(points, "iCE40 logic cells", "ns per 32-bit division, at worst", legend=_LEGEND)


def _match(each: Class, score: Score, target: str) -> tuple[str, str]:
    """Our figure and the best peer's, with the better one in bold."""
    own, peer = ours(target)[each], best(theirs(each.peers, target), score)
    if peer is None:
        return figure(own.score(score)), "-"
    winner = best([peer, own], score)
    texts = [
        ("**{}**" if e is winner else "{}").format(figure(e.score(score))) for e in (own, peer)
    ]
    return texts[0], f"{texts[1]} ({peer.name.split(',')[0]})"
