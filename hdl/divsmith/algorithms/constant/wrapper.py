"""The logic around the unsigned division by an odd number.

It handles signs, rounding, the divisor's factors of two, and overflow. `bias.py` explains the
method and the symbols x, Q and R.
"""

from operator import and_

from amaranth.hdl import Mux, Shape, Value

from ...datapath import Datapath, Named, Number, Stage
from ...division import Division
from ...ranges import Bounds, bounds_of, quotient_bounds, shape_of
from ...recipes.digits import odd_part, trailing_zeros
from ...targets import Cost
from .adders import add_constant, multiply_by_constant
from .bias import Bias, choose_bias, ties_go_up
from .bounded import ZERO, BoundedValue
from .dataflow import NO_COST, DataflowGraph
from .facts import lemma_stage
from .odd_division import OddDivision, OddDivisionResult
from .wording import number_text


class OddDivisionWrapper:
    """Reduces a `Division` by a constant to an `OddDivision`, which is its attribute `task`.

    The constructor adds the logic before the odd division to the graph. `results` adds the logic
    after it.
    """

    def __init__(self, graph: DataflowGraph, division: Division) -> None:
        divisor = division.constant_divisor
        assert divisor
        self._division, self._divisor, self._magnitude = division, divisor, abs(divisor)
        quotients = quotient_bounds(division.numerator_bounds, divisor, division.rounding)
        self._quotient_shape = _needed_shape(division.quotient_shape, quotients)
        self._quotient_is_zero = quotients == (0, 0)

        self._dividend = BoundedValue("dividend", (1 << division.dividend_width) - 1)
        graph.heading = f"Multiply the dividend by {number_text(division.gain)}"
        self._numerator = multiply_by_constant(graph, "scaled", self._dividend, division.gain)

        self._sign_inputs = _sign_inputs(self._dividend, division.signedness)
        self._negative = self._sign_inputs[0]
        graph.heading = "Add the bias, so that the division is unsigned and rounds down"
        if self._negative:
            graph.heading += ". The constant for a negative dividend includes its sign extension"
        if len(self._sign_inputs) > 1:
            self._negative = graph.lookup("negative", self._sign_inputs, and_)

        if self._quotient_is_zero:
            # The remainder is the numerator, whatever its sign. All bits bypass the division.
            self._bias = Bias(base=0, offset=0, offset_if_negative=0)
            self._biased = self._add_bias(graph, division.remainder_shape.width)
            self._overflow = ZERO
            self._bypassed_bits = len(self._biased)
        else:
            self._bias = choose_bias(
                divisor, division.rounding, self._quotient_shape, signed=bool(self._negative)
            )
            self._bypassed_bits = trailing_zeros(divisor)
            self._biased, self._overflow = self._add_bias_and_check_range(graph)
        self.task = OddDivision(
            dividend=self._biased >> self._bypassed_bits,
            divisor=odd_part(self._magnitude),
            needs_quotient="quotient" in division.results,
        )

    @property
    def values_for_results(self) -> list[BoundedValue]:
        """The values from before the odd division that `results` reads."""
        return [self._biased, self._overflow, self._negative]

    @property
    def explanation(self) -> str:
        """What this logic does, for the header of the generated file."""
        if self._quotient_is_zero:
            return "The divisor is so large that the quotient is always 0."
        sentences = []
        if self._division.gain != 1:
            sentences.append(
                f"The dividend is multiplied by {number_text(self._division.gain)}, and then "
                f"divided by {number_text(self._divisor)}."
            )
        if self._bias != Bias(base=0, offset=0, offset_if_negative=0):
            sentences.append(
                "A constant bias is added before the division and removed after it. So an unsigned "
                "division that rounds down gives the right sign and rounding, with no negation."
            )
        if self.task.divisor == 1:
            sentences.append("The divisor's magnitude is a power of two, so dividing is a shift.")
        elif self._bypassed_bits:
            sentences.append(
                f"The divisor's factor 2^{self._bypassed_bits} is only a shift, so the logic "
                f"divides by {number_text(self.task.divisor)}."
            )
        return " ".join(sentences)

    def results(self, graph: DataflowGraph, odd: OddDivisionResult) -> dict[str, BoundedValue]:
        """Add the logic after the odd division, and return the value of each output."""
        graph.heading = "Remainder: append the low bits, which bypassed the division"
        low_bits = self._biased.low(self._bypassed_bits)
        remainder = graph.concatenate(
            "full_remainder", odd.remainder, low_bits, self._bypassed_bits
        )

        quotient = self._unbias_quotient(graph, odd.quotient)
        bias = self._bias
        if bias.tie_remainder is None:
            select, addends = self._negative, (-bias.offset, -bias.offset_if_negative)
        else:
            quotient, select = self._round_tie_to_even(graph, quotient, remainder)
            # If that changes the quotient by 1, the remainder changes by one divisor.
            change = self._magnitude if bias.tie_remainder == 0 else -self._magnitude
            addends = (-bias.offset, -bias.offset + change)

        graph.heading = "Remove the bias from the remainder"
        width = self._division.remainder_shape.width
        remainder = add_constant(graph, "unbiased_remainder", remainder, select, addends, width)

        if self._division.on_overflow and self._overflow:
            quotient, remainder = self._replace_on_overflow(graph, quotient, remainder)
        values = {"quotient": quotient, "remainder": remainder, "overflow": self._overflow}
        return {name: values[name] for name in self._division.results}

    def output_stage(self, results: dict[str, BoundedValue]) -> Stage:
        """The stage that drives the output ports with `results`."""
        return output_stage(results, self._division.results | {"quotient": self._quotient_shape})

    @property
    def _bias_addends(self) -> tuple[int, int]:
        """What to add to the numerator's bits to get x: if it is not negative, and if it is."""
        from_base = -self._divisor * self._bias.base
        # The bits of a negative numerator, read as unsigned, are too large by this much.
        sign_weight = self._division.gain << len(self._dividend)
        return (
            from_base + self._bias.offset,
            from_base + self._bias.offset_if_negative - sign_weight,
        )

    def _add_bias(self, graph: DataflowGraph, bits: int) -> BoundedValue:
        """x modulo 2 ** bits."""
        addends = self._bias_addends
        return add_constant(graph, "biased", self._numerator, self._negative, addends, bits)

    def _add_bias_and_check_range(self, graph: DataflowGraph) -> tuple[BoundedValue, BoundedValue]:
        """Return x, cut to the range in which the quotient fits, and the overflow flag."""
        division, bias = self._division, self._bias
        smallest_numerator, largest_numerator = division.numerator_bounds
        from_base = -self._divisor * bias.base
        smallest_x = from_base + smallest_numerator + bias.offset_if_negative
        # With its larger offset, the numerator -1 can give the largest x.
        largest_x = from_base + max(largest_numerator + bias.offset, bias.offset_if_negative - 1)
        limit = self._magnitude << self._quotient_shape.width  # the quotient fits if 0 <= x < limit
        largest_fitting = min(largest_x, limit - 1)

        replaces_results = division.on_overflow and division.can_overflow
        detects_overflow = "overflow" in division.results or replaces_results
        if not detects_overflow:
            width = largest_fitting.bit_length()
        elif smallest_x < 0:
            # At this width a negative x wraps to above the limit, so one comparison is enough.
            width = max(largest_x, limit - 1 - smallest_x).bit_length()
        else:
            width = largest_x.bit_length()
        x = self._add_bias(graph, width)
        fitting_x = x.at_most(largest_fitting)
        self._add_bias_lemmas(graph, x, fitting_x)
        if not detects_overflow:
            return fitting_x, ZERO

        graph.heading = "Overflow: the quotient does not fit if the biased dividend is out of range"
        ignored_bits = self._quotient_shape.width + self._bypassed_bits  # they are 0 in the limit
        top_bits, top_limit = x >> ignored_bits, limit >> ignored_bits
        cost = Cost(len(top_bits), 0)
        overflow = graph.condition("out_of_range", [top_bits], cost, lambda top: top >= top_limit)
        return fitting_x, overflow

    def _add_bias_lemmas(
        self, graph: DataflowGraph, x: BoundedValue, fitting_x: BoundedValue
    ) -> None:
        """Tell the prover how x follows from the dividend, and how the quotient follows from x."""
        (if_positive, if_negative), gain = self._bias_addends, self._division.gain

        def x_claims(
            x: Number, _fitting_x: Number, dividend: Number, sign: Number, is_signed: Number = 1
        ) -> list[Number]:
            change = if_negative - if_positive
            return [x == dividend * gain + if_positive + (sign & is_signed) * change]

        def quotient_claims(x: Number, quotient: Number) -> list[Number]:
            q = (x >> self._bypassed_bits) // (self._magnitude >> self._bypassed_bits)
            unbiased = self._bias.base + (q if self._divisor > 0 else -q)
            if self._bias.tie_remainder is None:
                return [quotient == unbiased]
            low = unbiased - (1 if ties_go_up(self._quotient_shape) else 0)
            return [quotient >= low, quotient <= low + 1, (quotient == low) | (quotient == low + 1)]

        graph.add_lemma([], [x, fitting_x, self._dividend, *self._sign_inputs], x_claims)
        graph.attach(x, lemma_stage([fitting_x], [], quotient_claims, conclusion=True))

    def _unbias_quotient(self, graph: DataflowGraph, q: BoundedValue) -> BoundedValue:
        base, modulus = self._bias.base, 1 << self._quotient_shape.width
        if base == 0:
            return q
        sign = 1 if self._divisor > 0 else -1
        formula = f"{number_text(base)} {'+' if sign > 0 else '-'} Q"
        graph.heading = f"Remove the bias from the quotient Q: {formula} needs only an XOR"
        return graph.define(
            "unbiased_quotient",
            [q],
            modulus - 1,
            NO_COST,
            logic=lambda q: q ^ (base % modulus),
            function=lambda q: (base + sign * q) % modulus,
        )

    def _round_tie_to_even(
        self, graph: DataflowGraph, quotient: BoundedValue, remainder: BoundedValue
    ) -> tuple[BoundedValue, BoundedValue]:
        """Return the rounded quotient, and whether this was a tie with an odd quotient."""
        graph.heading = "Round ties to even: at a tie, clear bit 0 of the quotient"
        # At a tie the odd division leaves an even remainder, so bit 0 of its dividend equals
        # bit 0 of Q. That bit exists even if no quotient is built.
        q_bit = self.task.dividend.low(1)
        tie_remainder, q_bit_if_odd = self._bias.tie_remainder, 1 - self._bias.base % 2
        cost = Cost(len(remainder) / 3, graph.target.delays.tree(len(remainder) + 1))
        odd_tie = graph.condition(
            "odd_tie",
            [remainder, q_bit],
            cost,
            lambda r, bit: (r == tie_remainder) & (bit == q_bit_if_odd),
        )
        # For single bits, `bit > tie` is `bit and not tie`.
        bit0 = graph.lookup("rounded_bit0", [quotient.low(1), odd_tie], lambda bit, tie: bit > tie)
        return graph.concatenate("rounded_quotient", quotient >> 1, bit0, 1), odd_tie

    def _replace_on_overflow(
        self, graph: DataflowGraph, quotient: BoundedValue, remainder: BoundedValue
    ) -> tuple[BoundedValue, BoundedValue]:
        match self._division.on_overflow:
            case "saturate":
                graph.heading = "On overflow, saturate the quotient and set the remainder to 0"
                smallest, largest = bounds_of(self._quotient_shape)
                limits = (largest, smallest) if self._divisor > 0 else (smallest, largest)
            case "zero":
                graph.heading = "On overflow, set the results to 0"
                limits = (0, 0)
            case unknown:
                raise ValueError(f"unknown on_overflow {unknown!r}")
        modulus = 1 << self._quotient_shape.width
        if_positive, if_negative = (limit % modulus for limit in limits)
        return (
            self._overflow_mux(graph, "final_quotient", quotient, if_positive, if_negative),
            self._overflow_mux(graph, "final_remainder", remainder, 0, 0),
        )

    def _overflow_mux(
        self,
        graph: DataflowGraph,
        name: str,
        value: BoundedValue,
        if_positive: int,
        if_negative: int,
    ) -> BoundedValue:
        """`value`, or on overflow the constant that the sign of the dividend selects."""
        value = value.full_range  # on overflow, its usual limit does not hold

        def logic(value: Value, overflow: Value, negative: Value) -> Value:
            return Mux(overflow, Mux(negative, if_negative, if_positive), value)

        def function(value: Number, overflow: Number, negative: Number) -> Number:
            constant = if_positive + negative * (if_negative - if_positive)
            return value + overflow * (constant - value)

        maximum = max(value.maximum, if_positive, if_negative)
        cost = Cost(maximum.bit_length(), graph.target.delays.lut)
        inputs = [value, self._overflow, self._negative]
        return graph.define(name, inputs, maximum, cost, logic, function)


def output_stage(results: dict[str, BoundedValue], shapes: dict[str, Shape]) -> Stage:
    """The stage that drives the output ports with `results`, which have these shapes."""

    def logic(path: Datapath) -> None:
        for name, value in results.items():
            path[Named(name=name)] = path.wire(f"{name}_bits", value.read(path), shapes[name])

    return Stage("result", logic, note="Results")


def _sign_inputs(dividend: BoundedValue, signedness: str) -> list[BoundedValue]:
    """The bits that are all 1 if the dividend is negative."""
    top_bit = dividend >> (len(dividend) - 1)
    match signedness:
        case "unsigned":
            return [ZERO]
        case "signed" | "mixed":
            return [top_bit]
        case "runtime":
            return [top_bit, BoundedValue("is_signed", 1)]
        case _:
            raise ValueError(f"unknown signedness {signedness!r}")


def _needed_shape(port: Shape, quotients: Bounds) -> Shape:
    """The narrowest shape that holds every quotient that can occur and fits the port."""
    (port_min, port_max), (quotient_min, quotient_max) = bounds_of(port), quotients
    fitting = max(quotient_min, port_min), min(quotient_max, port_max)
    if fitting == (0, 0) and quotients != (0, 0):
        return port  # every quotient but 0 overflows
    return shape_of(fitting)
