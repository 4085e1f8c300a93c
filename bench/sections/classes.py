"""Every class on every target"""

from itertools import groupby

from bench import headline
from bench.choices import choices
from bench.classes import CLASSES, Metric
from bench.peers import TARGETS, Peer, peers
from bench.standings import (
    DIVISIONS,
    TARGET_NAMES,
    Entry,
    best,
    generated_entries,
    peer_entries,
    peer_entry,
)
from bench.tools import Row, paragraph, table

_METRICS: tuple[Metric, ...] = ("cells", "MHz", "ns", "cost")
_HEADINGS = ("", "Cells", "FFs", "DSPs", "RAMs", "MHz", "Latency", "Interval", "ns", "Cost")
_NOTES = {
    "ice40": """
        In this table and the next two, each group of classes is followed by its best peers, in
        italics: the best in cells, in clock frequency, in time and in cost. We know of no
        open-source divider with an interval of 4 or 8 cycles.
    """,
    "ecp5": """
        On ECP5 and the 7 series, cells do not include flip-flops. So every pipeline looks cheaper
        than it is.
    """,
    "xilinx7": """
        Clock frequencies are estimates that leave out routing. Only two peers were measured here.
    """,
}


def report() -> str:
    parts = [
        "![Area against time on iCE40](results.svg)",
        paragraph("""
            Each divider has 32-bit operands and gives both quotient and remainder. It is built with
            `--no-flags`, because few peers have flags. A *peer* is another open-source divider.
            `ns` is the time per division: the worst-case interval at the measured clock frequency.
            Cost is cells times ns, in thousands. Pipelines with an interval of 1 are routed with
            one placement seed, and the other classes with three. The generic target has no timing.
        """),
        table(("Class", "Options", "Generic LUT4s", "FFs"), _class_rows()),
        "### Against the best peer",
        paragraph("""
            The better figure is bold. For MHz, higher is better; for every other metric, lower is
            better.
        """),
        headline.summary(CLASSES),
    ]
    for target, note in _NOTES.items():
        parts += [f"### {TARGET_NAMES[target]}", paragraph(note), _target_table(target)]
    return "\n\n".join([*parts, "### The peers", *_sources()])


def other_files() -> dict[str, str]:
    return {
        "README.md": headline.summary(each for each in CLASSES if each.in_readme),
        "docs/results.svg": headline.plot(),
        "docs/choosing.md": choices(),
    }


def _class_rows() -> list[Row]:
    rows: list[Row] = []
    for divider_class, entry in generated_entries("generic").items():
        assert entry.result
        options = f"`{divider_class.options}`"
        rows.append([divider_class.title, options, entry.cells, entry.result.flip_flops])
    return rows


def _target_table(target: str) -> str:
    rows = []
    for kind, group in groupby(CLASSES, key=lambda each: each.kind):
        rows += [_row(each.title, generated_entries(target)[each]) for each in group]
        entries = peer_entries(kind, target)
        best_entries = [best(entries, metric) for metric in _METRICS]
        rows += [_row(f"*{entry.name}*", entry) for entry in entries if entry in best_entries]
    return table(_HEADINGS, rows)


def _row(name: str, entry: Entry) -> Row:
    row: Row = [name, entry.cells]
    result = entry.result
    if result:
        row += [result.flip_flops, result.dsps, result.block_rams, entry.mhz, result.latency]
    else:
        row += [None, None, None, entry.mhz, None]
    return [*row, entry.interval, entry.value("ns"), entry.value("cost")]


def _sources() -> list[str]:
    measured = " and ".join(f"{peer.name}{peer.source}" for peer in peers() if peer.results)
    quoted = [_peer_row(peer) for peer in peers() if not peer.results]
    early_exit = next(e for e in generated_entries("ice40").values() if e.mean_interval)
    about = f"""
        The benchmark itself measures {measured}. The figures of the other peers are stored in
        [peers.csv](../bench/peers.csv). They come from an earlier run with the same method and
        tools, which did not count flip-flops. For Hazard3, XiangShan and VeeR EL2 it recorded only
        cells and ns. XiangShan and VeeR EL2 have an early exit, so they are faster on small
        quotients than these worst-case figures say.
    """
    mean = f"""
        CVA5 has an early exit, and its figures include two leading-zero counters and an operand
        register. `mean ns` comes from {DIVISIONS} simulated back-to-back divisions, on operands
        with uniformly random bit lengths. On these, divsmith's early exit takes
        {early_exit.mean_interval:.2f} cycles on average, and CVA5's takes 4.7.
    """
    headings = ("Peer", "Module and commit", "iCE40 cells", "ns", "ECP5 cells", "ns")
    return [paragraph(about), table(headings, quoted), paragraph(mean)]


def _peer_row(peer: Peer) -> Row:
    row: Row = [peer.name, peer.source]
    for target in TARGETS:
        if target in peer.figures:
            entry = peer_entry(peer, target)
            row += [entry.cells, entry.value("ns")]
        else:
            row += [None, None]
    return row
