"""Which rule a divider follows where rules differ: on a tie, a zero divisor and an overflow."""

from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from random import Random

from divsmith import Division
from divsmith.terms import NEAREST, ON_OVERFLOW, ON_ZERO

from ..model.golden import Model, sign_modes
from ..model.stimulus import Vector, corner_vectors
from ..simulators.cocotb import Stuck
from .promise import Promise
from .rig import Rig
from .setup import Setup

_CASES = {
    "div_by_zero": ("on_zero", "a zero divisor", ON_ZERO),
    "overflow": ("on_overflow", "an overflow", (None, *ON_OVERFLOW)),
}
_FEW = 3  # of each sign and mode


def special_cases(division: Division, flag: str) -> list[Vector]:
    """A few operations that raise the flag, with every mix of signs that can."""
    model, kinds = Model(division.complete), dict[object, list[Vector]]()
    for vector in corner_vectors(division, 300, Random(0)):
        if model(*vector.operands).get(flag):
            signs = vector.dividend < 0, (vector.divisor or 0) < 0
            kinds.setdefault((*signs, vector.is_signed, vector.is_word), []).append(vector)
    return [vector for kind in kinds.values() for vector in kind[:_FEW]]


def with_ties(rig: Rig, setup: Setup) -> Setup:
    """With fraction bits, the first samples have no tie to tell the roundings to nearest apart."""
    division = setup.promise.division
    if division.rounding not in NEAREST or not division.fraction_bits:
        return setup
    unit = 2 << division.fraction_bits
    pairs = product((1, 3, -1, -3), (unit, -unit), sign_modes(division))
    ties = [Vector(n, d, is_signed=mode) for n, d, mode in pairs]
    for rounding in NEAREST:
        promise = setup.promise.computing(division.replace(rounding=rounding))
        if _gives(rig, setup, promise, list(filter(promise.admits, ties))):
            return setup._replace(promise=promise)
    return setup


def rules_followed(
    rig: Rig, setups: Sequence[Setup], passed: bool, spared: Container[str]
) -> Iterator[str]:
    """A note for each special case whose results follow a rule that they were not held to.

    `spared` has the flags of the cases that the divider must not be given.
    """
    setups = [setup for setup in setups if "quotient" in setup.promise.results]
    with suppress(Stuck):  # nobody has said that the divider can bear these operands
        for flag, (option, case, rules) in _CASES.items():
            trials = [(s, v) for s in setups if (v := special_cases(s.promise.division, flag))]
            exact = all(setup.promise.is_exact(flag) for setup, _ in trials)
            if not trials or exact == passed or flag in spared:
                continue
            division = trials[0][0].promise.division
            claim = getattr(division, option) or rules[0]
            order = dict.fromkeys((claim, *rules))
            for ports, rule in product((("quotient", "remainder"), ("quotient",)), order):
                if rule is None and division.narrow:
                    continue
                changes = {option: rule}
                if all(_follows(rig, setup, changes, ports, cases) for setup, cases in trials):
                    if not (exact and rule == claim):
                        yield _note(case, option, rule, len(ports) == 1)
                    break


def _note(case: str, option: str, rule: str | None, quotient_only: bool) -> str:
    words = f"--{option.replace('_', '-')} {rule}" if rule else "--overflow exact"
    if quotient_only:
        return f"on {case} its quotient, but not its remainder, seems to follow {words}"
    return f"on {case} it seems to follow {words}: give that to test it"


def _follows(
    rig: Rig, setup: Setup, rule: Mapping[str, object], ports: Sequence[str], cases: list[Vector]
) -> bool:
    promise = setup.promise.computing(setup.promise.division.replace(**rule))
    results = {name: width for name, width in promise.results.items() if name in ports}
    exact = dict.fromkeys(_CASES, "exact")
    return _gives(rig, setup, replace(promise, results=results, depths=exact, refused=()), cases)


def _gives(rig: Rig, setup: Setup, promise: Promise, vectors: Sequence[Vector]) -> bool:
    timeout = min(promise.timeout, max(promise.settling, 4 * promise.latency))
    trial = setup._replace(promise=replace(promise, timeout=timeout))
    return bool(vectors) and not rig.play(trial, vectors).failure
