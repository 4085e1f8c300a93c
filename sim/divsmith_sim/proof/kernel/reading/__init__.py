"""Turns a module into gates, or names the line of the source that prevents it.

| File | Job |
|---|---|
| `source` | Preprocesses the files, and sets aside the code that only a simulator reads |
| `hazards` | Refuses code that a simulator and synthesis read differently |
| `processes`, `effects`, `cases` | Sensitivity lists, reads and writes, and case pragmas |
| `yosys` | Elaborates what is left, with no optimization |
| `folds` | Keeps slang from folding an X away |
| `netlist` | Yosys's cells, reduced to one kind of register and no memories |
| `cells` | What each cell computes, and when it gives X |
| `circuit` | The logic that the outputs depend on, as gates |
"""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from divsmith_host import ghdl
from divsmith_host.sources import Module, module_from_text, plain_verilog, read_module

from .circuit import Builder, Circuit, Register
from .errors import UnsupportedError
from .hazards import refuse_hazards
from .netlist import Netlist
from .source import Source
from .yosys import elaborate

__all__ = ["Circuit", "Register", "UnsupportedError", "read_circuit"]


def read_circuit(module: Module | Iterable[Path], seconds: float = 600, **options: Any) -> Circuit:
    """The gates of a module. Raises `UnsupportedError`, or `UsageError` for a syntax error."""
    if not isinstance(module, Module):
        module = _from_paths(list(module), **options)
    module = plain_verilog(module)
    source = Source(module)
    try:
        remarks = refuse_hazards(source)
    except RecursionError:
        raise UnsupportedError(source.top, "its statements are nested too deeply") from None
    rtlil = elaborate(source, remarks, seconds)
    circuit = Builder(Netlist(source.top, rtlil, source.place_of_line)).circuit()
    assumptions = [*source.assumptions, *remarks.assumptions, *circuit.assumptions]
    if module.converted_from_vhdl and (doubt := ghdl.doubt_about(module.text)):
        assumptions.append(doubt)
    return replace(circuit, assumptions=assumptions)


def _from_paths(files: list[Path], top: str | None = None, **options: Any) -> Module:
    """For the callers that still give paths, and parameters as Verilog literals."""

    def value(literal: str) -> int | str:
        if literal.startswith('"'):
            return literal[1:-1]
        size, _, digits = literal.partition("'sh")
        sign = 1 << int(size) - 1 if digits else 0
        return (int(digits, 16) ^ sign) - sign if digits else int(literal)

    if not options and [path.name for path in files] == ["design.v"]:
        return module_from_text(files[0].read_bytes(), top)
    parameters = {name: value(text) for name, text in options.pop("parameters", {}).items()}
    return read_module(files, top, parameters=parameters, **options)
