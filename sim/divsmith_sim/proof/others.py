"""Proves any divider, once `check` has found its ports and its handshake."""

import hashlib
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from divsmith import Design
from divsmith.design import OPTIONS
from divsmith_host import ghdl
from divsmith_host.files import check_distinct, check_writable, read_bytes

from ..checking import CheckReport, Setup, Unit, discover
from ..checking.discovery import File, paths
from ..checking.examination import Examination, Stimulus
from ..checking.module import Module
from ..driving.report import Failure
from .attempts import Problem
from .kernel import monitors
from .kernel.reading import Circuit, UnsupportedError, read_circuit
from .kernel.specification import Meaning
from .kernel.watch import Terms
from .ours import PortError, prove_text, read_text
from .report import Proof
from .search import Operands, samples
from .verdicts import deadline_after, decide, unsupported, vectors_of

_NET_OPERATIONS = 16
_HELD = {
    "operands": "the operands stay from one start until the next",
    "start": "the operands stay from one start until the next, and the start until its result",
}


def prove_files(
    files: File | Iterable[File],
    top: str | None = None,
    *,
    timeout: float = 1800,
    vcd: File | None = None,
    **options: Any,
) -> Proof:
    """Prove a Verilog, SystemVerilog or VHDL divider right for all operands, in any sequence.

    The options are those by which `check` finds a divider. A file of divsmith's own is held to
    its header. After `timeout` seconds the verdict is `not proved`. If it is `refuted`, the
    waveform goes to `vcd`, or else to TOP_failure.vcd.
    """
    start, deadline, files = time.monotonic(), deadline_after(timeout), paths(files)
    if vcd is not None:
        check_writable(vcd := Path(vcd))
        for file in files:
            check_distinct(file, vcd)
    module = Module.find(files, top, paths(options.get("include", ())))
    source = b"".join(map(read_bytes, files))
    if (header := module.declared_options()) and options.keys() <= {*OPTIONS, "include"}:
        with suppress(PortError):  # it has been edited into another divider
            design = Design.from_options(
                **header | {n: options[n] for n in options.keys() & OPTIONS}
            )
            return _prove_ours(design, module, source, timeout, vcd)
    with discover(files, top, **options) as unit:
        proof = _prove_unit(unit, hashlib.sha256(source).hexdigest(), deadline, vcd)
        if module.is_vhdl and (
            doubt := ghdl.doubt_about(read_bytes(unit.verilog.files[0]).decode())
        ):
            proof = replace(proof, assumptions=(*proof.assumptions, doubt))
    return replace(proof, seconds=time.monotonic() - start)


def _prove_ours(
    design: Design, module: Module, source: bytes, seconds: float, vcd: Path | None
) -> Proof:
    # Verilog is read from where it is, for its includes and its name.
    read = partial(read_circuit, module.texts, top=module.name, include=module.folders)
    if module.is_vhdl:
        read = partial(read_text, source, module.name)
    vcd = vcd or Path(f"{module.name}_failure.vcd")
    return prove_text(design, source, module.name, read, seconds, vcd)


def _prove_unit(unit: Unit, sha256: str, deadline: float, vcd: Path | None) -> Proof:
    """The net comes first here, since a common fault is quicker to see than to reason about."""
    design = Design(unit.setups[0].promise.division)
    report = Examination(unit, Stimulus(_NET_OPERATIONS, 0, None, False)).run(vcd)
    proof = Proof(design, unit.name, sha256, "refuted", notes=unit.notes, found=report.reading)
    if report.failure:
        return replace(proof, failure=report.failure, vcd=report.vcd, notes=report.notes)
    try:
        files, top, parameters, defines, include = unit.verilog
        given: dict[str, Any] = {"parameters": parameters, "defines": defines, "include": include}
        circuit = read_circuit(files, top=top, seconds=deadline - time.monotonic(), **given)
        circuit = circuit.pessimistic()
        if freer := _unheld(unit):
            found = replace(report, hold="none").reading
            if (
                free := _prove_setups(replace(proof, found=found), freer, circuit, deadline)
            ).proved:
                return free
        return _prove_setups(proof, unit, circuit, deadline, partial(_Witness, vcd=vcd))
    except UnsupportedError as error:
        return unsupported(proof, error)


def _unheld(unit: Unit) -> Unit | None:
    """`check` holds the operands unless told not to. If that seems needless, it is not assumed."""
    if unit.wishes.hold or {setup.protocol.hold for setup in unit.setups} != {"operands"}:
        return None
    setups = tuple(setup.driven(hold="none") for setup in unit.setups)
    for setup in setups:
        division = setup.promise.division
        vectors = vectors_of(division, samples(division)[-_NET_OPERATIONS:])
        if unit.run(setup, [vector for vector in vectors if setup.promise.admits(vector)]):
            return None
    return replace(unit, setups=setups)


def _prove_setups(
    proof: Proof,
    unit: Unit,
    circuit: Circuit,
    deadline: float,
    witness_for: Callable[[Unit], "_Witness"] | None = None,
) -> Proof:
    several = len(unit.setups) > 1
    assumptions = [text for setup in unit.setups for text in _assumptions(setup)]
    for port in unit.setups[0].wiring.ties:
        values = sorted({setup.wiring.ties.get(port, 0) for setup in unit.setups})
        assumptions.append(f"{port} stays at {' or at '.join(map(str, values))}")
    assumptions += ["between resets, only one of its operations is used"] * several
    assumptions += [f"{name} is never asked for" for name in unit.left_out]
    proof = replace(proof, assumptions=tuple(assumptions))
    for setup in unit.setups:
        witness, known = (
            witness_for and witness_for(replace(unit, setups=(setup,))),
            proof.obligations,
        )
        proof = decide(proof, _problem(circuit, setup, witness), deadline)
        for obligation in proof.obligations[len(known) :] * several:
            obligation.name = f"{setup.name}: {obligation.name}"
        if not proof.proved:
            return replace(proof, vcd=witness.report.vcd if witness and witness.report else None)
    return proof


def _problem(circuit: Circuit, setup: Setup, witness: "_Witness | None") -> Problem:
    wiring, protocol, promise = setup.wiring, setup.protocol, setup.promise
    depths = promise.depths["div_by_zero"], promise.depths["overflow"]
    meaning = Meaning(promise.division, wiring.results, False, *depths, promise.refused)
    latency = promise.timeout if promise.longest is None else promise.longest
    monitor = monitors.valid_ready if protocol.handshake == "valid-ready" else monitors.start_done
    if protocol.handshake == "fixed-latency":
        latency = protocol.latency
        monitor = monitors.pipeline if protocol.interval < latency else monitor
    if protocol.handshake == "combinational":
        monitor = monitors.combinational
    problem = Problem(circuit, meaning, Terms(wiring, protocol, latency), monitor)
    if witness:
        return problem._replace(witness=witness, ordeal=partial(witness, ordeal=True))
    return problem


def _assumptions(setup: Setup) -> Iterator[str]:
    wiring, protocol, promise = setup.wiring, setup.protocol, setup.promise
    if "zero_divisor" in promise.unchecked:
        yield "the divisor is never 0 (see --zero-divisor)"
    if "overflow" in promise.unchecked:
        yield "the quotient always fits (see --overflow)"
    if protocol.hold != "none":
        yield _HELD[protocol.hold]
    if protocol.handshake == "start-done":
        yield "no start comes while an operation is under way"
    if protocol.interval > 1:
        yield f"starts are at least {protocol.interval} cycles apart"
    if protocol.rest:
        yield f"no start comes for {protocol.rest} cycles after a result"
    if protocol.acknowledged and "out_ready" in wiring.pins:
        yield f"{wiring.pins['out_ready']} comes only once a result has been shown"
    if "rst" in wiring.pins:
        yield f"there is a reset at power-up, and each lasts {protocol.reset_cycles} cycles or more"
    for number in promise.refused:
        yield f"the most negative {number} may be answered with the overflow flag alone"


class _Witness:
    """Runs the suspects under `check`, and keeps its report."""

    def __init__(self, unit: Unit, vcd: Path | None) -> None:
        self._unit, self._vcd = unit, vcd
        self.report: CheckReport | None = None

    def __call__(self, suspects: list[Operands], *, ordeal: bool = False) -> Failure | None:
        promise = self._unit.setups[0].promise
        vectors = list(filter(promise.admits, vectors_of(promise.division, suspects)))
        if ordeal and not vectors:
            return None
        stimulus = Stimulus(None if ordeal else 100, 0, vectors or None, False, ordeal)
        self.report = Examination(self._unit, stimulus).run(self._vcd)
        return self.report.failure
