"""Makes Verilog of VHDL, or names the line for which GHDL's synthesis would not mean the same.

| File | Job |
|---|---|
| `tree` | GHDL's syntax tree, with every name resolved, and the part of it that the top uses |
| `hazards` | Refuses code that a simulator and synthesis read differently |
| `sensitivity` | Sensitivity lists, delays and clocks |
| `repairs` | Replaces the IEEE functions that GHDL synthesizes wrongly |
"""

from divsmith_host import ghdl
from divsmith_host.sources import Module, plain_verilog

from .hazards import refuse_hazards
from .repairs import repaired
from .sensitivity import refuse_timing_hazards
from .tree import Tree

_TRUSTED = (
    "GHDL's synthesis of the VHDL is trusted, and no integer or index leaves its declared range"
)


def as_verilog(entity: Module) -> tuple[Module, list[str]]:
    """The module in Verilog, and the assumptions of the conversion."""
    tree = Tree(entity)
    refuse_hazards(tree)
    assumptions = [_TRUSTED, *refuse_timing_hazards(tree)]
    verilog = plain_verilog(repaired(entity, tree))
    if doubt := ghdl.doubt_about(verilog.text):
        assumptions.append(doubt)
    return verilog, assumptions
