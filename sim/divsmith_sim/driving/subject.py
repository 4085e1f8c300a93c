"""The text that a simulator is given: the design's own, or the user's in its place."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from divsmith import Design, UsageError
from divsmith.verilog import default_name, to_hdl
from divsmith.verilog.names import check_identifier
from divsmith_host.files import scratch
from divsmith_host.ghdl import entity_names, reads_as_vhdl, vhdl_to_verilog

from ..simulators import Sources, module_names


def usual_simulator(design: Design, text: str | None) -> str:
    vhdl = design.language == "vhdl" if text is None else reads_as_vhdl(text)
    return "ghdl" if vhdl else "verilator"


def text_for(design: Design, simulator: str, text: str | None) -> str:
    if text is None:
        return to_hdl(design.written_in("vhdl") if simulator == "ghdl" else design)
    if simulator == "ghdl" and not reads_as_vhdl(text):
        raise UsageError("GHDL cannot simulate Verilog: use --simulator verilator or icarus")
    return text


@contextmanager
def sources_for(design: Design, simulator: str, text: str, top: str | None) -> Iterator[Sources]:
    """The text in a file. For a simulator of Verilog, VHDL is converted."""
    vhdl = reads_as_vhdl(text)
    top = check_identifier(top or _top(design, entity_names(text) if vhdl else module_names(text)))
    if not design.clock_enable and re.search(rf"(?m)--clock-enable .*--name {top}\s*$", text):
        raise UsageError(f"module {top} has a clock enable: give --clock-enable")
    if vhdl and simulator != "ghdl":
        text = vhdl_to_verilog(text, top)
        top = module_names(text)[-1]
    with scratch() as folder:
        path = folder / f"{top}.{'vhd' if simulator == 'ghdl' else 'v'}"
        path.write_text(text, encoding="utf-8")
        yield Sources([path], top)


def _top(design: Design, names: list[str]) -> str:
    if default_name(design) in names:
        return default_name(design)
    if len(names) != 1:
        raise UsageError(f"the file has {len(names)} modules: give one, or name it with --top")
    return names[0]
