"""Proves a Verilog file right, or looks for operands that show it wrong."""

import hashlib
import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from divsmith import Design, Divider, MultiwordDivider, UsageError
from divsmith.verilog.export import Export, export

from .arithmetic import cases
from .checkpoints import Hint
from .circuit import Machine, Netlist, UnsupportedError, read_netlist
from .logic import Ledger, Obligation, UnprovedError
from .protocol import prove_circuit, prove_outside
from .report import Proof
from .witness import difference, find_failure

log = logging.getLogger("divsmith")

_SECONDS_WITHOUT_HINTS = 30.0
_MULTIWORD = """\
Proved of this file: no result is shown after a reset or flush, and results come from registers.
Proved apart, of its own Verilog: the long divider that estimates each digit.
Not proved: the results, the latency, and that a stalled result holds. `simulate` tests those."""

Attempt = tuple[list[Obligation], UnprovedError | None]
"""The obligations that were tried, and the error if one did not hold."""


def prove(
    design: Design,
    *,
    verilog: str | bytes | None = None,
    top: str | None = None,
    timeout: float = 1800,
) -> Proof:
    """Prove the design's Verilog right for all inputs and for all time.

    `verilog` is text to prove in its place, as that design's output; `top` names the module if
    there are several. After `timeout` seconds the verdict is `not proved`.
    """
    if not 0 < timeout <= 10**6:
        raise UsageError(f"--timeout must be above 0 and at most 1000000 seconds, not {timeout}")
    start, divider = time.monotonic(), design.build()
    exported = export(divider, top) if verilog is None else None
    source = exported.text if exported else verilog or b""
    source = source.encode() if isinstance(source, str) else source
    proof = Proof(design, top or "the file", hashlib.sha256(source).hexdigest(), "not proved")
    try:
        netlist = read_netlist(source, top, timeout)
        proof = replace(proof, module=netlist.module)
        if isinstance(divider, MultiwordDivider):
            proof = _decide_in_part(proof, divider, netlist, start + timeout)
        else:
            exported = exported or _export_as(divider, netlist.module)
            proof = _decide(proof, netlist, exported, source, start + timeout)
    except UnsupportedError as error:
        proof = replace(proof, reason=f"The prover cannot follow this file: {error}.")
    return replace(proof, seconds=time.monotonic() - start)


def attempt(
    design: Design, netlist: Netlist, exported: Export, hints: Sequence[Hint] | None, seconds: float
) -> Attempt:
    def work(ledger: Ledger) -> None:
        machine = Machine(netlist, design, exported.locations, ledger.gates)
        prove_circuit(design.build(), machine, ledger, cases(design, machine, ledger, hints))

    return _recorded(work, seconds)


def _recorded(work: Callable[[Ledger], None], seconds: float) -> Attempt:
    ledger = Ledger(seconds)
    try:
        work(ledger)
    except UnprovedError as error:
        return list(ledger.obligations.values()), error
    return list(ledger.obligations.values()), None


def _reason(error: UnprovedError) -> str:
    outcome = "assumes what cannot be" if error.status == "vacuous" else error.status
    return f'The obligation "{error.obligation}" {outcome}.'


def _export_as(divider: Divider, module: str) -> Export:
    """Wires give way to the module's name, so hints fit best under the name that the file has."""
    try:
        return export(divider, module)
    except UsageError:
        return export(divider)


def _decide(
    proof: Proof, netlist: Netlist, exported: Export, source: bytes, deadline: float
) -> Proof:
    """Try with the generator's hints. An edit may only have outdated them, so then try without."""
    design, first = proof.design, None
    for hints in (exported.hints, None):
        seconds = deadline - time.monotonic()
        if first:
            log.info("the hints do not fit this file: trying without them")
            seconds = min(seconds, _SECONDS_WITHOUT_HINTS)
        obligations, error = attempt(design, netlist, exported, hints, seconds)
        if error is None:
            return replace(proof, verdict="proved", obligations=obligations)
        first = first or replace(proof, obligations=obligations, reason=_reason(error))
        if error.status == "timed out":
            break
        suspects = error.suspects
        if design.division.by and hints is not None:  # a fact that fails names no dividend
            ours = read_netlist(exported.text.encode(), None, _SECONDS_WITHOUT_HINTS)
            seconds = min(deadline - time.monotonic(), _SECONDS_WITHOUT_HINTS)
            suspects = [*suspects, *difference(design, netlist, ours, seconds)]
        if failure := find_failure(design, source, netlist.module, suspects):
            return replace(first, verdict="refuted", failure=failure)
    assert first
    return first


def _decide_in_part(
    proof: Proof, divider: MultiwordDivider, netlist: Netlist, deadline: float
) -> Proof:
    """The multiword divider comes with no invariants, so its verdict is never `proved`."""
    obligations, error = _recorded(
        lambda ledger: prove_outside(Machine(netlist, proof.design, {}, ledger.gates), ledger),
        deadline - time.monotonic(),
    )
    if error:
        return replace(proof, obligations=obligations, reason=_reason(error))
    inner = prove(divider.estimator, timeout=max(deadline - time.monotonic(), 1e-3))
    obligations += [replace(o, name=f"estimator: {o.name}") for o in inner.obligations]
    obligations.append(Obligation("the multiword division as a whole", "none", "not tried"))
    return replace(proof, obligations=obligations, reason=inner.reason or _MULTIWORD)
