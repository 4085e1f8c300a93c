"""Shift-add recipes: sequences of steps that multiply a dividend A by a reciprocal."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Self

from ..errors import UsageError
from .bound import ErrorBound
from .formula import DIVIDEND, MAX_SHIFT, QuotientFormula, ShiftedSum

MAX_STEPS = 256

Adder = Callable[[int, Any, Any], Any]
"""Takes the index of a step and its two operands, and returns their sum."""

_GUARD = re.compile(
    r"\s*A\s*(?P<direction><<|>>)\s*(?P<bits>\d{1,4})\b[\s,;]*", re.IGNORECASE | re.ASCII
)
_STEP = re.compile(
    r"\s*(?:(?P<kind>[aq])\s*\(\s*(?P<s>\d{1,4})\s*,|m\s*\()\s*(?P<t>\d{1,4})\s*\)[\s,;]*",
    re.IGNORECASE | re.ASCII,
)


class StepKind(StrEnum):
    """The letters are those of D. W. Jones's tutorial on reciprocal multiplication."""

    A = "a"
    """a(s,t) is Q = ((A >> s) + A) >> t."""
    M = "m"
    """m(t) is Q = (Q + A) >> t."""
    Q = "q"
    """q(s,t) is Q = ((Q >> s) + Q) >> t."""


@dataclass(frozen=True)
class RecipeStep:
    """One addition, which keeps its carry out, and then a right shift."""

    kind: StepKind
    operand_shift: int
    """s. It is 0 for an m step."""
    result_shift: int
    """t."""

    def operands(self, a: Any, q: Any) -> tuple[Any, Any]:
        match self.kind:
            case StepKind.A:
                return a >> self.operand_shift, a
            case StepKind.M:
                return q, a
            case StepKind.Q:
                return q >> self.operand_shift, q
        raise ValueError(f"unknown kind of step {self.kind!r}")

    def __str__(self) -> str:
        if self.kind == StepKind.M:
            return f"m({self.result_shift})"
        return f"{self.kind}({self.operand_shift},{self.result_shift})"


@dataclass(frozen=True)
class Recipe(QuotientFormula):
    """Steps that start from Q = A, after A is shifted left by `guard` bits (right if negative)."""

    steps: tuple[RecipeStep, ...]
    guard: int = 0

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read the notation that `str` writes, such as "a(1,1) q(4,0)" or "A<<1 a(2,0) m(3)"."""
        guard = position = 0
        match = _GUARD.match(text)
        if match:
            guard = int(match["bits"]) if match["direction"] == "<<" else -int(match["bits"])
            position = match.end()
        steps = []
        while match := _STEP.match(text, position):
            kind = StepKind(match["kind"].lower()) if match["kind"] else StepKind.M
            steps.append(RecipeStep(kind, int(match["s"] or 0), int(match["t"])))
            position = match.end()

        unread = text[position:].strip()
        if unread or position == 0:
            raise UsageError(
                f"cannot read a step at {unread[:24]!r}: "
                "write steps as a(s,t), m(t) and q(s,t), as in 'a(1,1) q(4,0) q(8,3)'"
            )
        for step in steps[1:]:
            if step.kind == StepKind.A:
                raise UsageError(
                    f"only the first step can be an a step: {step} would discard the result of "
                    "the steps before it"
                )
        if len(steps) > MAX_STEPS:
            raise UsageError(f"a recipe may have at most {MAX_STEPS} steps, not {len(steps)}")
        shifts = abs(guard) + sum(step.operand_shift + step.result_shift for step in steps)
        if shifts > MAX_SHIFT:
            raise UsageError(
                f"a recipe may have at most {MAX_SHIFT} bits of shift in total, not {shifts}"
            )
        return cls(tuple(steps), guard)

    def __call__(self, dividend: Any, add: Adder | None = None) -> Any:
        """Run the steps on an integer, or on any object that has shifts. `add` replaces `+`."""
        a = dividend << self.guard if self.guard >= 0 else dividend >> -self.guard
        q = a
        for index, step in enumerate(self.steps):
            left, right = step.operands(a, q)
            total = add(index, left, right) if add else left + right
            q = total >> step.result_shift
        return q

    def max_error(self, divisor: int, max_dividend: int) -> int | None:
        """A bound on how far Q is below A // divisor, or None if the bound allows Q to be above."""
        bound: ErrorBound = self(ErrorBound())
        return bound.max_error(divisor, max_dividend)

    def has_error_within(self, limit: int, divisor: int, max_dividend: int) -> bool:
        """Whether the bound shows that Q is never too large, and at most `limit` too small."""
        error = self.max_error(divisor, max_dividend)
        return error is not None and 0 <= error <= limit

    def with_guard(self, guard: int) -> Self:
        """The same multiplier with another number of guard bits. The last shift compensates."""
        if not self.steps:
            return self
        *steps, last = self.steps
        last = replace(last, result_shift=last.result_shift + guard - self.guard)
        return replace(self, steps=(*steps, last), guard=guard)

    def shifted_sums(self) -> Iterator[ShiftedSum]:
        # ((x >> s) + y) >> t equals (x + (y << s)) >> (s + t). So an m step joins the sum before
        # it, which keeps the integer program small. A q step needs Q, so it starts a new sum.
        a = DIVIDEND  # the variable that the steps read as A
        if self.guard < 0:
            yield ShiftedSum({DIVIDEND: 1}, 0, -self.guard)
            a += 1
        a_factor = 1 << max(self.guard, 0)
        newest, factors, shift = a, {a: a_factor}, 0
        for step in self.steps:
            if step.kind == StepKind.M:
                factors[a] = factors.get(a, 0) + (a_factor << shift)
            else:
                if shift:
                    yield ShiftedSum(factors, 0, shift)
                    newest += 1
                    factors = {newest: 1}
                gain = (1 << step.operand_shift) + 1
                factors = {variable: factor * gain for variable, factor in factors.items()}
                shift = step.operand_shift
            shift += step.result_shift
        yield ShiftedSum(factors, 0, shift)

    def __str__(self) -> str:
        words = [str(step) for step in self.steps]
        if self.guard > 0:
            words.insert(0, f"A<<{self.guard}")
        elif self.guard < 0 or not self.steps:
            words.insert(0, f"A>>{-self.guard}")
        return " ".join(words)
