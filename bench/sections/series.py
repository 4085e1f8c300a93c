"""From 8 to 320 bits"""

from time import process_time

from bench.peers import migen
from bench.tools import design, measure, paragraph, table
from divsmith import Design, to_verilog
from divsmith_synth.sources import Subject

WIDTHS = (8, 16, 32, 64, 128, 320)
DESIGNS = ("--algorithm restoring", "--algorithm nonrestoring")


def report() -> str:
    subjects: dict[tuple[str, int], Subject] = {
        (f"`{text}`", width): design(f"{text} --width {width} --no-flags")
        for text in DESIGNS
        for width in WIDTHS
    }
    subjects |= {("Migen", width): migen(width) for width in WIDTHS}
    seconds = {key: _generation_seconds(s) for key, s in subjects.items() if isinstance(s, Design)}
    rows = [
        (*key, result.cells, result.fmax_mhz, result.ns, seconds.get(key))
        for key, result in measure(subjects).items()
    ]
    text = paragraph("""
        Unsigned iterative dividers with `--no-flags`, on iCE40. Generation is the processor time
        from options to Verilog, once Python has started.
    """)
    return f"{text}\n\n{table(('Design', 'Width', 'Cells', 'MHz', 'ns', 'Generation, s'), rows)}"


def _generation_seconds(design: Design) -> float:
    start = process_time()
    to_verilog(design)
    return process_time() - start
