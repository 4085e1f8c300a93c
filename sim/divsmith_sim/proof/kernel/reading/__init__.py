"""Turns a module into gates, or names the line of the source that prevents it.

| File | Job |
|---|---|
| `vhdl/` | Makes Verilog of VHDL, and refuses what GHDL's synthesis would misread |
| `verilog` | Reads the Verilog in each way that a tool may, and has the readings compared |
| `source`, `pragmas` | Preprocess the files, and set aside the code that only a simulator reads |
| `hazards` | Refuses code that a simulator and synthesis read differently |
| `processes`, `effects`, `cases` | Sensitivity lists, reads and writes, and case pragmas |
| `yosys` | Elaborates what is left, with no optimization |
| `folds` | Keeps slang from folding an X away |
| `netlist` | Yosys's cells, reduced to one kind of register and no memories |
| `cells` | What each cell computes, and when it gives X |
| `circuit` | The logic that the outputs depend on, as gates |
| `subset`, `agreement` | Which texts need a second reading, and the proof that two readings agree |
"""

import time
from dataclasses import replace

from divsmith_host.sources import Module, plain_verilog

from .circuit import Circuit, StateBit
from .errors import UnsupportedError
from .verilog import read_verilog
from .vhdl import as_verilog

__all__ = ["Circuit", "StateBit", "UnsupportedError", "read_circuit"]


def read_circuit(module: Module, seconds: float = 600) -> Circuit:
    """The gates of a module. Raises `UnsupportedError`, or `UsageError` for a syntax error."""
    deadline = time.monotonic() + seconds
    verilog, assumptions = as_verilog(module) if module.is_vhdl else (plain_verilog(module), [])
    circuit = read_verilog(verilog, deadline)
    return replace(circuit, assumptions=[*circuit.assumptions, *assumptions])


Register = StateBit  # the name under which it was released
