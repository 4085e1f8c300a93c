"""Decimal digits"""

from bench.tools import design, measure, paragraph, table
from divsmith import Design
from divsmith_synth import Verilog
from divsmith_synth.sources import Subject

DIGITS_OF_WIDTH = {16: 5, 32: 10}
FORMS = ("combinational", "pipelined", "iterative")

# One step of the double dabble, on {digits, binary}: add 3 to each digit above 4, then shift.
_STEP = """
    localparam W = {width}, N = {digits}, S = {stages};
    function [4*N+W-1:0] step(input [4*N+W-1:0] value);
        integer i;
        begin
            step = value;
            for (i = W; i < 4*N+W; i = i + 4)
                if (step[i +: 4] > 4) step[i +: 4] = step[i +: 4] + 3;
            step = step << 1;
        end
    endfunction
    function [4*N+W-1:0] steps(input [4*N+W-1:0] value, input integer count);
        integer i;
        begin
            steps = value;
            for (i = 0; i < count; i = i + 1) steps = step(steps);
        end
    endfunction
"""
_BODIES = {
    "combinational": """
        assign digits = steps(binary, W) >> W;
        assign done = start;
    """,
    "pipelined": """
        wire [4*N+W-1:0] value [0:S];
        reg [S-1:0] valid;
        assign value[0] = binary;
        genvar s;
        generate for (s = 0; s < S; s = s + 1) begin : stage
            // The first three steps only shift, so the first stage takes them as well.
            localparam COUNT = (W-3)*(s+1)/S - (W-3)*s/S + (s == 0 ? 3 : 0);
            reg [4*N+W-1:0] register;
            always @(posedge clk) register <= steps(value[s], COUNT);
            assign value[s+1] = register;
        end endgenerate
        always @(posedge clk) valid <= rst ? 0 : {valid, start};
        assign digits = value[S] >> W;
        assign done = valid[S-1];
    """,
    "iterative": """
        reg [4*N+W-1:0] value;
        reg [$clog2(W)-1:0] count;
        reg busy, finished;
        always @(posedge clk) begin
            finished <= busy && count == W - 1;
            if (busy) {busy, count, value} <= {count != W - 1, count + 1'b1, step(value)};
            else if (start) {busy, count, value} <= {1'b1, {$clog2(W) + 4*N{1'b0}}, binary};
            if (rst) {busy, finished} <= 0;
        end
        assign digits = value >> W;
        assign done = finished;
    """,
}


def generated(width: int, form: str) -> Design:
    """The divider with the ports of the double dabble: no quotient and no back-pressure."""
    options = f"--width {width} --by 10 --digits {DIGITS_OF_WIDTH[width]} --outputs remainder"
    if form == "combinational":
        return design(options)
    return design(f"{options} --form {form} --no-backpressure")


def double_dabble(width: int, form: str) -> str:
    """The textbook circuit in Verilog. A pipeline has as many stages as the generated one."""
    digits, stages = DIGITS_OF_WIDTH[width], generated(width, form).build().latency
    inputs = f"input clk, input rst, input start, input [{width - 1}:0] binary"
    outputs = f"output done, output [{4 * digits - 1}:0] digits"
    step = _STEP.format(width=width, digits=digits, stages=stages)
    return f"module double_dabble ({inputs}, {outputs});{step}{_BODIES[form]}endmodule\n"


def report() -> str:
    cases = [(width, form) for width in DIGITS_OF_WIDTH for form in FORMS]
    subjects: dict[tuple[int, str, str], Subject] = {}
    for width, form in cases:
        interval = width + 1 if form == "iterative" else 1
        text = double_dabble(width, form)
        subjects[width, form, "plain"] = Verilog.from_text(text, interval=interval)
        subjects[width, form, "generated"] = generated(width, form)
    measured = measure(subjects, seeds=1)

    rows = []
    for width, form in cases:
        ours, plain = measured[width, form, "generated"], measured[width, form, "plain"]
        assert ours.cost and plain.cost
        change = f"{ours.cost / plain.cost - 1:+.0%}"
        rows.append((width, form, ours.cells, ours.ns, plain.cells, plain.ns, change))
    about = """
        This is `--by 10 --digits N --outputs remainder` on iCE40, with one placement seed, against
        a plain double dabble (add 3, then shift) of the same form. Neither has back-pressure, and
        both pipelines have the same number of stages. The time is per number, and the cost is
        cells times time.
    """
    headings = ("Bits", "Form", "Cells", "ns", "Dabble: cells", "Dabble: ns", "Cost")
    return f"{paragraph(about)}\n\n{table(headings, rows)}"
