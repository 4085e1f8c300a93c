"""`--latency` for an iterative divider: takes a circuit that is fast enough, and lets it wait."""

from collections.abc import Iterable
from dataclasses import replace

from .design import Design
from .errors import UsageError
from .forms import Iterative


def with_exact_latency(design: Design, circuits: Iterable[Iterative]) -> Iterative:
    """The first of the circuits that is fast enough, with its result delayed to `design.latency`.

    If none is, this raises a `UsageError` that names the lowest latency among them.
    """
    assert design.latency
    latencies = []
    for circuit in circuits:
        if circuit.latency <= design.latency:
            return replace(circuit, wait_cycles=design.latency - circuit.latency)
        latencies.append(circuit.latency)
    advice = f"the nearest is --latency {min(latencies)}"
    if design.bits_per_cycle != 1:
        advice += ", or drop --bits-per-cycle"
    elif design.latency == 1 and design.algorithm != "srt":
        advice += ", or give --form pipelined"
    raise UsageError(
        f"--latency {design.latency} is too short for this iterative divider: {advice}"
    )
