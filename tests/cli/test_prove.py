import hashlib
import json
import signal
import subprocess
import sys

import pytest

from support.verilog import driving


@pytest.fixture
def file(cli, tmp_path):
    path = tmp_path / "my divider; $1.v"
    assert cli("generate", "--width", 6, "--name", "running", "-o", path).returncode == 0
    return path


def test_json_records_the_file_and_the_solvers(cli, file):
    done = cli("prove", "--width", 6, "--verilog", file, "--json")
    record = json.loads(done.stdout)
    assert (done.returncode, record["verdict"], record["module"]) == (0, "proved", "running")
    assert record["sha256"] == hashlib.sha256(file.read_bytes()).hexdigest()
    assert {"z3-solver", "python-sat"} <= record["solvers"].keys()
    assert "invariants of long division" in [o["name"] for o in record["obligations"]]


def test_another_function_is_refuted(cli, tmp_path):
    path, options = tmp_path / "floor.v", ("--width", 4, "--signedness", "signed")
    cli("generate", *options, "--rounding", "floor", "-o", path)
    done = cli("prove", *options, "--rounding", "ceil", "--verilog", path)
    assert done.returncode == 1
    assert "operands" in done.stdout
    assert done.stdout.splitlines()[-1].startswith("refuted")


def test_a_time_out_is_not_a_pass(cli):
    done = cli("prove", "--timeout", 0.001)
    assert done.returncode == 1
    assert done.stdout.splitlines()[-1].startswith("not proved")


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda text: text, ("--width", 7), "port dividend is a 6-bit input"),
        (lambda text: text.replace("endmodule", "end"), ("--width", 6), "cannot be read"),
        (lambda text: "", ("--width", 6), "no module"),
        (lambda text: text + text.replace("module running", "module b"), ("--width", 6), "--top"),
        (lambda text: text, ("--width", 6, "--top", "a; shell"), "no module a; shell"),
    ],
)
def test_bad_input(cli, file, change, options, message):
    file.write_text(change(file.read_text()))
    done = cli("prove", *options, "--verilog", file)
    assert done.returncode == 2
    assert message in done.stderr
    assert len(done.stderr.splitlines()) == 1


def test_a_file_of_ours_is_held_to_its_header(cli, file):
    record = json.loads(cli("prove", file, "--json").stdout)
    assert (record["verdict"], record["options"]["width"]) == ("proved", 6)
    assert record["assumptions"] == []


def test_a_refuted_file_gets_a_waveform(cli, file, tmp_path):
    done = cli("prove", file, "--signedness", "runtime", "--vcd", file)
    assert done.returncode == 2 and file.read_text().startswith("//")
    file.write_text(driving(file.read_text(), "remainder", "old ^ (old == 6'd41)"))
    done = cli("prove", file, "--vcd", vcd := tmp_path / "fault.vcd")
    assert done.returncode == 1 and str(vcd) in done.stdout
    assert "$enddefinitions" in vcd.read_text()


@pytest.mark.slow
def test_the_netlist(cli):
    assert cli("prove", "--width", 8, "--netlist").stdout.splitlines()[-1].startswith("proved")


def test_options_of_the_two_kinds_do_not_mix(cli, file):
    for words in ((file, "--netlist"), (file, "--verilog", file), ("--hold", "operands")):
        done = cli("prove", *words)
        assert done.returncode == 2 and len(done.stderr.splitlines()) == 1


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_long_proof_shows_progress_and_can_be_ended(number):
    words = ["prove", "--algorithm", "srt", "--bits-per-cycle", "2", "--width", "256"]
    command = [sys.executable, "-m", "divsmith_cli", *words]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as run:
        try:
            assert any("proving for" in line for line in run.stderr)
            run.send_signal(number)
            output, errors = run.communicate(timeout=20)
        finally:
            run.kill()
    assert run.returncode != 0 and "proved" not in output and "Traceback" not in errors
