"""With Amaranth alone, generating works, and all else says in one line what to install."""

import ast
import os
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from divsmith_cli.packages import package_of

ROOT = Path(__file__).parents[1]


def folders_of(package):
    """Its own, and those of all that pip would install with it."""
    found = distribution(package)
    yield from {found.locate_file(f.parts[0]) for f in found.files if f.parts[0] != ".."}
    for needed in map(Requirement, found.requires or ()):
        if not needed.marker or needed.marker.evaluate({"extra": ""}):
            yield from folders_of(needed.name)


@pytest.fixture(scope="module")
def light(tmp_path_factory):
    site = tmp_path_factory.mktemp("light")
    for folder in {*folders_of("amaranth"), *ROOT.glob("*/divsmith*")}:
        if folder.name != "__pycache__" and folder.parent.name != "build":
            (site / folder.name).symlink_to(folder)
    (site / "d.toml").write_bytes(b"version = 1\n[dividers.d]\nwidth = 3")
    (site / "v.csv").write_bytes(b"7,2,3,1")

    def run(words, path=site):
        command = [sys.executable, "-S", "-P", "-m", "divsmith_cli", *words.split()]
        env = os.environ | {"PYTHONPATH": str(path)}
        return subprocess.run(command, cwd=site, env=env, capture_output=True, encoding="utf-8")

    assert run("generate --width 3 -o d.v").returncode == 0
    return run


@pytest.mark.parametrize(
    "words",
    [
        "generate --design-file d.toml --language vhdl -o rtl",
        "generate --by 10 --width 8",
        "generate --width 3 --testbench tb.v --vectors v.csv",
        "eval 7 2",
        "recipe --by 10 --width 8 --c",
        "simulate --width 2 --simulator amaranth",
    ],
)
def test_what_needs_no_tool_works(light, words):
    done = light(words)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    "words",
    [
        "simulate --width 3 --simulator icarus",
        "prove --width 3",
        "synth --width 3",
        "check d.v",
        "scan d.v",
        "fusesoc",
    ],
)
def test_the_rest_names_a_package(light, words):
    done = light(words)
    assert (done.returncode, "pip install " in done.stderr.splitlines()[-1]) == (2, True)
    assert "Traceback" not in done.stderr


def test_simulate_uses_amaranth_and_says_why(light):
    done = light("simulate --width 2")
    assert (done.returncode, "vectors on amaranth" in done.stdout) == (0, True)
    assert "not its Verilog" in done.stderr
    assert "pip install cocotb" in done.stderr


def test_the_advice_for_each_imported_module_names_its_real_package():
    modules = set()
    for path in ROOT.glob("*/divsmith*/**/*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                modules |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                modules.add(node.module.partition(".")[0])
    modules = {m for m in modules - sys.stdlib_module_names if not m.startswith("divsmith")}
    assert "pysolvers" in modules
    for module in modules:
        files = distribution(package_of(module)).files
        assert module in {file.parts[0].partition(".")[0] for file in files}


def test_an_install_without_amaranth_names_it(light):
    done = light("generate", os.pathsep.join(str(path.parent) for path in ROOT.glob("*/divsmith*")))
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "pip install amaranth" in done.stderr
