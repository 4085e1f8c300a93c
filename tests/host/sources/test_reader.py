"""Finding the top module, its ports and the files that it needs."""

import subprocess
import sys
import time
from pathlib import Path

import pytest

from divsmith import UsageError
from divsmith_host.files import FileKind
from divsmith_host.sources import Port, module_from_text, plain_verilog, read_module

DIVIDER = """// Größe, 大小
`define TOP (W - \\
  1)
module div #(parameter W = 8) (input signed [`TOP:0] a, b, output [`TOP:0] q);
  assign q = a / b;
endmodule
"""
PORTS = (Port("a", "input", True, 8), Port("b", "input", True, 8), Port("q", "output", False, 8))


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(**texts):
    """The name `a_sv` stands for the file a.sv."""
    paths = [Path(".".join(name.rsplit("_", 1))) for name in texts]
    for path, text in zip(paths, texts.values(), strict=True):
        path.write_text(text, encoding="utf-8")
    return paths


def names(paths):
    return [path.name for path in paths]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "gbk"],
)
def test_encodings_of_a_source_and_of_a_header(encoding, newline):
    content = (DIVIDER.replace("\n", newline) + "\x1a").encode(encoding, errors="replace")
    Path("div.v").write_bytes(content)
    Path("sub").mkdir()
    write(top_v='`include "./sub/../div.v"\n')
    assert read_module("div.v").ports == read_module("top.v").ports == PORTS


def test_signedness_and_sizes_come_from_elaborated_types():
    text = """
        package p; typedef logic signed [7:0] sample_t; typedef sample_t pair_t [2]; endpackage
        interface bus; logic x; endinterface
        module m import p::*; #(parameter type T = shortint, parameter N = 3) (
          input sample_t a, b, // input signed c
          input [N:0] c, input int unsigned d, input T e, input pair_t \\f[0] [N:1],
          output struct packed { logic signed [3:0] x; } g, inout h, bus i, input real j);
          function f(input signed c); endfunction
        endmodule"""
    assert read_module(write(m_sv=text), parameters={"N": 4}).ports == (
        Port("a", "input", True, 8),
        Port("b", "input", True, 8),
        Port("c", "input", False, 5),
        Port("d", "input", False, 32, two_state=True),
        Port("e", "input", True, 16, two_state=True),
        Port("f[0]", "input", True, 8, ((4, 1), (0, 1))),
        Port("g", "output", False, 4, fields=(Port("x", "output", True, 4),)),
        Port("h", "inout", False, 1),
        Port("i", "interface", fields=(Port("x", "input", False, 1),), type_name="bus"),
        Port("j", "input"),
    )


def test_old_style_ports_with_newer_keywords_as_names():
    text = "module m(bit, y); input [3:0] bit; wire signed [3:0] bit; output y; endmodule"
    assert module_from_text(text).ports[0] == Port("bit", "input", True, 4)


def test_the_top_is_what_only_a_testbench_instantiates():
    text = """module tb(); outer dut(); endmodule
        module outer(input a); if (0) \\in-ner  i(a); else outer again(a); endmodule
        module \\in-ner (input a); endmodule // module fake(input a); endmodule"""
    assert module_from_text(text).name == "outer"
    assert module_from_text(text, "\\in-ner ").name == module_from_text(text, "in-ner").name


def test_only_needed_files_are_kept_and_packages_come_first():
    files = write(
        config_v="`define FAST",
        div_sv="module div(input types::t a); `ifdef VERILATOR model m(); `endif endmodule",
        model_v="module model; endmodule",
        tb_sv='`include "uvm_macros.svh"\n`include "div.sv"\nmodule tb; div dut(); endmodule',
        types_sv="package types; typedef logic [2:0] t; endpackage",
    )
    module = read_module([*files, "./div.sv"])
    assert module.files == tuple(files)
    assert names(module.texts) == ["config.v", "types.sv", "div.sv", "model.v"]
    assert "uvm_macros" in module.text


@pytest.mark.parametrize("guard", ["`ifndef G\n`define G\n{}\n`endif", "`pragma once\n{}", "{}"])
def test_a_file_is_needed_for_a_macro_only_if_no_own_header_has_it(guard):
    write(outer_vh=guard.format('`include "inner.vh"'), inner_vh="`define W 3")
    files = write(
        unrelated_v='`include "outer.vh"\n`define OWN\nmodule unrelated(input a); endmodule',
        setting_v="`define FAST\nmodule setting(input a); endmodule",
        div_v='`include "outer.vh"\nmodule div(input [`W:0] a `ifdef FAST , b `endif); endmodule',
    )
    module = read_module(files, "div")
    assert names(module.texts) == ["setting.v", "div.v"]
    assert (names(module.headers), len(module.ports)) == (["inner.vh", "outer.vh"], 2)


def test_a_macro_that_a_file_defines_again_has_the_files_value():
    """Icarus and Verilator do so. With a macro from its own options, slang would not."""
    files = write(m_v="`define W 3\nmodule m(input [`W:0] a, input [`V:0] b); endmodule")
    module = read_module(files, defines={"W": 7, "V": 7})
    assert [port.width for port in module.ports] == [4, 8]


def test_the_top_of_a_thousand_modules():
    body = "(input clk, input [7:0] a, output reg [7:0] y); always @(posedge clk) if (a) y <= a;"
    modules = [f"module m{n}{body} m{n + 1} u(clk, a); endmodule" for n in range(1000)]
    files = write(all_v="\n".join(reversed(modules)))
    start = time.process_time()
    assert read_module(files).name == "m0"
    assert time.process_time() - start < 3


def test_clock_candidates():
    text = """module m(input x, y, z, output reg q);
        always @(negedge y or posedge z) if ((!y) || x) q <= 0; else q <= 1; endmodule"""
    assert module_from_text(text).clock_candidates("xyz") == ["z", "y", "x", None]
    text = "module m(input x, output q); assign q = x; /* posedge x */ endmodule"
    assert module_from_text(text).clock_candidates("x") == [None]


def test_the_wrapper_splits_arrays_and_keeps_their_sign():
    text = "module \\a-b #(W = 2) (input signed [W:0] x [1:0], output [W:0] \\y.z ); endmodule"
    module = plain_verilog(read_module(write(m_sv=text), parameters={"W": 4}))
    assert (module.name, module.parameters) == ("a_b_wrapper", {})
    assert module.ports == (
        Port("x_0", "input", True, 5),
        Port("x_1", "input", True, 5),
        Port("y_z", "output", False, 5),
    )
    assert module_from_text("\n".join(module.texts.values())).ports == module.ports


def test_the_wrapper_does_not_take_the_name_of_another_module():
    text = "module m(input x [2]); endmodule module m_wrapper(input y); endmodule"
    assert plain_verilog(module_from_text(text, "m")).name == "m_wrapper_"


@pytest.mark.parametrize(
    ("files", "options", "message"),
    [
        ([], {}, "give the Verilog or VHDL files"),
        ("absent.v", {}, "cannot read absent.v"),
        ("binary.v", {}, "binary.v is not a text file"),
        ("list.f", {}, "put -f before it"),
        ("lost.v", {}, r"no Verilog module in lost.v \(lost.v:1: 'absent.vh'"),
        (["div.v", "two.v"], {}, "any of div, two: choose one with --top"),
        (["div.v", "e.vhd"], {}, "cannot be mixed"),
        ("div.v", {"top": "dvi"}, "no module dvi: the files have the modules div"),
        ("div.v", {"parameters": {"N": 1}}, "N not found: module div has the parameters W"),
        ("div.v", {"parameters": {"W": 'a"b'}}, "whole number or plain text"),
        ("div.v", {"parameters": {"W;": 1}}, "not a legal parameter name"),
        ("div.v", {"defines": {"A": "1\nmodule"}}, "must be one line"),
        ("div.v", {"include": ["div.v"]}, "div.v is not a folder"),
        ("e.vhd", {"defines": {"A": 1}}, "VHDL has no macros"),
    ],
)
def test_refusals(files, options, message):
    write(div_v=DIVIDER, two_v="module two(input a); endmodule", e_vhd="entity e is end;")
    write(lost_v='`include "absent.vh"\n', binary_v="\x7fELF\0\0\0\0\0\0\0\0\0\0\0\0\1")
    with pytest.raises(UsageError, match=message):
        read_module(files, **options)


def test_a_header_has_the_size_limit_of_a_source(monkeypatch):
    monkeypatch.setattr(FileKind.HDL, "max_megabytes", 1)
    write(outer_vh='`include "big.vh"', big_vh=" " * 2**21)
    monkeypatch.setattr("divsmith_host.sources.slang.Parser.parse", None)  # it must not get so far
    with pytest.raises(UsageError, match=r"big\.vh is too large"):
        module_from_text('`include "outer.vh"')


def test_importing_the_reader_does_not_import_pyslang():
    code = "import sys, divsmith_host.sources, divsmith_synth; sys.exit('pyslang' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
