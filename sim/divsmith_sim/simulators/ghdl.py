"""GHDL, which simulates VHDL directly."""

from collections.abc import Sequence
from pathlib import Path

from divsmith_host.ghdl import Project, find_ghdl

from . import WAVEFORM, Sources

TRACING = (f"--vcd={WAVEFORM}",)
"""The arguments that make the simulator write a waveform."""


def build_for_cocotb(sources: Sources, folder: Path, pins: Sequence[str], trace: bool) -> list[str]:
    """Analyze the sources in `folder`, and return the command that simulates them there."""
    from cocotb_tools.config import lib_name_path

    texts = {path.name: path.read_text(encoding="utf-8") for path in sources.files}
    if len(texts) == 1:  # a generated divider, whose file name here would mean nothing to the user
        texts = {"design.vhd": texts.popitem()[1]}
    project = Project(texts, folder)
    project.make(sources.top)
    vpi = f"--vpi={lib_name_path('vpi', 'ghdl')}"
    return [find_ghdl(), "-r", *project.dialect, sources.top, vpi, "--ieee-asserts=disable"]
