"""`find_recipes`: ways to divide by a constant, and the exact range in which each holds."""

from dataclasses import dataclass, replace
from math import inf
from typing import Any

from divsmith.errors import UsageError, require_choice, require_integer
from divsmith.recipes.estimate import Estimate, TooHardError
from divsmith.recipes.magic import Magic, smallest_magic
from divsmith.recipes.search import shortest_recipes
from divsmith.recipes.steps import Recipe

from .c import c_function
from .signed import SignedMagic, compiler_readings, reach

FORMAT_VERSION = 1
MAX_WIDTH = 128


@dataclass(frozen=True)
class Method:
    """One way to compute a quotient Q from a dividend A. A failure of None never comes."""

    name: str
    _estimate: Estimate | SignedMagic
    first_inexact: int | None
    """The least A at which Q is not the quotient."""
    first_failure: int | None
    """The least A at which Q is neither the quotient nor one less, which a correction mends."""
    result: str
    """Over the whole width: `exact`, `needs correction` or `fails`."""
    settled: bool = True
    """If not, the search was given up beyond the width, and the failures may come later."""

    @property
    def reading(self) -> str:
        """`compiler` if A keeps its sign, or `magnitude`."""
        return "compiler" if isinstance(self._estimate, SignedMagic) else "magnitude"

    @property
    def formula(self) -> str:
        return str(self._estimate)

    def to_json(self) -> dict[str, Any]:
        parts = vars(self._estimate)
        if isinstance(self._estimate, SignedMagic):
            parts = parts | {"addend": 0, "pre_shift": 0}
        if isinstance(self._estimate, Recipe):
            parts = parts | {"steps": list(map(str, self._estimate.steps))}
        keys = ("first_inexact", "first_failure", "result", "settled", "reading")
        verdict = {key: getattr(self, key) for key in keys}
        return {"name": self.name, "formula": self.formula, **parts, **verdict}


@dataclass(frozen=True)
class Recipes:
    """If signed, the quotient is truncated as in C."""

    by: int
    width: int
    signedness: str
    methods: tuple[Method, ...]
    _derived: bool

    def to_json(self) -> dict[str, Any]:
        division = {"by": self.by, "width": self.width, "signedness": self.signedness}
        methods = [method.to_json() for method in self.methods]
        return {"version": FORMAT_VERSION, **division, "methods": methods}

    def to_c(self) -> str:
        """A C99 function of the derived steps, or of the user's own method."""
        method = self.methods[-1]
        if method.result == "fails":
            raise UsageError(
                f"{method.formula} fails at {method.first_failure}, so it makes no C function for "
                f"{self.width} bits: give a smaller --width, or let divsmith derive the steps"
            )
        corrections = None if self._derived else int(method.result != "exact")
        signed = self.signedness == "signed"
        return c_function(method._estimate, self.by, self.width, signed, corrections)

    def __str__(self) -> str:
        lines = [f"Q = A / {abs(self.by)}, for {self.signedness} dividends of {self.width} bits"]
        results = _RESULTS
        if isinstance(first := self.methods[0]._estimate, SignedMagic):
            results = _RESULTS | {"needs correction": _SIGNED_CORRECTION}
            lines = [
                f"Q = A / {first.divisor(self.by)}, for signed dividends of {self.width} bits",
                "Judged as compilers use it: A keeps its sign, and the shift is arithmetic"
                + "; then negate Q" * (first.divisor(self.by) != self.by),
            ]
        elif self.signedness == "signed":
            sign = "negative" if self.by > 0 else "positive"
            lines.append(f"A is the dividend's magnitude; negate Q if the dividend is {sign}")
        for method in self.methods:
            lines += [
                f"\n{method.name}: {method.formula}",
                f"  {results[method.result].format(by=abs(self.by))}",
                f"  first inexact: {_shown(method.first_inexact, method.settled)}",
                f"  first failure: {_shown(method.first_failure, method.settled)}",
            ]
        return "\n".join(lines)


_RESULTS = {
    "exact": "exact at this width",
    "needs correction": "needs correction: if A - {by} * Q >= {by}, add 1 to Q",
    "fails": "fails at this width, even with a correction",
}
_SIGNED_CORRECTION = "needs correction: if |A| - {by} * |Q| >= {by}, add 1 to the magnitude of Q"


def find_recipes(
    by: int,
    *,
    width: int = 32,
    signedness: str | None = None,
    steps: str | None = None,
    multiplier: int | None = None,
    shift: int | None = None,
    addend: int | None = None,
    pre_shift: int | None = None,
) -> Recipes:
    """Derive magic multipliers and shift-add steps, or else judge those that are given.

    Parameters
    ----------
    signedness
        `unsigned` or `signed`; by default, that of `by`.
    steps
        Such as "a(1,1) q(4,0) q(8,3)".
    multiplier, shift, addend, pre_shift
        For Q = ((A >> pre_shift) * multiplier + addend) >> shift. If signed, a bare multiplier is
        judged as compilers use it, unless it does better on the dividend's magnitude.
    """
    require_integer("width", width, 1, MAX_WIDTH)
    if isinstance(by, bool) or not isinstance(by, int) or not 0 < by.bit_length() <= MAX_WIDTH:
        raise UsageError(f"--by must be a whole number other than 0, of {MAX_WIDTH} bits at most")
    signedness = signedness or ("signed" if by < 0 else "unsigned")
    if require_choice("signedness", signedness, ("unsigned", "signed")) == "unsigned" and by < 0:
        raise UsageError("a recipe for a negative --by needs --signedness signed")
    divisor, greatest = abs(by), 1 << width - 1 if signedness == "signed" else (1 << width) - 1
    if (multiplier, shift, addend, pre_shift) == (None, None, None, None):
        given = {} if steps is None else {"shift-add": Recipe.parse(steps)}
        estimates = given or _derived(divisor, greatest)
        methods = [_judged(*named, divisor, greatest) for named in estimates.items()]
        return Recipes(by, width, signedness, tuple(methods), not given)

    if steps is not None:
        raise UsageError("give either --steps, or --multiplier and --shift")
    if multiplier is None or shift is None:
        raise UsageError("give both --multiplier and --shift, for (A * multiplier) >> shift")
    methods = []
    if signedness == "signed" and isinstance(multiplier, int) and not (addend or pre_shift):
        readings = compiler_readings(multiplier, shift, by, width)
        methods = [_judged_with_sign(reading, divisor, width) for reading in readings]
    if not methods or multiplier >= 0:
        magic = Magic(multiplier, shift, addend or 0, pre_shift or 0)
        methods.append(_judged("multiply", magic, divisor, greatest))
    return Recipes(by, width, signedness, (min(methods, key=_rank),), False)


def _derived(divisor: int, greatest: int) -> dict[str, Estimate]:
    """An addend, a first shift or a correction is listed only where it saves something."""
    up, either = (smallest_magic(divisor, greatest, addend=addend) for addend in (False, True))
    exact, short = (
        min(shortest_recipes(divisor, greatest, exact=exact), key=lambda recipe: abs(recipe.guard))
        for exact in (True, False)
    )
    estimates: dict[str, Estimate] = {"multiply": up}
    if either.multiplier.bit_length() < up.multiplier.bit_length():
        estimates["multiply-add"] = either
    if zeros := (divisor & -divisor).bit_length() - 1:
        odd = smallest_magic(divisor >> zeros, greatest >> zeros, addend=False)
        if odd.multiplier.bit_length() < up.multiplier.bit_length():
            estimates["shift-multiply"] = replace(odd, pre_shift=zeros)
    estimates["shift-add"] = exact
    if len(short.steps) < len(exact.steps):
        estimates["shift-add-correct"] = short
    return estimates


def _judged(name: str, estimate: Estimate, divisor: int, greatest: int) -> Method:
    firsts, settled = list[int | None](), True
    for exact in (True, False):
        try:
            firsts.append(estimate.first_failure(divisor, exact=exact))
        except TooHardError as error:
            shortfall = (
                estimate.shortfall(divisor, greatest) if isinstance(estimate, Recipe) else None
            )
            if error.bound <= greatest and shortfall not in range(2 - exact):
                raise
            firsts.append(max(error.bound, greatest + 1))
            settled = False
    within = sum(first is not None and first <= greatest for first in firsts)
    return Method(name, estimate, firsts[0], firsts[1], list(_RESULTS)[within], settled)


def _judged_with_sign(magic: SignedMagic, divisor: int, width: int) -> Method:
    firsts = [magic.first_failure(divisor, exact=exact) for exact in (True, False)]
    within = sum(first is not None and reach(first) < 1 << width - 1 for first in firsts)
    return Method("multiply", magic, firsts[0], firsts[1], list(_RESULTS)[within])


def _rank(method: Method) -> tuple[int, bool, float]:
    """Of one multiplier's readings, the one that does best is the one that was meant."""
    lasts = inf if method.first_inexact is None else abs(method.first_inexact)
    return list(_RESULTS).index(method.result), method.reading != "compiler", -lasts


def _shown(dividend: int | None, settled: bool) -> str:
    return "never" if dividend is None else f"{dividend}{' or later' * (not settled)}"
