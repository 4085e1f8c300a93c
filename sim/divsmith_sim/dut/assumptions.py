"""The sentences with which a verdict lists all that a description assumes about the caller."""

from collections.abc import Iterator

from .description import Dut, Operation
from .protocol import RULES

_HELD = {
    "operands": "the operands stay from one start until the next",
    "start": "the operands stay from one start until the next, and the start until its result",
}


def assumptions(dut: Dut) -> list[str]:
    """All that the description assumes, except that its operations are not mixed."""
    sentences = [sentence for each in dut.operations for sentence in _on_operands(each)]
    sentences += protocol_assumptions(dut)
    sentences += _on_tied_inputs(dut)
    sentences += [f"{name} is never used" for name in dut.left_out]
    return list(dict.fromkeys(sentences))


def protocol_assumptions(dut: Dut) -> list[str]:
    """What the caller must do, or must not do, in time."""
    sentences = [sentence for each in dut.operations for sentence in _on_timing(each)]
    for operation in dut.operations:
        for name in operation.relaxed_rules:
            sentence = RULES[name].assumption
            if name in dut.counterexamples:
                sentence += f" (it fails on this sequence: {dut.counterexamples[name]})"
            sentences.append(sentence)
    return list(dict.fromkeys(sentences))


def excluded_operands(dut: Dut) -> tuple[str, ...]:
    """The kinds of operand for which the description does not check the results."""
    cases = {"div_by_zero": "zero divisor", "overflow": "overflow"}
    excluded = []
    for arithmetic in (operation.arithmetic for operation in dut.operations):
        possible = arithmetic.division.complete.results
        for flag, case in cases.items():
            if flag in possible and arithmetic.check_level(flag) != "exact":
                excluded.append(case)
        excluded += [f"most negative {number}" for number in arithmetic.refused]
    return tuple(dict.fromkeys(excluded))


def _on_operands(operation: Operation) -> Iterator[str]:
    arithmetic = operation.arithmetic
    if "zero_divisor" in arithmetic.skipped:
        yield "the divisor is never 0 (see --zero-divisor)"
    if "overflow" in arithmetic.skipped:
        yield "the quotient always fits (see --overflow)"
    for number in arithmetic.refused:
        yield f"the most negative {number} may be answered with the overflow flag alone"


def _on_timing(operation: Operation) -> Iterator[str]:
    pins, protocol = operation.wiring.pins, operation.protocol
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
    if protocol.result_delay:
        unit = "cycle" if protocol.result_delay == 1 else "cycles"
        yield f"the result is read {protocol.result_delay} {unit} after {pins['out_valid']}"
    if "rst" in pins and not protocol.guarantees.reset_from_any_state:
        yield f"there is a reset at power-up, and each lasts {protocol.reset_cycles} cycles or more"
    # A monitor must know such an operation's operands one cycle before they are on the ports.
    if protocol.immediate or "divisor_valid" in pins:
        yield RULES["start_after_reset"].assumption
    if protocol.immediate and "start_with_done" in operation.applicable_rules:
        yield RULES["start_with_done"].assumption


def _on_tied_inputs(dut: Dut) -> Iterator[str]:
    """The inputs that are constant, and the exact settings of those that select an operation."""
    ties = [operation.wiring.ties for operation in dut.operations]
    ports = dict.fromkeys(port for each in ties for port in each)
    selectors = [port for port in ports if len({each.get(port) for each in ties}) > 1]
    for port in ports:
        if port not in selectors:
            subject = _subject(port, dut.operations[0])
            yield f"{subject} {_number(ties[0][port])}"
    if selectors:
        settings = [
            ", ".join(f"{port}={_number(each[port])}" for port in selectors if port in each)
            for each in ties
        ]
        yield f"only these settings are used: {'; '.join(dict.fromkeys(settings))}"


def _subject(port: str, operation: Operation) -> str:
    is_partly_driven = any(pin.port == port for pin in operation.wiring.pins.values())
    return f"the other bits of {port} stay as in" if is_partly_driven else f"{port} stays at"


def _number(value: int) -> str:
    return str(value) if value < 256 else hex(value)
