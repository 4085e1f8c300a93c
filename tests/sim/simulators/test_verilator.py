import os
import shutil

import pytest

from divsmith_sim.simulators import Sources, verilator


def test_a_port_name_that_cpp_does_not_allow_is_restored(tmp_path):
    source = tmp_path / "m.v"
    source.write_text("module m(input [2:0] \\a[0] , output y); assign y = ^\\a[0] ; endmodule")
    assert verilator.interface(Sources([source], "m"), tmp_path).inputs == {"a[0]": 3}


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("clang++"), reason="clang++ is not installed")
def test_clang_links_and_survives_a_new_install_of_verilator(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("CXX", "clang++")
    monkeypatch.setenv("DIVSMITH_CACHE", str(tmp_path / "cache"))
    tools = verilator._tools()
    root = tmp_path / "verilator"
    shutil.copytree(tools.root / "include", root / "include")
    monkeypatch.setattr(verilator, "_tools", lambda: tools._replace(root=root))

    def simulate(*words):
        done = cli("simulate", "--width", 2, "--simulator", "verilator", *words)
        assert done.stdout.startswith("PASS"), done.stderr
        return len(list(tmp_path.glob("cache/verilator/*/*.gch")))

    assert simulate() == 1
    os.utime(root / "include" / "verilated.h", (1, 1))
    assert simulate() == 0  # the stale precompiled header is dropped
    assert simulate("--exhaustive") == 1
