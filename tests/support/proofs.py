"""Proofs that may not fall back on brute force, which would hide a bad hint at small widths."""

from divsmith_sim.proof.circuit import read_netlist
from divsmith_sim.proof.prover import attempt

from divsmith.verilog.export import export


def unproved_by_hints(design, change=lambda hints: hints):
    """The obligation that did not hold, or None."""
    exported = export(design.build())
    netlist = read_netlist(exported.text.encode(), None, 600)
    _, error = attempt(design, netlist, exported, change(exported.hints), 900)
    return error and f"{error.obligation}: {error.status}"
