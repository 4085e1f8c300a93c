"""The outputs that a described divider must give for each vector, from the golden model."""

from functools import lru_cache

from amaranth.hdl import Shape

from divsmith import Division, UsageError

from ..dut import Arithmetic
from ..dut.roles import FLAGS, RESULTS
from ..model.golden import Model, Results, limits, number_shapes, wrap
from ..model.stimulus import Vector, port_values


class Expected:
    """Applies the check levels and the port widths of an `Arithmetic` to the golden model."""

    def __init__(self, arithmetic: Arithmetic) -> None:
        self._arithmetic = arithmetic
        self._division = arithmetic.division
        self._model = _model(arithmetic.division, arithmetic.textbook)
        self._skips_a_case = "skip" in (arithmetic.zero_divisor, arithmetic.overflow)

    def operands(self, vector: Vector) -> dict[str, int]:
        """The number on each operand port."""
        return port_values(self._division, vector)

    def shapes(self, is_signed: bool) -> dict[str, Shape]:
        """How the bits of each number are read. A port that is wider than needed is read whole."""
        widths = self._arithmetic.widths
        return {
            name: Shape(widths.get(name, shape.width), shape.signed)
            for name, shape in number_shapes(self._division, is_signed).items()
        }

    def covers(self, vector: Vector) -> bool:
        """Whether the divider may be given this vector. One with results is never skipped."""
        if not self._skips_a_case:
            return True
        flag = _raised_flag(self._true_results(vector))
        return not flag or self._arithmetic.check_level(flag) != "skip" or bool(vector.given)

    def admits(self, vector: Vector) -> bool:
        """Like `covers`, for a vector whose operands may not fit the ports."""
        try:
            self._true_results(vector)
        except UsageError:
            return False
        return self.covers(vector)

    def results(self, vector: Vector) -> Results:
        """The outputs to read. An output whose value is None may have any value but X."""
        arithmetic = self._arithmetic
        true = self._true_results(vector)
        if arithmetic.fully_specified:
            return {name: true[name] for name in arithmetic.widths}
        self._check_given_flags(vector, true)
        wanted: Results = dict.fromkeys(vector.given)
        flag = _raised_flag(true)
        if flag:
            if arithmetic.checks_results(flag):
                wanted |= self._special_results(vector, flag, true)
            if arithmetic.check_level(flag) != "skip":
                wanted[flag] = 1
        elif self._is_refused(vector, true["quotient"]):
            wanted["overflow"] = 1
        else:
            wanted = {"div_by_zero": 0, "overflow": 0} | true
        return {name: wanted[name] for name in arithmetic.widths if name in wanted}

    def _true_results(self, vector: Vector) -> Results:
        try:
            return self._model(*vector.operands)
        except UsageError as error:
            raise UsageError(f"{vector.origin or 'a vector'}: {error}") from None

    def _check_given_flags(self, vector: Vector, true: Results) -> None:
        """A vector may give a flag that the divider lacks. Then the model must agree with it."""
        for flag in FLAGS:
            if flag in vector.given and flag not in self._arithmetic.widths:
                value = true.get(flag, 0)
                if vector.given[flag] != value and vector.divisor != 0:
                    raise UsageError(f"{vector.origin}: these operands make {flag} {value}")

    def _is_refused(self, vector: Vector, quotient: int | None) -> bool:
        if not self._arithmetic.refused:
            return False
        numbers = {"dividend": vector.dividend, "divisor": vector.divisor, "quotient": quotient}
        shapes = number_shapes(self._division, vector.is_signed)
        return any(
            shapes[name].signed and numbers[name] == limits(shapes[name])[0]
            for name in self._arithmetic.refused
        )

    def _special_results(self, vector: Vector, flag: str, true: Results) -> Results:
        """The results of a special case, as they appear on ports that may be wider than needed."""
        division = self._division
        results = {name: true.get(name) or 0 for name in RESULTS}
        if flag == "div_by_zero" and not vector.is_word:
            numerator = division.constant_numerator or vector.dividend * division.gain
            rule = division.on_zero or "ones"
            if rule == "ones" or (rule == "mips" and numerator >= 0):
                results["quotient"] = -1
            if rule == "dividend":
                results["quotient"] = numerator
            remainders = {"dividend": numerator, "ones": -1, "zero": 0}
            results["remainder"] = remainders[division.on_zero_remainder]
        elif not (division.on_overflow or vector.is_word):
            results["quotient"] %= 1 << division.quotient_width
        shapes = self.shapes(vector.is_signed)
        return {name: wrap(number, shapes[name]) for name, number in results.items()}


@lru_cache(maxsize=256)
def _model(division: Division, textbook: bool) -> Model:
    return Model(division.complete, textbook=textbook)


def _raised_flag(results: Results) -> str | None:
    return next((flag for flag in FLAGS if results.get(flag)), None)
