"""Standard cells"""

from bench.peers import migen, operators
from bench.tools import Row, design, measure, paragraph, table
from divsmith import ToolError
from divsmith_synth import Measurement
from divsmith_synth.sources import Subject

RUNTIME = "Sign chosen at run time"
FAST = [f"--algorithm parallel --bits-per-cycle {bits}" for bits in (2, 3, 4)]
XIANGSHAN: Row = [RUNTIME, 32, "XiangShan radix 16, at ffc9cee", 211983, 8833, None, None, 40.8]


def report() -> str:
    subjects: dict[tuple[str, int, str], Subject] = {
        ("Unsigned", 32, "Migen"): migen(32, "asic"),
        ("Combinational", 16, "Verilog's / and %"): operators(16, "asic"),
    }
    ours = [
        ("Unsigned", 32, "--algorithm restoring"),
        ("Combinational", 16, "--form combinational"),
        *((RUNTIME, 32, options) for options in ("--algorithm restoring", *FAST)),
        *((RUNTIME, 64, options) for options in FAST),
    ]
    for kind, width, options in ours:
        signedness = "runtime" if kind == RUNTIME else "unsigned"
        common = f"--target asic --no-flags --width {width} --signedness {signedness}"
        subjects[kind, width, f"`{options}`"] = design(f"{common} {options}")
    rows = [[*key, *_figures(result)] for key, result in measure(subjects).items()]
    rows.append(XIANGSHAN)
    order = ["Unsigned", "Combinational", RUNTIME]
    rows.sort(key=lambda row: (order.index(str(row[0])), row[1]))
    about = """
        These use `--target asic --no-flags`, with the osu018 library and [the flow in
        asic.md](asic.md#area-and-timing). The times are before layout, and for the worst case.
        XiangShan's divider was measured once with the same Yosys and ABC commands, and `make bench`
        does not repeat that. It exits early for short quotients, and the others here do not.
        The outputs of `parallel` [come through a negator](parallel.md#for-standard-cells), whose
        delay counts in the clock rate.
    """
    headings = ("Class", "Bits", "Divider", "um2", "NAND2", "MHz", "Interval", "ns")
    return f"{paragraph(about)}\n\n{table(headings, rows)}"


def _figures(result: Measurement) -> Row:
    if not (result.area_um2 and result.ns):
        raise ToolError(f"{result.name}: {result.notes[0]}")
    return [round(result.area_um2), result.cells, result.fmax_mhz, result.interval, result.ns]
