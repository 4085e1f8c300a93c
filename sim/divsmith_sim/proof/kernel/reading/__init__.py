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

from dataclasses import replace

from divsmith_host import ghdl
from divsmith_host.sources import Module, plain_verilog

from .circuit import Circuit, CircuitBuilder, StateBit
from .errors import UnsupportedError
from .hazards import refuse_hazards
from .netlist import RtlilNetlist
from .source import Source
from .yosys import elaborate

__all__ = ["Circuit", "StateBit", "UnsupportedError", "read_circuit"]


def read_circuit(module: Module, seconds: float = 600) -> Circuit:
    """The gates of a module. Raises `UnsupportedError`, or `UsageError` for a syntax error."""
    is_vhdl = module.is_vhdl
    module = plain_verilog(module)
    source = Source(module)
    try:
        remarks = refuse_hazards(source)
    except RecursionError:
        raise UnsupportedError(source.top, "its statements are nested too deeply") from None
    rtlil = elaborate(source, remarks, seconds)
    circuit = CircuitBuilder(RtlilNetlist(source.top, rtlil, source.place_of_line)).circuit()
    assumptions = [*source.assumptions, *remarks.assumptions, *circuit.assumptions]
    if is_vhdl and (doubt := ghdl.doubt_about(module.text)):
        assumptions.append(doubt)
    return replace(circuit, assumptions=assumptions)


Register = StateBit  # the name under which it was released
