"""A trace has the values that Icarus finds in the generated Verilog, and ends with the result."""

import json
import subprocess
from random import Random

import pytest
from bench.tools import design as design_from_text

from divsmith.verilog.export import export
from divsmith.verilog.ports import ports
from divsmith_sim import evaluate
from divsmith_sim.model.golden import OPERANDS, limits, number_shapes
from divsmith_sim.trace import trace
from support.option_table import draw_design

DESIGNS = [
    "--width 5 --signedness signed --algorithm nonrestoring --early-exit",
    "--width 6 --algorithm srt --clock-enable --reset async --reset-active low",
    "--width 5 --signedness signed --form combinational",
    "--width 6 --stages 3 --interface axis",
    "--width 6 --interval 3 --no-backpressure",
    "--width 8 --form pipelined --delay-lines ram",
    "--width 10 --algorithm reciprocal",
    "--width 9 --algorithm multiword --digit-width 4 --interface serial",
    "--width 9 --signedness signed --by 7 --algorithm multiply",
    "--width 9 --by 10 --digits 3 --form iterative",
]


def random_operands(division, random):
    operands = {name: random.getrandbits(1) for name in division.operands}
    shapes = number_shapes(division, bool(operands.get("is_signed")))
    return operands | {n: random.randint(*limits(shapes[n])) for n in OPERANDS if n in shapes}


def in_icarus(design, recorded, folder):
    """The same signals in the same cycles. A pipeline is idle for a while before."""
    idle = design.build().latency if design.form == "pipelined" else 0
    inputs = [port for port in ports(design) if port.direction == "input"]
    names = [signal.name for signal in recorded.signals]
    lines, connections = [], []
    for port in inputs:
        field = port.fields[0]
        level = int(field.inverted or field.name in ("ce", "out_ready"))
        lines.append(f"reg [{port.width - 1}:0] {port.name} = {level};")
        connections.append(f".{port.name}({port.name})")
    clock = next((port.name for port in inputs if port.fields[0].name == "clk"), None)
    edge = f"#1 {clock} = 1; #1 {clock} = 0;" if clock else ""
    lines += [f"dut dut({', '.join(connections)});", "initial begin", edge * idle]
    for number, cycle in enumerate(recorded.cycles):
        for port in inputs:
            if port.name in cycle:
                lines.append(f"{port.name} = {port.width}'h{cycle[port.name] % 2**port.width:x};")
        if number == 0 and "in_ready" in cycle:
            lines.append(f"#1 while (!dut.in_ready) begin {edge} end")
        shown = ", ".join(f"dut.{name}" for name in names)
        lines.append(f'#1 $display("{"%0d " * len(names)}", {shown}); {edge}')
    bench = "\n".join(["module bench;", *lines, "end endmodule"])
    (folder / "bench.v").write_text(export(design.build(), "dut").text + bench)
    subprocess.run(["iverilog", "bench.v"], cwd=folder, check=True, capture_output=True)
    output = subprocess.check_output(["vvp", "a.out"], cwd=folder, text=True)
    return [dict(zip(names, line.split(), strict=True)) for line in output.splitlines()]


def assert_true_trace(design, folder):
    operands = random_operands(design.division, Random(0))
    recorded = trace(design, export(design.build()).listing, operands)
    assert recorded.complete
    divider = design.build()
    assert len(recorded.cycles) <= divider.latency + 1
    assert len(recorded.cycles) == divider.latency + 1 or not divider.fixed_latency

    expected = evaluate(design, **operands)
    for port in ports(design):
        for field in port.fields:
            if expected.get(field.name) is not None:
                found = recorded.cycles[-1][port.name] >> field.offset
                assert (found - expected[field.name]) % 2**field.shape.width == 0, field.name

    pairs = [
        (str(ours[name]), theirs[name])
        for ours, theirs in zip(recorded.cycles, in_icarus(design, recorded, folder), strict=True)
        for name in ours
    ]
    known = [pair for pair in pairs if pair[1].lower() != "x"]  # a RAM starts as X
    assert len(known) > len(pairs) / 2
    assert [ours for ours, _ in known] == [theirs for _, theirs in known]


@pytest.mark.parametrize("options", DESIGNS)
def test_each_kind_of_divider(options, tmp_path):
    assert_true_trace(design_from_text(options), tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(120))
def test_a_random_design(seed, tmp_path):
    design, _ = draw_design(seed, 12)
    design = design.written_in("verilog")
    if not design.initial:  # Icarus would start with X
        design = design.replace(initial=True, target="ice40", mhz=None)
    assert_true_trace(design, tmp_path)


def test_the_json_has_every_cycle_and_the_text_is_cut(cli):
    words = ("eval", -100, 7, "--width", 64, "--signedness", "signed", "--trace")
    document = json.loads(cli(*words, "--json").stdout)
    cycles = document["trace"]
    assert cycles[0]["dividend"] == -100 and cycles[0]["in_valid"] == cycles[0]["in_ready"] == 1
    assert [cycle["out_valid"] for cycle in cycles] == [0] * (len(cycles) - 1) + [1]
    assert cycles[-1]["quotient"] == document["quotient"] == -14
    text = cli(*words).stdout
    assert f"{len(cycles) - 40} cycles are left out" in text
    assert "quotient=0xFFFFFFFFFFFFFFF2" in text


def test_a_pipeline_shows_only_the_stage_that_holds_the_division(cli):
    lines = cli("eval", 200, 3, "--width", 8, "--form", "pipelined", "--trace").stdout.splitlines()
    (line,) = (line for line in lines if line.startswith("    4  "))
    assert "low_r4=" in line and "_r3" not in line and "_r5" not in line


def test_a_combinational_divider_shows_its_steps(cli):
    text = cli("eval", 13, 3, "--width", 4, "--form", "combinational", "--trace").stdout
    assert text.count("\nStep ") == 4
    assert "step1_fits=0" in text and "step2_fits=1" in text
