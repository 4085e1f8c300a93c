"""Keeps every rule of the protocol that the divider obeys, and relaxes only those that it breaks.

A fault that these short trials miss is found later, by the test or the proof under the strict rule.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle, islice
from random import Random
from typing import NamedTuple

from ..driving.driver import division_span
from ..driving.expected import Expected
from ..driving.harness import Harness, settling_cycles
from ..driving.plan import interrupt_delays
from ..driving.script import ScriptStep
from ..driving.step_text import sequence_text
from ..dut import Operation, Rules
from ..dut.protocol import RELAXED
from ..model.stimulus import Vector, corner_vectors
from .handshake import ordinary_vectors

_CORNER_VECTORS = 24
_MOST_DELAYS = 40
_LONGEST_COUNTEREXAMPLE = 4


class StrictOperations(NamedTuple):
    operations: list[Operation]
    counterexamples: dict[str, str]
    """For each rule that was relaxed, the sequence that the divider failed on."""


def with_strictest_rules(harness: Harness, operations: Sequence[Operation]) -> StrictOperations:
    """All operations get the same rules, because one caller uses them all."""
    rules = Rules()
    counterexamples: dict[str, str] = {}
    operations = [_with_immediate_results(harness, operation) for operation in operations]
    if any(operation.protocol.immediate for operation in operations):
        operations = [operation.with_protocol(immediate=True) for operation in operations]
    for operation in operations:
        trial = _RuleTrial(harness, operation)
        if operation.applicable_rules and not trial.passes(rules):
            rules = trial.strictest_within(rules, counterexamples)
    return StrictOperations(
        [each.with_protocol(rules=rules) for each in operations], counterexamples
    )


class _RuleTrial:
    """One script that does everything which any rule allows."""

    def __init__(self, harness: Harness, operation: Operation) -> None:
        self._harness = harness
        self._operation = _for_trials(operation)
        self._script = _script(operation)

    def passes(self, rules: Rules) -> bool:
        return self._failing_steps(rules) is None

    def strictest_within(self, limit: Rules, counterexamples: dict[str, str]) -> Rules:
        """Try the rules of `limit` one at a time, and add the sequence for each that fails."""
        operation, protocol = self._operation, self._operation.protocol
        rules = replace(limit, **dict.fromkeys(operation.applicable_rules, False))
        # No caller can live with a pulse that comes by itself, unless it looks only while it asks.
        if protocol.done == "pulse" and protocol.hold != "start":
            rules = replace(rules, read_done_when_idle=limit.read_done_when_idle)
        if not self.passes(rules):
            return rules  # the fault is not due to a rule, and the test will show it
        for name in operation.applicable_rules:
            if getattr(limit, name) and not getattr(rules, name):
                stricter = replace(rules, **{name: True})
                steps = self._failing_steps(stricter)
                if steps is None:
                    rules = stricter
                else:
                    counterexamples[name] = self._counterexample(stricter, steps)
        return rules

    def _failing_steps(self, rules: Rules) -> list[ScriptStep] | None:
        """The steps up to the failure, if there is one."""
        operation = self._operation.with_protocol(rules=rules)
        script = self._script
        if "wait_for_valid" in operation.relaxed_rules:
            script = [step._replace(stall=0) for step in script]
        result = self._harness.run_script(operation, script)
        return result.script if result.statistics.failure else None

    def _counterexample(self, rules: Rules, steps: list[ScriptStep]) -> str:
        operation = self._operation.with_protocol(rules=rules)
        for length in range(1, _LONGEST_COUNTEREXAMPLE + 1):
            tail = steps[-length:]
            if tail and self._harness.replay([operation], tail).failure:
                return sequence_text(operation, tail)
        return f"...; {sequence_text(operation, steps[-_LONGEST_COUNTEREXAMPLE:])}"


def _for_trials(operation: Operation) -> Operation:
    """With a short timeout. A result that is later than --latency says nothing about a rule."""
    protocol = operation.protocol
    timeout = max(settling_cycles(operation), 4 * protocol.usual_latency + 2 * protocol.interval)
    latency = protocol.latency if protocol.handshake == "fixed-latency" else None
    return operation.with_protocol(timeout=min(protocol.timeout, timeout), latency=latency)


def _quick_vectors(operation: Operation) -> list[Vector]:
    """Corner cases, for which many dividers have a shortcut. None has a large quotient."""
    expected = Expected(operation.arithmetic)
    corners = filter(expected.covers, corner_vectors(operation.division, 0, Random(0)))
    small = (each for each in corners if abs(each.dividend) <= 64 * max(abs(each.divisor or 1), 1))
    return list(islice(small, _CORNER_VECTORS))


def _script(operation: Operation) -> list[ScriptStep]:
    ordinary = ordinary_vectors(operation)
    span = division_span(operation.protocol) + 3
    script = [ScriptStep(wait=2), *(ScriptStep(each) for each in ordinary[:2])]
    script += [ScriptStep(each) for each in [*ordinary, *_quick_vectors(operation)]]
    script += [ScriptStep(each, wait=2 * span, stall=1) for each in ordinary[:2]]
    vectors = cycle(ordinary)
    for signal in ("rst", "flush"):
        if signal in operation.wiring.pins:
            for delay in interrupt_delays(span, _MOST_DELAYS, Random(0)):
                # A start with the interrupt, and time for a result of that start to come out.
                script.append(ScriptStep(next(vectors)))
                script.append(ScriptStep(next(vectors), signal, wait=delay))
                script.append(ScriptStep(wait=span))
            # Another start directly after the interrupt.
            for delay in (1, span):
                script += [ScriptStep(next(vectors)), ScriptStep(next(vectors), signal, wait=delay)]
                script += [ScriptStep(next(vectors)), ScriptStep(wait=span)]
    return script


def _with_immediate_results(harness: Harness, operation: Operation) -> Operation:
    protocol = operation.protocol
    is_pulse = protocol.handshake == "start-done" and protocol.done == "pulse"
    if not (is_pulse or protocol.handshake == "valid-ready"):
        return operation
    trial = _for_trials(operation).with_protocol(rules=RELAXED)
    vectors = [*ordinary_vectors(operation)[:1], *_quick_vectors(operation)]
    return operation.with_protocol(immediate=0 in harness.play(trial, vectors).latencies)
