"""The contract of someone else's divider, which is looser than that of ours."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from amaranth.hdl import Shape

from divsmith import Division, UsageError

from ..driving.scoreboard import Contract
from ..model.golden import FLAGS, RESULTS, Model, Results, limits, wrap
from ..model.stimulus import Vector

DEPTHS = ("skip", "flag", "exact")
"""How far a zero divisor or an overflow is checked."""


@dataclass(frozen=True)
class Promise(Contract):
    """The divider gets only operands that it `covers`, and must then give what is `wanted`.

    An ordinary operation has the results of `division`, each extended to the width of its port,
    and both flags low. A zero divisor and an overflow each have a depth. At `skip` the case never
    comes. At `flag` it finishes and raises its flag, if that is wired; nothing else is read. At
    `exact` it has the results of `division` too, where those have a meaning.

    A divider may refuse the most negative value of the numbers in `refused`. An operation that is
    otherwise ordinary, and has that value in one of them while it is signed, finishes and raises
    `overflow`; nothing else is read.

    Here `latency` is the longest that a few trials saw, and `interval` means nothing.
    """

    results: Mapping[str, int] = field(default_factory=dict)
    """The width of each result and flag that is wired."""
    depths: Mapping[str, str] = field(default_factory=dict)
    """For `div_by_zero` and `overflow`."""
    timeout: int = 0
    longest: int | None = None
    """A bound on the latency."""
    refused: tuple[str, ...] = ()
    """Of `dividend`, `divisor` and `quotient`."""

    @classmethod
    def of_module(
        cls, division: Division, results: Mapping[str, int], depths: Mapping[str, str], timeout: int
    ) -> "Promise":
        depths = {"div_by_zero": "skip", "overflow": "skip", **depths}
        return cls(division, Model(division.complete), 0, 0, False, results, depths, timeout)

    def computing(self, division: Division) -> "Promise":
        return replace(self, division=division, model=Model(division.complete))

    @property
    def patience(self) -> int:
        return self.timeout

    @property
    def settling(self) -> int:
        """More cycles than an ordinary divider of this size takes."""
        return min(4 * self.division.numerator_width + 32, self.timeout)

    @property
    def unchecked(self) -> tuple[str, ...]:
        """The options for the cases that can happen and are left out."""
        flags = self.division.complete.results
        cases = {"div_by_zero": "zero_divisor", "overflow": "overflow"}
        return tuple(cases[f] for f in cases if f in flags and self.depths[f] == "skip")

    def shapes(self, is_signed: bool) -> dict[str, Shape]:
        """A port may be wider than its result needs, and is then read whole."""
        shapes = super().shapes(is_signed)
        return {n: Shape(self.results.get(n, s.width), s.signed) for n, s in shapes.items()}

    def is_exact(self, case: str) -> bool:
        """Whether the results are read where this flag is due."""
        rule = self.division.on_overflow if case == "overflow" else self.division.on_zero
        return self.depths[case] == "exact" and bool(rule or not self.division.narrow)

    def covers(self, vector: Vector) -> bool:
        case = _special_case(super().wanted(vector))
        return not case or self.depths[case] != "skip" or bool(vector.given)

    def admits(self, vector: Vector) -> bool:
        """Like `covers`, for operands that may not even fit."""
        try:
            return self.covers(vector)
        except UsageError:
            return False

    def wanted(self, vector: Vector) -> Results:
        results = super().wanted(vector)
        for name in vector.given.keys() & self.depths.keys() - self.results.keys():
            if vector.given[name] != (right := results.get(name, 0)) and vector.divisor != 0:
                raise UsageError(f"{vector.origin}: these operands make {name} {right}")
        if case := _special_case(results):
            flag: Results = {case: 1} if self.depths[case] != "skip" else {}
            exact = self._exactly(vector, case, results) if self.is_exact(case) else {}
            results = dict.fromkeys(vector.given) | exact | flag
        elif self._refuses(vector, results["quotient"]):
            results = dict.fromkeys(vector.given) | {"overflow": 1}
        else:
            results = {"div_by_zero": 0, "overflow": 0} | results
        return {name: results[name] for name in self.results if name in results}

    def breach(self, time: str, cycles: int, exact: bool) -> str | None:
        if time == "latency" and self.longest is not None and cycles > self.longest:
            return f"the latency is {cycles}, but --latency allows {self.longest}"
        return None

    def _refuses(self, vector: Vector, quotient: int | None) -> bool:
        if not self.refused:
            return False
        numbers = {"dividend": vector.dividend, "divisor": vector.divisor, "quotient": quotient}
        shapes = super().shapes(vector.is_signed)
        return any(shapes[n].signed and numbers[n] == limits(shapes[n])[0] for n in self.refused)

    def _exactly(self, vector: Vector, case: str, true: Results) -> Results:
        """The model's results, as a port that is wider than it need be shows them."""
        division, shapes = self.division, self.shapes(vector.is_signed)
        n = division.constant_numerator or vector.dividend * division.gain
        results = {name: true.get(name) or 0 for name in RESULTS}
        if case == "div_by_zero" and not vector.is_word:
            rule = division.on_zero or "ones"
            all_ones = rule == "ones" or (rule == "mips" and n >= 0)
            results = {"quotient": -1 if all_ones else results["quotient"], "remainder": n}
        elif not (division.on_overflow or vector.is_word):
            results["quotient"] %= 1 << division.quotient_width
        return {name: wrap(number, shapes[name]) for name, number in results.items()}


def _special_case(results: Results) -> str | None:
    return next((flag for flag in FLAGS if results.get(flag)), None)
