import json
import shlex
import subprocess
from importlib.resources import files

import pytest
from bench.peers import migen, operators

from divsmith import Design, ToolError, UsageError, to_verilog
from divsmith.targets import FAMILIES
from divsmith_host import yowasp
from divsmith_synth import Verilog, build_bitstream, netlist_verilog, synthesize
from support.synthesis import COUNTER

TINY = Design.from_options(width=4)


def module(text, **options):
    return Verilog.from_text(f"module m{text} endmodule", "m", **options)


@pytest.mark.parametrize(("target", "cells", "mhz"), [("ice40", 147, 83.2), ("ecp5", 120, 200.1)])
def test_migen_has_its_known_figures(target, cells, mhz):
    result = synthesize(migen(32, target), seeds=1)
    assert (result.cells, result.flip_flops) == (cells, 102)
    assert result.fmax_mhz == pytest.approx(mhz, rel=0.13)
    assert result.fmax_mhz < result._mhz_ceiling
    assert {end.partition("[")[0] for end in result.critical_path} <= {"qr", "divisor_r"}


def test_figures_follow_from_the_median_seed():
    result, divider = synthesize(TINY), TINY.build()
    assert len(result.seed_mhz) == 3
    assert result.fmax_mhz == sorted(result.seed_mhz)[1]
    assert (result.latency, result.interval) == (divider.latency, divider.interval)
    assert result.ns == pytest.approx(1000 * divider.interval / result.fmax_mhz)
    assert result.cost == pytest.approx(result.cells * result.ns / 1000)
    assert result.cells >= max(result.luts, result.flip_flops) > 0
    assert all(end.partition("[")[0] in to_verilog(TINY) for end in result.critical_path)


def test_a_generated_file_measures_as_its_design_does(tmp_path):
    (tmp_path / "mine.v").write_text(to_verilog(TINY))
    ours = synthesize(TINY, seeds=1)
    theirs = synthesize(Verilog.read(tmp_path / "mine.v", ours.module), seeds=1)
    assert (theirs.cells, theirs.seed_mhz) == (ours.cells, ours.seed_mhz)
    assert theirs.ns is None
    assert "--interval" in theirs.notes[0]


def test_combinational_logic_is_timed_from_port_to_port():
    result = synthesize(
        module("(input [7:0] a, b, output y, z); assign y = a < b, z = 0;"), seeds=1
    )
    assert (result.flip_flops, result.latency, result.interval) == (0, 0, 1)
    assert result.critical_path[0][0] in "ab"
    assert result.critical_path[1] == "y"
    assert result.fmax_mhz < result._mhz_ceiling


@pytest.mark.parametrize(("target", "luts", "depth"), [("xilinx7", 1, 1), ("generic", 2, 2)])
def test_targets_without_routing_say_so(target, luts, depth):
    parity = "(input aclk, input [5:0] a, output reg y); always @(posedge aclk) y <= ^a;"
    result = synthesize(module(parity, target=target))
    assert (result.cells, result.flip_flops, result.depth) == (luts, 1, depth)
    assert result.seed_mhz == ()
    if target == "generic":
        assert result.fmax_mhz is None
        assert "no routed timing" in result.notes[0]
    else:  # a flip-flop's 0.303 ns and the slowest pin of a LUT6, in Yosys's library
        assert result.delay_ns == pytest.approx(0.303 + 0.642, abs=0.001)
        assert result.to_json()["estimated_mhz"] == result.fmax_mhz
        assert result.critical_path[1] == "y"
        assert "estimate without routing" in result.notes[0]


def test_too_large_for_the_device_still_has_an_area():
    rams = """(input clk, input [15:0] d, output [15:0] q);
        wire [15:0] link[0:33];
        assign link[0] = d, q = link[33];
        for (genvar n = 0; n < 33; n = n + 1)
            SB_RAM40_4K ram(.RCLK(clk), .RADDR(link[n][10:0]), .RDATA(link[n + 1]));"""
    result = synthesize(Verilog("m", {"source1.sv": f"module m{rams} endmodule"}))
    assert (result.block_rams, result.fmax_mhz) == (33, None)
    assert "needs 33 ICESTORM_RAM" in result.notes[0]


def test_systemverilog_with_odd_names_includes_and_parameters(tmp_path):
    folder = tmp_path / "-a b;'$x"
    (folder / "rtl").mkdir(parents=True)
    (folder / "step.svh").write_text("`define STEP 1\n")
    (folder / "rtl/pack #1.sv").write_text(
        "package p; typedef struct packed { logic go, stop; } pair; endpackage"
    )
    (folder / 'rtl/"top".sv').write_text("""`include "../step.svh"
        module top import p::*; #(W = 2) (input logic i_clk, input pair in, output logic [W-1:0] n);
            always_ff @(posedge i_clk) if (in == pair'{go: 1, stop: 0}) n <= n + `STEP;
        endmodule""")
    sources = sorted(folder.glob("rtl/*"), reverse=True)
    result = synthesize(Verilog.read(sources, "top", parameters={"W": 5}, interval=2), seeds=1)
    assert result.flip_flops == 5
    assert result.ns == pytest.approx(2000 / result.fmax_mhz)


def test_an_escaped_name_with_any_parameter_values(tmp_path):
    (tmp_path / "a; b.hex").write_text("1 2")
    (tmp_path / "m.v").write_text(r"""
        module \m;shell #(parameter N = 0, F = "") (input clk, a, output reg [3:0] q);
            reg [3:0] rom [0:1];
            initial $readmemh(F, rom);
            always @(posedge clk) q <= N < 0 ? rom[a] : 0;
        endmodule""")
    verilog = Verilog.read(tmp_path / "m.v", parameters={"N": -1, "F": "a; b.hex"})
    assert synthesize(verilog, seeds=0).flip_flops == 2


@pytest.mark.parametrize(
    ("text", "top", "message"),
    [("module m;\nwire = ;\nendmodule", "m", r"my file\.v:2"), (COUNTER, "absent", "absent")],
)
def test_bad_verilog_is_one_line_under_the_users_file_name(tmp_path, text, top, message):
    (tmp_path / "my file.v").write_text(text)
    with pytest.raises(UsageError, match=message) as caught:
        synthesize(Verilog.read(tmp_path / "my file.v", top))
    assert "\n" not in str(caught.value)


def test_a_stack_trap_falls_back_and_is_reported(monkeypatch, tmp_path):
    real = yowasp.run

    def trapping(tool, arguments, *, cwd, timeout):
        if tool == "yosys" and "noabc" not in (cwd / "run.ys").read_text():
            return subprocess.CompletedProcess([], 1, "", "Traceback\n  call stack exhausted\n")
        return real(tool, arguments, cwd=cwd, timeout=timeout)

    monkeypatch.setattr(yowasp, "run", trapping)
    monkeypatch.setenv("DIVSMITH_CACHE", str(tmp_path))
    result = synthesize(operators(4), seeds=1)
    assert (result.script, result.cells > 0, result.fmax_mhz > 0) == ("ice40_noabc.ys", True, True)
    assert "-noabc" in result.notes[0]
    with pytest.raises(ToolError, match=r"^yosys ran out of stack[^\n]*$"):
        synthesize(operators(4, "generic"))


def test_a_router_that_dies_is_an_error_and_not_a_note(monkeypatch):
    synthesize(TINY, seeds=0)
    monkeypatch.setattr(yowasp, "run", lambda *_, **__: subprocess.CompletedProcess([], -9, "", ""))
    with pytest.raises(ToolError, match="nextpnr-ice40 failed with status -9"):
        synthesize(TINY, seeds=4)


@pytest.mark.slow
@pytest.mark.parametrize(
    "deep", [operators(32), Design.from_options(long=True, form="combinational")]
)
def test_logic_too_deep_for_the_usual_stack(deep):
    result = synthesize(deep, seeds=0)
    assert result.script == "ice40.ys"
    assert result.cells > 1000


@pytest.mark.slow
def test_logic_too_deep_for_any_stack():
    result = synthesize(Design.from_options(width=96, form="combinational"), seeds=0)
    assert result.script == "ice40_noabc.ys"
    assert result.cells > 4000


@pytest.mark.parametrize("name", ["ice40", "ecp5", "xilinx7", "generic"])
def test_each_shipped_script_is_its_targets(name):
    lines = (files("divsmith_synth") / f"scripts/{name}.ys").read_text().splitlines()
    assert [line for line in lines if line[0] != "#"] == [FAMILIES[name].script]


def test_a_kept_folder_and_the_shipped_script_run_by_hand(tmp_path):
    kept = tmp_path / "kept"
    result = synthesize(Verilog.from_text(COUNTER, "counter"), seeds=1, keep=kept)
    assert f"Source {result.critical_path[0]}$" in (kept / "seed1.log").read_text()
    shipped = (files("divsmith_synth") / "scripts/ice40.ys").read_text()
    assert shipped.endswith((kept / "ice40.ys").read_text())

    (kept / "source1.v").rename(kept / "divider.v")
    for line in shipped.splitlines():
        if line.startswith("#   yowasp-"):
            tool, *arguments = shlex.split(line.removeprefix("#   yowasp-"))
            report = ["--report", "hand.json"] * (tool != "yosys")
            assert yowasp.run(tool, [*arguments, *report], cwd=kept).returncode == 0
    usage = json.loads((kept / "hand.json").read_text())["utilization"]
    assert usage["ICESTORM_LC"]["used"] == result.cells


def test_keep_spares_a_folder_of_the_users(tmp_path):
    (tmp_path / "netlist.json").write_text("mine")
    with pytest.raises(UsageError, match="new or empty"):
        synthesize(TINY, keep=tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_the_netlist_carries_the_models_of_its_cells():
    text = netlist_verilog(TINY, "mine")
    assert "module mine(" in text
    assert "module SB_LUT4" in text
    assert "module SB_IO" not in text
    with pytest.raises(UsageError, match="give --target ice40 or asic"):
        netlist_verilog(TINY.replace(target="ecp5"))


def test_a_bitstream_obeys_its_pin_file(tmp_path):
    inverter, image = module("(input a, output y); assign y = !a;"), tmp_path / "image.bin"
    chip = {"pins": tmp_path / "pins.pcf", "device": "hx1k", "package": "tq144"}
    chip["pins"].write_text("set_io a 1\nset_io y 2\n")
    build_bitstream(inverter, image, **chip)
    good = image.read_bytes()
    assert b"\x7e\xaa\x99\x7e" in good[:64]  # the iCE40's synchronization word

    chip["pins"].write_text("set_io a 1\n")
    with pytest.raises(ToolError, match="'y' is unconstrained"):
        build_bitstream(inverter, image, **chip)
    assert image.read_bytes() == good
