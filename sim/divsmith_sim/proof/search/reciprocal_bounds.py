"""The error analysis of a reciprocal divider, as hints that Z3 checks with linear arithmetic.

It follows the analysis in `Plan`, with every fixed-point value scaled to an integer. The symbols:

n, d    the numerator and the divisor
s       the position of the divisor's leading 1
y       the reciprocal so far
x       the excess: the divisor's top bits times y, minus 1
v       what an iteration multiplies by 1 - x: y, or in the last one (n + d / 2) times y
"""

from collections.abc import Iterator

from divsmith.algorithms.reciprocal.plan import Plan

from ..kernel.formulas import Number
from ..kernel.reciprocal import Hint, NewtonValues


def error_hints(plan: Plan, run: NewtonValues, s: int) -> Iterator[Hint]:
    n, d, widths = run.n, run.d, plan.widths
    # The state after the table, and then after each iteration: `y` has `y_bits` fraction bits, and
    # is the reciprocal of `top`, which has `top_bits`. Their product exceeds 1 by at most `error`.
    top, top_bits = run.top, plan.index_bits
    y, y_bits = run.entry, plan.entry_bits
    error = plan.table_error(s)
    quotient_limit = 1 << min(widths.quotient + s, widths.numerator)

    def bound_excess(longer: Number, longer_bits: int) -> tuple[Hint, int, int]:
        """A hint, and the bounds of y and x, when `top` is extended by more bits of the divisor."""
        added = longer_bits - top_bits
        max_y = (1 << y_bits) + (error >> top_bits)
        # Below the divisor's own s bits, the added bits are zeros.
        max_tail = (1 << added) - (1 << (longer_bits - max(top_bits, min(s, longer_bits))))
        pairs = [(top - (1 << top_bits), y), *_times(longer - (top << added), 0, max_tail, y)]
        max_x = (error << added) + max_tail * max_y
        x = longer * y - (1 << (longer_bits + y_bits))
        return Hint(pairs, [y <= max_y, *_between(x, 0, max_x)]), max_y, max_x

    for step, values in zip(plan.steps, run.steps, strict=True):
        divisor, divisor_bits = values.divisor, step.divisor_bits
        x, v, (short_v, short_x) = values.excess, values.v, values.factors
        is_last = v is not y
        hint, max_v, max_x = bound_excess(divisor, divisor_bits)
        yield hint
        one = 1 << (divisor_bits + y_bits)
        v_bits, factor = (y_bits + 1, (n << 1) + d) if is_last else (y_bits, 1)
        # The low bits of the divisor, which this iteration does not read.
        tail = (d << divisor_bits) - (divisor << s)
        max_tail = (1 << s) - 1 if s > divisor_bits else 0
        if is_last:
            ratio = 2 * quotient_limit + (1 << s)
            max_v = (ratio * (((one + max_x) << s) + max_tail * max_v)) >> (divisor_bits + s)
            pairs = [*_times(factor << s, 0, ratio * d, y), *_times(tail, 0, max_tail, y)]
            yield Hint(pairs, _between(v, 0, max_v))

        # The result differs from v (1 - x) by `miss`, because both factors are truncated.
        v_dropped = v_bits - step.factor_bits
        x_dropped = divisor_bits + y_bits - step.excess_bits
        max_v_lost, max_x_lost = (1 << v_dropped) - 1, 0
        if step.excess_bits < min(s, divisor_bits) + y_bits:  # otherwise only zeros are dropped
            max_x_lost = (1 << x_dropped) - 1
        unit, result = one << v_bits, values.result - step.lift
        miss = result * unit - ((v * (one - x)) << step.result_bits)
        min_miss = -unit if step.result_bits < v_bits else 0
        max_miss = unit + ((max_v_lost * max_x + max_v * max_x_lost) << step.result_bits)
        pairs = [
            *_times(v - (short_v << v_dropped), 0, max_v_lost, x),
            *_times(x - (short_x << x_dropped), 0, max_x_lost, short_v),
        ]
        yield Hint(pairs, _between(miss, min_miss, max_miss))
        bounds = _between(result << v_bits, 0, max_v << step.result_bits)
        yield Hint([(short_v, short_x), (v, max_x - x)], bounds)

        # The divisor times v (1 - x) is the factor times 1 - x ** 2.
        yield Hint([(x, x), (max_x - x, max_x + x)], _between(x * x, 0, max_x**2))
        pairs = [*_times(miss, min_miss, max_miss, divisor), *_times(x * x, 0, max_x**2, factor)]
        least = ((factor * (one**2 - max_x**2)) << step.result_bits) + min_miss * divisor
        most = ((factor * one**2) << step.result_bits) + max_miss * divisor
        yield Hint(pairs, _between(divisor * result * unit, least, most))

        top, top_bits = divisor, divisor_bits
        y, y_bits = values.result, step.result_bits
        error = ((max_miss + step.lift * unit) << (divisor_bits + 1)) // unit
        if is_last:  # now y is the quotient
            bounds = _between(y * d, n << (y_bits + s), (n + d) << (y_bits + s))
            yield Hint(_times(tail, 0, max_tail, y), bounds)

    point = y_bits + s  # the fraction bits of the estimate before its final shift
    if not plan.steps:  # the table alone is exact enough, and the quotient is n times y
        divisor_bits = widths.divisor - 1
        normalised = d << (divisor_bits - s)
        hint, _, max_x = bound_excess(normalised, divisor_bits)
        yield hint
        x = normalised * y - (1 << (divisor_bits + y_bits))
        yield Hint(_times(y, 0, 1 << y_bits, n), _between(n * y, 0, n << y_bits))
        yield Hint(_times(x, 0, max_x, n), _between(n * y * d, n << point, (n + d) << point))
    pairs = _times(run.unshifted - (run.estimate << point), 0, (1 << point) - 1, d)
    yield Hint(pairs, _between(n - run.estimate * d, -d, d - 1))


def _between(value: Number, least: Number, most: Number) -> list[Number]:
    return [value >= least, value <= most]


def _times(
    value: Number, least: Number, most: Number, factor: Number
) -> list[tuple[Number, Number]]:
    """The pairs which show that the bounds on a value still hold after both are multiplied."""
    return [(value - least, factor), (most - value, factor)]
