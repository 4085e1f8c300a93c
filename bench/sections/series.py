"""From 8 to 320 bits"""

from time import process_time

from bench.peers import migen
from bench.tools import Row, design, measure, paragraph, table
from divsmith import to_verilog
from divsmith_synth.sources import Subject

WIDTHS = (8, 64, 128, 320)
ALGORITHMS = ("restoring", "nonrestoring")
CLOCKED = "--width 128 --mhz 100"


def report() -> str:
    subjects: dict[tuple[str, int], Subject] = {
        (name, width): design(f"--algorithm {name} --width {width} --no-flags")
        for name in ALGORITHMS
        for width in WIDTHS
    }
    subjects |= {("Migen", width): migen(width) for width in WIDTHS}
    results = measure(subjects)
    names = (*ALGORITHMS, "Migen")
    headings = []
    for name in names:
        headings += [f"{name.capitalize()} cells", "MHz"]
    rows = []
    for width in WIDTHS:
        row: Row = [width]
        for name in names:
            row += [results[name, width].cells, results[name, width].fmax_mhz]
        rows.append(row)
    split = measure({CLOCKED: design(f"{CLOCKED} --no-flags")})[CLOCKED]
    start = process_time()
    to_verilog(design(f"--width {WIDTHS[-1]}"))
    about = f"""
        These are unsigned iterative dividers with `--no-flags`, on iCE40. Generating the widest
        takes {process_time() - start:.1f} s, without Python's start-up time.
    """
    clocked = f"""
        `{CLOCKED}` [splits the carry chain](choosing.md#your-clock). It has {split.cells} cells,
        and takes {split.interval} cycles at {split.fmax_mhz:.1f} MHz, or {split.ns:.0f} ns.
    """
    return "\n\n".join([paragraph(about), table(("Width", *headings), rows), paragraph(clocked)])
