"""The commands synth, compare and explore."""

import csv
import json
import os
import shlex
import signal
import subprocess
import time
from pathlib import Path

import pytest

from divsmith import ToolError
from divsmith_host.process import ToolCrashed
from support.processes import descendants, is_alive, wait_for
from support.synthesis import COUNTER, model_flow, shared_cache  # noqa: F401

modelled = pytest.mark.usefixtures("model_flow")


def names(done):
    assert done.returncode == 0, done.stderr
    return [result["name"] for result in json.loads(done.stdout)["results"]]


def test_synth_gives_the_same_figures_in_every_format(cli, tmp_path):
    words = "synth", "--width", 4, "--seeds", 1
    document = json.loads(cli(*words, "--json", "--csv", tmp_path / "a.csv").stdout)
    [row] = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert (document["version"], document["options"]["width"]) == (1, 4)
    assert (int(row["cells"]), float(row["ns"])) == (document["cells"], document["ns"])
    text = cli(*words).stdout
    assert f"{document['cells']} ICESTORM_LC" in text
    assert "{from} -> {to}".format_map(document["critical_path"]) in text


def test_synth_takes_the_source_options_of_check(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("inc").mkdir()
    Path("inc/bits.vh").write_text("`define BITS (`A + `B + W)\n", encoding="utf-16")
    Path("c.v").write_text('`include "bits.vh"' + COUNTER.replace("[W-1", "[`BITS-1"))
    Path("tb.v").write_text("module tb; counter dut(); initial forever #1; endmodule")
    Path("all.f").write_text("+define+A=1\nc.v\n")
    words = "-f all.f tb.v --define B=2 --include inc --parameter W=8'd4 --area-only --json"
    document = json.loads(cli("synth", *words.split()).stdout)
    assert (document["module"], document["flip_flops"]) == ("counter", 7)


def test_one_failed_module_does_not_lose_the_others(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a b.v").write_text(COUNTER)
    done = cli(
        *("compare", "--area-only", "--json", "--html", "page.html", "--design", "--width 4"),
        *("--design", "--verilog 'a b.v' --top absent", "--verilog", "a b.v", "--top", "counter"),
    )
    document = json.loads(done.stdout)
    assert done.returncode == 1
    assert [result["name"] for result in document["results"]] == ["restoring", "counter"]
    assert [failure["name"] for failure in document["failures"]] == ["absent"]
    assert "absent failed" in Path("page.html").read_text()


@modelled
@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        ("", ["restoring", "nonrestoring", "shift-add, by 10"]),
        ("--early-exit", ["restoring", "nonrestoring"]),
        ("--algorithm nonrestoring", ["nonrestoring"]),
        ("--width 8,8,9", ["restoring, 8 bits", "restoring, 9 bits"]),
        ("--design --long --design ''", ["restoring, long", "restoring"]),
        ("--width 8 --design '--by -3,5 --algorithm table'", ["table, by -3", "table, by 5"]),
        (
            "--form iterative,combinational --bits-per-cycle 1,2",
            ["restoring", "restoring, 2 bits/cycle", "restoring, combinational"],
        ),
    ],
)
def test_which_designs_are_compared(cli, words, wanted):
    assert names(cli("compare", "--json", *shlex.split(words))) == wanted


@modelled
def test_a_constant_alone_compares_its_algorithms(cli):
    assert {*names(cli("compare", "--json", "--by", 7))} == {
        "shift-add",
        "multiply",
        "table",
        "tree",
    }


@modelled
def test_a_design_that_is_left_out_is_explained(cli):
    assert "left out a design: shift-add: --early-exit" in cli("compare", "--early-exit").stderr


@modelled
def test_explore_prints_a_command_that_generates_the_best(cli):
    words = "explore", "--width", 8, "--signedness", "signed", "--max-cells", 60
    done, best = cli(*words), json.loads(cli(*words, "--json").stdout)["best"]
    assert (done.returncode, "pruned" in done.stdout, "[1/" in done.stderr) == (0, True, True)
    generated = cli(*done.stdout.splitlines()[-1].split()[1:], "--json")
    assert json.loads(generated.stdout)["options"] == best["options"]


@modelled
def test_explore_fails_with_the_nearest_miss(cli, tmp_path):
    done = cli("explore", "--width", 8, "--min-mhz", 250, "--html", tmp_path / "page.html")
    assert done.returncode == 1
    assert "misses --min-mhz 250 with 200.0 MHz" in done.stdout
    assert "Nearest miss" in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("synth --seeds 0", "--seeds must be"),
        ("synth --seeds 2 --area-only", "not allowed with"),
        ("synth --top m", "--top needs source files"),
        ("synth --define A", "--define needs source files"),
        ("synth a.v b.v", "any of counter, other: choose one with --top"),
        ("compare a.v --interval 1,2", "--interval takes one value"),
        ("compare --design 'a.v --long'", "--long cannot be used with source files"),
        ("synth --verilog absent.v --top m", "cannot read absent.v"),
        ("synth --verilog a.v --top 'm; shell'", "not a legal module name"),
        ("synth --verilog a.v --top m --parameter 'W;=1'", "not a legal parameter name"),
        ("synth --verilog a.v --top m --width 8", "--width cannot be used with source files"),
        ("synth --csv .", "it is a folder"),
        ("synth --keep a.v", "not a folder"),
        ("compare --algorithm restoring,restorng", "not 'restorng'"),
        ("compare --form iterative,", "a value is missing"),
        ("compare --width 8,x", "not a whole number"),
        ("compare --width 0", "--width must be"),
        ("compare --design '--wdth 8'", "in --design '--wdth 8'"),
        ("compare --design '\"'", "quotation"),
        ("compare --csv a --html a", "same file"),
        ("explore --width 8,16", "not a whole number"),
        ("explore --min-mhz -1", "above 0"),
        ("explore --target generic --min-mhz 100", "needs a clock rate"),
        ("explore --form combinational --early-exit", "--early-exit needs"),
    ],
)
def test_bad_input_is_one_line(cli, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    Path("a.v").write_text(COUNTER)
    Path("b.v").write_text(COUNTER.replace("counter", "other"))
    done = cli(*shlex.split(words))
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr


@pytest.mark.parametrize("command", ["synth", "compare", "explore"])
def test_a_missing_tool_is_not_a_failed_design(cli, monkeypatch, command):
    def missing(tool):
        raise ToolError(f"{tool} is missing")

    monkeypatch.setattr("divsmith_synth.measure.tool_version", missing)
    done = cli(command, "--width", 4)
    assert (done.returncode, done.stdout) == (2, "")


def test_a_crashed_tool_is_not_a_failed_design(cli, monkeypatch):
    def crashing(*_, **__):
        raise ToolCrashed("yosys ran out of memory")

    monkeypatch.setattr("divsmith_synth.comparison.synthesize", crashing)
    done = cli("compare", "--width", 4, "--json")
    assert (done.returncode, "crashed on 3 of the designs" in done.stderr) == (2, True)
    assert json.loads(done.stdout)["failures"][0].keys() == {"name", "error"}


def test_an_interrupt_leaves_no_process_and_no_damage(program, tmp_path):
    scratch, report = tmp_path / "scratch", tmp_path / "old.csv"
    scratch.mkdir()
    report.write_text("old")
    words = [*program, "compare", "--form", "pipelined", "--width", "22,23,24", "--csv", report]
    env = os.environ | {"TMPDIR": str(scratch)}
    with subprocess.Popen(words, env=env, stderr=subprocess.PIPE, text=True) as child:
        try:
            while child.poll() is None and not any(scratch.glob("*/commands.txt")):
                time.sleep(0.1)
            tools = wait_for(lambda: descendants(child.pid, "yowasp"))
            family = descendants(child.pid, "")
        finally:
            child.send_signal(signal.SIGTERM)
        assert child.communicate(timeout=60)[1].endswith("divsmith: interrupted\n")
    assert (child.returncode, report.read_text(), list(scratch.iterdir())) == (130, "old", [])
    assert not any(tool.is_running() for tool in tools)
    wait_for(lambda: not any(map(is_alive, family)))  # the warden ends just after its parent
