"""Reaching a clock"""

from collections.abc import Sequence

from bench.standings import TARGET_NAMES
from bench.tools import design, measure, paragraph, table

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
"""The clock to ask for on iCE40. None of these is in `bench.fit`."""
SPEEDS = {"ice40": 1, "ecp5": 1.4, "xilinx7": 2.4}


def report() -> str:
    rows: list[Sequence[str | float]] = []
    outliers = []
    for target, speed in SPEEDS.items():
        asked = {text: round(mhz * speed) for text, mhz in CASES.items()}
        designs = {text: design(f"{text} --mhz {asked[text]} --target {target}") for text in CASES}
        got = {text: r.fmax_mhz or 0 for text, r in measure(designs, seeds=1).items()}
        ratios = {text: got[text] / asked[text] for text in CASES}
        counts = (
            sum(1 <= r <= most for r in ratios.values()) for most in (float("inf"), 1.6, 1.15)
        )
        spread = min(ratios.values()), max(ratios.values())
        rows.append((TARGET_NAMES[target], len(CASES), *counts, *spread))
        outliers += [
            f"`{text} --mhz {asked[text]}` on {TARGET_NAMES[target]} ({got[text]:.0f} MHz)"
            for text, ratio in ratios.items()
            if not 1 <= ratio <= 1.6
        ]
    about = """
        `--mhz F` on [loops and pipelines](../bench/sections/clock.py) of 8 to 64 bits, none of
        which the delay model was fitted to,
        from one placement seed. The 7 series is held only to Yosys's
        estimate, without routing.
    """
    headings = ("Target", "Cases", "Reach F", "And at most 1.6 F", "And at most 1.15 F")
    figures = table((*headings, "Least MHz / F", "Most"), rows)
    verdict = f"Below F or above 1.6 F: {'; '.join(outliers) or 'none'}."
    return "\n\n".join([paragraph(about), figures, paragraph(verdict)])
