"""Models for generated dividers that do no long division. Each is proved before it is used."""

import re
import time
from functools import partial

from divsmith import Design
from divsmith.verilog.export import export
from divsmith.verilog.header import Header
from divsmith_host.sources import module_from_text

from ..dut import describe
from .kernel.long_division import DivisionTheory
from .kernel.reading import Circuit, read_circuit
from .search import Reference, reciprocal, reference
from .strategy import ModelMaker


def model_for(
    design: Design, header: Header | None, circuit: Circuit, text: str
) -> ModelMaker | None:
    """`circuit` and `text` are those of the file to be proved."""
    if design.algorithm == "reciprocal":
        return partial(reciprocal.reference, design, text)
    if design.division.by:
        return partial(_constant_divider_model, design, header, circuit, text)
    return None


def _constant_divider_model(
    design: Design, header: Header | None, circuit: Circuit, text: str, theory: DivisionTheory
) -> Reference:
    """The generator's own circuit, by the algorithm that made the file."""
    design = design.written_in("verilog").replace(delay_lines="registers")
    operation = describe(design)
    pins = operation.wiring.pins
    is_plain_name = re.fullmatch(r"[A-Za-z]\w*", circuit.module) and circuit.module not in pins
    exported = export(design.build(), circuit.module if is_plain_name else None)
    if exported.text != text:
        if design.algorithm == "auto" and header and header.picked_algorithm:
            exported = export(design.replace(algorithm=header.picked_algorithm).build())
        seconds = theory.obligation_log.deadline - time.monotonic()
        circuit = read_circuit(module_from_text(exported.text), seconds)
    return reference(theory, circuit, pins, exported, operation.protocol.longest_latency)
