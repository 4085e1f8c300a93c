"""Guesses for the proof of a divider by a reciprocal: its table, and the steps of its analysis."""

import re
from collections.abc import Iterator, Sequence
from functools import partial

from divsmith import Design
from divsmith.algorithms.reciprocal.estimate import Reciprocal
from divsmith.algorithms.reciprocal.plan import Plan
from divsmith.algorithms.reciprocal.products import tiles

from ..kernel import reciprocal
from ..kernel.formulas import Number
from ..kernel.ledger import UnprovedError
from ..kernel.reciprocal import Hint, Run
from ..kernel.trace import Theory
from .lanes import Operands
from .reference import Reference

_MOST_SUSPECTS = 8


def reference(design: Design, text: str, theory: Theory) -> Reference:
    """The model, with the file's own table."""
    plan = Reciprocal(design).plan
    table = _table_in(text, len(plan.table)) or plan.table
    try:
        model = reciprocal.model(
            theory, plan, table, partial(tiles, design.family), partial(_hints, plan)
        )
    except UnprovedError as error:
        error.suspects = [*_reading_bad_entries(theory, plan, table)]
        raise
    trace = theory.trace
    words = [word.bits for word in (trace.numerator, trace.divisor, *model.words, *model.results)]
    pieces = [([bit for bits in words[:n] for bit in bits], [word]) for n, word in enumerate(words)]
    # Up to the scaled divisor the logic is shallow, and needs no cut.
    pieces[:5] = [([], [word]) for word in words[:5]]
    # The results may also hang on the test for zero, which reads the signed divisor.
    own = {bit for word in words[2:-2] for bit in word} - {*words[0], *words[1]}
    pieces[-2:] = [(sorted(own), [word]) for word in words[-2:]]
    nodes = frozenset(theory.gates.cone(bit for word in words for bit in word))
    return Reference(model.axioms, pieces, nodes, (*words[-2], *words[-1]))


def _table_in(text: str, size: int) -> list[int] | None:
    if words := re.search(r"constant reciprocals\b[^(]*\(([^)]*)\)", text):
        table = [int(word, 2) for word in re.findall(r'"([01]+)"', words[1])]
    else:
        found = re.findall(r"\breciprocals(?:\[ *\d+\])? = \d+'h([0-9a-f]+);", text)
        table = [int(word, 16) for word in found]
    return table if len(table) == size else None


def _reading_bad_entries(theory: Theory, plan: Plan, table: Sequence[int]) -> Iterator[Operands]:
    """The greatest quotients, by the shortest divisors that lead to those entries."""
    division, size = theory.meaning.division, len(table)
    for top_bit in range(plan.index_bits + 1):
        for index in reciprocal.table_faults(plan, table, top_bit)[:_MOST_SUSPECTS]:
            d = (size + index << top_bit) // size
            most = min(division.numerator_bounds[1], (d << plan.widths.quotient) - 1)
            for n in (most, most - most % d, most - most % d - 1):
                values = {"dividend": n // division.gain, "divisor": d}
                yield {k: values.get(k, 0) % (1 << len(bits)) for k, bits in theory.bits.items()}


def _hints(plan: Plan, run: Run, s: int) -> Iterator[Hint]:
    """The analysis of `plan`, in whole numbers, and in steps that need only linear arithmetic."""
    n, d, widths = run.n, run.d, plan.widths
    top, seen, y, bits = run.top, plan.index_bits, run.entry, plan.entry_bits
    error, quotients = plan.table_error(s), 1 << min(widths.quotient + s, widths.numerator)

    def widened(longer: Number, known: int) -> tuple[Hint, int, int]:
        """And the bounds of y and of the excess, once more bits of the divisor are known."""
        more, most_y = known - seen, (1 << bits) + (error >> seen)
        tail = (1 << more) - (1 << known - max(seen, min(s, known)))
        pairs = [(top - (1 << seen), y), *_times(longer - (top << more), 0, tail, y)]
        most_x, x = (error << more) + tail * most_y, longer * y - (1 << known + bits)
        return Hint(pairs, [y <= most_y, *_between(x, 0, most_x)]), most_y, most_x

    for step, (divisor, _, x, v, (a, b), result) in zip(plan.steps, run.steps, strict=True):
        known, last = step.divisor_bits, v is not y
        hint, most_v, most_x = widened(divisor, known)
        yield hint
        one, point, factor = 1 << known + bits, bits + last, (n << 1) + d if last else 1
        cut, most_cut = (d << known) - (divisor << s), (1 << s) - 1 if s > known else 0
        if last:
            ratio = 2 * quotients + (1 << s)
            most_v = ratio * ((one + most_x << s) + most_cut * most_v) >> known + s
            pairs = [*_times(factor << s, 0, ratio * d, y), *_times(cut, 0, most_cut, y)]
            yield Hint(pairs, _between(v, 0, most_v))

        # By how much the result misses v (1 - x), through what was cut from its factors.
        dropped, unused = point - step.factor_bits, known + bits - step.excess_bits
        lost = (1 << unused) - 1 if step.excess_bits < min(s, known) + bits else 0
        unit, plain = one << point, result - step.lift
        miss = plain * unit - (v * (one - x) << step.result_bits)
        least_miss = -unit * (step.result_bits < point)
        most_miss = unit + (((1 << dropped) - 1) * most_x + most_v * lost << step.result_bits)
        pairs = [
            *_times(v - (a << dropped), 0, (1 << dropped) - 1, x),
            *_times(x - (b << unused), 0, lost, a),
        ]
        yield Hint(pairs, _between(miss, least_miss, most_miss))
        bounds = _between(plain << point, 0, most_v << step.result_bits)
        yield Hint([(a, b), (v, most_x - x)], bounds)

        # The divisor times v (1 - x) is the factor times 1 - x ** 2.
        yield Hint([(x, x), (most_x - x, most_x + x)], _between(x * x, 0, most_x**2))
        pairs = [
            *_times(miss, least_miss, most_miss, divisor),
            *_times(x * x, 0, most_x**2, factor),
        ]
        least = (factor * (one**2 - most_x**2) << step.result_bits) + least_miss * divisor
        most = (factor * one**2 << step.result_bits) + most_miss * divisor
        yield Hint(pairs, _between(divisor * plain * unit, least, most))
        top, seen, y, bits = divisor, known, result, step.result_bits
        error = (most_miss + step.lift * unit << known + 1) // unit
        if last:
            yield Hint(
                _times(cut, 0, most_cut, y), _between(y * d, n << bits + s, n + d << bits + s)
            )
    if not plan.steps:
        known = widths.divisor - 1
        hint, _, most_x = widened(d << known - s, known)
        yield hint
        x = (d << known - s) * y - (1 << known + bits)
        yield Hint(_times(y, 0, 1 << bits, n), _between(n * y, 0, n << bits))
        yield Hint(_times(x, 0, most_x, n), _between(n * y * d, n << bits + s, n + d << bits + s))
    pairs = _times(run.unshifted - (run.estimate << bits + s), 0, (1 << bits + s) - 1, d)
    yield Hint(pairs, _between(n - run.estimate * d, -d, d - 1))


def _between(value: Number, least: Number, most: Number) -> list[Number]:
    return [value >= least, value <= most]


def _times(
    value: Number, least: Number, most: Number, factor: Number
) -> list[tuple[Number, Number]]:
    """A value between two bounds stays between them when all three are multiplied."""
    return [(value - least, factor), (most - value, factor)]
