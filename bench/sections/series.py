"""From 8 to 320 bits"""

from time import process_time

from bench.peers import migen
from bench.tools import design, measure, paragraph, table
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
    found, names = measure(subjects), (*ALGORITHMS, "Migen")
    rows = [
        (width, *(n for name in names for r in [found[name, width]] for n in (r.cells, r.fmax_mhz)))
        for width in WIDTHS
    ]
    headings = (heading for name in names for heading in (f"{name.capitalize()} cells", "MHz"))
    split = measure({0: design(f"{CLOCKED} --no-flags")})[0]
    start = process_time()
    to_verilog(design(f"--width {WIDTHS[-1]}"))
    about = f"""
        Unsigned loops with `--no-flags`, on iCE40. The widest is generated in
        {process_time() - start:.1f} s, once Python has started.
    """
    clocked = f"""
        `{CLOCKED}` [splits the carry chain](choosing.md#your-clock). It has {split.cells} cells,
        and takes {split.interval} cycles at {split.fmax_mhz:.1f} MHz, or {split.ns:.0f} ns.
    """
    return "\n\n".join([paragraph(about), table(("Width", *headings), rows), paragraph(clocked)])
