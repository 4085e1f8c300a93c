"""Says whether the divider or the prover is the likelier cause of a lost proof."""

from .kernel.monitor_builder import NO_X
from .kernel.obligation_log import Status
from .search import SearchResult

_TIMED_OUT = "The prover ran out of time, which says nothing about the divider. Raise --timeout."
_SIMULATOR_HIDES_X = (
    "The likelier cause is the divider: an X can reach an output in cycle {cycle}. A simulator"
    " hides it, as in an `if` on a register with no reset, but the hardware may have any value."
)
_ONLY_IN_THE_GATES = (
    'The likelier cause is the divider: its gates break "{claim}" in cycle {cycle}.'
    " No simulation repeated that, so it may depend on a register with no reset."
)
_NO_FAULT = (
    "The likelier cause is the prover, which found no invariant for this circuit. Simulation showed"
    " no fault{searched}. A fault that takes long to appear is still possible."
)


def likely_cause(status: str, search: SearchResult | None) -> str:
    """For a proof that was lost with this status, when no simulator has shown a fault."""
    if search and search.trace:
        claim, cycle = search.trace.claim.name, len(search.trace.cycles) - 1
        text = _SIMULATOR_HIDES_X if claim == NO_X else _ONLY_IN_THE_GATES
        return text.format(claim=claim, cycle=cycle)
    if status == Status.TIMED_OUT:
        return _TIMED_OUT
    searched = f", nor did a search of the first {search.depth} cycles" if search else ""
    return _NO_FAULT.format(searched=searched)
