"""From Verilog to gates, or to the line that stands in the way.

| File | Job |
|---|---|
| `source` | Preprocesses the files, and sets aside what only a simulator reads |
| `hazards` | Refuses text that a simulator and synthesis read differently, by `processes` |
| `processes` | What wakes each block, beside its `effects` and the promises of its `cases` |
| `yosys` | Elaborates what is left, with no optimisation and none of slang's `folds` |
| `netlist` | Its cells, with one kind of register and no memories |
| `cells` | What each computes, and when it gives X |
| `circuit` | The logic that the outputs depend on, as gates |
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from .circuit import Builder, Circuit, Register
from .errors import UnsupportedError
from .hazards import refuse_hazards
from .netlist import Netlist
from .source import Source
from .yosys import elaborate

__all__ = ["Circuit", "Register", "UnsupportedError", "read_circuit"]


def read_circuit(
    files: Iterable[Path],
    *,
    top: str | None = None,
    parameters: Mapping[str, str] | None = None,
    defines: Mapping[str, str] | None = None,
    include: Iterable[Path] = (),
    seconds: float = 600,
) -> Circuit:
    """Read a module. Raises `UnsupportedError`, or `UsageError` if it is not Verilog at all.

    `parameters` are Verilog literals.
    """
    source = Source(list(files), top, parameters or {}, defines or {}, list(include))
    try:
        remarks = refuse_hazards(source)
    except RecursionError:
        raise UnsupportedError(source.top, "its statements are nested too deeply") from None
    rtlil = elaborate(source, remarks, seconds)
    circuit = Builder(Netlist(source.top, rtlil, source.place_of_line)).circuit()
    assumptions = [*source.assumptions, *remarks.assumptions, *circuit.assumptions]
    return replace(circuit, assumptions=assumptions)
