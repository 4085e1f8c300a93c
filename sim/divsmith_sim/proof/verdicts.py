"""From a problem to its verdict, with a short simulation before any "proved"."""

import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from divsmith import Division, UsageError
from divsmith_host.progress import Progress

from ..model.stimulus import Vector, vector_of_bits
from .attempts import Problem, settle
from .kernel.ledger import Ledger, Obligation
from .kernel.reading import UnsupportedError
from .report import Proof

_BOUNDED = """
Only a bounded run was settled: the first operation after power-up is right for all operands."""


def deadline_after(seconds: float) -> float:
    if not 0 < seconds <= 10**6:
        raise UsageError(f"--timeout must be above 0 and at most 1000000 seconds, not {seconds}")
    return time.monotonic() + seconds


def decide(proof: Proof, problem: Problem, deadline: float) -> Proof:
    circuit, clock = problem.circuit, problem.terms.wiring.pins.get("clk")
    if circuit.clock and not (clock and clock.port == circuit.clock and not clock.inverted):
        raise UnsupportedError(circuit.module, f"its registers are clocked by {circuit.clock}")
    ledger = Ledger(circuit.gates, deadline - time.monotonic(), _reporter())
    error, failure, bounded = settle(problem, ledger)
    assumptions = tuple(dict.fromkeys([*proof.assumptions, *circuit.assumptions]))
    proof = replace(proof, assumptions=assumptions, failure=failure, bounded=bounded)
    if error is None:
        obligations = [*proof.obligations, *(o for o in ledger.obligations.values() if o.checks)]
        if failure:
            reason = "The solvers found no fault, but a simulator did. Please report this."
            return replace(proof, verdict="refuted", reason=reason)
        return replace(proof, verdict="proved", obligations=obligations)
    name = error.obligation or "the search for an invariant"
    failed = replace(ledger.obligations.get(name, Obligation(name, "CaDiCaL")), status=error.status)
    outcome = "assumes what cannot be" if error.status == "vacuous" else error.status
    return replace(
        proof,
        verdict="refuted" if failure else "not proved",
        reason=f'The obligation "{name}" {outcome}.' + _BOUNDED * bounded,
        obligations=[*proof.obligations, failed],
    )


def unsupported(proof: Proof, error: UnsupportedError) -> Proof:
    return replace(proof, verdict="not proved", reason=f"The prover cannot follow {error}.")


def vectors_of(division: Division, operands: Iterable[Mapping[str, int]]) -> list[Vector]:
    return [vector_of_bits(division, bits) for bits in operands]


def _reporter() -> Callable[[str], None]:
    progress, start = Progress(), time.monotonic()
    return lambda obligation: progress.tell(
        f"proving for {time.monotonic() - start:.0f} s: {obligation or 'simulating'}"
    )
