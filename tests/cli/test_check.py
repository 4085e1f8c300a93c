import json
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

DIVIDER = """
module odd #(parameter N = 4) (input tick, wipe, kick, mode, input [N-1:0] u, v,
                               output reg phew, output reg [2*N-1:0] both);
  always @(posedge tick) begin
    phew <= wipe && kick;
    both <= mode ? {v / u + (`SLIP && v == 9), v % u} : 0;
  end
endmodule
"""
WORDS = [
    *("check", "odd.v", "--top", "odd", "--parameter", "N=8'd6", "--tie", "mode=1", "--count", 9),
    *("--port", "clk=tick", "--port", "reset=wipe", "--reset-active", "low"),
    *("--port", "start=kick", "--port", "done=phew", "--port", "dividend=v"),
    *("--port", "quotient=both[11:6]", "--port", "remainder=both[5:0]"),
]


@pytest.fixture(autouse=True)
def sources(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("odd.v").write_text(DIVIDER)
    Path("plain.v").write_text(
        "module plain (input [7:0] a, b, output [7:0] q);\n  assign q = a / b;\nendmodule\n"
    )


def test_options_override_the_guess_and_json_shows_it(cli):
    done = cli(*WORDS, "--define", "SLIP=0", "--json")
    report = json.loads(done.stdout)
    assert (done.returncode, report["passed"], report["options"]) == (0, True, {"width": 6})
    assert (report["ports"]["rst"], report["ports"]["divisor"]) == ("~wipe", "u")
    assert report["measured"]["latency"] == {"least": 1, "most": 1}


def test_a_failure_exits_1_with_small_operands_and_a_waveform(cli):
    done = cli(*WORDS, "--define", "SLIP")
    assert done.returncode == 1
    for part in ("~wipe (active low)", "operands dividend=9, divisor=1", "odd_failure.vcd"):
        assert part in done.stdout
    assert "phew" in Path("odd_failure.vcd").read_text()


@pytest.mark.parametrize(
    "words, message",
    [
        ("broken.v", "plain does not compile: broken.v:2:"),
        ("broken.v --simulator icarus", "plain does not compile: broken.v:2: syntax error"),
        ("plain.v --parameter WIDTH=8", "WIDTH"),
        ("plain.v --simulator icarus --parameter WIDTH=8", "parameter WIDTH not found"),
        ("plain.v --top plane", "there is no module plane: the files have the modules plain"),
        ("plain.v odd.v", "--top"),
        ("absent.v", "cannot read absent.v"),
        ("bad.csv", "no Verilog module in bad.csv"),
        ("fussy.v", "too narrow"),
        ("plain.v plain.vhd", "cannot be mixed"),
        ("plain.v --width 16", "has 8 bits, not 16"),
        ("plain.v --handshake start-done", "needs clk"),
        ("plain.v --latency 3", "needs a clock"),
        ("plain.v --reset-active low", "found no reset"),
        ("plain.v --port a", "NAME=VALUE"),
        ("plain.v --tie a=high", "'high' is not a number"),
        ("plain.v --vcd plain.v", "would write over"),
        ("plain.v --vectors bad.csv", "bad.csv, line 2: the dividend 256 does not fit"),
        ("plain.v --exhaustive --count 5", "cannot be used with --count"),
    ],
)
def test_bad_input_gets_one_line(cli, words, message):
    Path("broken.v").write_text(Path("plain.v").read_text().replace("/", "/ /"))
    fatal = 'initial $fatal(1, "too narrow"); assign'
    Path("fussy.v").write_text(Path("plain.v").read_text().replace("assign", fatal))
    Path("plain.vhd").write_text("entity plain is end;")
    Path("bad.csv").write_text("dividend,divisor\n256,1\n")
    done = cli("check", *words.split())
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr


def test_with_no_simulator_the_missing_tool_is_named(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("CXX", raising=False)
    done = cli("check", "plain.v")
    assert done.returncode == 2
    assert "g++ is missing" in done.stderr


@pytest.mark.icarus
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL], ids=lambda each: each.name)
def test_no_simulator_outlives_the_command(program, tmp_path, monkeypatch, ending):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with subprocess.Popen([*program, "check", "plain.v", "--count", "100000000"]) as command:
        family, simulators = psutil.Process(command.pid), []
        while command.poll() is None and len(simulators) < 2:
            time.sleep(0.1)
            with suppress(psutil.NoSuchProcess):
                simulators = [each for each in family.children(True) if each.name() == "vvp"]
        command.send_signal(ending)
    assert len(simulators) == 2
    deadline = time.monotonic() + 20
    while any(map(is_alive, simulators)):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False
