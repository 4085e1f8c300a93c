"""AMD, Intel and Gowin"""

from bench import fit_paths
from bench.peers import migen, operators
from bench.sections.clock import CASES
from bench.tools import Row, design, measure, paragraph, table
from divsmith_synth.sources import Subject

SPEEDS = {"artix7": 1.6, "ultrascale": 3.5, "cyclone5": 1.3, "max10": 1.4, "gowin": 1.1}
"""Each target, and the factor by which its requested frequency is higher than on iCE40."""
CLOCK_CASES = (
    "--width 12",
    "--width 24",
    "--width 12 --form pipelined",
    "--width 24 --by 1000",
)


def report() -> str:
    about = """
        Dividers have 32 bits and no flags, unless the row says otherwise. Peers are in italics.
        Cells differ between families, so compare the figures within one column. Only Gowin is
        routed, with one seed. [targets.md](targets.md) says how the other clocks are estimated.
    """
    about_clock = """
        The next table tests `--mhz F` on [designs](../bench/sections/targets.py) that its delay
        model was not fitted to. Except on Gowin, it shows agreement with the estimate, and the
        estimate has [an error of its own](targets.md#how-good-the-estimates-are).
    """
    return "\n\n".join([paragraph(about), _classes(), paragraph(about_clock), _clock_goals()])


def other_files() -> dict[str, str]:
    summaries = {target: fit_paths.summary(target) for target in fit_paths.TARGETS}
    headings = ["Target", *summaries["artix7"]]
    rows = [[f"`{target}`", *summary.values()] for target, summary in summaries.items()]
    return {"docs/targets.md": table(headings, rows)}


def _subjects(target: str) -> dict[str, Subject]:
    def generated(options: str) -> Subject:
        return design(f"{options} --no-flags --target {target}")

    return {
        "Restoring": generated(""),
        "*Migen*": migen(32, target),
        "Signed or unsigned": generated("--signedness runtime"),
        "12 bits, combinational": generated("--width 12 --form combinational"),
        "*12 bits, Verilog's / and %*": operators(12, target),
    }


def _classes() -> str:
    results = {target: measure(_subjects(target), seeds=1) for target in SPEEDS}
    headings = ["Divider", "Interval"]
    rows: dict[str, Row] = {name: [name, each.interval] for name, each in results["artix7"].items()}
    for target, measured in results.items():
        headings += [f"`{target}` cells", f"MHz, {measured['Restoring'].timing}"]
        for name, result in measured.items():
            rows[name] += [result.cells, result.fmax_mhz]
    return table(headings, rows.values())


def _clock_goals() -> str:
    rows: list[Row] = []
    for target, speed in SPEEDS.items():
        goals = {text: round(CASES[text] * speed) for text in CLOCK_CASES}
        designs = {text: design(f"{text} --mhz {goals[text]} --target {target}") for text in goals}
        results = measure(designs, seeds=1)
        ratios = [(results[text].fmax_mhz or 0) / goal for text, goal in goals.items()]
        reached = sum(ratio >= 1 for ratio in ratios)
        rows.append([f"`{target}`", len(ratios), reached, min(ratios), max(ratios)])
    return table(("Target", "Cases", "At least F", "Lowest MHz / F", "Highest MHz / F"), rows)
