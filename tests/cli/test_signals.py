import os
import resource
import signal
import subprocess
import time

import pytest

from support.processes import descendants, is_alive, wait_for


def test_an_ignored_hang_up_stays_ignored(program, tmp_path):
    os.mkfifo(table := tmp_path / "vectors")
    words = ["simulate", "--width", "4", "--simulator", "amaranth", "--vectors", table]
    with subprocess.Popen(["nohup", *program, *words], stdout=subprocess.PIPE) as run:
        with table.open("wb") as pipe:  # which waits until the command reads
            run.send_signal(signal.SIGHUP)
            pipe.write(b"7 2 3 1\n")
        assert run.communicate()[0].startswith(b"PASS")


def test_many_quick_interrupts_give_no_traceback_and_leave_no_files(program, tmp_path):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    command = [*program, "compare", "--form", "pipelined", "--width", "22,23,24"]
    env = os.environ | {"TMPDIR": str(scratch), "DIVSMITH_CACHE": str(tmp_path)}
    with subprocess.Popen(command, env=env, stderr=subprocess.PIPE, text=True) as run:
        try:
            wait_for(lambda: descendants(run.pid, ".ys"), 600)
        finally:
            for _ in range(200):
                run.send_signal(signal.SIGINT)
                time.sleep(0.005)
        errors = run.communicate(timeout=60)[1]
    assert (run.returncode, list(scratch.iterdir())) == (130, [])
    assert errors.endswith("divsmith: interrupted\n")
    assert "Traceback" not in errors


@pytest.mark.parametrize("ending", ["SIGKILL", "SIGQUIT"])
def test_yosys_ends_with_the_command(program, tmp_path, ending):
    def as_from_a_terminal():
        signal.signal(signal.SIGQUIT, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    # Yosys would work on this for hours.
    (source := tmp_path / "slow.v").write_bytes(
        b"module slow(output y); function f(input x); integer i, j;"
        b"for (i = 0; i < 1000000; i = i + 1) for (j = 0; j < 1000000; j = j + 1) f = x;"
        b"endfunction localparam p = f(1); assign y = p; endmodule"
    )
    command = [*program, "synth", "--verilog", source, "--top", "slow"]
    env = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, env=env, preexec_fn=as_from_a_terminal) as run:
        try:
            [yosys] = wait_for(lambda: descendants(run.pid, ".ys"), 600)
            wait_for(lambda: yosys.cpu_times().user > 0.2)
        finally:
            run.send_signal(getattr(signal, ending))
    try:
        wait_for(lambda: not is_alive(yosys), 10)
    finally:
        if is_alive(yosys):
            yosys.kill()
