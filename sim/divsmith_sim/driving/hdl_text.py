"""The text that `simulate` gives to a simulator: the design's own, or the user's in its place."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, Self

from divsmith import Design, UsageError
from divsmith.verilog import default_name, to_hdl
from divsmith.verilog.header import Header, read_header
from divsmith.verilog.names import check_identifier
from divsmith_host.files import scratch, write_text
from divsmith_host.sources import module_from_text, module_names, plain_verilog, reads_as_vhdl

from ..simulators import Sources


class HdlText(NamedTuple):
    text: str
    top: str
    is_vhdl: bool

    @classmethod
    def of(cls, design: Design, simulator: str, text: str | None, top: str | None) -> Self:
        """`text` and `top` are the user's, if any."""
        if text is None:
            design = design.written_in("vhdl") if simulator == "ghdl" else design
            return cls(to_hdl(design), default_name(design), design.language == "vhdl")
        hdl = cls(text, check_identifier(top or _top(design, text)), reads_as_vhdl(text))
        if simulator == "ghdl" and not hdl.is_vhdl:
            raise UsageError("GHDL cannot simulate Verilog: use --simulator verilator or icarus")
        if hdl.header and hdl.header.options.get("clock_enable") and not design.clock_enable:
            raise UsageError(f"module {hdl.top} has a clock enable: give --clock-enable")
        return hdl

    @property
    def header(self) -> Header | None:
        return read_header(self.text, self.top)

    @contextmanager
    def sources(self, simulator: str) -> Iterator[Sources]:
        """The text in a file. For a Verilog simulator, VHDL is converted."""
        text, top = self.text, self.top
        if self.is_vhdl and simulator != "ghdl":
            converted = plain_verilog(module_from_text(text, top))
            text, top = converted.text, converted.name
        with scratch() as folder:
            path = folder / f"{top}.{'vhd' if simulator == 'ghdl' else 'v'}"
            write_text(path, text)
            yield Sources([path], top)


def _top(design: Design, text: str) -> str:
    names = module_names(text)
    if default_name(design) in names:
        return default_name(design)
    if len(names) != 1:
        raise UsageError(f"the file has {len(names)} modules: give one, or name it with --top")
    return names[0]
