"""Time to prove"""

from bench.tools import design, paragraph, table
from divsmith import ToolError
from divsmith_sim import prove

WIDTHS = (32, 64, 128, 256)
WIDEST = {
    "--algorithm restoring": 256,
    "--algorithm nonrestoring": 256,
    "--long": 256,
    "--signedness runtime": 256,
    "--early-exit": 64,
    "--form pipelined": 64,
    "--form combinational --signedness signed --rounding nearest": 64,
    "--algorithm parallel --bits-per-cycle 4": 64,
    "--algorithm srt --bits-per-cycle 2": 64,
    **{f"--by 10 --algorithm {name}": 64 for name in ("shift-add", "multiply", "table", "tree")},
}


def report() -> str:
    rows = [
        (f"`{text}`", *(_seconds(text, width) if width <= widest else None for width in WIDTHS))
        for text, widest in WIDEST.items()
    ]
    text = paragraph("""
        Seconds for `divsmith prove` with these options and `--width`, once Python has started. A
        proof uses one core. A dash stands for a size that the bench does not try.
    """)
    return f"{text}\n\n{table(('Options', *(f'{width} bits' for width in WIDTHS)), rows)}"


def _seconds(options: str, width: int) -> float:
    proof = prove(design(f"{options} --width {width}"))
    if not proof.proved:
        raise ToolError(str(proof))
    return proof.seconds
