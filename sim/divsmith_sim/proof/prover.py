"""`prove` and `prove_files`: describe the divider, read its gates, and have the kernel decide."""

import hashlib
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from divsmith import Design, MultiwordDivider, UsageError
from divsmith.design import OPTIONS
from divsmith.verilog import ports, to_hdl
from divsmith.verilog.header import read_header
from divsmith_host.files import check_distinct, check_writable, read_bytes
from divsmith_host.progress import Progress
from divsmith_host.sources import Module, module_from_text
from divsmith_host.sources.reader import File, Files

from ..checking.run import Stimulus, default_waveform, run_test
from ..checking.session import Session, described_session, generated_session, read_sources
from ..dut import Dut, describe
from ..dut.assumptions import excluded_operands
from ..simulators.cocotb import OutOfTime
from ..simulators.selection import why_unavailable
from .cosimulation import require_same_outputs
from .diagnosis import likely_cause
from .kernel.obligation_log import Obligation, Status, UnprovedError
from .kernel.reading import Circuit, UnsupportedError, read_circuit
from .kernel.verdict import Problem, Verdict, decide
from .models import model_for
from .report import Proof
from .search import Operands, sample_operands
from .simulation import Simulation, vectors_for
from .strategy import ModelMaker, Strategy

_FIRST_TEST_VECTORS = 16
_LONGEST_TIMEOUT = 10**6

_READY_IN_RESET = "this file does not promise that s_axis_tready is low in reset, as newer ones do"
_HEADER_NOT_USED = (
    "its ports or your options differ from its header, so only this description counts"
)
_BOUNDED = "Only a bounded run was proved: the first operation after power-up is always right."
_NO_TIME_FOR_PROOF = "The time limit was reached in simulation, before the proof: raise --timeout."
_PROVER_IS_WRONG = "The solvers found no fault, but a simulator did. Please report this."
_WRONG_WHEN_MIXED = "Each operation was proved alone, but a sequence that mixes them goes wrong."
_MULTIWORD = """\
Proved of this file: no result comes after a reset or flush, and results come from registers.
Proved separately, of its own Verilog: the long divider that estimates each digit.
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
    start, deadline = time.monotonic(), _deadline_after(timeout)
    waveform = _writable(vcd)
    source = to_hdl(design, top) if verilog is None else verilog
    source = source.encode() if isinstance(source, str) else source
    proof = _prove_generated(design, module_from_text(source, top), deadline, waveform)
    sha256 = hashlib.sha256(source).hexdigest()
    return replace(proof, sha256=sha256, seconds=time.monotonic() - start)


def prove_files(
    files: Files = (),
    top: str | None = None,
    *,
    timeout: float = 1800,
    vcd: File | None = None,
    **options: Any,
) -> Proof:
    """Prove a Verilog, SystemVerilog or VHDL divider right for all operands, in any sequence.

    The options are those with which `check` finds a divider. A file that divsmith generated must do
    what its header says. After `timeout` seconds the verdict is `not proved`. If it is `refuted`,
    the waveform goes to `vcd`, or else to TOP_failure.vcd.
    """
    start, deadline = time.monotonic(), _deadline_after(timeout)
    waveform = _writable(vcd)
    module, options = read_sources(files, top, options)
    for file in (*module.files, options.get("contract")):
        check_distinct(file, waveform)
    waveform = waveform or default_waveform(module.name)

    proof = None
    header = read_header(module.text, module.name)
    design_options = set(OPTIONS) - {"latency"}  # with files, `latency` describes their divider
    if header and options.keys() <= design_options and not module.parameters:
        with suppress(PortError):  # it has been edited into another divider
            design = Design.from_options(**header.options | options)
            proof = _prove_generated(design, module, deadline, waveform, allows_more_ports=True)
    if proof is None:
        try:
            with described_session(module, deadline=deadline, **options) as session:
                proof = _prove_inferred(session, deadline, waveform)
        except OutOfTime:
            proof = Proof(Design(), module.name, "", "not proved", reason=_NO_TIME_FOR_PROOF)
        if header:
            proof = replace(proof, notes=(*proof.notes, _HEADER_NOT_USED))
    sha256 = hashlib.sha256(b"".join(map(read_bytes, module.files))).hexdigest()
    return replace(proof, sha256=sha256, seconds=time.monotonic() - start)


def _prove_generated(
    design: Design,
    module: Module,
    deadline: float,
    vcd: Path | None,
    allows_more_ports: bool = False,
) -> Proof:
    """With `allows_more_ports`, an added input takes any value, and an added output is ignored."""
    header = read_header(module.text, module.name)
    operation = describe(design, header)
    dut = Dut(module.name, (operation,))
    proof = Proof(design, module.name, "", "not proved")
    if operation.protocol.guarantees != describe(design).protocol.guarantees:
        proof = replace(proof, notes=(_READY_IN_RESET,))
    with ExitStack() as stack:
        simulation = Simulation(lambda: stack.enter_context(generated_session(module, dut)), vcd)
        try:
            circuit = read_circuit(module, deadline - time.monotonic())
            _require_ports(design, circuit, allows_more_ports)
            divider = design.build()
            if isinstance(divider, MultiwordDivider):
                return _prove_multiword(proof, circuit, dut, divider, deadline, simulation)
            make_model = model_for(design, header, circuit, module.text)
            verdict = _decide(circuit, dut, deadline, simulation, make_model)
            if verdict.verdict == "proved" and module.is_vhdl:
                require_same_outputs(circuit, simulation.session)
        except UnsupportedError as error:
            return _unsupported(proof, error)
        # Verilator takes too long to compile, only for a smoke test.
        if verdict.verdict == "proved" and (module.is_vhdl or not why_unavailable("icarus")):
            simulation.smoke_test(operation)
    return _with_verdict(proof, verdict, simulation)


def _prove_inferred(session: Session, deadline: float, vcd: Path | None) -> Proof:
    """The smoke test comes first here, because a simulator finds a common fault sooner."""
    dut = session.dut
    report = run_test(session, Stimulus(_FIRST_TEST_VECTORS), failure_vcd=vcd)
    proof = Proof(
        Design(dut.operations[0].division),
        dut.name,
        sha256="",
        verdict="not proved",
        notes=session.notes,
        found=report.reading,
        excluded=excluded_operands(dut),
        tied_inputs=report.tied,
    )
    if report.failure:
        return replace(
            proof, verdict="refuted", failure=report.failure, vcd=report.vcd, notes=report.notes
        )
    simulation = Simulation(lambda: session, vcd)
    try:
        circuit = read_circuit(session.module, deadline - time.monotonic())
        circuit = circuit.with_port_names(session.field_names)
        if session.module.is_vhdl:
            require_same_outputs(circuit, session)
        unheld = _without_held_operands(session)
        if unheld:
            verdict = _decide(circuit, unheld, deadline)
            if verdict.verdict == "proved" and verdict.mixing_is_proved:
                found = replace(report, hold="none").reading
                return _with_verdict(replace(proof, found=found), verdict, simulation)
        return _with_verdict(proof, _decide(circuit, dut, deadline, simulation), simulation)
    except UnsupportedError as error:
        return _unsupported(proof, error)


def _without_held_operands(session: Session) -> Dut | None:
    """`check` holds the operands by default. If that seems needless, a proof tries without it."""
    holds = {operation.protocol.hold for operation in session.dut.operations}
    if not session.hold_is_inferred or holds != {"operands"}:
        return None
    operations = tuple(each.with_protocol(hold="none") for each in session.dut.operations)
    for operation in operations:
        vectors = vectors_for(operation, sample_operands(operation.division)[-_FIRST_TEST_VECTORS:])
        if session.harness.play(operation, vectors).failure:
            return None
    return replace(session.dut, operations=operations)


def _prove_multiword(
    proof: Proof,
    circuit: Circuit,
    dut: Dut,
    divider: MultiwordDivider,
    deadline: float,
    simulation: Simulation,
) -> Proof:
    """The search cannot follow the multiword divider, so only parts of it are proved."""
    verdict = _decide(circuit, dut, deadline, reset_only=True)
    if verdict.unproved:
        simulation.find_counterexample(dut.operations[0], [])
        return _with_verdict(proof, verdict, simulation)
    estimator = prove(divider.estimator, timeout=max(deadline - time.monotonic(), 1e-3))
    obligations = [each for each in verdict.obligations if not each.is_lemma]
    obligations += [replace(each, name=f"estimator: {each.name}") for each in estimator.obligations]
    obligations.append(Obligation("the multiword division as a whole", "none", Status.NOT_TRIED))
    proof = _with_verdict(proof, verdict, simulation)
    return replace(proof, obligations=obligations, reason=estimator.reason or _MULTIWORD)


def _decide(
    circuit: Circuit,
    dut: Dut,
    deadline: float,
    simulation: Simulation | None = None,
    make_model: ModelMaker | None = None,
    reset_only: bool = False,
) -> Verdict:
    """If an operation is not proved, `simulation` looks for a counterexample."""

    def search(problem: Problem) -> None:
        operation = problem.operation
        simulated: list[object] = []

        def shows_fault(candidates: list[Operands]) -> bool:
            if simulation is None or problem.members or candidates in simulated:
                return False
            simulated.append(list(candidates))
            return simulation.find_counterexample(operation, candidates)

        strategy = Strategy(problem, shows_fault, make_model)
        try:
            strategy.run()
        except UnprovedError as error:
            shows_fault(strategy.candidates)
            if simulation and not problem.members and error.status == Status.FAILED:
                simulation.stress_test(operation, strategy.candidates)
            if simulation and not simulation.failed:
                with suppress(UnprovedError):  # the time is up
                    simulation.confirm(problem, strategy.search_from_power_up())
            raise

    return decide(circuit, dut, search, deadline, _progress_reporter(), reset_only)


def _with_verdict(proof: Proof, verdict: Verdict, simulation: Simulation) -> Proof:
    reason = ""
    if verdict.unproved:
        status = verdict.unproved.status
        outcome = (
            "has assumptions that contradict each other" if status == Status.VACUOUS else status
        )
        reason = f'The obligation "{verdict.unproved.name}" {outcome}.'
    proof = replace(
        proof,
        obligations=verdict.obligations,
        assumptions=verdict.assumptions,
        unchecked_outputs=verdict.unchecked_outputs,
    )
    if simulation.failed:
        failure, vcd = simulation.failed.failure, simulation.failed.vcd
        reason = reason or (_PROVER_IS_WRONG if verdict.mixing_is_proved else _WRONG_WHEN_MIXED)
        return replace(proof, verdict="refuted", reason=reason, failure=failure, vcd=vcd)
    if verdict.unproved:
        reason += f"\n{likely_cause(verdict.unproved.status, simulation.search)}"
    if verdict.bounded:
        reason += f"\n{_BOUNDED}"
    return replace(proof, verdict=verdict.verdict, reason=reason, bounded=verdict.bounded)


def _unsupported(proof: Proof, error: UnsupportedError) -> Proof:
    return replace(proof, verdict="not proved", reason=f"The prover cannot follow {error}.")


def _require_ports(design: Design, circuit: Circuit, allows_more: bool) -> None:
    wanted = {port.name: f"a {port.width}-bit {port.direction}" for port in ports(design)}
    found = {name: f"a {len(bits)}-bit input" for name, bits in circuit.inputs.items()}
    found |= {name: f"a {len(bits)}-bit output" for name, bits in circuit.outputs.items()}
    if circuit.clock:
        found[circuit.clock] = "a 1-bit input"
    for name in wanted if allows_more else wanted | found:
        if wanted.get(name) != found.get(name):
            raise PortError(
                f"port {name} is {found.get(name, 'absent')} in module {circuit.module} but "
                f"{wanted.get(name, 'absent')} in the design: give the options that made the file"
            )


def _writable(vcd: File | None) -> Path | None:
    if vcd is None:
        return None
    check_writable(Path(vcd))
    return Path(vcd)


def _deadline_after(seconds: float) -> float:
    if not 0 < seconds <= _LONGEST_TIMEOUT:
        raise UsageError(
            f"--timeout must be above 0 and at most {_LONGEST_TIMEOUT} seconds, not {seconds}"
        )
    return time.monotonic() + seconds


def _progress_reporter() -> Callable[[str], None]:
    progress, start = Progress(), time.monotonic()

    def report(obligation: str) -> None:
        progress.tell(f"proving for {time.monotonic() - start:.0f} s: {obligation or 'simulating'}")

    return report
