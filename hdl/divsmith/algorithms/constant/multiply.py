"""Multiplication by the smallest exact reciprocal, written as `*` so that it maps to DSP blocks."""

from ...datapath import Number
from ...recipes.magic import smallest_magic
from .circuit import Circuit
from .problem import Problem, Solution
from .sums import add_all, remainder_of
from .word import Word

_TILE = (16, 16)  # where the target has no multiplier blocks


def by_multiplying(circuit: Circuit, problem: Problem) -> Solution:
    x, divisor = problem.x, problem.divisor
    magic = smallest_magic(divisor, x.greatest, addend=True)
    wanted = problem.quotient_bits
    if not problem.wants_quotient:
        wanted = min(wanted, divisor.bit_length())  # all that the remainder depends on
    bits = magic.shift + wanted

    # A pipeline needs places to cut: a product for each block, then a tree of adders.
    whole = len(x), magic.multiplier.bit_length()
    rows, columns = (circuit.target.dsp or _TILE) if problem.pipelined else whole
    terms: list[Word] = []
    for row in range(0, whole[0], rows):
        for column in range(0, whole[1], columns):
            part, factor = (x >> row).low(rows), (magic.multiplier >> column) % (1 << columns)
            addend, name = 0 if terms else magic.addend, f"tile{len(terms) + 1}_product"
            product = _product(circuit, name, part, factor, addend, bits - row - column)
            terms.append(product << row + column)
    terms.sort(key=lambda term: term.zeros)
    total = add_all(circuit, "products", terms, bits)
    quotient = total >> magic.shift

    def full_product(x: Number) -> Number:
        return x * magic.multiplier + magic.addend

    def divides(x: Number, q: Number) -> list[Number]:
        """Each claim is one rounding away from those before it."""
        unbuilt = full_product(x) >> bits if wanted < problem.quotient_bits else 0
        return [magic(x) == x // divisor, q + (unbuilt << wanted) == magic(x)]

    circuit.lemma([x], [total], lambda x, total: [total == full_product(x) % (1 << bits)])
    circuit.lemma([x], [quotient], divides)
    return Solution(quotient, remainder_of(circuit, x, quotient, divisor, exact=True), str(magic))


def _product(circuit: Circuit, name: str, x: Word, factor: int, addend: int, bits: int) -> Word:
    """x * factor + addend, modulo 2 ** bits."""
    exact = Word(name, x.greatest * factor + addend)
    kept = exact.low(bits)

    def function(x: Number) -> Number:
        return x * factor + addend if kept == exact else (x * factor + addend) % (1 << bits)

    cost = circuit.target.multiplier(len(x), factor)
    return circuit.define(name, [x], kept.greatest, cost, lambda x: x * factor + addend, function)
