"""Holds operations to what the user, the names and the declarations say, whatever trials showed."""

from collections.abc import Collection, Sequence

from divsmith import UsageError

from ..model.golden import NUMBERS, OPERANDS, RESULTS
from . import names
from .advice import port_options
from .arithmetic import PLAIN, is_sign_and_magnitude, read
from .operations import Operation, is_accident
from .setup import Pin
from .stated import has_formats
from .wiring import Guess


def wanted(guess: Guess, found: Sequence[Operation]) -> list[Operation]:
    """Those that the options ask for. If there is none, the first must serve."""
    kept = [each for each in found if not is_accident(each, found)]
    wish = guess.options.get("signedness")
    return [each for each in kept if not wish or each.signedness in (wish, None)] or kept[:1]


def held_to(guess: Guess, found: Sequence[Operation], signed: Collection[str]) -> list[Operation]:
    """`signed` has the ports that are declared so."""
    first, demands = found[0], dict(guess.options)
    declared = [first.pins[role].port in signed for role in OPERANDS if role in first.pins]
    fitting = ["signed"] + ["mixed"] * (not all(declared))
    is_met = any(each.signedness in (*fitting, None) for each in found)
    if declared[0] and not has_formats(demands) and not is_met:
        demands.setdefault("signedness", fitting[-1])
    elif "signedness" not in demands and len(found) == 1:
        _refuse_sign_and_magnitude(first)

    # Unless the results come in turns, one that an operation lacks is a fault.
    in_turns = {("quotient",), ("remainder",)} <= {tuple(each.results) for each in found}
    results = next((each.results for each in found if len(each.results) == 2), {})
    results |= {role: pin for role, pin in guess.sure_pins.items() if role in RESULTS}

    def held(operation: Operation) -> Operation:
        pins, options = dict(operation.pins), dict(operation.reading.options)
        if not in_turns:
            pins = results | pins
            pins |= _other_result(guess, operation._replace(pins=pins))
        if demands.get("signedness", operation.signedness) != operation.signedness:
            options.pop("rounding")
        if (pins, options | demands) == (operation.pins, operation.reading.options):
            return operation
        reading = read(operation.trial.record, guess, pins, options | demands)
        return operation._replace(pins=pins, reading=reading)

    return list(map(held, found))


def _other_result(guess: Guess, operation: Operation) -> dict[str, Pin]:
    """An output that looks like the other result, and never holds it, may well be a fault."""
    pins, traces = operation.pins, operation.trial.record.traces[:PLAIN]
    used = {pin.port for pin in pins.values()}
    spare = {port: w for port, w in guess.spare.outputs.items() if w > 1 and port not in used}
    for role, operand in zip(RESULTS, OPERANDS, strict=True):
        if role in {*pins, *guess.sure, *guess.barred} or operand not in pins:
            continue
        for port in (port for port in spare if not names.says(port, names.NO_RESULTS)):
            if names.says(port, role[0]) or names.hides(port, role[:3]):
                return {role: Pin(port, spare[port])}
            moves = len({trace.changes[-1][1][port] for trace in traces}) > 1
            if spare[port] == pins[operand].width and (moves or len(spare) == 1):
                raise UsageError(
                    f"{port} is as wide as a {role}, but never holds it: if it should, give "
                    f"--port {role}={port}, and if not, --port {role}="
                )
    return {}


def _refuse_sign_and_magnitude(operation: Operation) -> None:
    trial, pins, reading, _ = operation
    if reading.wrong and is_sign_and_magnitude(trial.record, pins, reading.options):
        sizes = {
            role: pin._replace(width=pin.width - 1, offset=pin.offset or 0)
            for role, pin in pins.items()
            if role in NUMBERS
        }
        words = " ".join(port_options(sizes))
        raise UsageError(
            f"its numbers are a sign and a magnitude, which check cannot test; for the magnitudes "
            f"alone, give {words}"
        )
