"""User options, port names and declared types override the behaviour that trials showed."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from divsmith import UsageError

from ..dut import Pin
from ..dut.roles import NUMBERS, OPERANDS, RESULTS
from .advice import port_options
from .caller import data_inputs
from .operations import FoundOperation
from .options import has_formats
from .ports import names
from .ports.port_map import PortMap
from .settings import is_illegal_setting
from .trials.conventions import interpret, is_sign_and_magnitude
from .trials.samples import POSITIVE_SAMPLES


def selected(port_map: PortMap, found: Sequence[FoundOperation]) -> list[FoundOperation]:
    """The operations that the options ask for. If there is none, the first one is tested."""
    legal = [each for each in found if not is_illegal_setting(each, found)]
    signedness = port_map.options.get("signedness")
    if not signedness:
        return legal
    return [each for each in legal if each.signedness in (signedness, None)] or legal[:1]


def as_declared(
    port_map: PortMap, found: Sequence[FoundOperation], signed_ports: Collection[str]
) -> list[FoundOperation]:
    """`signed_ports` has the inputs that are declared with a signed type."""
    required = _required_options(port_map, found, signed_ports)
    if "signedness" not in required and len(found) == 1:
        _refuse_sign_and_magnitude(found[0])

    # Unless a mode selects the result, it is a fault if an operation lacks one.
    mode_selects_result = {("quotient",), ("remainder",)} <= {tuple(each.results) for each in found}
    results = next((each.results for each in found if len(each.results) == 2), {})
    results |= {role: pin for role, pin in port_map.fixed_pins.items() if role in RESULTS}

    def corrected(operation: FoundOperation) -> FoundOperation:
        pins, options = dict(operation.pins), dict(operation.interpretation.options)
        if not mode_selects_result:
            pins = results | pins
            pins |= _other_result(port_map, operation._replace(pins=pins))
        if required.get("signedness", operation.signedness) != operation.signedness:
            options.pop("rounding")  # it was found under another signedness
        options |= required
        if (pins, options) == (operation.pins, operation.interpretation.options):
            return operation
        interpretation = interpret(operation.trial.recording, port_map, pins, options)
        return operation._replace(pins=pins, interpretation=interpretation)

    return [corrected(operation) for operation in found]


def _required_options(
    port_map: PortMap, found: Sequence[FoundOperation], signed_ports: Collection[str]
) -> Mapping[str, Any]:
    """The user's options. If the operands are declared signed, some operation must be signed."""
    pins = found[0].pins
    declared = [pins[role].port in signed_ports for role in OPERANDS if role in pins]
    if not declared[0] or has_formats(port_map.options):
        return port_map.options
    acceptable = ["signed"] if all(declared) else ["signed", "mixed"]
    if any(each.signedness in (*acceptable, None) for each in found):
        return port_map.options
    return {"signedness": acceptable[-1], **port_map.options}


def _other_result(port_map: PortMap, operation: FoundOperation) -> dict[str, Pin]:
    """An output that looks like the other result, but never holds it, may well be a fault."""
    pins = operation.pins
    waveforms = operation.trial.recording.waveforms[:POSITIVE_SAMPLES]
    used = {pin.port for pin in pins.values()}
    unused = {
        port: width
        for port, width in port_map.free_ports.outputs.items()
        if width > 1 and port not in used
    }
    # An ALU has further operands, and further results that are no concern of its divider.
    is_alu = len(data_inputs(port_map, operation.input_map)) > 1
    for role, operand in zip(RESULTS, OPERANDS, strict=True):
        if role in {*pins, *port_map.fixed_roles, *port_map.excluded_roles} or operand not in pins:
            continue
        for port, width in unused.items():
            if names.has_word(port, names.NOT_A_RESULT):
                continue
            if names.has_word(port, role[0]) or names.contains(port, role[:3]):
                return {role: Pin(port, width)}
            varies = len({waveform.last[port] for waveform in waveforms}) > 1
            if width == pins[operand].width and (varies or len(unused) == 1) and not is_alu:
                raise UsageError(
                    f"{port} is as wide as a {role}, but never holds it: if it should, give "
                    f"--port {role}={port}, and if not, --port {role}="
                )
    return {}


def _refuse_sign_and_magnitude(operation: FoundOperation) -> None:
    pins, interpretation = operation.pins, operation.interpretation
    if not interpretation.wrong:
        return
    if is_sign_and_magnitude(operation.trial.recording, pins, interpretation.options):
        magnitudes = {
            role: pin._replace(width=pin.width - 1, offset=pin.offset or 0)
            for role, pin in pins.items()
            if role in NUMBERS
        }
        raise UsageError(
            "its numbers are a sign and a magnitude, which check cannot test; for the magnitudes "
            f"alone, give {' '.join(port_options(magnitudes))}"
        )
