"""What more can be learnt about a divider, after its test has passed or failed."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any

from divsmith import Division, UsageError
from divsmith.design import as_arguments

from ..driving.failure import Cause, Failure
from ..driving.harness import Harness
from ..driving.script import ScriptStep
from ..driving.short_test import passes_short_test
from ..dut import Operation, Wiring
from ..dut.protocol import RULES
from ..infer.trials.conventions import CONVENTIONS
from ..simulators.verilator import OTHER_STARTS


def hold_notes(harness: Harness, operation: Operation) -> Iterator[str]:
    """What a divider that has passed needs its caller to hold."""
    if operation.protocol.hold == "start":
        yield "it fails unless start and the operands stay until the result"
    elif operation.protocol.hold == "operands":
        not_held = operation.with_protocol(hold="none")
        if not passes_short_test(harness, not_held) and passes_short_test(harness, operation):
            yield "it fails unless the operands stay until the result"


def hints(harness: Harness, operation: Operation, failure: Failure) -> Iterator[str]:
    """Where a failure may be due to the options, and not to the divider."""
    if failure.cause == Cause.TIMEOUT:
        yield "if it is only slow, raise --timeout"
    if failure.cause == Cause.DIFFERS_FROM_VECTOR or passes_short_test(harness, operation):
        return  # a short test with other options could show nothing
    variants = [*_with_enable_tied(operation)]
    if failure.kind in ("wrong", "unknown"):
        variants += _with_other_options(operation)
    for options, variant in variants:
        if passes_short_test(harness, variant):
            yield f"it passes a short test with {options}"
            return


def rule_hints(
    harness: Harness, operations: Sequence[Operation], script: Sequence[ScriptStep]
) -> Iterator[str]:
    """Where a failure needs a sequence that a rule allows, and that the caller may never make."""
    for name in operations[script[-1].operation].applicable_rules:
        relaxed = [operation.with_rules(**{name: False}) for operation in operations]
        if relaxed != list(operations) and not harness.replay(relaxed, script).failure:
            yield f"these steps pass if {RULES[name].assumption}: if so, set {name} = false"
            return


def blame_unknowns(
    harness: Harness,
    operations: Sequence[Operation],
    script: Sequence[ScriptStep],
    failure: Failure,
) -> Failure:
    """Verilator has no X. A failure is due to an X if it varies with the values that replace X."""
    others = [harness.replay(operations, script, None, words).failure for words in OTHER_STARTS]
    if all(other == failure for other in others):
        return failure
    reason = f"{failure.reason}, and this depends on an X or on a register that is never set"
    return replace(failure, kind="unknown", reason=reason)


def _with_enable_tied(operation: Operation) -> Iterator[tuple[str, Operation]]:
    enable = operation.wiring.pins.get("ce")
    if enable:
        tied: Wiring = operation.wiring.without({"ce": 1})
        yield f"--tie {enable.port}={tied.ties[enable.port]}", operation._replace(wiring=tied)


def _with_other_options(operation: Operation) -> Iterator[tuple[str, Operation]]:
    for changes, division in _other_conventions(operation.division):
        yield " ".join(as_arguments(changes)), operation.with_arithmetic(division=division)
    protocol = operation.protocol
    held = operation.with_protocol(hold="operands")
    if protocol.handshake == "valid-ready":
        yield "--hold operands", held.with_protocol(handshake="start-done")
    elif protocol.handshake != "combinational" and protocol.hold == "none":
        yield "--hold operands", held.with_protocol(interval=(protocol.latency or 0) + 1)


def _other_conventions(division: Division) -> Iterator[tuple[dict[str, Any], Division]]:
    choices = {
        name: dict.fromkeys((getattr(division, name), *values))
        for name, values in CONVENTIONS.items()
    }
    if division.signedness == "runtime":
        del choices["signedness"]
    for values in product(*choices.values()):
        options = dict(zip(choices, values, strict=True))
        changes = {
            name: value for name, value in options.items() if value != getattr(division, name)
        }
        if changes:
            with suppress(UsageError):
                yield changes, division.replace(**changes)
