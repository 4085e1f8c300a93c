"""Against other open dividers, at 32 bits"""

from bench.peers import TARGETS, Peer, peers
from bench.standings import DIVISIONS, TARGET_NAMES, mean_interval, standings
from bench.tools import options, paragraph, table
from divsmith import Design
from divsmith_synth import Measurement


def report() -> str:
    scores = [
        (
            *(s.contest.title, s.measure, s.entries[0].score, s.with_flags.score),
            *(s.peer_score, s.peer, options(s.entries[0].design)),
        )
        for s in standings()
    ]
    results = {e.design: e.result for s in standings() for e in (*s.entries, s.with_flags)}
    columns = [f"{TARGET_NAMES[t]} {what}" for t in TARGETS for what in ("cells", "MHz", "ns")]
    parts = [
        "![Area against time on iCE40](results.svg)",
        paragraph(f"""
            Both results, no vendor primitives and no block RAM. Lower is better. `ns` is the worst
            interval at the measured clock rate, and `cost` is cells times ns, in thousands. The
            mean is that of {DIVISIONS} simulated divisions, back to back, of operands with
            uniformly random bit lengths. Few peers have flags, so ours compete with `--no-flags`.
        """),
        table(
            ("Class", "Measure", "divsmith", "With flags", "Best peer", "", "Our options"),
            scores,
        ),
        "### Our designs",
        table(
            ("Options", "Target", "Cells", "MHz", "Latency", "Interval", "ns", "Cost", "Mean"),
            (_design_row(*pair) for pair in results.items()),
        ),
        "### The peers",
        paragraph("""
            A figure with a commit is quoted from an earlier measurement of that commit, by the same
            method and tools. CVA5 exits early, and its figures include two leading-zero counters
            and an operand register.
        """),
        table(("Peer", "Source", "Interval", *columns), map(_peer_row, peers())),
    ]
    return "\n\n".join(parts)


def _design_row(design: Design, r: Measurement) -> list[str | float | None]:
    figures = r.cells, r.fmax_mhz, r.latency, r.interval, r.ns, r.cost
    mean = mean_interval(design) if design.early_exit else None
    return [options(design), TARGET_NAMES[design.target], *figures, mean]


def _peer_row(peer: Peer) -> list[str | float | None]:
    row: list[str | float | None] = [peer.name, peer.source, peer.interval]
    for target in TARGETS:
        cells, mhz = peer.figures.get(target, (None, None))
        row += [cells, mhz, mhz and 1000 * peer.interval / mhz]
    return row
