"""The default simulator on each platform. What a platform lacks is taken away here."""

import logging
from pathlib import Path

import pytest
from cocotb_tools import config

from divsmith import ToolError
from divsmith_sim.simulators import cocotb, selection, verilator
from divsmith_sim.simulators.selection import default_simulator, why_unavailable


@pytest.fixture
def notes(caplog, monkeypatch):
    monkeypatch.setattr(selection.log, "handlers", [caplog.handler])
    caplog.set_level(logging.INFO, "divsmith")
    return caplog


@pytest.fixture
def windows(monkeypatch):
    """cocotb's wheel for Windows has no library for Verilator."""
    real = config.lib_name_path

    def lib_name_path(interface, simulator):
        return Path("absent.dll") if simulator == "verilator" else real(interface, simulator)

    monkeypatch.setattr(config, "lib_name_path", lib_name_path)


def test_with_every_tool_there_is_no_note(notes):
    assert (default_simulator("verilog"), default_simulator("vhdl")) == ("verilator", "ghdl")
    assert not notes.text


@pytest.mark.icarus
def test_windows_gets_icarus_and_the_command_says_so(cli, windows):
    done = cli("simulate", "--width", 2)
    assert (done.returncode, "vectors on icarus" in done.stdout) == (0, True)
    assert "using icarus, because verilator cannot run" in done.stderr


def test_verilator_on_windows_is_refused_before_it_compiles(cli, windows):
    done = cli("simulate", "--width", 2, "--simulator", "verilator")
    assert (done.returncode, "cocotb has no library for verilator" in done.stderr) == (2, True)


def test_without_any_simulator_amaranth_runs_but_not_on_a_file(notes, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("CXX", raising=False)
    assert default_simulator("verilog") == "amaranth"
    assert "not its Verilog" in notes.text
    with pytest.raises(ToolError, match=r"g\+\+ is missing.*iverilog is missing"):
        default_simulator("verilog", has_source=True)


def test_the_compiled_harness_needs_no_cocotb(monkeypatch):
    monkeypatch.setattr(cocotb, "find_spec", lambda _: None)
    assert default_simulator("verilog") == "amaranth"
    assert default_simulator("verilog", compiled_harness=True) == "verilator"


def test_a_verilator_that_is_too_old_for_cocotb_is_passed_over(monkeypatch):
    old = verilator._tools()._replace(verilator_version="Verilator 5.006 2023-01-22")
    monkeypatch.setattr(verilator, "_tools", lambda: old)
    assert "not 5.006" in why_unavailable("verilator")
