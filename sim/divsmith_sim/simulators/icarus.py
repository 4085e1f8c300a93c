"""Icarus Verilog. It is slower than Verilator, but it starts at once and simulates X and Z."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from . import WAVEFORM, CompileError, Interface, Sources, compile_with, find_tool

TRACING = ("+divsmith_trace", "-vcd")
"""The arguments that make the simulator write a waveform, if it was built with `trace`."""

_PROGRAM = "model.vvp"


def build_for_cocotb(sources: Sources, folder: Path, pins: Sequence[str], trace: bool) -> list[str]:
    """Compile the sources in `folder`, and return the command that simulates them there."""
    from cocotb_tools.config import lib_entry

    # A second top module writes the waveform. It is there even without `trace`, because it also
    # sets a time precision that is fine enough for our clock, whatever timescale the sources have.
    dump = f'$dumpfile("{WAVEFORM}"); $dumpvars(0, {sources.top});' if trace else ""
    when = f'$test$plusargs("{TRACING[0][1:]}")'
    module = f"module divsmith$dump; initial if ({when}) begin {dump} end endmodule\n"
    (folder / "dump.v").write_text(module, encoding="utf-8")
    _compile(sources._replace(options=[*sources.options, "-s", "divsmith$dump", "dump.v"]), folder)
    runner = find_tool("vvp", "Icarus Verilog")
    return [runner, "-n", "-m", lib_entry("vpi", "icarus"), _PROGRAM, "-none"]  # -none: no waveform


def interface(sources: Sources, folder: Path) -> Interface:
    """Compile the sources in `folder`, and read the top module's ports from the result."""
    _compile(sources, folder)
    program = (folder / _PROGRAM).read_text(encoding="utf-8", errors="replace")
    # Only the top module's scope has no parent.
    scope = re.search(r'\.scope module, "\w+" "\w+" \d+ \d+;\n((?:\s+\..*\n)*)', program)
    ports = re.findall(r'/(IN|OUT)PUT (\d+) "(.*)"', scope[1] if scope else "")
    inputs = {name: int(width) for direction, width, name in ports if direction == "IN"}
    outputs = {name: int(width) for direction, width, name in ports if direction == "OUT"}
    return Interface(inputs, outputs)


def parameter_options(top: str, values: Mapping[str, str]) -> list[str]:
    return [f"-P{top}.{name}={value}" for name, value in values.items()]


def _compile(sources: Sources, folder: Path) -> None:
    (folder / "timescale.f").write_text("+timescale+1ns/1ps\n", encoding="utf-8")
    words = ["-o", _PROGRAM, "-g2012", "-f", "timescale.f", "-s", sources.top, *sources.options]
    compiler = find_tool("iverilog", "Icarus Verilog")
    warnings = compile_with([compiler, *words, *sources.files], folder)
    # Icarus only warns of an unknown parameter or a missing include file. It would then simulate
    # a different circuit from the one that the user asked for.
    fault = re.search(r"(?m)parameter \w+ not found in \w+\.|^.*Include file .*", warnings)
    if fault:
        raise CompileError("iverilog", fault[0])
