"""A simulator that is killed, or that fills the disk, gives an error and no verdict."""

import os
import resource
import subprocess

import pytest

from divsmith_host.process import ToolCrashed
from divsmith_sim.simulators import Sources
from divsmith_sim.simulators.cocotb import Pinout, Program
from support.processes import descendants


@pytest.mark.parametrize("forks", [False, True])
def test_a_killed_simulator_is_a_crash(tmp_path, forks):
    source = tmp_path / "inverter.v"
    source.write_text("module inverter(input a, output y); assign y = ~a; endmodule")
    pinout = Pinout(None, {"a": 1}, {"y": 1})
    program = Program("icarus", Sources([source], "inverter"), pinout, tmp_path, can_trace=False)
    with program.started(restartable=forks) as bench:
        assert bench.step({"a": 0}) == {"y": 1}
        simulators = [p for p in descendants(os.getpid(), "model.vvp") if p.cwd() == str(tmp_path)]
        [running] = [p for p in simulators if not p.children()]
        running.kill()
        with pytest.raises(ToolCrashed, match="icarus was ended by signal 9"):
            bench.step({"a": 1})


@pytest.mark.icarus
@pytest.mark.parametrize("simulator", ["icarus", "amaranth"])
def test_a_waveform_that_is_cut_short_by_a_size_limit_is_an_error(program, tmp_path, simulator):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    words = ["simulate", "--width", "8", "--simulator", simulator, "--vcd", tmp_path / "wave.vcd"]
    done = subprocess.run([*program, *words], preexec_fn=limit_file_size, capture_output=True)
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (2, b"", [])


@pytest.mark.parametrize(
    "simulator, size",
    [
        pytest.param("icarus", "300k", marks=pytest.mark.icarus),
        pytest.param("verilator", "3m", marks=pytest.mark.slow),
    ],
)
def test_a_waveform_that_fills_the_temporary_folder_is_an_error(program, tmp_path, simulator, size):
    """The folder is a small file system in a private mount namespace."""
    small = tmp_path / "small"
    small.mkdir()
    mount = f'mount -t tmpfs -o size={size} tmpfs "$TMPDIR" && exec "$@"'
    on_small_disk = ["env", f"TMPDIR={small}", "unshare", "-rm", "sh", "-c", mount, "sh"]
    if subprocess.run([*on_small_disk, "true"], capture_output=True).returncode:
        pytest.skip("this system does not allow a private mount")

    words = ["simulate", "--width", "32", "--simulator", simulator, "--vcd", tmp_path / "wave.vcd"]
    command = [*on_small_disk, *program, *words]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (2, "", [small])
    assert str(small) in done.stderr
    assert "No space left on device" in done.stderr
