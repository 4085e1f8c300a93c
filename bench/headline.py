"""The summary table and the plot, which compare divsmith with other open-source dividers."""

from collections.abc import Iterable

from bench.classes import DividerClass, Metric
from bench.peers import TARGETS, peers
from bench.standings import TARGET_NAMES, best, generated_entries, peer_entries, peer_entry
from bench.tools import table
from divsmith_synth.front import undominated
from divsmith_synth.report.columns import figure
from divsmith_synth.report.plot import Point, Role, to_svg

_LEGEND: dict[Role, str] = {
    "front": "divsmith (Pareto front)",
    "peer": "other open dividers",
    "other": "divsmith (other classes)",
}


def summary(classes: Iterable[DividerClass]) -> str:
    headings = ["32-bit class", "Metric"]
    for target in TARGETS:
        headings += [TARGET_NAMES[target], "Best peer"]
    rows = []
    for divider_class in classes:
        for metric in divider_class.metrics:
            row = [divider_class.title, metric]
            for target in TARGETS:
                row += _against_best_peer(divider_class, metric, target)
            rows.append(row)
    return table(headings, rows)


def plot() -> str:
    generated = []
    for entry in generated_entries("ice40").values():
        ns = entry.value("ns")
        if ns:
            generated.append(Point(entry.name, entry.cells, ns, "front"))
    points = undominated((point.cells, point.time, point) for point in generated)
    points += [point._replace(role="other") for point in generated if point not in points]
    for peer in peers():
        entry = peer_entry(peer, "ice40")
        ns = entry.value("ns")
        if ns:
            points.append(Point(entry.name, entry.cells, ns, "peer"))
    return to_svg(points, "iCE40 logic cells", "ns per 32-bit division, worst case", legend=_LEGEND)


def _against_best_peer(divider_class: DividerClass, metric: Metric, target: str) -> list[str]:
    """Two table cells: divsmith's figure and the best peer's. The better one is bold."""
    generated = generated_entries(target)[divider_class]
    generated_text = figure(generated.value(metric))
    peer = best(peer_entries(divider_class.kind, target), metric)
    if peer is None:
        return [generated_text, "-"]
    peer_text = figure(peer.value(metric))
    if best([peer, generated], metric) is peer:  # a tie goes to the peer
        peer_text = f"**{peer_text}**"
    else:
        generated_text = f"**{generated_text}**"
    project = peer.name.partition(",")[0]
    return [generated_text, f"{peer_text} ({project})"]
