"""Saturation, reciprocals, ratios and word operations"""

from bench.tools import design, measure, paragraph, table
from divsmith import to_verilog
from divsmith_synth import Verilog
from divsmith_synth.sources import Subject

PAIRS = {
    "--format Q16.16 --on-overflow saturate": "--format Q16.16",
    "--format Q16.16 --numerator 1": "--format Q16.16",
    "--preset rv64": "--width 64 --signedness runtime",
    "--width 64 --word-ops": "--width 64",
}
RATIO = "--width 16 --by 1.36"
IN_TWO_STEPS = """
module in_two_steps (input [15:0] dividend, output [15:0] quotient);
    wire [16:0] upper = dividend + dividend[15:3];
    wire [16:0] top = upper[16:1] + dividend;
    by34 divide (.dividend({top, upper[0], dividend[2:0]}), .quotient(quotient));
endmodule
"""


def in_two_steps() -> Verilog:
    """25 times the dividend, by the two shortest adders that do it, and then over 34."""
    divider = to_verilog(design("--width 21 --by 34 --outputs quotient"), "by34")
    return Verilog.from_text(divider + IN_TWO_STEPS, "in_two_steps")


def report() -> str:
    subjects: dict[str, Subject] = {
        f"`{options}`": design(options) for options in (*PAIRS, *PAIRS.values(), RATIO)
    }
    subjects[long_way := "Times 25, then `--by 34`"] = in_two_steps()
    found = measure(subjects, seeds=1)
    pairs = [
        *((f"`{one}`", f"`{other}`") for one, other in PAIRS.items()),
        (f"`{RATIO}`", long_way),
    ]
    rows = [
        [cell for name in pair for cell in (name, found[name].cells, found[name].fmax_mhz)]
        for pair in pairs
    ]
    about = "On iCE40, with flags and the default algorithm, from one placement seed."
    headings = ("Design", "Cells", "MHz", "Against", "Cells", "MHz")
    return f"{paragraph(about)}\n\n{table(headings, rows)}"
