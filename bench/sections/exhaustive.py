"""Time to simulate every dividend"""

from time import monotonic

from bench.tools import design, paragraph
from divsmith import ToolError
from divsmith_sim import simulate

OPTIONS = "--by 10"


def report() -> str:
    start = monotonic()
    run = simulate(design(OPTIONS), exhaustive=True)
    if not run.passed:
        raise ToolError(str(run))
    return paragraph(f"""
        `divsmith simulate {OPTIONS} --exhaustive` passes all {run.vectors:,} dividends in
        {monotonic() - start:.0f} seconds, using all cores.
    """)
