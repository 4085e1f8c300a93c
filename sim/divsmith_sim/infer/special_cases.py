"""Which rule a divider follows where rules differ: on a tie, a zero divisor and an overflow."""

from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from random import Random
from typing import NamedTuple

from divsmith import Division
from divsmith.design import as_arguments
from divsmith.terms import NEAREST, ON_OVERFLOW, ON_ZERO, ON_ZERO_REMAINDER

from ..driving.expected import Expected
from ..driving.harness import Harness, settling_cycles
from ..dut import Arithmetic, Operation
from ..dut.roles import RESULTS
from ..model.golden import Model, sign_modes
from ..model.stimulus import Vector, corner_vectors
from ..simulators.cocotb import Stuck

_VECTORS_OF_EACH_KIND = 3


class _SpecialCase(NamedTuple):
    flag: str
    description: str
    option: str
    rules: Sequence[str | None]
    """The values of the option, with its default first."""
    remainder_rules: Sequence[str] = ()
    """The values of `--on-zero-remainder`, if that option applies to this case."""


_SPECIAL_CASES = (
    _SpecialCase("div_by_zero", "a zero divisor", "on_zero", ON_ZERO, ON_ZERO_REMAINDER),
    _SpecialCase("overflow", "an overflow", "on_overflow", (None, *ON_OVERFLOW)),
)


def special_vectors(division: Division, flag: str) -> list[Vector]:
    """A few operations that raise the flag, with every mix of signs and modes that can."""
    model = Model(division.complete)
    by_kind: dict[object, list[Vector]] = {}
    for vector in corner_vectors(division, 300, Random(0)):
        if model(*vector.operands).get(flag):
            signs = vector.dividend < 0, (vector.divisor or 0) < 0
            by_kind.setdefault((signs, vector.is_signed, vector.is_word), []).append(vector)
    return [vector for vectors in by_kind.values() for vector in vectors[:_VECTORS_OF_EACH_KIND]]


def with_tie_rounding(harness: Harness, operation: Operation) -> Operation:
    """With fraction bits, the samples have no tie that tells the roundings to nearest apart."""
    division = operation.division
    if division.rounding not in NEAREST or not division.fraction_bits:
        return operation
    two = 2 << division.fraction_bits
    cases = product((1, 3, -1, -3), (two, -two), sign_modes(division))
    ties = [Vector(n, d, is_signed=is_signed) for n, d, is_signed in cases]
    for rounding in NEAREST:
        arithmetic = operation.arithmetic._replace(division=division.replace(rounding=rounding))
        vectors = list(filter(Expected(arithmetic).admits, ties))
        if _passes(harness, operation, arithmetic, vectors):
            return operation._replace(arithmetic=arithmetic)
    return operation


def special_case_notes(
    harness: Harness, operations: Sequence[Operation], passed: bool, forbidden: Container[str]
) -> Iterator[str]:
    """A note for each special case whose results follow a rule that was not tested.

    `forbidden` has the flags of the cases that the divider must never be given.
    """
    operations = [each for each in operations if "quotient" in each.arithmetic.widths]
    with suppress(Stuck):  # nobody has said that the divider survives these operands
        for case in _SPECIAL_CASES:
            if case.flag not in forbidden:
                yield from _note_on(case, harness, operations, passed)


def _note_on(
    case: _SpecialCase, harness: Harness, operations: Sequence[Operation], passed: bool
) -> Iterator[str]:
    trials = [(each, special_vectors(each.division, case.flag)) for each in operations]
    trials = [(each, vectors) for each, vectors in trials if vectors]
    was_tested = all(each.arithmetic.checks_results(case.flag) for each, _ in trials)
    # A note helps after a pass that skipped the case, and after a failure that included it.
    if not trials or was_tested == passed:
        return
    division = trials[0][0].division
    stated_rule = getattr(division, case.option) or case.rules[0]

    def follows(change: Mapping[str, str | None], results: Sequence[str]) -> bool:
        return all(_follows(harness, each, change, results, vectors) for each, vectors in trials)

    rules = [rule for rule in (stated_rule, *case.rules) if rule or not division.narrow]
    changes = ({case.option: rule} for rule in dict.fromkeys(rules))
    quotient_rule = next((change for change in changes if follows(change, ["quotient"])), None)
    if quotient_rule is None:
        return
    # An empty change keeps the stated rule, so it is tried first.
    remainder_rules = [{}, *({"on_zero_remainder": rule} for rule in case.remainder_rules)]
    changes = (quotient_rule | rule for rule in remainder_rules)
    whole_rule = next((change for change in changes if follows(change, RESULTS)), None)

    if was_tested and (whole_rule or quotient_rule) == {case.option: stated_rule}:
        return  # no other rule explains the failure
    options = "--overflow exact"
    if quotient_rule[case.option]:
        options = " ".join(as_arguments(whole_rule or quotient_rule))
    if whole_rule:
        yield f"on {case.description} it seems to follow {options}: give that to test it"
    else:
        subject = "its quotient, but not its remainder,"
        yield f"on {case.description} {subject} seems to follow {options}"


def _follows(
    harness: Harness,
    operation: Operation,
    rule: Mapping[str, object],
    results: Sequence[str],
    vectors: list[Vector],
) -> bool:
    widths = {name: width for name, width in operation.arithmetic.widths.items() if name in results}
    arithmetic = Arithmetic(operation.division.replace(**rule), widths)
    return _passes(harness, operation, arithmetic, vectors)


def _passes(
    harness: Harness, operation: Operation, arithmetic: Arithmetic, vectors: Sequence[Vector]
) -> bool:
    protocol = operation.protocol
    timeout = min(protocol.timeout, max(settling_cycles(operation), 4 * protocol.usual_latency))
    trial = operation._replace(arithmetic=arithmetic).with_protocol(timeout=timeout)
    return bool(vectors) and not harness.play(trial, vectors).failure
