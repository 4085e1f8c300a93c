"""Gives the role `ce` to a tied input that is named as a clock enable, so that it is driven."""

from collections.abc import Sequence

from ..driving.failure import Cause
from ..driving.harness import Harness, settling_cycles
from ..dut import Operation, Pin, Wiring
from ..dut.roles import ROLES
from .handshake import ordinary_vectors
from .ports import names
from .ports.port_map import PortMap


def with_clock_enable(
    harness: Harness, port_map: PortMap, operations: Sequence[Operation], notes: list[str]
) -> list[Operation]:
    pin = _named_enable(port_map, operations)
    if pin is None:
        return list(operations)
    enabled = [_with_enable(operation, pin) for operation in operations]
    if _done_ignores_enable(harness, operations[0], enabled[0]):
        notes.append(
            f"its done pulse ends even while {pin.port} is inactive, so {pin.port} was tied: give "
            f"--port ce={pin} to test it as a clock enable"
        )
        return list(operations)
    return enabled


def _named_enable(port_map: PortMap, operations: Sequence[Operation]) -> Pin | None:
    if "ce" in port_map.user_roles or "clk" not in operations[0].wiring.pins:
        return None
    for port, width in port_map.free_ports.inputs.items():
        levels = {operation.wiring.ties.get(port) for operation in operations}
        if width == 1 and names.has_word(port, names.CLOCK_ENABLE) and levels in ({0}, {1}):
            return Pin(port, 1, inverted=levels == {0})
    return None


def _with_enable(operation: Operation, pin: Pin) -> Operation:
    wiring = operation.wiring
    pins = {**wiring.pins, "ce": pin}
    ties = {port: value for port, value in wiring.ties.items() if port != pin.port}
    in_order = {role: pins[role] for role in ROLES if role in pins}
    return operation._replace(wiring=Wiring(in_order, ties, wiring.unused))


def _done_ignores_enable(harness: Harness, tied: Operation, enabled: Operation) -> bool:
    """Many dividers clear done in every cycle, for a caller that reads it in every cycle."""
    protocol = tied.protocol
    if protocol.handshake != "start-done" or protocol.done != "pulse":
        return False
    vectors = ordinary_vectors(tied) * 4
    timeout = min(protocol.timeout, max(settling_cycles(tied), 4 * protocol.usual_latency))
    failure = harness.play(enabled.with_protocol(timeout=timeout), vectors).failure
    done_was_lost = failure and failure.cause in (Cause.TIMEOUT, Cause.READY_TOO_EARLY)
    return bool(done_was_lost) and not harness.play(tied, vectors).failure
