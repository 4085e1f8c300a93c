"""From the steps that led to a failure, finds the fewest and smallest steps that still do."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import product
from time import monotonic
from typing import Any, NamedTuple

from ..driving.failure import Failure
from ..driving.script import ScriptStep
from ..dut.roles import MODES
from ..model.stimulus import Vector

Script = tuple[ScriptStep, ...]

_SECONDS = 30
_SMALL_NUMBERS = (0, 1, 2, 3, -1, -2, -3)


def is_same_fault(first: Failure, other: Failure | None) -> bool:
    """Whether a smaller case still shows the fault that was found, and not another one.

    It must go wrong in the same way, and none of its operands may be newly zero or negative.
    """
    if other is None or _check_of(other) != _check_of(first):
        return False
    if first.kind == "handshake":
        return True
    return _errors(other) == _errors(first) and _special_operands(other) <= _special_operands(first)


def _check_of(failure: Failure) -> tuple[str, ...]:
    return failure.kind, failure.cause, failure.signal


def _errors(failure: Failure) -> dict[str, str]:
    """How each output differs from its right value."""

    def error(got: int | None, wanted: int | None) -> str:
        if got is None:
            return "unknown"
        if wanted is None or got == wanted:
            return "right"
        return {wanted + 1: "high", wanted - 1: "low", -wanted: "negated"}.get(got, "other")

    return {name: error(got, failure.wanted.get(name)) for name, got in failure.got.items()}


def _special_operands(failure: Failure) -> set[tuple[str, str]]:
    return {
        (name, "negative" if value else "zero")
        for name, value in failure.operands.items()
        if value is not None and value <= 0 and name not in MODES
    }


def shrink(
    steps: Sequence[ScriptStep],
    fails: Callable[[Script], bool],
    is_allowed: Callable[[ScriptStep], bool],
) -> Script | None:
    """None if the steps do not fail when they are played from power-up."""
    fails = cache(fails)
    for power in range(len(steps).bit_length() + 1):
        tail = tuple(steps[-(2**power) :])
        if fails(tail):
            return _Shrinker(tail, fails, is_allowed).run()
    return None


class _Size(NamedTuple):
    """Orders vectors from the simplest on. A zero divisor is a special case, so it comes last."""

    has_zero_divisor: bool
    magnitude: int
    negative_operands: int
    is_signed: bool

    @classmethod
    def of(cls, vector: Vector) -> "_Size":
        operands = (vector.dividend, vector.divisor or 0)
        negative = sum(number < 0 for number in operands)
        return cls(vector.divisor == 0, sum(map(abs, operands)), negative, vector.is_signed)


class _Shrinker:
    def __init__(
        self,
        script: Script,
        fails: Callable[[Script], bool],
        is_allowed: Callable[[ScriptStep], bool],
    ) -> None:
        self._script = script
        self._fails = fails
        self._is_allowed = is_allowed
        self._deadline = monotonic() + _SECONDS

    def run(self) -> Script:
        before = None
        while before != self._script:
            before = self._script
            self._drop_steps()
            for index in reversed(range(len(self._script))):
                self._shorten(index, "wait")
                self._shorten(index, "stall")
                if self._script[index].signal:
                    self._try_change(index, vector=None)
                if self._script[index].vector:
                    self._shrink_operands(index)
        return self._script

    def _drop_steps(self) -> None:
        for length in _powers_of_two(len(self._script)):
            start = 0
            while start < len(self._script):
                if not self._try(self._script[:start] + self._script[start + length :]):
                    start += length

    def _shorten(self, index: int, pause: str) -> None:
        cycles = getattr(self._script[index], pause)
        if cycles == 0 or self._try_change(index, **{pause: 0}):
            return
        for less in _powers_of_two(cycles):
            if cycles > less and self._try_change(index, **{pause: cycles - less}):
                cycles -= less

    def _shrink_operands(self, index: int) -> None:
        def operands() -> tuple[int, int]:
            vector = self._vector(index)
            return vector.dividend, vector.divisor or 0

        for as_unsigned, d, n in product((True, False), _SMALL_NUMBERS, _SMALL_NUMBERS):
            self._try_operands(index, n, d, as_unsigned)
        n, d = operands()
        if d:
            self._try_operands(index, abs(n) % abs(d) * (-1 if n < 0 else 1), d)

        bits = _Size.of(self._vector(index)).magnitude.bit_length()
        for places in _powers_of_two(bits):
            for n_places, d_places in ((places, places), (places, 0), (0, places)):
                n, d = operands()
                self._try_operands(index, n >> n_places, d >> d_places)
        for simplify in _simplifications(bits):
            n, d = operands()
            self._try_operands(index, n, simplify(d))
            n, d = operands()
            self._try_operands(index, simplify(n), d)

    def _vector(self, index: int) -> Vector:
        vector = self._script[index].vector
        assert vector
        return vector

    def _try_operands(self, index: int, n: int, d: int, as_unsigned: bool = False) -> None:
        old = self._vector(index)
        divisor = None if old.divisor is None else d
        new = Vector(n, divisor, is_signed=old.is_signed and not as_unsigned)
        if old.is_word:
            new = new.on_words()
        step = self._script[index]._replace(vector=new)
        if _Size.of(new) < _Size.of(old) and self._is_allowed(step):
            self._try_change(index, vector=new)

    def _try_change(self, index: int, **changes: Any) -> bool:
        step = self._script[index]._replace(**changes)
        return self._try((*self._script[:index], step, *self._script[index + 1 :]))

    def _try(self, script: Script) -> bool:
        """Keep this script if it still fails."""
        if monotonic() >= self._deadline or not self._fails(script):
            return False
        self._script = script
        return True


def _powers_of_two(most: int) -> list[int]:
    """Those up to `most`, with the largest first."""
    return [1 << power for power in reversed(range(most.bit_length()))]


def _simplifications(bits: int) -> Iterator[Callable[[int], int]]:
    def replaced_by(other: int) -> Callable[[int], int]:
        return lambda number: other

    def nearer_zero_by(step: int) -> Callable[[int], int]:
        def simplify(number: int) -> int:
            if abs(number) < step:
                return number
            return number - step if number > 0 else number + step

        return simplify

    yield abs
    yield from map(replaced_by, _SMALL_NUMBERS)
    yield from map(nearer_zero_by, _powers_of_two((1 << bits) - 1))
