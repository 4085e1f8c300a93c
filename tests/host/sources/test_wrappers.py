"""Structs, interfaces and records become plain ports, which keep the user's names."""

import pytest

from divsmith import UsageError
from divsmith_host.sources import module_from_text, plain_verilog, read_module
from divsmith_host.sources.vhdl_wrapper import wrapped_entity
from divsmith_sim.proof.kernel.reading import UnsupportedError, read_circuit
from support.circuits import run

TYPES = """
    package p;
      typedef struct packed { logic valid; logic signed [2:0] value; } word_t;
      typedef struct { word_t words [2]; logic last; } packet_t;
    endpackage
    interface bus (input logic clk);
      logic [3:0] a, y, inverse;
      assign inverse = ~a;
      modport unit (input clk, inverse, output y);
    endinterface
"""

RECORDS = """
    library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
    package p is
      type mode_t is (idle, slow, fast);
      type pair_t is array (1 to 2) of signed(0 to 2);
      type request_t is record
        valid : boolean; mode : mode_t; pair : pair_t; shift : integer range -2 to 1;
      end record;
      type config_t is record width : positive; end record;
      constant SMALL : config_t := (width => 2);
    end;
    library chip; use chip.p.all;
    entity m is
      generic (CFG : config_t);
      port (req : in request_t; echo : out request_t; bits : out bit_vector(1 to CFG.width));
    end;
    architecture rtl of m is begin echo <= req; bits <= (1 => '1', others => '0'); end;"""


def described(module):
    return [(port.source_name, port.direction, port.width) for port in module.ports]


def test_each_field_of_a_struct_is_a_port():
    text = "module m(input p::packet_t i, output p::word_t o); assign o = i.words[1]; endmodule"
    module = plain_verilog(module_from_text(TYPES + text))
    assert [port.source_name for port in module.ports if port.signed] == [
        "i.words[0].value",
        "i.words[1].value",
        "o.value",
    ]
    (outputs,) = run(read_circuit(module), [{"i_words_1_value": 6, "i_words_0_valid": 1}])
    assert outputs == {"o_valid": "0", "o_value": "110"}


@pytest.mark.parametrize("port", ["bus.unit b", "bus b"])
def test_an_interface_has_the_directions_that_its_user_needs(port):
    text = f"module m({port}); always_ff @(posedge b.clk) b.y <= b.inverse; endmodule"
    module = plain_verilog(module_from_text(TYPES + text))
    assert described(module) == [("b.clk", "input", 1), ("b.a", "input", 4), ("b.y", "output", 4)]
    assert list(run(read_circuit(module), [{"b_a": 3}] * 2))[1] == {"b_y": "1100"}


def test_a_race_through_an_interface_is_refused():
    text = """module early(bus b, input [3:0] d); always @(posedge b.clk) b.a = d; endmodule
        module late(bus.unit b); always @(posedge b.clk) b.y <= b.inverse; endmodule
        module m(input clk, input [3:0] d, output [3:0] y);
          bus b(clk); early u(b, d); late v(b); assign y = b.y;
        endmodule"""
    with pytest.raises(UnsupportedError, match="races"):
        read_circuit(module_from_text(TYPES + text, "m"))


@pytest.mark.slow
@pytest.mark.ghdl
def test_each_field_of_a_record_is_a_port(tmp_path):
    (path := tmp_path / "m.vhd").write_text(RECORDS)
    module = wrapped_entity(read_module(path, parameters={"CFG": "SMALL"}))
    assert described(module)[:5] == [
        ("req.valid", "input", 1),
        ("req.mode", "input", 2),
        ("req.pair(1)", "input", 3),
        ("req.pair(2)", "input", 3),
        ("req.shift", "input", 2),
    ]
    inputs = {"req_valid": 1, "req_mode": 2, "req_pair_1": 6, "req_shift": 2}
    (outputs,) = run(read_circuit(module), [inputs])
    assert list(outputs.values()) == ["1", "10", "000", "110", "10", "10"]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [({}, "give --parameter CFG=VALUE"), ({"CFG": "1; x"}, "cannot be"), ({"N": 1}, "not found")],
)
def test_a_bad_generic_is_named(tmp_path, parameters, message):
    (path := tmp_path / "m.vhd").write_text(RECORDS)
    with pytest.raises(UsageError, match=message):
        wrapped_entity(read_module(path, parameters=parameters))
