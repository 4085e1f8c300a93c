"""The flow of --target asic: the cell library, area, timing and gate-level simulation."""

import json
import re
import subprocess

import pytest

from divsmith import Design, ToolError, UsageError, to_verilog
from divsmith_synth import Verilog, compare, explore, netlist_verilog, synthesize
from divsmith_synth.asic import library
from divsmith_synth.asic.library import DEFAULT_LIBERTY, CellLibrary

TINY = Design.from_options(width=3, target="asic")
needs_tools = pytest.mark.asic


def edited_library(folder, edit, name="other.lib"):
    path = folder / name
    path.write_text(edit(DEFAULT_LIBERTY.read_text()))
    return path


def module(body):
    return Verilog.from_text(f"module m{body} endmodule", "m", target="asic")


def test_the_target_implies_no_initial():
    assert not TINY.initial
    assert not re.search(r"(?m)^\s*initial\b", to_verilog(TINY))
    assert TINY.replace(initial=False) == TINY
    assert TINY.replace(target="ecp5").initial


@needs_tools
def test_area_and_timing(cli):
    done = cli("synth", "--width", 3, "--target", "asic", "--json")
    figures = json.loads(done.stdout)
    areas = dict(re.findall(r"cell \((\w+)\) {[^{]*?area : (\d+);", DEFAULT_LIBERTY.read_text()))
    area = sum(int(areas[name]) * count for name, count in figures["cell_types"].items())
    assert figures["area_um2"] == area
    assert figures["cells"] == round(area / int(areas["NAND2X1"]))
    assert figures["flip_flops"] == figures["cell_types"]["DFFPOSX1"]
    assert 500 < figures["fmax_mhz"] < 2000
    text = cli("synth", "--width", 3, "--target", "asic").stdout
    assert f"{area}.0 um2" in text
    assert "NAND2 equivalents" in text


@needs_tools
def test_without_opensta_there_is_area_and_advice(monkeypatch):
    monkeypatch.setattr("divsmith_synth.asic.opensta.find_opensta", lambda: None)
    result = synthesize(TINY)
    assert result.area_um2 > 0
    assert result.fmax_mhz is None
    assert ["apt install opensta" in note for note in result.notes] == [True]
    with pytest.raises(ToolError, match="apt install opensta"):
        explore(TINY.division, target="asic")


def test_without_a_library_the_error_says_how_to_get_one(monkeypatch, tmp_path):
    monkeypatch.setattr(library, "DEFAULT_LIBERTY", tmp_path / "none.lib")
    with pytest.raises(ToolError, match=r"--liberty FILE.*qflow-tech-osu018"):
        synthesize(TINY)


@pytest.mark.parametrize("command", ["synth", "compare", "explore", "simulate --netlist", "prove"])
def test_a_library_that_nothing_uses_is_refused(cli, command):
    done = cli(*command.split(), "--width", 3, "--liberty", "cells.lib")
    assert done.returncode == 2
    assert "--liberty is the cell library of" in done.stderr


BROKEN = {
    "does not start with": lambda text: "module m; endmodule",
    "cut short": lambda text: text[: len(text) // 2],
    "no logic cells": lambda text: "library(empty) {}",
    "no two-input NAND": lambda text: text.replace('"(!(A B))"', '"(A B)"'),
    "no rising-edge D": lambda text: text.replace('on : "CLK"', 'on : "(!CLK)"'),
    "has no area": lambda text: re.sub(r"area : \d+;", "", text),
    "no delay tables": lambda text: re.sub("cell_(rise|fall)", "other", text),
    "yosys: ": lambda text: text.replace('"(!(A B))"', '"(!(A C))"'),
}


@needs_tools
@pytest.mark.parametrize("reason", BROKEN)
def test_a_broken_library_is_named_with_its_fault(tmp_path, reason):
    with pytest.raises(UsageError, match=rf"other\.lib is not a usable Liberty .*{reason}"):
        CellLibrary.read(edited_library(tmp_path, BROKEN[reason]))


@needs_tools
@pytest.mark.slow
def test_another_library_with_other_names_and_units(tmp_path):
    def edit(text):
        text = re.sub(r"cell \((\w+)\)", r'cell ("my__\1")', text)
        text = re.sub(r"area : (\d+)", lambda found: f"area : {int(found[1]) / 4}", text)
        return text.replace('"1ns"', '"100ps"').replace("CLK", "C")

    path = edited_library(tmp_path, edit, "a [name]; with $signs.lib")
    usual = synthesize(TINY)
    other, fpga = compare([TINY, TINY.replace(target="generic")], liberty=path).results
    assert all(name.startswith("my__") for name in other.cell_types)
    assert other.area_um2 == pytest.approx(usual.area_um2 / 4, rel=0.15)
    assert other.cells == pytest.approx(usual.cells, rel=0.15)
    assert other.fmax_mhz == pytest.approx(usual.fmax_mhz * 10, rel=0.25)
    assert (other.flip_flops, fpga.area_um2) == (usual.flip_flops, None)
    assert "module my__DFFPOSX1" in netlist_verilog(TINY, liberty=path)


@needs_tools
@pytest.mark.slow
def test_a_library_whose_flip_flops_all_have_a_reset(tmp_path):
    def without_plain_flip_flop(text):
        return re.sub(r"(?s)cell \(DFFPOSX1\).*?(?=cell \()", "", text)

    result = synthesize(TINY, liberty=edited_library(tmp_path, without_plain_flip_flop))
    assert result.fmax_mhz
    assert "DFFPOSX1" not in result.cell_types


@needs_tools
@pytest.mark.slow
def test_modules_that_get_no_timing_or_have_no_clock():
    falling = "(input c, d, output reg q); always @(negedge c) q <= d;"
    assert "falling edge" in synthesize(module(falling)).notes[0]
    latch = "(input e, d, output reg q); always @* if (e) q = d;"
    assert "has a latch" in synthesize(module(latch)).notes[0]
    combinational = synthesize(module("(input a, b, output y, z); assign y = a ^ b, z = 0;"))
    assert (combinational.latency, combinational.critical_path[1]) == (0, "y")


@needs_tools
@pytest.mark.slow
def test_explore_finds_a_design(cli):
    words = "--width 4 --target asic --form iterative --algorithm restoring --bits-per-cycle 1,4"
    done = cli("explore", *words.split(), "--min-mhz", 100, "--minimize", "cells", "--json")
    best = json.loads(done.stdout)["best"]
    assert best["area_um2"] > 0
    assert best["fmax_mhz"] >= 100


@needs_tools
@pytest.mark.icarus
@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        "--signedness runtime --reset async",
        "--signedness signed --algorithm parallel --bits-per-cycle 4 --flush",
        "--algorithm srt --early-exit",
        "--algorithm nonrestoring --form pipelined --clock-enable",
        "--interval 3 --interface axis",
        "--algorithm multiword --digit-width 4",
        "--by 10 --form iterative",
    ],
)
def test_the_gates_work_from_an_all_x_start(cli, options):
    words = f"--target asic --netlist --width 8 --count 20 {options}"
    assert cli("simulate", *words.split()).stdout.startswith("PASS")


@needs_tools
@pytest.mark.icarus
@pytest.mark.slow
def test_the_gates_start_as_x_even_if_the_source_has_initial_values(tmp_path):
    source = module("(input c, d, output reg q = 1'b0); always @(posedge c) q <= d;")
    bench = "module bench; wire q; m dut(1'b0, 1'b0, q); initial #1 $display(q); endmodule"
    (tmp_path / "all.v").write_text(netlist_verilog(source) + bench)
    subprocess.run(["iverilog", "all.v"], cwd=tmp_path, check=True)
    shown = subprocess.run(["vvp", "a.out"], cwd=tmp_path, capture_output=True, text=True)
    assert shown.stdout.strip() == "x"


@needs_tools
@pytest.mark.slow
@pytest.mark.parametrize(("bits", "most_um2", "most_ns"), [(2, 92_000, 40.8), (4, 190_000, 30)])
def test_the_parallel_divider_keeps_its_area_and_time(bits, most_um2, most_ns):
    options = {"signedness": "runtime", "flags": False, "algorithm": "parallel", "target": "asic"}
    result = synthesize(Design.from_options(bits_per_cycle=bits, **options))
    assert result.area_um2 <= most_um2
    assert result.ns <= most_ns
