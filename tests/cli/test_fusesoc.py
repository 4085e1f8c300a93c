"""The generator, under FuseSoC itself and on its own."""

import os
import subprocess
import sysconfig
from pathlib import Path

import pytest
import yaml

from divsmith import Design, to_verilog

CORE = """\
CAPI=2:
name: ::soc:1
filesets:
  rtl: {depend: [divsmith]}
generate:
  one: {generator: divsmith, parameters: {name: mine, width: 6, tag-width: 2, testbench: true}}
  many: {generator: divsmith, parameters: {design_file: cfg/dividers.toml}}
  vhdl:
    generator: divsmith
    parameters: {name: mine, width: 6, language: vhdl, clock_enable: true, testbench: true}
  wrong: {generator: divsmith, parameters: {widht: 6}}
targets:
  sim: &sim
    filesets: [rtl]
    generate: [one, many]
    toplevel: mine_tb
    flow: sim
    flow_options: {tool: icarus}
  vhdl: {<<: *sim, generate: [vhdl], flow_options: {tool: ghdl}}
  wrong: {<<: *sim, generate: [wrong]}
"""


@pytest.fixture(autouse=True)
def workspace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    for kind in ("CACHE", "CONFIG", "DATA"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(tmp_path / "home"))
    Path("my soc/cfg").mkdir(parents=True)
    Path("my soc/soc.core").write_text(CORE)
    Path("my soc/cfg/dividers.toml").write_text(
        "version = 1\n[dividers.by_3]\nwidth = 8\nby = 3\n[dividers.narrow]\nwidth = 4\n"
    )


@pytest.fixture
def fusesoc(cli):
    def run(*words):
        command = ["fusesoc", "--cores-root", "my soc", *words]
        return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)

    assert run("library", "add", "divsmith", cli("fusesoc").stdout.strip()).returncode == 0
    return run


@pytest.mark.icarus
def test_fusesoc_generates_and_simulates(fusesoc):
    done = fusesoc("run", "--target", "sim", "soc")
    assert done.returncode == 0, done.stdout
    assert "PASS: " in done.stdout
    built = {path.name: path.read_text() for path in Path("build").glob("*/sim/src/*/*.v")}
    assert built.keys() == {"mine.v", "mine.tb.v", "by_3.v", "narrow.v"}
    assert built["mine.v"] == to_verilog(Design.from_options(width=6, tag_width=2), "mine")


@pytest.mark.ghdl
def test_fusesoc_can_ask_for_vhdl(fusesoc):
    done = fusesoc("run", "--target", "vhdl", "soc")
    assert done.returncode == 0, done.stdout
    assert "PASS: " in done.stdout


def test_a_wrong_parameter_stops_the_build_with_its_name(fusesoc):
    done = fusesoc("run", "--target", "wrong", "soc")
    assert done.returncode != 0
    assert "unknown key 'widht': did you mean 'width'?" in done.stdout
    assert "Traceback" not in done.stdout


def answer(cli, **parameters):
    request = {"vlnv": "::soc-a:1", "files_root": "my soc/cfg", "parameters": parameters}
    Path("request.yml").write_text(yaml.safe_dump(request))
    return cli("fusesoc", "request.yml"), sorted(path.name for path in Path().glob("*.v"))


@pytest.mark.parametrize(
    ("parameters", "wanted"),
    [
        ({}, ["divide_32_restoring.v"]),
        ({"design-file": "dividers.toml", "only": "narrow"}, ["narrow.v"]),
        ({"design_file": "dividers.toml", "only": ["by_3"], "target": "ecp5"}, ["by_3.v"]),
    ],
)
def test_parameters(cli, parameters, wanted):
    assert answer(cli, **parameters)[1] == wanted


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"name": "../up"}, "not a legal module name"),
        ({"only": "a"}, "needs design_file"),
        ({"design_file": "dividers.toml", "name": "a"}, "drop name"),
        ({"design_file": "dividers.toml", "only": ["a"]}, "no divider 'a'"),
        ({"design_file": "absent.toml"}, "cannot read"),
        ({"testbench": "please"}, "true or false"),
    ],
)
def test_refusals(cli, parameters, message):
    done, files = answer(cli, **parameters)
    assert (done.returncode, files) == (2, [])
    assert message in done.stderr


def test_another_file_is_no_request(cli):
    assert "not a request from FuseSoC" in cli("fusesoc", "my soc/soc.core").stderr
