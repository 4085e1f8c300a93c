"""Refuses a contract that does not fit the module, or that contradicts itself."""

from collections.abc import Sequence
from itertools import combinations

from divsmith import UsageError

from ..dut import Operation, Pin, Wiring
from ..dut.roles import (
    CONTROLS,
    DIVISOR_CHANNEL,
    FLAGS,
    MODES,
    NUMBERS,
    RESULTS,
    SIDEBANDS,
    STATUS,
    is_input,
)
from ..simulators import Interface
from .keys import PROTOCOL_KEYS

NEEDED_ROLES = {
    "valid-ready": ("clk", "in_valid", "out_valid"),
    "start-done": ("clk", "in_valid"),
    "fixed-latency": ("clk",),
    "combinational": (),
}
_UNUSED_ROLES = {
    "fixed-latency": ("out_ready", *STATUS),
    "combinational": ("clk", *CONTROLS, *STATUS),
}


def check_operation(operation: Operation, module: Interface) -> None:
    _check_handshake(operation)
    _check_arithmetic(operation)
    _check_inputs(operation.wiring, module)


def check_operations_agree(operations: Sequence[Operation]) -> None:
    """The operations are mixed in one simulation, so they share a clock and a reset."""
    for role in ("clk", "rst"):
        if len({operation.wiring.pins.get(role) for operation in operations}) > 1:
            raise UsageError(f"all operations must have the same {role}: put it under [ports]")
    for first, second in combinations(operations, 2):
        if first.name == second.name:
            raise UsageError(f"two operations have the name {first.name!r}: rename one")


def _check_handshake(operation: Operation) -> None:
    protocol, pins = operation.protocol, operation.wiring.pins
    handshake = protocol.handshake
    for role in NEEDED_ROLES[handshake]:
        if role not in pins:
            raise UsageError(f"a {handshake} divider needs {role} under [ports]")
    for role in _UNUSED_ROLES.get(handshake, ()):
        if role in pins:
            raise UsageError(f"a {handshake} divider has no {role}: remove it from [ports]")
    for name, key in PROTOCOL_KEYS.items():
        if handshake not in key.handshakes and getattr(protocol, name) != key.default:
            raise UsageError(f"a {handshake} divider has no {name}: remove it from [protocol]")

    if handshake == "start-done" and not pins.keys() & STATUS:
        raise UsageError("a start-done divider needs out_valid or in_ready under [ports]")
    if "out_ready" in pins and "out_valid" not in pins:
        raise UsageError("out_ready needs out_valid under [ports]")
    if protocol.done == "pulse" and "out_valid" not in pins:
        raise UsageError("a done that is a pulse needs out_valid under [ports]")
    if protocol.result_delay and ("out_valid" not in pins or "out_ready" in pins):
        raise UsageError("result_delay needs out_valid, and cannot be used with out_ready")
    if protocol.immediate and handshake == "start-done" and protocol.done != "pulse":
        raise UsageError('immediate needs done = "pulse"')
    has_channels = pins.keys() >= {"in_ready", *DIVISOR_CHANNEL} and handshake == "valid-ready"
    if pins.keys() & DIVISOR_CHANNEL and not has_channels:
        raise UsageError(
            "a divisor with its own handshake needs the valid-ready handshake, with in_ready, "
            "divisor_valid and divisor_ready"
        )
    if protocol.latency is None and (handshake == "fixed-latency" or protocol.exact_latency):
        raise UsageError("a fixed or exact latency needs latency under [protocol]")
    for source, sink in SIDEBANDS.items():
        if len({pins[role].width if role in pins else 0 for role in (source, sink)}) > 1:
            raise UsageError(f"{source} and {sink} must both be there, and equally wide")


def _check_arithmetic(operation: Operation) -> None:
    division, pins = operation.division, operation.wiring.pins
    shapes = {**division.operands, **division.results}
    for role in (*NUMBERS, *MODES):
        pin, shape = pins.get(role), shapes.get(role)
        if pin and shape is not None:
            fits = pin.width >= shape.width if role in RESULTS else pin.width == shape.width
            if not fits and role != "remainder":
                raise UsageError(
                    f"the {role} {pin} has {pin.width} bits, but {shape.width} in [arithmetic]: "
                    "change the width there, or give the module's --parameter"
                )
        elif shape is not None:
            raise UsageError(f"the division in [arithmetic] needs {role} under [ports]")
        elif pin:
            raise UsageError(f"the division in [arithmetic] has no {role}, but [ports] has")
    if operation.arithmetic.refused and "overflow" not in pins:
        raise UsageError("refused needs overflow under [ports]")
    if not division.flags and pins.keys() & FLAGS:
        raise UsageError("the division in [arithmetic] has no flags, but [ports] has")


def _check_inputs(wiring: Wiring, module: Interface) -> None:
    """Each bit of each input has exactly one driver."""
    pins = {role: pin for role, pin in wiring.pins.items() if is_input(role)}
    for (role, pin), (other_role, other) in combinations(pins.items(), 2):
        if pin.port == other.port and _mask(pin) & _mask(other):
            raise UsageError(f"{role} and {other_role} cannot both drive {pin.port}")
    undriven = []
    for port, width in module.inputs.items():
        driven_bits = sum(pin.width for pin in pins.values() if pin.port == port)
        if driven_bits == width and port in wiring.ties:
            raise UsageError(f"{port} has both a role and a tie: remove one")
        if driven_bits < width and port not in wiring.ties:
            undriven.append(port)
    if undriven:
        raise UsageError(
            f"nothing drives {', '.join(undriven)}: each input needs a role under [ports], or a "
            "value under [ties]"
        )


def _mask(pin: Pin) -> int:
    return (1 << pin.width) - 1 << (pin.offset or 0)
