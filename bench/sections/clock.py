"""Reaching a clock"""

from bench.standings import TARGET_NAMES
from bench.tools import Row, design, measure, paragraph, table

CASES = {
    "--width 8": 100,
    "--width 12": 70,
    "--width 24": 40,
    "--width 24 --long": 100,
    "--width 40": 30,
    "--width 48": 15,
    "--width 48 --signedness runtime": 70,
    "--width 64": 90,
    "--width 24 --signedness signed --rounding floor": 60,
    "--width 40 --algorithm nonrestoring": 80,
    "--width 24 --algorithm parallel": 85,
    "--width 8 --form pipelined": 150,
    "--width 12 --form pipelined": 100,
    "--width 20 --form pipelined": 60,
    "--width 24 --form pipelined": 120,
    "--width 20 --form pipelined --signedness signed": 90,
    "--width 40 --form pipelined": 25,
    "--dividend-width 64 --divisor-width 12 --form pipelined": 50,
    "--width 24 --interval 6": 80,
    "--width 24 --by 1000": 90,
}
"""Each design with its `--mhz` on iCE40. None of them is in the training set of `bench.fit`."""
SPEEDS = {"ice40": 1, "ecp5": 1.4, "xilinx7": 2.4}
"""The factor by which each target's requested frequency is higher than on iCE40."""


def report() -> str:
    rows: list[Row] = []
    outliers = []
    for target, speed in SPEEDS.items():
        requested = {text: round(mhz * speed) for text, mhz in CASES.items()}
        options = {text: f"{text} --mhz {requested[text]} --target {target}" for text in CASES}
        results = measure({text: design(options[text]) for text in CASES}, seeds=1)
        got = {text: result.fmax_mhz or 0 for text, result in results.items()}
        ratios = {text: got[text] / requested[text] for text in CASES}
        reached = [ratio for ratio in ratios.values() if ratio >= 1]
        row: Row = [TARGET_NAMES[target], len(CASES), len(reached)]
        row += [sum(ratio <= limit for ratio in reached) for limit in (1.6, 1.15)]
        rows.append([*row, min(ratios.values()), max(ratios.values())])
        outliers += [
            f"`{text} --mhz {requested[text]}` on {TARGET_NAMES[target]} ({got[text]:.0f} MHz)"
            for text, ratio in ratios.items()
            if not 1 <= ratio <= 1.6
        ]
    about = """
        This table shows how well `--mhz F` predicts the measured clock frequency, on
        [iterative and pipelined dividers](../bench/sections/clock.py) of 8 to 64 bits. The delay
        model was fitted to other designs. Each design is routed with one placement seed. On the 7
        series, the frequency is only Yosys's estimate, which leaves out routing.
    """
    headings = ("Target", "Cases", "At least F", "F to 1.6 F", "F to 1.15 F")
    figures = table((*headings, "Lowest MHz / F", "Highest MHz / F"), rows)
    verdict = f"These cases are below F or above 1.6 F: {'; '.join(outliers) or 'none'}."
    return "\n\n".join([paragraph(about), figures, paragraph(verdict)])
