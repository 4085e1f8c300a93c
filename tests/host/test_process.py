"""A tool that dies is an error of the machine, and never a verdict on the design."""

import resource
import subprocess
import sys

import pytest

from divsmith_host import process, yowasp
from divsmith_host.process import ToolCrashed


def run_python(code, **options):
    return process.run([sys.executable, "-S", "-c", code], name="tool", **options)


@pytest.mark.parametrize(
    "code, message",
    [
        ("import os; os.kill(os.getpid(), 9)", "tool was ended by signal 9"),
        ("bytearray(1 << 60)", "tool ran out of memory"),
        ("import sys; sys.exit('what(): std::bad_alloc')", "out of memory"),
        ("import sys; sys.exit('g++: fatal error: Killed signal terminated program')", "memory"),
    ],
)
def test_a_crash_is_raised(code, message):
    with pytest.raises(ToolCrashed, match=message):
        run_python(code)


@pytest.mark.parametrize("log", ["syntax error", "   12 | wire w // out of memory"])
def test_an_ordinary_failure_is_returned(log):
    assert run_python(f"import sys; sys.exit({log!r})").returncode == 1


def test_a_tool_that_met_a_full_disk_names_its_folder(tmp_path):
    with pytest.raises(OSError) as caught:
        run_python("import sys; sys.exit('No space left on device')", cwd=tmp_path)
    assert caught.value.filename == str(tmp_path)


def test_a_failure_of_the_webassembly_runtime_is_a_crash(tmp_path, monkeypatch):
    yowasp.run("icepack", ["-h"], cwd=tmp_path)  # fills the cache
    (tmp_path / "wasmtime.py").write_text("raise RuntimeError('unsupported CPU')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(ToolCrashed, match=r"icepack could not run: .*unsupported CPU"):
        yowasp.run("icepack", ["-h"], cwd=tmp_path)


@pytest.mark.parametrize(
    "words",
    [
        "prove --width 4",
        "prove d.v",
        "synth --verilog d.v --top d",
    ],
)
def test_a_command_with_too_little_memory_for_yosys_exits_2(cli, program, tmp_path, words):
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (4_000_000_000, 4_000_000_000))

    cli("generate", "--width", 4, "--name", "d", "-o", tmp_path / "d.v")
    command = ["env", f"DIVSMITH_CACHE={tmp_path}", *program, *words.split()]
    done = subprocess.run(
        command, cwd=tmp_path, preexec_fn=limit_memory, capture_output=True, text=True
    )
    said = done.stdout + done.stderr
    assert (done.returncode, "out of memory" in said) == (2, True), said
    assert not any(text in said for text in ("not proved", "cannot read", "Traceback")), said


def test_a_lack_of_memory_in_python_is_one_line(cli, monkeypatch):
    monkeypatch.setattr("divsmith_cli.commands.eval.run", lambda _: bytearray(1 << 60))
    done = cli("eval", 1, 1)
    assert (done.returncode, done.stderr) == (2, "divsmith: error: out of memory\n")
