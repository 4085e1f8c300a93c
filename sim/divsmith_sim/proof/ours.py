"""Proves a file against a design: its ports, its exact timing and every special result."""

import hashlib
import logging
import re
import shutil
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from os import PathLike
from pathlib import Path

from divsmith import Design, Division, MultiwordDivider, ToolError, UsageError
from divsmith.verilog import ports, to_hdl
from divsmith.verilog.export import export
from divsmith.verilog.header import promises_low_ready
from divsmith_host import ghdl
from divsmith_host.files import check_writable, scratch

from ..checking.setup import Pin, Protocol, Wiring
from ..driving.report import Failure
from ..driving.simulation import ordeal, simulate
from .attempts import Problem
from .kernel import monitors
from .kernel.ledger import Obligation
from .kernel.reading import Circuit, UnsupportedError, read_circuit
from .kernel.specification import Meaning
from .kernel.trace import Theory
from .kernel.watch import Terms
from .report import Proof
from .search import Operands, Reference, reciprocal, reference
from .verdicts import deadline_after, decide, unsupported, vectors_of

log = logging.getLogger("divsmith")

_MONITORS = {
    "iterative": monitors.valid_ready,
    "pipelined": monitors.pipeline,
    "combinational": monitors.combinational,
}
_HANDSHAKE = ("clk", "rst", "ce", "flush", "in_valid", "in_ready", "out_valid", "out_ready")
_READY_IN_RESET = "this file does not promise that s_axis_tready is low in reset, as newer ones do"
_MULTIWORD = """\
Proved of this file: no result is shown after a reset or flush, and results come from registers.
Proved apart, of its own Verilog: the long divider that estimates each digit.
Not proved: the results, the latency, and that a stalled result holds. `simulate` tests those."""


class PortError(UsageError):
    """The module does not have the design's ports."""


def prove(
    design: Design,
    *,
    verilog: str | bytes | None = None,
    top: str | None = None,
    timeout: float = 1800,
    vcd: str | PathLike[str] | None = None,
) -> Proof:
    """Prove the design's Verilog or VHDL right for all inputs and for all time.

    `verilog` is text to prove in its place, as that design's output; `top` names the module if
    there are several. After `timeout` seconds the verdict is `not proved`. If it is `refuted`,
    `vcd` gets the waveform.
    """
    source = to_hdl(design, top) if verilog is None else verilog
    source = source.encode() if isinstance(source, str) else source
    read = partial(read_text, source, top)
    return prove_text(design, source, top, read, timeout, None if vcd is None else Path(vcd))


def prove_text(
    design: Design,
    source: bytes,
    top: str | None,
    read: Callable[..., Circuit],
    timeout: float,
    vcd: Path | None,
) -> Proof:
    """`read` makes gates of the source, within so many `seconds`."""
    start, deadline = time.monotonic(), deadline_after(timeout)
    if vcd:
        check_writable(vcd)
    text = source.decode(errors="replace")
    proof = Proof(design, top or "the file", hashlib.sha256(source).hexdigest(), "not proved")
    try:
        circuit = read(seconds=timeout)
        proof = _decide(replace(proof, module=circuit.module), circuit, text, deadline, vcd)
    except UnsupportedError as error:
        proof = unsupported(proof, error)
    return replace(proof, vcd=vcd if proof.failure else None, seconds=time.monotonic() - start)


def read_text(source: bytes, top: str | None, seconds: float) -> Circuit:
    doubts: list[str | None] = []
    if ghdl.reads_as_vhdl(text := source.decode(errors="replace")):
        converted = ghdl.vhdl_to_verilog(text, top)
        source, top, doubts = converted.encode(), None, [ghdl.doubt_about(converted)]
    with scratch() as folder:
        (path := folder / "design.v").write_bytes(source)
        circuit = read_circuit([path], top=top, seconds=seconds)
    return replace(circuit, assumptions=[*circuit.assumptions, *filter(None, doubts)])


def _decide(proof: Proof, circuit: Circuit, text: str, deadline: float, vcd: Path | None) -> Proof:
    design, divider = proof.design, proof.design.build()
    _check_ports(design, circuit)
    division, pins = design.division, _pins(design)
    axi_ready = "s_axis_tready" in circuit.outputs
    outputs = [f for port in ports(design) if port.direction == "output" for f in port.fields]
    terms = Terms(
        Wiring(pins, {}, ()),
        Protocol("valid-ready", interval=divider.interval),
        divider.latency,
        exact=divider.fixed_latency,
        ours=True,
        padding={field.name: field.padding for field in outputs if field.padding},
        follows_reset=design.reset == "async",
        closed_in_reset=axi_ready and promises_low_ready(text),
    )
    if axi_ready and not terms.closed_in_reset:
        proof = replace(proof, notes=(_READY_IN_RESET,))
    widths = {name: shape.width for name, shape in division.results.items()}
    simulated = _Simulated(design, text, circuit.module, vcd)
    problem = Problem(
        circuit.pessimistic(),
        Meaning(division, widths, design.textbook),
        terms,
        _MONITORS[design.form],
        simulated.witness,
        simulated.net,
        simulated.ordeal,
        reference=partial(_reference, design, circuit, text) if division.by else None,
    )
    if design.algorithm == "reciprocal":
        problem = problem._replace(reference=partial(reciprocal.reference, design, text))
    if isinstance(divider, MultiwordDivider):
        return _decide_in_part(proof, problem, divider, deadline)
    return decide(proof, problem, deadline)


def _decide_in_part(
    proof: Proof, problem: Problem, divider: MultiwordDivider, deadline: float
) -> Proof:
    """The search does not follow the multiword divider, so its verdict is never `proved`."""
    pins = {role: pin for role, pin in problem.terms.wiring.pins.items() if role in _HANDSHAKE}
    outside = problem._replace(
        meaning=Meaning(Division(width=1), {}),
        terms=problem.terms._replace(wiring=Wiring(pins, {}, ()), padding={}),
        monitor=monitors.outside,
        witness=lambda suspects: problem.witness([]),
        net=lambda operands: None,
        ordeal=lambda suspects: None,
    )
    if not (proof := decide(proof, outside, deadline)).proved:
        return proof
    inner = prove(divider.estimator, timeout=max(deadline - time.monotonic(), 1e-3))
    obligations = [o for o in proof.obligations if not o.name.startswith("lemma")]
    obligations += [replace(o, name=f"estimator: {o.name}") for o in inner.obligations]
    obligations.append(Obligation("the multiword division as a whole", "none", "not tried"))
    reason = inner.reason or _MULTIWORD
    return replace(proof, verdict="not proved", obligations=obligations, reason=reason)


def _reference(design: Design, circuit: Circuit, text: str, theory: Theory) -> Reference:
    """The generator's own circuit, by the algorithm that made the file."""
    design = design.written_in("verilog")
    if (exported := export(design.build(), _name_for(design, circuit))).text != text:
        if design.algorithm == "auto" and (picked := re.search(r"auto picked ([\w-]+),", text)):
            exported = export(design.replace(algorithm=picked[1]).build())
        circuit = read_text(exported.text.encode(), None, theory.ledger.deadline - time.monotonic())
    return reference(theory, circuit, _pins(design), exported, design.build().latency)


def _name_for(design: Design, circuit: Circuit) -> str | None:
    is_plain = re.fullmatch(r"[A-Za-z]\w*", circuit.module)
    return circuit.module if is_plain and circuit.module not in _pins(design) else None


def _pins(design: Design) -> dict[str, Pin]:
    return {
        field.name: Pin(port.name, field.shape.width, field.offset, field.inverted)
        for port in ports(design)
        for field in port.fields
    }


def _check_ports(design: Design, circuit: Circuit) -> None:
    wanted = {port.name: f"a {port.width}-bit {port.direction}" for port in ports(design)}
    found = {name: f"a {len(bits)}-bit input" for name, bits in circuit.inputs.items()}
    found |= {name: f"a {len(bits)}-bit output" for name, bits in circuit.outputs.items()}
    found |= {circuit.clock: "a 1-bit input"} if circuit.clock else {}
    for name in wanted | found:
        if wanted.get(name) != found.get(name):
            raise PortError(
                f"port {name} is {found.get(name, 'absent')} in module {circuit.module} but "
                f"{wanted.get(name, 'absent')} in the design: give the options that made the file"
            )


@dataclass
class _Simulated:
    """Only a simulator, which shares nothing with the prover, can call a file wrong."""

    design: Design
    text: str
    top: str
    vcd: Path | None

    @cached_property
    def simulator(self) -> str:
        if ghdl.reads_as_vhdl(self.text):
            return "ghdl"
        return "icarus" if shutil.which("iverilog") else "verilator"

    def witness(self, suspects: list[Operands]) -> Failure | None:
        log.info("looking for a counterexample in simulation")
        return self._divide(suspects, 100)

    def net(self, operands: list[Operands]) -> Failure | None:
        """Verilator is too slow to start, for a mere net."""
        return None if self.simulator == "verilator" else self._divide(operands, None)

    def ordeal(self, suspects: list[Operands]) -> Failure | None:
        vectors = vectors_of(self.design.division, suspects)
        return self._failure(
            partial(ordeal, self.design, self.simulator, vectors, self.text, self.top)
        )

    def _divide(self, operands: list[Operands], count: int | None) -> Failure | None:
        vectors = vectors_of(self.design.division, operands) or None
        run = partial(simulate, self.design, simulator=self.simulator, count=count, vectors=vectors)
        return self._failure(lambda vcd: run(verilog=self.text, top=self.top, vcd=vcd).failure)

    def _failure(self, run: Callable[[Path | None], Failure | None]) -> Failure | None:
        try:
            failure = run(None)
            return run(self.vcd) if failure and self.vcd else failure
        except (ToolError, UsageError) as error:
            log.warning("cannot simulate the file: %s", error)
            return None
