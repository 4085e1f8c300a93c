"""Only a simulator, which shares nothing with the prover, can call a file wrong."""

import logging
import shutil
from collections.abc import Iterable, Mapping

from divsmith import Design, ToolError, UsageError

from ..driving.report import Failure
from ..driving.simulation import simulate
from ..model.golden import number_shapes, sign_modes, wrap
from ..model.stimulus import Vector
from .circuit import Machine, Netlist
from .logic import FALSE, TRUE, Ledger, UnprovedError, Word

log = logging.getLogger("divsmith")


def find_failure(
    design: Design, verilog: bytes, top: str, suspects: Iterable[Mapping[str, int]]
) -> Failure | None:
    """Run the operands that the solver suggests, then the usual stimulus."""
    log.info("looking for a counterexample in simulation")
    try:
        return simulate(
            design,
            verilog=verilog.decode(errors="replace"),
            top=top,
            simulator="icarus" if shutil.which("iverilog") else "verilator",
            vectors=_vectors(design, suspects) or None,
            count=100,
        ).failure
    except (ToolError, UsageError) as error:
        log.warning("cannot simulate the file: %s", error)
        return None


def difference(
    design: Design, one: Netlist, other: Netlist, seconds: float
) -> list[dict[str, int]]:
    """Operands for which two netlists give different results. What they share costs no search."""
    ledger, shown = Ledger(seconds), []
    gates, division, latency = ledger.gates, design.division, design.build().latency
    operands = {name: gates.variables(shape.width) for name, shape in division.operands.items()}
    for netlist in one, other:
        reset = Machine(netlist, design, {}, gates).frame(rst=TRUE)
        frame = reset.following(in_valid=TRUE, out_ready=TRUE, **operands)
        for _ in range(latency):
            frame = frame.following(in_valid=FALSE, out_ready=TRUE)
        shown.append([bit for name in division.results for bit in frame[name]])
    try:
        ledger.require("the same results", [gates.all(gates.equalities(*shown))])
    except UnprovedError as error:
        if value_of := error.value_of:
            return [{name: value_of(Word(gates, bits)) for name, bits in operands.items()}]
    return []


def _vectors(design: Design, suspects: Iterable[Mapping[str, int]]) -> list[Vector]:
    """Each suspect's bits, read in each way that the design can read them."""
    vectors: dict[Vector, None] = {}
    for suspect in suspects:
        for is_signed in sign_modes(design.division):
            shapes = number_shapes(design.division, is_signed)
            numbers = {
                n: wrap(suspect[n], shapes[n]) for n in ("dividend", "divisor") if n in suspect
            }
            vectors[Vector(numbers["dividend"], numbers.get("divisor"), is_signed=is_signed)] = None
    return list(vectors)
