"""Saturation, reciprocals, ratios and word operations"""

from bench.tools import Row, design, measure, paragraph, table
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
    """Division by 1.36 = 34/25 in two steps: multiply by 25 with two adders, then divide by 34."""
    divider = to_verilog(design("--width 21 --by 34 --outputs quotient"), "by34")
    return Verilog.from_text(divider + IN_TWO_STEPS, "in_two_steps")


def report() -> str:
    subjects: dict[str, Subject] = {
        f"`{options}`": design(options) for options in (*PAIRS, *PAIRS.values(), RATIO)
    }
    two_steps = "Multiply by 25, then `--by 34`"
    subjects[two_steps] = in_two_steps()
    results = measure(subjects, seeds=1)

    def columns(name: str) -> Row:
        return [name, results[name].cells, results[name].fmax_mhz]

    rows = [columns(f"`{options}`") + columns(f"`{other}`") for options, other in PAIRS.items()]
    rows.append(columns(f"`{RATIO}`") + columns(two_steps))
    about = "These designs are on iCE40, with flags, the default algorithm and one placement seed."
    headings = ("Design", "Cells", "MHz", "Compared with", "Cells", "MHz")
    return f"{paragraph(about)}\n\n{table(headings, rows)}"
