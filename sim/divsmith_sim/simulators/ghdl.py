"""GHDL, which simulates VHDL directly."""

import re
from collections.abc import Sequence
from pathlib import Path

from divsmith import UsageError
from divsmith_host.ghdl import complaint, find_ghdl

from . import WAVEFORM, CompileError, Sources, compile_with

TRACING = (f"--vcd={WAVEFORM}",)
"""The arguments that make the simulator write a waveform."""

_STANDARD = "--std=08"


def build_for_cocotb(sources: Sources, folder: Path, pins: Sequence[str], trace: bool) -> list[str]:
    """Analyze the sources in `folder`, and return the command that simulates them there."""
    from cocotb_tools.config import lib_name_path

    ghdl = find_ghdl()
    try:
        compile_with([ghdl, "-a", _STANDARD, *sources.files], folder)
        compile_with([ghdl, "-e", _STANDARD, sources.top], folder)
    except CompileError as error:
        reason = re.sub(r"^.*\.vhd:", "line ", complaint(error.log))
        raise UsageError(f"GHDL cannot read the VHDL: {reason}") from None
    vpi = f"--vpi={lib_name_path('vpi', 'ghdl')}"
    return [ghdl, "-r", _STANDARD, sources.top, vpi, "--ieee-asserts=disable"]
