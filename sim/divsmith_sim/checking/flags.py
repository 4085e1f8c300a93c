"""Finds the flags that have no telling name, and the operands that a divider refuses."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..model.golden import FLAGS, limits, number_shapes, sign_modes
from ..model.stimulus import Vector
from ..simulators.cocotb import Stuck
from .arithmetic import PLAIN
from .operations import Operation
from .rules import special_cases
from .search import Search
from .setup import Pin, Setup, Wiring


def with_flags(search: Search, operation: Operation, setup: Setup) -> Setup:
    """A flag is an output that rests in ordinary operations, and rises in its own case."""
    guess, traces = search.guess, operation.trial.record.traces[:PLAIN]
    resting = {}
    for port in (port for port in setup.wiring.unused if guess.spare.outputs.get(port) == 1):
        if len(ends := {trace.changes[-1][1][port] for trace in traces}) == 1 and None not in ends:
            resting[port] = Pin(port, 1, inverted=bool(ends.pop()))
    ordinary = [*operation.reading.right[:3], *_extremes(setup)]
    for flag in (flag for flag in FLAGS if flag not in guess.sure | guess.barred):
        cases = _cases(setup, flag)
        rising = (
            pin
            for pin in resting.values()
            if cases and _flags(search, _wired(setup, flag, pin), flag, [*cases, *ordinary])
        )
        named = guess.pins.get(flag)  # such as `error`, which is held to it if it never rises
        if pin := next(rising, named if named in resting.values() else None):
            setup = _wired(setup, flag, pin)
    return setup


def with_refusals(search: Search, setup: Setup) -> Setup:
    """Many signed dividers have no room for the size of the most negative number, and say so."""
    promise, is_signed = setup.promise, sign_modes(setup.promise.division)[-1]
    shapes, bits = number_shapes(promise.division, is_signed), promise.division.fraction_bits
    if "overflow" not in setup.wiring.pins or not {"dividend", "divisor"} <= shapes.keys():
        return setup
    (least_n, most_n), (least_d, most_d), (least_q, _) = (
        limits(shapes[name]) for name in ("dividend", "divisor", "quotient")
    )
    scales = [sign << power for power in range(bits + 2) for sign in (1, -1)]
    pairs = {
        "dividend": [(least_n, d) for d in (2, 3, most_d, -most_d)],
        "divisor": [(n, least_d) for n in (1, -1, most_n)],
        "quotient": [(least_q * d >> bits, d) for d in scales if least_q * d % (1 << bits) == 0],
    }
    for name in (name for name in pairs if shapes[name].signed):
        cases = _ordinary(setup, (Vector(n, d, is_signed=is_signed) for n, d in pairs[name]))
        refusing = setup.promising(refused=(*setup.promise.refused, name))
        if cases and _flags(search, refusing, "overflow", cases[:4]):
            setup = refusing
    return setup


def _wired(setup: Setup, flag: str, pin: Pin) -> Setup:
    unused = tuple(port for port in setup.wiring.unused if port != pin.port)
    wiring = Wiring({**setup.wiring.pins, flag: pin}, setup.wiring.ties, unused)
    return setup._replace(wiring=wiring).promising(results=wiring.results)


def _flags(search: Search, setup: Setup, flag: str, vectors: Sequence[Vector]) -> bool:
    """Whether that flag alone is right."""
    timeout = min(setup.promise.timeout, 4 * search.watcher.window)
    trial = setup.promising(results={flag: 1}, depths=dict.fromkeys(FLAGS, "flag"), timeout=timeout)
    try:
        return not search.watcher.rig.play(trial, vectors).failure
    except Stuck:
        return False


def _cases(setup: Setup, flag: str) -> list[Vector]:
    promise, is_signed = setup.promise, sign_modes(setup.promise.division)[-1]
    if promise.division.numerator:
        return special_cases(promise.division, flag)
    least, most = limits(number_shapes(promise.division, is_signed)["dividend"])
    pairs = [(most, 0), (1, 0), (least, -1), (most, 1)]
    vectors = (Vector(n, None if promise.division.by else d, is_signed=is_signed) for n, d in pairs)
    flagging = replace(promise, results={flag: 1}, depths=dict.fromkeys(FLAGS, "flag"))
    return [v for v in vectors if flagging.admits(v) and flagging.wanted(v).get(flag)]


def _extremes(setup: Setup) -> list[Vector]:
    """Operands on which a flag of another meaning, such as `zero` or `exact`, would rise."""
    by, pairs = setup.promise.division.by, ((0, 1), (1, 1), (1, 2), (-1, 1))
    return _ordinary(setup, (Vector(n, None if by else d) for n, d in pairs))


def _ordinary(setup: Setup, vectors: Iterable[Vector]) -> list[Vector]:
    promise = replace(setup.promise, results={"overflow": 1}, depths=dict.fromkeys(FLAGS, "skip"))
    return [v for v in vectors if promise.admits(v) and not promise.wanted(v)["overflow"]]
