"""Each test starts from a cache of its own. icepack is the quickest tool to compile."""

import os
import shutil
import subprocess
import sys
import threading

import pytest

from divsmith_host.cache import is_intact, locked, save_checksum
from divsmith_sim.simulators import verilator

PACK = """
import logging, pathlib
from divsmith_host import yowasp
logging.basicConfig(level=logging.INFO)
for _ in range(2):
    assert "Usage" in yowasp.run("icepack", ["-h"], cwd=pathlib.Path()).stderr
"""


def packing(yowasp_cache, our_cache):
    env = os.environ | {"YOWASP_CACHE_DIR": str(yowasp_cache), "DIVSMITH_CACHE": str(our_cache)}
    command = [sys.executable, "-c", PACK]
    return subprocess.Popen(command, env=env, stderr=subprocess.PIPE, encoding="utf-8")


def said(*runs):
    text = "".join(run.communicate()[1] for run in runs)
    assert [run.returncode for run in runs] == [0] * len(runs), text
    return text


def test_of_several_first_runs_one_compiles_and_so_does_the_next_after_damage(tmp_path):
    assert said(*[packing(tmp_path, tmp_path) for _ in range(3)]).count("first use") == 1
    [code] = tmp_path.glob("*/*/*")
    os.truncate(code, code.stat().st_size // 2)
    assert said(packing(tmp_path, tmp_path)).count("first use") == 1


def test_a_tool_runs_with_no_cache_after_one_note(tmp_path):
    (tmp_path / "file").touch()
    text = said(packing(tmp_path / "file" / "a", tmp_path / "file" / "b"))
    assert (text.count("set DIVSMITH_CACHE"), text.count("first use")) == (1, 1)
    assert "DIVSMITH_CACHE" not in said(packing(tmp_path / "file", tmp_path / "as advised"))


def test_a_lock_keeps_others_out(tmp_path):
    entered = threading.Event()

    def enter():
        with locked(tmp_path, "tool"):
            entered.set()

    with locked(tmp_path, "tool"):
        threading.Thread(target=enter).start()
        assert not entered.wait(0.5)
    assert entered.wait(60)


@pytest.mark.parametrize("damaged", [b"", b"who", b"WHOLE"])
def test_a_checksum_shows_damage(tmp_path, damaged):
    (path := tmp_path / "part.o").write_bytes(b"whole")
    assert not is_intact(path)
    save_checksum(path)
    assert is_intact(path)
    path.write_bytes(damaged)
    assert not is_intact(path)


SIMULATE = "simulate", "--width", "2", "--count", "1"


@pytest.mark.parametrize(
    "pattern",
    ["verilated_dpi.cpp.o", *(pytest.param(p, marks=pytest.mark.slow) for p in ("*.h", "*.gch"))],
)
def test_a_truncated_file_of_verilators_is_rebuilt(cli, tmp_path, monkeypatch, pattern):
    assert cli(*SIMULATE).returncode == 0
    shutil.copytree(verilator.cache_folder("verilator"), tmp_path / "verilator")
    monkeypatch.setenv("DIVSMITH_CACHE", str(tmp_path))
    paths = list(tmp_path.glob(f"verilator/*/{pattern}"))
    for path in paths:
        os.truncate(path, 30)
    assert cli(*SIMULATE).stdout.startswith("PASS")
    assert max(path.stat().st_size for path in paths) > 30


@pytest.mark.slow
def test_verilator_runs_with_no_cache_after_one_note(program, tmp_path):
    (tmp_path / "file").touch()
    env = os.environ | {"DIVSMITH_CACHE": str(tmp_path / "file" / "cache")}
    done = subprocess.run([*program, *SIMULATE], env=env, capture_output=True)
    assert (done.returncode, done.stderr.count(b"set DIVSMITH_CACHE")) == (0, 1)
