"""The sentences with which a verdict lists all that a description assumes about the caller."""

from collections.abc import Iterator

from .description import Dut, Operation
from .protocol import RULES

_HELD = {
    "operands": "the operands stay from one start until the next",
    "start": "the operands stay from one start until the next, and the start until its result",
}


def assumptions(dut: Dut) -> list[str]:
    sentences = [sentence for each in dut.operations for sentence in _of_operation(each)]
    for port in dut.operations[0].wiring.ties:
        values = sorted({each.wiring.ties.get(port, 0) for each in dut.operations})
        sentences.append(f"{port} stays at {' or at '.join(map(str, values))}")
    if len(dut.operations) > 1:
        sentences.append("between resets, only one of its operations is used")
    sentences += [f"{name} is never used" for name in dut.left_out]
    return list(dict.fromkeys(sentences))


def _of_operation(operation: Operation) -> Iterator[str]:
    pins, protocol, arithmetic = operation.wiring.pins, operation.protocol, operation.arithmetic
    if "zero_divisor" in arithmetic.skipped:
        yield "the divisor is never 0 (see --zero-divisor)"
    if "overflow" in arithmetic.skipped:
        yield "the quotient always fits (see --overflow)"
    if protocol.hold != "none":
        yield _HELD[protocol.hold]
    if protocol.handshake == "start-done":
        yield "no start comes while an operation is in progress"
    if protocol.interval > 1 and not protocol.guarantees.ready_when_free:
        yield f"starts are at least {protocol.interval} cycles apart"
    if protocol.rest:
        yield f"no start comes for {protocol.rest} cycles after a result"
    if protocol.acknowledged and "out_ready" in pins:
        yield f"{pins['out_ready']} is high only after a cycle with a valid result"
    if "rst" in pins and not protocol.guarantees.reset_from_any_state:
        yield f"there is a reset at power-up, and each lasts {protocol.reset_cycles} cycles or more"
    for name in operation.relaxed_rules:
        yield RULES[name].assumption
    for number in arithmetic.refused:
        yield f"the most negative {number} may be answered with the overflow flag alone"
