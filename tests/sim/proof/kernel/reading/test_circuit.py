"""The gates do what the text says."""

from random import Random

import pytest

from divsmith import Design, to_verilog
from divsmith_host import yowasp
from divsmith_host.sources import read_module
from divsmith_sim.proof.kernel.reading import read_circuit
from divsmith_synth import netlist_verilog
from support.circuits import ONLY_SLANG, read, run

READERS = pytest.mark.parametrize("extra", ["", ONLY_SLANG], ids=["yosys", "slang"])


def shown(circuit, *cycles):
    return [outputs["y"] for outputs in run(circuit, cycles)]


@READERS
def test_each_source_of_x(tmp_path, extra):
    text = f"""
    module open(input x, output z); assign z = x; endmodule
    module m(input [1:0] a, output [6:0] y); {extra}
      wire u;
      wire [2:0] short = 3'b101;
      reg table_ [0:2];
      initial begin table_[0] = 0; table_[1] = 1; table_[2] = 1; end
      open open(.z(y[6]));
      assign y[5:0] = {{u ^ u, 1'b0 * u, 1'(2'd0 % a), short[a], table_[a], a[0] ? 1'bz : 1'b1}};
    endmodule"""
    assert shown(read(tmp_path, text), {"a": 0}, {"a": 2}, {"a": 3}) == [
        "xxxx101",
        "xxx0111",
        "xxx0xxx",
    ]


@pytest.mark.parametrize(
    "array",
    [
        "wire t [0:1]; assign t[0] = 0, t[1] = 1; assign y = t[a];",
        "reg t [0:1]; always @* begin t[0] = 0; t[1] = a[0]; end assign y = t[a];",
        "reg t [0:1]; initial begin t[0] = 0; t[1] = 1; end assign y = t[a];",
        "wire t [0:1][0:1]; assign t[0][1] = 1, t[1][1] = 0; assign y = t[0][a];",
        "wire t [0:1]; assign t[0] = 0, t[1] = 1; assign y = a[1] ? t[3] : t[1];",
    ],
)
def test_an_index_does_not_wrap_around(tmp_path, array):
    circuit = read(tmp_path, f"module m(input [1:0] a, output y); {array} endmodule")
    assert shown(circuit, {"a": 1}, {"a": 3}) == ["1", "x"]


def test_a_port_that_is_driven_backwards_shows_z(tmp_path):
    text = "module m(input a, output y); wire w; assign w = y; endmodule"
    assert shown(read(tmp_path, text), {}) == ["x"]


def test_only_registers_that_an_x_can_reach_get_rails(tmp_path):
    circuit = read(
        tmp_path,
        """module m(input clk, input [1:0] a, output y);
          reg clean, first, second, temporary;
          always @(posedge clk) begin
            temporary = 0;
            case (a) 0: temporary = 1; 1: if (a[0]) temporary = clean; 2, 3: ; endcase
            clean <= temporary;
            first <= &a ? 1'bx : 1'b0;
            second <= first;
          end
          assign y = clean ^ second;
        endmodule""",
    )
    assert {each.name for each in circuit.registers if each.is_x_rail} == {"first", "second"}
    assert shown(circuit, {"a": 3}, {"a": 2}, {"a": 2}, {}) == ["0", "0", "x", "0"]


def test_an_unset_register_is_x_only_if_asked(tmp_path):
    text = (
        "module m(input clk, a, output y); reg r; always @(posedge clk) r <= a; assign y = r ^ r;"
    )
    circuit = read(tmp_path, f"{text} endmodule")
    assert shown(circuit, {}, {}) == ["0", "0"]
    assert shown(circuit.with_x_at_power_up(), {}, {}) == ["x", "0"]


@READERS
def test_an_asynchronous_reset_acts_within_the_cycle(tmp_path, extra):
    circuit = read(
        tmp_path,
        f"""module m(input clk, rst_n, go, output reg [1:0] y = 1); {extra}
          always @(posedge clk or negedge rst_n) if (!rst_n) y <= 2; else if (go) y <= y + 1;
        endmodule""",
    )
    cycles = [{"rst_n": 1}, {"rst_n": 0, "go": 1}, {"rst_n": 1, "go": 1}, {"rst_n": 1}]
    assert shown(circuit, *cycles) == ["01", "10", "10", "11"]
    assert circuit.clock == "clk" and "asynchronous" in circuit.assumptions[-1]


@READERS
def test_parameters_macros_includes_and_tables(tmp_path, extra):
    (folder := tmp_path / "a b; c").mkdir()
    (folder / "one.vh").write_bytes(b"// caf\xe9 translate_on\n`define ONE 1\n")
    (folder / "rom.hex").write_text("5 6")
    text = f"""`include "one.vh"
    module m #(parameter N = 0, FILE = "absent") (input a, output [3:0] y); {extra}
      reg [2:0] rom [0:1];
      initial $readmemh(FILE, rom);
      assign y = {{N < 0, rom[a]}} + `ONE - `TWO;
    endmodule"""
    parameters = {"N": -1, "FILE": "rom.hex"}
    circuit = read(tmp_path, text, parameters=parameters, defines={"TWO": "2"}, include=[folder])
    assert shown(circuit, {"a": 0}, {"a": 1}) == ["1100", "1101"]


def test_plain_verilog_may_use_newer_keywords_as_names(tmp_path):
    text = "module m(input signed bit, output y); wire logic = !bit; assign y = logic; endmodule"
    circuit = read(tmp_path, text)
    assert shown(circuit, {"bit": 0}) == ["1"]


def test_a_testbench_beside_the_module_is_left_out(tmp_path):
    text = (
        "module m(output y); assign y = 1; endmodule module t; m m(); initial forever #1; endmodule"
    )
    assert shown(read(tmp_path, text, top="m"), {}) == ["1"]


def test_an_interface_carries_its_signals(tmp_path):
    text = """interface bus; logic x; modport source(output x); endinterface
    module part(input a, bus.source b); assign b.x = !a; endmodule
    module m(input a, output y); bus b(); part p(a, b); assign y = b.x; endmodule"""
    assert list(run(read(tmp_path, text), [{"a": 0}, {"a": 1}])) == [{"y": "1"}, {"y": "0"}]


def results(circuit):
    random = Random(0)
    cycles = [{port: random.getrandbits(8) for port in circuit.inputs} for _ in range(200)]
    outputs = run(circuit, [cycle | {"rst": n == 0} for n, cycle in enumerate(cycles)])
    return [each for each in outputs if each["out_valid"] != "0"]


@pytest.mark.parametrize(
    "synthesis",
    [
        None,
        *(
            pytest.param(script, marks=pytest.mark.slow)
            for script in ("synth_ice40", "synth_ecp5", "synth_xilinx -flatten")
        ),
    ],
)
def test_a_synthesized_netlist_gives_the_same_results(tmp_path, synthesis):
    design = Design.from_options(width=8, signedness="signed")
    expected = results(read(tmp_path, to_verilog(design)))
    if synthesis:
        script = f"read_verilog m.sv; {synthesis}; write_verilog gates.v"
        assert not yowasp.run("yosys", ["-q", "-p", script], cwd=tmp_path).returncode
    else:
        (tmp_path / "gates.v").write_text(netlist_verilog(design), encoding="utf-8")
    assert expected and results(read_circuit(read_module(tmp_path / "gates.v"))) == expected
