"""Random Verilog: wherever the gates claim a known bit, Icarus shows that very bit."""

from random import Random

import pytest

from divsmith_host import process
from divsmith_sim.proof.kernel.reading import verilog
from support.circuits import ONLY_SLANG, read, run

UNARY = ["~", "-", "!", "&", "|", "^", "~^", "~&", "$signed", "$unsigned"]
BINARY = "+ - * / % & | ^ ~^ && || << >> >>> < <= > >= == != === !==".split()  # noqa: SIM905
CLEAN = ["a", "b", "s", "t", "a[1:0]", "t[2]", "1'b0", "2'sd1", "3'd5", "-3'sd2", "4'hf"]
DOUBTFUL = [
    *("u", "u[1:0]", "$signed(u)", "floating", "2'b1x", "r", "unset", "rom[a]", "ram[b]"),
    *("a[b]", "a[t]", "b[t +: 2]", "a[b -: 3]", "up[b]", "up[a +: 2]", "high[t]"),
]
HEAD = """
module m(input clk, input [3:0] a, input [2:0] b, input signed [3:0] s, input signed [2:0] t,
         input [3:0] spoil, output [{last}:0] y);
  wire [3:0] u = {{spoil[3] ? 1'bx : a[3], spoil[2] ? 1'bz : a[2], &spoil[1:0] ? 2'bx : b[1:0]}};
  wire [1:0] floating;
  wire [0:4] up = {{a, t[0]}};
  wire [2:-2] high = {{b, s[1:0]}};
  reg [3:0] rom [2:11], ram [0:4], r = 4'd9, unset;
  integer i;
  initial for (i = 2; i < 11; i = i + 1) rom[i] = i * 7;
  always @(posedge clk) begin
    r <= spoil[0] ? u : r + 1;
    if (&b) unset <= a;
    ram[u[2:0]] <= s;
    if (t[0]) ram[b][1:0] <= u;
  end
"""


def expression(random, operands, depth):
    def inner():
        return expression(random, operands, random.randrange(depth))

    if not depth:
        return random.choice(operands)
    match random.randrange(7):
        case 0:
            return f"({random.choice(UNARY)}({inner()}))"
        case 1:
            return f"({inner()} ? {inner()} : {inner()})"
        case 2:
            same = inner()
            return f"({same} {random.choice(BINARY)} {same})"
    return f"({inner()} {random.choice(BINARY)} {inner()})"


def statement(random, operands, target, depth):
    def inner():
        return statement(random, operands, target, depth - 1)

    value = expression(random, operands, random.randrange(2))
    match random.randrange(5) if depth else 0:
        case 0:
            part = random.choice(["", "", "", "[3:2]", "[b]", "[u]", "[t +: 2]"])
            return f"{target[0]}{part} {target[1]} {random.choice([value, value, 'a'])};"
        case 1:
            return f"begin {inner()} {inner()} end"
        case 2:
            return f"if ({value}) begin {inner()} end {random.choice(['', f'else {inner()}'])}"
    kind = random.choice(["case", "casez", "casex"])
    labels = ["2'd0", "2'd1", "2'd2", "2'd3", "b[1:0]", *["2'b1?", "2'b?0"] * (kind != "case")]
    items = [*random.sample(labels, random.randint(1, 4)), *["default"] * random.randrange(2)]
    selector = random.choice(["u[1:0]", "u[3:2]", "a[1:0]", "r[1:0]"])
    return f"{kind} ({selector}) {' '.join(f'{item}: {inner()}' for item in items)} endcase"


def module(random, count, extra):
    lines = [HEAD.format(last=6 * count - 1), extra]
    for n in range(count):
        operands = CLEAN + DOUBTFUL if n % 2 else CLEAN
        lines.append(f"reg [5:0] v{n};")
        if n % 6 < 4:
            lines.append(f"assign y[{6 * n} +: 6] = {expression(random, operands, 3)};")
            continue
        if random.randrange(2):
            body = statement(random, operands, (f"v{n}", "="), 3)
            lines.append(f"always @* begin v{n} = {{a, spoil[1:0]}}; {body} end")
        else:
            lines.append(f"always @(posedge clk) {statement(random, operands, (f'v{n}', '<='), 3)}")
        lines.append(f"assign y[{6 * n} +: 6] = v{n};")
    return "\n".join([*lines, "endmodule"])


def simulated(folder, cycles, width):
    steps = [
        "".join(f"{port} = {value}; " for port, value in inputs.items())
        + '#1 $display("%b", y); clk = 1; #1 clk = 0;'
        for inputs in cycles
    ]
    (folder / "bench.v").write_text(
        f"module bench; reg clk = 0; reg [3:0] a, s, spoil; reg [2:0] b, t; wire [{width - 1}:0] y;"
        f"m m(clk, a, b, s, t, spoil, y); initial begin #1 {' '.join(steps)} end endmodule"
    )
    (folder / "m.v").write_text((folder / "m.sv").read_text().replace(ONLY_SLANG, ""))
    built = process.run(["iverilog", "-o", "bench", "bench.v", "m.v"], cwd=folder)
    assert not built.returncode, built.stderr
    return process.run(["vvp", "bench"], cwd=folder).stdout.split()


@pytest.mark.parametrize("extra", ["", ONLY_SLANG], ids=["yosys", "slang"])
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 12))]
)
def test_a_known_bit_is_what_a_simulator_shows(tmp_path, monkeypatch, seed, extra):
    # This tests the reading that is proved. A second one could only refuse the text.
    monkeypatch.setattr(verilog._Readings, "_require_agreement", lambda *_: None)
    random, count = Random(seed), 120 if seed else 48
    text = module(random, count, extra)
    cycles = [
        {port: random.randrange(16) for port in ("a", "b", "s", "t", "spoil")} for _ in range(60)
    ]
    circuit = read(tmp_path, text)
    ours = [outputs["y"] for outputs in run(circuit.with_x_at_power_up(), cycles)]
    theirs = simulated(tmp_path, cycles, 6 * count)
    wrong = {}
    for inputs, mine, real in zip(cycles, ours, theirs, strict=True):
        for n in range(count):
            pair = [row[::-1][6 * n : 6 * n + 6][::-1] for row in (mine, real)]
            if any(bit not in ("x", shown) for bit, shown in zip(*pair, strict=True)):
                lines = [
                    line for line in text.splitlines() if f"y[{6 * n} " in line or f" v{n}" in line
                ]
                wrong.setdefault(n, (lines[1:], inputs, pair))
    assert not wrong, "\n".join(map(str, wrong.values()))
    known = [sum(row.count("0") + row.count("1") for row in rows) for rows in (ours, theirs)]
    assert known[0] > 0.75 * known[1]
