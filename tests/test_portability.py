"""What Windows and macOS lack or do otherwise, taken away here."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = ("hdl", "host", "sim", "synth", "cli", "bench", "examples")

# Every Python that a test starts runs this first, even the one inside a simulator.
WITHOUT_POSIX = """
import multiprocessing, os, signal, subprocess
del os.fork, os.forkpty, os.sched_getaffinity, signal.SIGHUP, signal.SIGQUIT
multiprocessing.set_start_method("spawn")

def start(self, *arguments, popen=subprocess.Popen.__init__, **options):
    assert not {"pass_fds", "preexec_fn"} & options.keys()
    popen(self, *arguments, **options)

subprocess.Popen.__init__ = start
"""


def unstated_encodings(source):
    """The lines that read or write text in whatever the locale is."""
    for call in (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)):
        words = {keyword.arg: keyword.value for keyword in call.keywords}
        callee = ast.unparse(call.func)
        name = callee.rpartition(".")[2]
        modes = [*call.args[:2], words.get("mode")]
        modes = [m.value for m in modes if isinstance(m, ast.Constant) and isinstance(m.value, str)]
        is_text = (
            callee.endswith((".read_text", ".write_text"))
            or ({"text", "universal_newlines"} & words.keys() and "subprocess" in callee)
            or (name == "TextIOWrapper" and len(call.args) < 2)
            or (
                name in ("open", "fdopen")
                and callee != "os.open"
                and not any(map(is_binary, modes))
            )
        )
        if is_text and "encoding" not in words:
            yield call.lineno


def is_binary(mode):
    return "b" in mode and set(mode) <= set("rwxab+")


def test_all_text_has_a_stated_encoding():
    paths = [path for folder in SOURCES for path in (ROOT / folder).rglob("*.py")]
    assert [f"{p}:{line}" for p in paths for line in unstated_encodings(p.read_bytes())] == []


def test_text_with_none_is_found():
    bad = "p.read_text(errors='replace')", "open('b.txt')", "p.open('w')", "subprocess.run(text=1)"
    good = "p.open('rb')", "p.write_text(t, encoding='utf-8')", "os.open(p, 0)"
    assert list(unstated_encodings("\n".join(bad + good))) == [1, 2, 3, 4]


@pytest.fixture
def elsewhere(tmp_path):
    """Runs Python with those things gone, and with an ASCII locale and a cp1252 console."""
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_POSIX, encoding="utf-8")
    env = os.environ | {
        "PYTHONPATH": os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")]),
        "PYTHONIOENCODING": "cp1252",
        "LC_ALL": "C",
        "PYTHONCOERCECLOCALE": "0",
        "PYTHONUTF8": "0",
    }

    def run(*words):
        done = subprocess.run([sys.executable, *words], cwd=tmp_path, env=env, capture_output=True)
        assert b"Traceback" not in done.stderr, done.stderr
        return done.returncode, done.stdout.decode("cp1252")

    assert run("-c", "import os; exit(hasattr(os, 'fork'))")[0] == 0
    return run


@pytest.mark.parametrize(
    "words, verdict",
    [
        pytest.param("simulate --width 3 --simulator icarus", "PASS", marks=pytest.mark.icarus),
        pytest.param("simulate --width 3", "PASS", marks=pytest.mark.slow),
        ("prove --width 3", "proved"),
        pytest.param(
            "compare --design=--width=3 --seeds 1 --html r", "MHz", marks=pytest.mark.slow
        ),
    ],
)
def test_a_command_works(elsewhere, words, verdict):
    status, text = elsewhere("-m", "divsmith_cli", *words.split())
    assert (status, verdict in text.lower() + text) == (0, True)


@pytest.mark.icarus
def test_check_starts_a_simulator_anew_where_it_cannot_copy_one(elsewhere, tmp_path):
    source = """// \u9664\u6cd5\u5668
        module d(input [2:0] dividend, divisor, output [2:0] quotient, remainder);
          initial $fdisplay(32'h8000_0002, "\u9664");
          always @(divisor) $fdisplay(32'h8000_0002, "noise");
          assign quotient = dividend / divisor, remainder = dividend % divisor;
        endmodule"""
    (tmp_path / "d.v").write_text(source, encoding="utf-8")
    status, text = elsewhere("-m", "divsmith_cli", "check", "d.v")
    assert (status, "PASS" in text) == (0, True)


@pytest.mark.slow
def test_a_search_runs_on_spawned_processes(elsewhere):
    script = (
        "from concurrent.futures import ProcessPoolExecutor as Pool; from divsmith import Design;"
        "from divsmith_synth import compare; designs = [Design.from_options(width=3)];"
        "print(len(compare(designs, seeds=0, executor=Pool(1)).results))"
    )
    assert elsewhere("-c", script) == (0, "1\n")


@pytest.mark.parametrize(
    "words", ["synth --width 2 --area-only", "compare --design=--width=2 --area-only"]
)
def test_a_generated_divider_is_measured_without_the_wheels_that_arm_windows_lacks(words):
    missing = ["cocotb", "cocotb_tools", "verilator", "pyslang", "pysat", "pysolvers"]
    script = (
        f"import sys; sys.modules.update(dict.fromkeys({missing}));"
        "from divsmith_cli.main import main; sys.exit(main())"
    )
    done = subprocess.run([sys.executable, "-c", script, *words.split()], capture_output=True)
    assert done.returncode == 0, done.stderr
