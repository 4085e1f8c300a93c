"""Division by Newton-Raphson iteration, written once for any implementation of `NumberSystem`.

All values are integers. A fixed-point value with p fraction bits is held as value * 2 ** p.
"""

from typing import NamedTuple, Protocol

from divsmith.algorithms.reciprocal.plan import Plan

from ..formulas import Number


class NumberSystem(Protocol):
    """The operations of the algorithm. Z3 does them exactly, and the gates keep only low bits."""

    def scale(self, value: Number, bits: int) -> Number:
        """value * 2 ** bits, rounded down."""

    def scale_by_divisor(self, value: Number, bits: int) -> Number:
        """value * 2 ** (bits - s), rounded down, where bit s is the divisor's leading 1."""

    def product(self, a: Number, b: Number, widths: tuple[int, int], width: int) -> Number:
        """a * b, correct at least modulo 2 ** width. The factors must fit in `widths`."""

    def in_range(self, value: Number, width: int, minimum: int = 0) -> Number:
        """The same value, which must satisfy minimum <= value < minimum + 2 ** width.

        The gates can then recover it from its low `width` bits.
        """

    def as_variable(self, value: Number) -> Number:
        """The same value. Z3 gets a new variable for it, which keeps later products short."""

    def look_up(self, top: Number) -> Number:
        """The table entry for the divisor's top bits: its leading 1, and then the index."""


class NewtonStep(NamedTuple):
    """The values in one iteration, which computes result = v * (1 - excess)."""

    divisor: Number
    """The top bits of the normalized divisor."""
    reciprocal: Number
    excess: Number
    """divisor * reciprocal - 1."""
    v: Number
    """The reciprocal. In the last iteration, it is (n + d / 2) times the reciprocal."""
    factors: tuple[Number, Number]
    """v and the excess, truncated for their product."""
    result: Number


class NewtonValues(NamedTuple):
    """The intermediate values of one division, to which the hints refer."""

    n: Number
    d: Number
    top: Number
    """The top bits of the normalized divisor, which select the table entry."""
    entry: Number
    steps: list[NewtonStep]
    unshifted: Number
    """The estimate, before the final shift to the right."""
    estimate: Number
    """The quotient, or one more."""


def estimate_quotient(math: NumberSystem, plan: Plan, n: Number, d: Number) -> NewtonValues:
    widths = plan.widths
    n = math.in_range(n, widths.numerator)
    table_top, *step_tops = _divisor_tops(math, plan, d)
    entry = math.look_up(table_top)
    y, y_point = entry, plan.entry_bits  # the reciprocal so far, and its number of fraction bits

    def times_y(factor: Number, width: int) -> Number:
        product = math.product(factor, y, (width, y_point + 1), plan.product_bits)
        return math.in_range(product, plan.product_bits)

    steps: list[NewtonStep] = []
    for number, (step, top) in enumerate(zip(plan.steps, step_tops, strict=True), 1):
        # The excess is small, so only the low bits of this product are needed.
        excess_point = step.divisor_bits + y_point
        excess_width = excess_point - step.excess_zeros
        near_one = math.product(top, y, (step.divisor_bits + 1, y_point + 1), excess_width)
        excess = math.in_range(near_one - (1 << excess_point), excess_width)

        if number < len(plan.steps):
            v, v_point, v_width = y, y_point, y_point + 1
        else:  # the last iteration refines the quotient, not the reciprocal
            biased_width = max(widths.numerator + 1, widths.divisor) + 1
            v = times_y(math.in_range((n << 1) + d, biased_width), biased_width)
            v_point, v_width = y_point + 1, plan.product_bits

        factors = (
            math.scale(v, step.factor_bits - v_point),
            math.scale(excess, step.excess_bits - excess_point),
        )
        factor_widths = v_width + step.factor_bits - v_point, step.excess_bits - step.excess_zeros
        correction = math.product(*factors, factor_widths, sum(factor_widths))
        correction = math.scale(correction, step.result_bits - step.factor_bits - step.excess_bits)
        result = math.scale(v, step.result_bits - v_point) + step.lift - correction
        result = math.as_variable(math.in_range(result, v_width + step.result_bits - v_point))
        steps.append(NewtonStep(top, y, excess, v, factors, result))
        y, y_point = result, step.result_bits

    unshifted = y if steps else times_y(n, widths.numerator)
    estimate = math.scale_by_divisor(unshifted, -y_point)
    return NewtonValues(n, d, table_top, entry, steps, unshifted, estimate)


def correct_estimate(
    math: NumberSystem, plan: Plan, n: Number, d: Number, estimate: Number
) -> tuple[Number, Number]:
    """The quotient and remainder, from an estimate that is the quotient or one more."""
    divisor_width = plan.widths.divisor
    width = divisor_width + 1  # the remainder has a sign until it is corrected
    estimate = math.in_range(estimate, plan.estimate_bits)
    product = math.product(estimate, d, (plan.estimate_bits, divisor_width), width)
    remainder = math.in_range(n - product, width, minimum=-(1 << divisor_width))
    is_too_high = remainder < 0
    return estimate - is_too_high, is_too_high.mux(remainder + d, remainder)


def _divisor_tops(math: NumberSystem, plan: Plan, d: Number) -> list[Number]:
    """The top bits of the normalized divisor: those for the table, then those of each iteration."""
    points = [plan.index_bits, *(step.divisor_bits for step in plan.steps)]
    tops = [math.scale_by_divisor(d, points[-1])]
    for index in reversed(range(len(points) - 1)):  # each is a truncation of the next
        tops.insert(0, math.scale(tops[0], points[index] - points[index + 1]))
    return tops
