"""The results of `find_recipes`, and how they are written as text and as JSON."""

from dataclasses import dataclass
from typing import Any

from divsmith.errors import UsageError
from divsmith.recipes.steps import Recipe

from .c import Formula, c_function
from .signed import SignedMagic

FORMAT_VERSION = 1

EXACT, NEEDS_CORRECTION, FAILS = "exact", "needs correction", "fails"
RESULTS = (EXACT, NEEDS_CORRECTION, FAILS)
"""The values of `Method.result`, from the best to the worst."""


@dataclass(frozen=True)
class Method:
    """One formula for the quotient Q of a dividend A, and the range of A in which it is right."""

    name: str
    _formula: Formula
    first_inexact: int | None
    """The smallest A for which Q is not the quotient, or None if there is none."""
    first_failure: int | None
    """The smallest A for which adding 1 cannot correct Q, or None if there is none."""
    result: str
    """For all dividends of the width: `exact`, `needs correction` or `fails`."""
    settled: bool = True
    """False if the search reached its work limit. The two figures are then lower bounds."""

    @property
    def reading(self) -> str:
        """`compiler` if A keeps its sign, or `magnitude` if A is the dividend's magnitude."""
        return "compiler" if isinstance(self._formula, SignedMagic) else "magnitude"

    @property
    def formula(self) -> str:
        return str(self._formula)

    def to_json(self) -> dict[str, Any]:
        parameters = dict(vars(self._formula))
        if isinstance(self._formula, SignedMagic):
            parameters.update(addend=0, pre_shift=0)
        if isinstance(self._formula, Recipe):
            parameters["steps"] = [str(step) for step in self._formula.steps]
        return {
            "name": self.name,
            "formula": self.formula,
            **parameters,
            "first_inexact": self.first_inexact,
            "first_failure": self.first_failure,
            "result": self.result,
            "settled": self.settled,
            "reading": self.reading,
        }


@dataclass(frozen=True)
class Recipes:
    """The methods for one division. A signed quotient is rounded toward zero, as in C."""

    by: int
    width: int
    signedness: str
    methods: tuple[Method, ...]
    _derived: bool
    """Whether divsmith derived the methods. If not, the user gave the one method."""

    def to_json(self) -> dict[str, Any]:
        division = {"by": self.by, "width": self.width, "signedness": self.signedness}
        methods = [method.to_json() for method in self.methods]
        return {"version": FORMAT_VERSION, **division, "methods": methods}

    def to_c(self) -> str:
        """A C99 function that uses the derived steps, or the user's own method."""
        method = self.methods[-1]
        if method.result == FAILS:
            raise UsageError(
                f"cannot write a C function for {self.width} bits, because {method.formula} fails "
                f"at {method.first_failure}: give a smaller --width, or let divsmith derive the "
                "steps"
            )
        max_error = 0 if method.result == EXACT else 1
        signed = self.signedness == "signed"
        return c_function(
            method._formula, self.by, self.width, signed, None if self._derived else max_error
        )

    def __str__(self) -> str:
        lines = self._heading()
        for method in self.methods:
            lines += [
                "",
                f"{method.name}: {method.formula}",
                f"  {self._result_text(method)}",
                f"  first inexact result: {_dividend_text(method.first_inexact, method.settled)}",
                "  first failure, even with a correction: "
                + _dividend_text(method.first_failure, method.settled),
            ]
        return "\n".join(lines)

    def _heading(self) -> list[str]:
        dividends = f"for {self.signedness} dividends of {self.width} bits"
        formula = self.methods[0]._formula
        if isinstance(formula, SignedMagic):
            divisor = formula.sign * abs(self.by)
            usage = "Checked as compilers use it: A keeps its sign, and the shift is arithmetic"
            if divisor != self.by:
                usage += "; then negate Q"
            return [f"Q = A / {divisor}, {dividends}", usage]
        lines = [f"Q = A / {abs(self.by)}, {dividends}"]
        if self.signedness == "signed":
            sign = "negative" if self.by > 0 else "positive"
            lines.append(f"A is the dividend's magnitude; negate Q if the dividend is {sign}")
        return lines

    def _result_text(self, method: Method) -> str:
        by = abs(self.by)
        if method.reading == "compiler":
            correction = f"if |A| - {by} * |Q| >= {by}, add 1 to the magnitude of Q"
        else:
            correction = f"if A - {by} * Q >= {by}, add 1 to Q"
        texts = {
            EXACT: "exact at this width",
            NEEDS_CORRECTION: f"needs correction: {correction}",
            FAILS: "fails at this width",
        }
        return texts[method.result]


def _dividend_text(dividend: int | None, settled: bool) -> str:
    if dividend is None:
        return "never"
    return f"A = {dividend}" if settled else f"A = {dividend} or later"
