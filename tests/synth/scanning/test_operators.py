"""`scan` finds each division that becomes hardware, at its true widths."""

import json
import shlex

import pytest
from bench.tools import design

from divsmith import Division
from divsmith_synth import scan

VERILOG = """\
module inner (input clk, input [11:0] sample, output reg [31:0] sum);
  integer value;
  always @(posedge clk) value <= sample;
  always @(posedge clk) sum <= value / 7 + value % 7;
endmodule
module top #(parameter W = 64) (input clk, input [11:0] a, input signed [7:0] s, t,
  output [31:0] sum, shifted, counted, quotient, unknown, output reg [3:0] d0, d1, d2, bits);
  inner u (clk, a, sum);
  assign shifted = a / 4 + W / 3;
  reg [15:0] count = 0;
  always @(posedge clk) count <= count + 1;
  assign counted = count % 3;
  assign quotient = s / t;
  wire [4:0] from_box;
  box b (.out(from_box));
  assign unknown = 1000 / from_box;
  wire [11:0] never_read = a / 11;
  integer n, i;
  always @* begin
    n = (a * 100) >> 9;
    d0 = n % 10; n = n / 10;
    d1 = n % 10; n = n / 10;
    d2 = n % 10;
    for (i = 0; i < 4; i = i + 1) bits[i] = a[i % 3];
  end
endmodule
"""
VHDL = """\
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity top is port (a : in unsigned(11 downto 0); s : in signed(7 downto 0);
  n : in integer range 0 to 999; q, m, r, ones, tens, hundreds : out integer); end;
architecture rtl of top is
  component box port (n : in integer); end component;
begin
  q <= to_integer(a) / 7;
  m <= to_integer(s) mod 5;
  r <= to_integer(s) rem 3;
  ones <= n mod 10;
  tens <= (n / 10) mod 10;
  hundreds <= n / 100;
  b : box port map (n);
end;
"""


def scanned(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text)
    result = scan(tmp_path / name, **options)
    assert (tmp_path / name).read_text() == text
    return result


@pytest.mark.parametrize("name", ["top.v", "top.sv"])  # Yosys has a reader for each
def test_verilog(tmp_path, name):
    result = scanned(tmp_path, name, VERILOG)
    wide = {"outputs": "quotient", "flags": False}
    assert [(f.kind, *f.place[1:], f.division) for f in result.findings] == [
        ("division", 4, "top.u", Division(width=12, by=7)),
        ("shift", 9, "top", Division(width=12, by=4, outputs="quotient")),
        ("division", 12, "top", Division(width=16, by=3, outputs="remainder")),
        ("division", 13, "top", Division(width=8, signedness="signed", **wide)),
        ("division", 16, "top", Division(numerator=1000, divisor_width=5, **wide)),
        ("digits", 21, "top", Division(width=10, by=10, digits=3, outputs="remainder")),
    ]
    assert "one more dividend bit" in result.findings[3].notes[0]
    assert {finding.place.file for finding in result.findings} == {str(tmp_path / name)}
    assert result.notes == ("module box has no source, so it was not scanned",)


def test_vhdl(tmp_path):
    result = scanned(tmp_path, "top.vhd", VHDL)
    remainder = {"width": 8, "signedness": "signed", "outputs": "remainder"}
    assert [(f.place.line, f.operators[0][0], f.division) for f in result.findings] == [
        (7, "/", Division(width=12, by=7, outputs="quotient")),
        (8, "mod", Division(**remainder, by=5, rounding="floor")),
        (9, "rem", Division(**remainder, by=3)),
        (10, "mod", Division(width=10, by=10, digits=2)),
    ]
    assert result.notes == ("module box has no source, so it was not scanned",)


def test_a_start_value_counts_for_the_width(tmp_path):
    text = """module top (input clk, input [3:0] a, output [31:0] q);
      reg [31:0] value = 1000;
      always @(posedge clk) value <= a;
      assign q = value / 3;
    endmodule"""
    [finding] = scanned(tmp_path, "top.v", text).findings
    assert finding.division.dividend_width == 10


def test_the_json_has_commands_that_run(cli, tmp_path):
    (tmp_path / "top.v").write_text(VERILOG)
    done = cli("scan", str(tmp_path / "top.v"), "--mhz", "100", "--no-measure", "--json")
    findings = json.loads(done.stdout)["findings"]
    first = {"line": 4, "dividend_width": 12, "by": 7, "signedness": "unsigned", "cells": None}
    assert findings[0].items() >= first.items()
    assert [each["line"] for each in findings if each["in_chain"]] == [21, 22, 23]
    for command in {command for each in findings for command in each["commands"]}:
        assert shlex.split(command)[:2] == ["divsmith", "generate"]
        assert design(command.removeprefix("divsmith generate")).form


@pytest.mark.slow
def test_measuring_says_what_meets_the_clock(tmp_path):
    text = "module top (input [9:0] a, output [9:0] q); assign q = a / 10; endmodule"
    result = scanned(tmp_path, "top.v", text, mhz=150, measure=True)
    [finding] = result.to_json()["findings"]
    same_cycle, pipelined, smallest = finding["replacements"]
    assert (finding["meets_clock"], pipelined["meets_clock"]) == (False, True)
    assert smallest["cells"] <= same_cycle["cells"] < finding["cells"]
    assert "misses 150 MHz" in str(result)
