"""Every class on every target"""

from itertools import groupby

from bench import headline
from bench.choices import choices
from bench.classes import CLASSES, Score
from bench.peers import peers
from bench.standings import DIVISIONS, TARGET_NAMES, Entry, best, ours, theirs
from bench.tools import paragraph, table

_SCORES: tuple[Score, ...] = ("cells", "MHz", "ns", "cost")
_HEADINGS = ("", "Cells", "FFs", "DSPs", "RAMs", "MHz", "Latency", "Interval", "ns", "Cost")
_NOTES = {
    "ecp5": "Cells leave out flip-flops, here and below, so the cost flatters every pipeline.",
    "xilinx7": "Clock rates are estimates without routing. Only two peers were measured here.",
}


def report() -> str:
    parts = [
        "![Area against time on iCE40](results.svg)",
        paragraph("""
            32 bits, both results, and `--no-flags`, since few peers have flags. `ns` is the worst
            interval at the measured clock rate, and cost is cells times ns, in thousands. The
            pipelines that accept in every cycle are routed with one seed, and the rest with three.
            The generic target has no timing.
        """),
        table(("Class", "Options", "Generic LUT4s", "FFs"), _classes()),
        paragraph("""
            Below each group stand, in italics, the peers that are best in it at cells, clock rate,
            time or cost. No open divider that we know of accepts once in 4 or 8 cycles.
        """),
    ]
    for target in ("ice40", "ecp5", "xilinx7"):
        parts += [f"### {TARGET_NAMES[target]}", _NOTES.get(target, ""), _standings(target)]
    return "\n\n".join(filter(None, [*parts, "### The peers", _sources()]))


def elsewhere() -> dict[str, str]:
    return {
        "README.md": headline.summary(),
        "docs/results.svg": headline.plot(),
        "docs/choosing.md": choices(),
    }


def _classes() -> list[tuple[str, str, int, int | None]]:
    return [
        (each.title, f"`{each.options}`", e.cells, e.result.flip_flops if e.result else None)
        for each, e in ours("generic").items()
    ]


def _standings(target: str) -> str:
    rows = []
    for kind, group in groupby(CLASSES, key=lambda each: each.peers):
        rows += [_row(each.title, ours(target)[each]) for each in group]
        rivals = theirs(kind, target)
        leaders = [best(rivals, score) for score in _SCORES]
        rows += [_row(f"*{rival.name}*", rival) for rival in rivals if rival in leaders]
    return table(_HEADINGS, rows)


def _row(name: str, entry: Entry) -> list[str | float | None]:
    r = entry.result
    blocks = (r.flip_flops, r.dsps, r.block_rams) if r else (None,) * 3
    timing = entry.mhz, r.latency if r else None, entry.interval
    return [name, entry.cells, *blocks, *timing, entry.score("ns"), entry.score("cost")]


def _sources() -> str:
    measured = " and ".join(f"{peer.name}{peer.source}" for peer in peers() if peer.results)
    quoted = "; ".join(f"{peer.name} ({peer.source})" for peer in peers() if not peer.results)
    early = next(e for e in ours("ice40").values() if e.mean_interval)
    return paragraph(f"""
        {measured} are measured with ours. The rest are quoted in
        [peers.csv](../bench/peers.csv) from an earlier run of the same method and tools, which did
        not count flip-flops: {quoted}. CVA5 exits early, and its figures include two leading-zero
        counters and an operand register. Over {DIVISIONS} simulated divisions, back to back, of
        operands with uniformly random bit lengths, our early exit takes {early.mean_interval:.2f}
        cycles on average, against its 4.7.
    """)
