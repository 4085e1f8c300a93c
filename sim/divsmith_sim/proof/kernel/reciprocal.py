"""Division by a reciprocal: one model, built once in gates and once in Z3's integers.

The gates keep only low bits. Z3 shows that every value is in its range, so that the two agree, and
that the estimate is the quotient or one more. The plan, the table, the tiles and the hints may be
wrong in any way: that can only lose the proof.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import NamedTuple, Protocol

import z3

from divsmith.algorithms.reciprocal.plan import Plan

from .equations import products
from .formulas import Number
from .gates import FALSE, TRUE
from .integers import Integer
from .ledger import Ledger
from .trace import Theory
from .words import Word

TABLE = "the table's error bound, on every entry"
_BOUNDS = "the estimate's error, for each length of divisor"

Tiles = Callable[[int, int, int], Sequence[tuple[slice, slice]]]
Hints = Callable[["Run", int], Iterable["Hint"]]
"""For a divisor's top bit, the steps of the argument."""


class Hint(NamedTuple):
    """The terms of each pair are not negative, so nor is their product, and the claims follow."""

    pairs: Sequence[tuple[Number, Number]]
    claims: Sequence[Number]


class Arithmetic(Protocol):
    def scale(self, value: Number, bits: int) -> Number:
        """value * 2 ** bits, rounded down."""

    def scale_by_length(self, value: Number, bits: int) -> Number:
        """The same, over 2 to the position of the divisor's top bit."""

    def product(self, a: Number, b: Number, widths: tuple[int, int], width: int) -> Number:
        """Of factors in their `widths`. It is right at least modulo 2 ** width."""

    def within(self, value: Number, width: int, least: int = 0) -> Number:
        """A value that is right modulo 2 ** width, and is less than that above `least`."""

    def named(self, value: Number) -> Number:
        """The same value. As one unknown, it keeps later products short."""

    def entry(self, top: Number) -> Number:
        """For the divisor's leading 1 and the bits of the index."""


class Newton(NamedTuple):
    """v (1 - excess), with `factors` as v and the excess are cut for their product."""

    divisor: Number
    reciprocal: Number
    excess: Number
    v: Number
    factors: tuple[Number, Number]
    result: Number


class Run(NamedTuple):
    n: Number
    d: Number
    top: Number
    entry: Number
    steps: list[Newton]
    unshifted: Number
    estimate: Number


def estimated(m: Arithmetic, plan: Plan, n: Number, d: Number) -> Run:
    widths, bits, steps = plan.widths, plan.entry_bits, list[Newton]()
    n = m.within(n, widths.numerator)
    known = [plan.index_bits, *(step.divisor_bits for step in plan.steps)]
    tops = [m.scale_by_length(d, known[-1])]
    for fewer, more in zip(known[-2::-1], known[::-1], strict=False):
        tops.insert(0, m.scale(tops[0], fewer - more))
    y = entry = m.entry(tops[0])

    def times_y(factor: Number, width: int) -> Number:
        return m.within(
            m.product(factor, y, (width, bits + 1), plan.product_bits), plan.product_bits
        )

    for number, (step, top) in enumerate(zip(plan.steps, tops[1:], strict=True), 1):
        point = step.divisor_bits + bits
        width = point - step.excess_zeros
        x = m.within(
            m.product(top, y, (step.divisor_bits + 1, bits + 1), width) - (1 << point), width
        )
        v, v_point, v_width = y, bits, bits + 1
        if number == len(plan.steps):
            biased = max(widths.numerator + 1, widths.divisor) + 1
            v = times_y(m.within((n << 1) + d, biased), biased)
            v_point, v_width = bits + 1, plan.product_bits
        factors = m.scale(v, step.factor_bits - v_point), m.scale(x, step.excess_bits - point)
        sizes = v_width + step.factor_bits - v_point, step.excess_bits - step.excess_zeros
        surplus = m.product(*factors, sizes, sum(sizes))  # which holds all of it
        surplus = m.scale(surplus, step.result_bits - step.factor_bits - step.excess_bits)
        result = m.scale(v, step.result_bits - v_point) + step.lift - surplus
        result = m.named(m.within(result, v_width + step.result_bits - v_point))
        steps.append(Newton(top, y, x, v, factors, result))
        y, bits = result, step.result_bits
    unshifted = y if steps else times_y(n, widths.numerator)
    return Run(n, d, tops[0], entry, steps, unshifted, m.scale_by_length(unshifted, -bits))


def corrected(m: Arithmetic, plan: Plan, n: Number, d: Number, q: Number) -> list[Number]:
    widths = plan.widths
    sizes, width = (plan.estimate_bits, widths.divisor), widths.divisor + 1
    q = m.within(q, sizes[0])
    rest = m.within(n - m.product(q, d, sizes, width), width, -(1 << widths.divisor))
    return [q - (rest < 0), (rest < 0).choose(rest + d, rest)]


def table_faults(plan: Plan, table: Sequence[int], top_bit: int) -> list[int]:
    """The indices that a divisor with this top bit can give, whose entries are out of bounds."""
    size, most = 1 << plan.index_bits, plan.table_error(top_bit)
    return [
        index
        for index in range(0, size, max(size >> top_bit, 1))
        if not 0 <= table[index] * (size + index) - (size << plan.entry_bits) <= most
    ]


class Model(NamedTuple):
    axioms: list[int]
    """That `results` are the true quotient and remainder, unless the quotient is too large."""
    results: list[Word]
    words: list[Word]
    """Those on the way, in order."""


def model(theory: Theory, plan: Plan, table: Sequence[int], tiles: Tiles, hints: Hints) -> Model:
    ledger, widths, trace = theory.ledger, plan.widths, theory.trace
    if len(table) != 1 << plan.index_bits:
        raise ValueError("the table does not have an entry for each index")
    for top_bit in range(widths.divisor):
        ledger.require_none(TABLE, table_faults(plan, table, top_bit))
    for top_bit in range(widths.divisor):
        _prove_estimate(ledger, plan, table, top_bit, hints)
    _prove_correction(ledger, plan)

    gates = _Gates(trace.divisor, widths.divisor, table, tiles)
    run = estimated(gates, plan, trace.numerator, trace.divisor)
    q, r = corrected(gates, plan, run.n, run.d, run.estimate)
    q, r = q % (1 << widths.quotient), r % (1 << widths.divisor)
    outside = (theory.quotient >> widths.quotient != 0) | (trace.divisor >> widths.divisor != 0)
    outside |= trace.numerator >> widths.numerator != 0
    facts = [outside | (q == theory.quotient), outside | (r == trace.remainder(0))]
    return Model(theory.admit(facts, trace), [q, r], gates.words)


def _prove_estimate(ledger: Ledger, plan: Plan, table: Sequence[int], s: int, hints: Hints) -> None:
    m = _Integers(plan, table, s)
    n, d = m.unknown(0), m.unknown(1 << s)
    m.known += [n >= 0, n < 1 << plan.widths.numerator, n < d << plan.widths.quotient]
    m.known += [d >= 1 << s, d < 2 << s]
    run = estimated(m, plan, n, d)

    needs: list[frozenset[object]] = []

    def prove(goals: Iterable[Integer | int], given: Sequence[Integer] = ()) -> None:
        """Z3 is shown only the facts that bring in no further product, or it would be slow."""
        goals = [Integer.cast(goal) for goal in goals]
        needs.extend(products(fact.truth) for fact in m.known[len(needs) :])
        seen = products(z3.And([each.truth for each in (*goals, *given)]))
        facts = [fact for fact, need in zip(m.known, needs, strict=True) if need <= seen]
        ledger.require_linearly(_BOUNDS, goals, [*facts, *given], m.example)

    for pairs, claims in [(tuple(pairs), tuple(claims)) for pairs, claims in hints(run, s)]:
        prove(term >= 0 for pair in pairs for term in pair)
        prove(claims, [Integer.cast(a * b) >= 0 for a, b in pairs])
        m.known += claims
    short = (run.estimate < 1 << plan.estimate_bits) | (plan.estimate_bits > plan.widths.quotient)
    prove([*m.ranges, short, *_is_close(n, d, run.estimate)])


def _prove_correction(ledger: Ledger, plan: Plan) -> None:
    n, d, q, r, estimate = map(Integer.unknown, "ndqre")
    name, widths, m = "lemma: one correction is enough", plan.widths, _Integers(plan)
    known = [n == q * d + r, r >= 0, r < d]
    ledger.require_of_integers(name, [n < d << widths.quotient], [*known, q < 1 << widths.quotient])
    known += _is_close(n, d, estimate)
    ledger.require_of_integers(name, [near := (estimate == q) | (estimate == q + 1)], known)
    results = corrected(m, plan, n, d, estimate)
    known += [near, q >= 0, d < 1 << widths.divisor]
    known += [(estimate < 1 << plan.estimate_bits) | (plan.estimate_bits > widths.quotient)]
    goals = [*m.ranges, results[0] == q, results[1] == r]
    ledger.require_of_integers(name, goals, [*known, q < 1 << widths.quotient])


def _is_close(n: Integer, d: Integer, estimate: Integer) -> list[Integer]:
    return [n - estimate * d >= -d, n - estimate * d < d]


class _Integers:
    """Exact. `ranges` are what must be proved, for the gates to give the same."""

    def __init__(self, plan: Plan, table: Sequence[int] = (), top_bit: int = 0) -> None:
        self._plan, self._table, self._top_bit = plan, table, top_bit
        self.known: list[Integer] = []
        self.ranges: list[Integer] = []
        self._shifts: list[tuple[Integer, Integer, int]] = []
        self.example: list[tuple[Integer, int]] = []

    def unknown(self, example: int) -> Integer:
        self.example.append((Integer.unknown(f"x{len(self.example)}"), example))
        return self.example[-1][0]

    def scale(self, value: Integer, bits: int) -> Integer:
        # Z3 can lose its way in showing that a shift right only undoes a shift left.
        value, earlier = next(((v, n) for made, v, n in self._shifts if made is value), (value, 0))
        bits += earlier
        if bits >= 0:
            self._shifts.append((value << bits, value, bits))
            return self._shifts[-1][0]
        floor = self.unknown(self._in_example(value) >> -bits)
        self.known += [floor << -bits <= value, value < floor + 1 << -bits]
        return floor

    def scale_by_length(self, value: Integer, bits: int) -> Integer:
        return self.scale(value, bits - self._top_bit)

    def product(self, a: Integer, b: Integer, widths: tuple[int, int], width: int) -> Integer:
        return self.within(a, widths[0]) * self.within(b, widths[1])

    def within(self, value: Integer, width: int, least: int = 0) -> Integer:
        self.ranges += [value >= least, value < least + (1 << width)]
        return value

    def named(self, value: Integer) -> Integer:
        self.known.append((name := self.unknown(self._in_example(value))) == value)
        return name

    def _in_example(self, value: Integer) -> int:
        values = [(unknown.number, Integer.cast(n).number) for unknown, n in self.example]
        return int(z3.simplify(z3.substitute(value.number, values)).as_long())

    def entry(self, top: Integer) -> Integer:
        """What `table_faults` has checked."""
        y, one = self.unknown(self._table[0]), 1 << self._plan.index_bits + self._plan.entry_bits
        self.known += [
            y >= 0,
            y <= max(self._table),
            top * y >= one,
            top * y <= one + self._plan.table_error(self._top_bit),
        ]
        return y


class _Gates:
    """Its multipliers are gate for gate those that the reader makes of the generator's."""

    def __init__(self, divisor: Word, width: int, table: Sequence[int], tiles: Tiles) -> None:
        self._table, self._tiles = table, tiles
        self._gates, self._top_bit = divisor.gates, divisor.cast(0)
        for position, bit in enumerate(divisor.low(width)):
            self._top_bit = Word(self._gates, [bit]).choose(position, self._top_bit)
        self.words = [self._top_bit]

    def scale(self, value: Word, bits: int) -> Word:
        return value << bits if bits >= 0 else value >> -bits

    def scale_by_length(self, value: Word, bits: int) -> Word:
        self.words.append(self.scale(value, bits) >> self._top_bit)
        return self.words[-1]

    def product(self, a: Word, b: Word, widths: tuple[int, int], width: int) -> Word:
        tiles = [
            [range(n)[cut] for n, cut in zip(widths, tile, strict=True)]
            for tile in self._tiles(*widths, width)
        ]
        pairs = Counter(pair for tile in tiles for pair in product(*tile))
        if any(pairs[pair] != 1 for pair in product(*map(range, widths)) if sum(pair) < width):
            raise ValueError("the tiles do not cover the product")
        parts = []
        for down, across in tiles:
            rows = [
                {n: a.low(widths[0])[n] for n in down},
                {n: b.low(widths[1])[n] for n in across},
            ]
            few, many = sorted(rows, key=lambda bits: (max(bits.values()) > TRUE, len(bits)))
            total = a.cast(0)
            for place, bit in few.items():
                row = [FALSE] * (max(many) + 1)
                for n, other in many.items():
                    row[n] = self._gates.both(bit, other)
                total += Word(self._gates, row) << place
            parts.append(total % (1 << width))
        while len(parts) > 1:
            parts = [sum(parts[n : n + 2], a.cast(0)) for n in range(0, len(parts), 2)]
        self.words.append(parts[0] % (1 << width))
        return self.words[-1]

    def within(self, value: Word, width: int, least: int = 0) -> Word:
        self.words.append((value - least) % (1 << width) + least)
        return self.words[-1]

    def named(self, value: Word) -> Word:
        return value

    def entry(self, top: Word) -> Word:
        words = [top.cast(entry) for entry in self._table]
        for bit in top.low(len(words).bit_length() - 1):
            choose = Word(self._gates, [bit]).choose
            words = [*map(choose, words[1::2], words[::2])]
        self.words.append(words[0])
        return words[0]
