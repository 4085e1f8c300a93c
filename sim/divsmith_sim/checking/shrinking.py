"""From the steps that led to a failure, to the fewest and smallest that still do."""

import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import product
from time import monotonic
from typing import Any

from ..driving.report import Failure
from ..model.golden import MODES
from ..model.stimulus import Vector
from .script import Step

Script = tuple[Step, ...]

_SECONDS = 30
_SMALL = (0, 1, 2, 3, -1, -2, -3)


def same_fault(first: Failure, other: Failure | None) -> bool:
    """Whether a smaller case still shows the fault that was found, and not another one.

    It goes wrong in the same way, and its operands are special in no way that the first's were not.
    """
    if other is None or _symptoms(other) != _symptoms(first):
        return False
    return first.kind == "handshake" or _traits(other) <= _traits(first)


def _symptoms(failure: Failure) -> tuple[object, ...]:
    def slip(got: int | None, wanted: int | None) -> str:
        if got is None or wanted is None or got == wanted:
            return "unknown" if got is None else "right"
        return {wanted + 1: "high", wanted - 1: "low", -wanted: "negated"}.get(got, "other")

    slips = {name: slip(got, failure.wanted.get(name)) for name, got in failure.got.items()}
    problem = re.sub(r"\d+| \(.*", "", failure.reason)
    return failure.kind, problem, slips if failure.kind != "handshake" else None


def _traits(failure: Failure) -> set[tuple[str, int]]:
    """The operands that are zero or negative."""
    return {
        (name, n < 0)
        for name, n in failure.operands.items()
        if n is not None and n <= 0 and name not in MODES
    }


def shrink(
    steps: Sequence[Step], fails: Callable[[Script], bool], allowed: Callable[[Step], bool]
) -> Script | None:
    """None if the steps do not fail when they are played from power-up."""
    fails = cache(fails)
    tails = (tuple(steps[-(2**power) :]) for power in range(len(steps).bit_length() + 1))
    failing = next(filter(fails, tails), None)
    return failing and _Shrinker(failing, fails, allowed).run()


class _Shrinker:
    def __init__(
        self, script: Script, fails: Callable[[Script], bool], allowed: Callable[[Step], bool]
    ) -> None:
        self._script, self._fails, self._allowed = script, fails, allowed
        self._deadline = monotonic() + _SECONDS

    def run(self) -> Script:
        before = None
        while before != self._script:
            before = self._script
            self._drop_steps()
            for index in reversed(range(len(self._script))):
                self._shorten(index, "wait")
                self._shorten(index, "stall")
                if isinstance(event := self._script[index].event, Vector):
                    self._shrink_operands(index, event)
        return self._script

    def _drop_steps(self) -> None:
        for power in reversed(range(len(self._script).bit_length())):
            start = 0
            while start < len(self._script):
                if not self._adopt(self._script[:start] + self._script[start + 2**power :]):
                    start += 2**power

    def _shorten(self, index: int, pause: str) -> None:
        if getattr(self._script[index], pause) and not self._change(index, **{pause: 0}):
            for power in reversed(range(getattr(self._script[index], pause).bit_length())):
                if (cycles := getattr(self._script[index], pause) - 2**power) > 0:
                    self._change(index, **{pause: cycles})

    def _shrink_operands(self, index: int, vector: Vector) -> None:
        n, d = vector.dividend, vector.divisor or 0

        def attempt(dividend: int, divisor: int, unsigned: bool = False) -> None:
            nonlocal vector, n, d
            operands = dividend, None if vector.divisor is None else divisor
            candidate = Vector(*operands, is_signed=vector.is_signed and not unsigned)
            candidate = candidate.on_words() if vector.is_word else candidate
            step = self._script[index]._replace(event=candidate)
            is_simpler = _size(candidate) < _size(vector) and self._allowed(step)
            if is_simpler and self._change(index, event=candidate):
                vector, n, d = candidate, dividend, candidate.divisor or 0

        for unsigned, small_divisor, small in product((True, False), _SMALL, _SMALL):
            attempt(small, small_divisor, unsigned)
        if d:
            attempt(abs(n) % abs(d) * (-1 if n < 0 else 1), d)
        bits = _size(vector)[1].bit_length()
        for places in (2**power for power in reversed(range(bits.bit_length()))):
            attempt(n >> places, d >> places)
            attempt(n >> places, d)
            attempt(n, d >> places)
        changes: list[Callable[[int], int]] = [abs, *(partial(_replaced, s) for s in _SMALL)]
        changes += [partial(_nearer_zero, 2**power) for power in reversed(range(bits))]
        for change in changes:
            attempt(n, change(d))
            attempt(change(n), d)

    def _change(self, index: int, **changes: Any) -> bool:
        step = self._script[index]._replace(**changes)
        return self._adopt((*self._script[:index], step, *self._script[index + 1 :]))

    def _adopt(self, script: Script) -> bool:
        if adopted := monotonic() < self._deadline and self._fails(script):
            self._script = script
        return adopted


def _replaced(other: int, number: int) -> int:
    return other


def _nearer_zero(step: int, number: int) -> int:
    return number if abs(number) < step else number - step if number > 0 else number + step


def _size(vector: Vector) -> tuple[bool, int, int, bool]:
    """A zero divisor is a case of its own, and so the last resort."""
    operands = (vector.dividend, vector.divisor or 0)
    negatives = sum(number < 0 for number in operands)
    return vector.divisor == 0, sum(map(abs, operands)), negatives, vector.is_signed
