import json
import os
import shlex
import signal
import subprocess
import time

import pytest

from divsmith import Design, to_verilog
from divsmith_host.cache import cache_folder
from support.verilog import driving


def test_json_is_all_of_standard_output(cli):
    done = cli("simulate", "--width", 3, "--simulator", "icarus", "--exhaustive", "--json")
    report = json.loads(done.stdout)
    assert (done.returncode, report["passed"], report["vectors"]) == (0, True, 64)
    assert report["exhaustive"]


def test_a_failure_exits_1_and_its_command_repeats_it(cli, tmp_path):
    path = tmp_path / "it's $broken; really.v"
    verilog = to_verilog(Design.from_options(width=8), "mine")
    path.write_text(driving(verilog, "quotient", "old == 254 ? 0 : old"))
    done = cli("simulate", "--width", 8, "--simulator", "icarus", "--verilog", path, "--seed", 5)
    assert done.returncode == 1
    assert "quotient=254" in done.stdout
    again = cli(*shlex.split(done.stdout.partition("divsmith")[2]))
    assert (again.returncode, again.stdout) == (1, done.stdout)


def test_vectors_come_from_a_file_that_the_repeat_command_names(cli, tmp_path):
    path = tmp_path / "-my vectors.csv"
    path.write_text("Dividend;Divisor;Quotient\r\n200;7;28\r\n8'hFF;0x10;15\r\n", "utf-16")
    words = "simulate", "--width", 8, "--simulator", "amaranth", "--vectors", path
    assert cli(*words).stdout.startswith("PASS: 2 vectors")

    path.write_text("dividend,divisor,quotient\n200,7,28\n9,2,5\n")
    done = cli(*words)
    assert (done.returncode, "line 3" in done.stdout) == (1, True)
    again = cli(*shlex.split(done.stdout.rpartition("  divsmith")[2]))
    assert (again.returncode, again.stdout) == (1, done.stdout)


@pytest.mark.parametrize(
    ("row", "words", "message"),
    [
        ("256,1", (), "line 2"),
        ("1,1", ("--exhaustive",), "cannot be used with"),
        ("1,1", ("--vcd", "v"), "same"),
    ],
)
def test_vector_refusals(cli, tmp_path, monkeypatch, row, words, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "v").write_text(f"dividend,divisor\n{row}\n")
    done = cli("simulate", "--width", 8, "--vectors", "v", *words)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert message in done.stderr


def test_verilator_needs_no_venv_on_the_path_and_takes_odd_folders(program, tmp_path):
    odd = tmp_path / "a b, 'c' $d"
    odd.mkdir()
    cache_folder("verilator").mkdir(parents=True, exist_ok=True)
    (odd / "verilator").symlink_to(cache_folder("verilator").absolute())
    places = {"PATH": os.defpath, "TMPDIR": str(odd), "DIVSMITH_CACHE": str(odd)}
    words = [*program, "simulate", "--width", "2", "--count", "9"]
    done = subprocess.run(words, cwd=odd, env=os.environ | places, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert [path.name for path in odd.iterdir()] == ["verilator"]


@pytest.mark.parametrize("simulator, tool", [("icarus", "iverilog"), ("verilator", "g++")])
def test_a_missing_tool_gets_one_line(cli, monkeypatch, simulator, tool):
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("CXX", raising=False)
    done = cli("simulate", "--simulator", simulator)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert tool in done.stderr


@pytest.mark.icarus
def test_an_interrupt_keeps_the_old_waveform_and_leaves_nothing(program, tmp_path):
    vcd = tmp_path / "wave.vcd"
    vcd.write_text("old")
    words = [*program, "simulate", "--simulator", "icarus", "--count", "10000000", "--vcd", vcd]
    with subprocess.Popen(words, env=os.environ | {"TMPDIR": str(tmp_path)}) as child:
        while child.poll() is None and not list(tmp_path.glob("*/dump.vcd")):
            time.sleep(0.1)
        child.send_signal(signal.SIGINT)
    assert child.returncode == 130
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("simulator", ["icarus", pytest.param("verilator", marks=pytest.mark.slow)])
def test_the_ice40_netlist_divides(cli, simulator):
    words = ["--width", 6, "--signedness", "runtime", "--count", 100, "--simulator", simulator]
    done = cli("simulate", "--netlist", *words, "--json")
    assert done.returncode == 0, done
    assert json.loads(done.stdout)["command"].endswith("--netlist")


@pytest.mark.parametrize("words", ["--simulator amaranth", "--target ecp5", "--verilog a.v"])
def test_netlist_refusals(cli, words):
    done = cli("simulate", "--netlist", *words.split())
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


def test_the_repeat_command_reads_the_files_the_same_way(cli, tmp_path):
    (tmp_path / "in").write_bytes(b"11 64")
    (tmp_path / "out").write_bytes(b"6")
    files = "--vectors", tmp_path / "in", "--expected", tmp_path / "out"
    done = cli("simulate", "--simulator", "amaranth", *files, "--columns", "b,a", "--base", "hex")
    assert (done.returncode, "dividend=100, divisor=17" in done.stdout) == (1, True)
    assert cli(*shlex.split(done.stdout.splitlines()[-1])[2:]).stdout == done.stdout
    assert "--base needs --vectors" in cli("simulate", "--base", 2).stderr


@pytest.mark.parametrize("flags, wrong", [([], 1), (["--no-flags"], 2)])
def test_check_reads_the_same_files_and_their_flags(cli, tmp_path, monkeypatch, flags, wrong):
    monkeypatch.chdir(tmp_path)
    cli("generate", "--width", 4, "-o", "d.v", *flags)
    (tmp_path / "in").write_bytes(b"0101 0001")
    for flag, status in ((b"0", 0), (b"1", wrong)):
        (tmp_path / "out").write_bytes(flag)
        words = "--vectors in --expected out --columns a,b,dbz --base 2"
        assert cli("check", "d.v", *words.split()).returncode == status
