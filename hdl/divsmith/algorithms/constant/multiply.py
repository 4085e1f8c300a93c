"""`--algorithm multiply`: multiplication by a magic number, which is a fixed-point reciprocal.

The product is written as `*`, so that synthesis maps it to DSP blocks.
"""

from ...datapath import Number
from ...recipes.magic import Magic, smallest_magic
from .adders import adder_tree, remainder_from_quotient
from .bounded import BoundedValue
from .dataflow import DataflowGraph
from .odd_division import OddDivision, OddDivisionResult
from .wording import number_text

_PARTIAL_PRODUCT_WITHOUT_DSP = (16, 16)
"""The operand widths of a partial product, if the target has no DSP blocks."""


def divide_by_multiplying(graph: DataflowGraph, task: OddDivision) -> OddDivisionResult:
    dividend, divisor = task.dividend, task.divisor
    magic = smallest_magic(divisor, dividend.maximum, addend=True)
    built_bits = task.quotient_bits
    if not task.needs_quotient:
        # The remainder depends only on the low bits of the quotient.
        built_bits = min(built_bits, divisor.bit_length())
    product_bits = magic.shift + built_bits

    graph.heading = f"Multiply by the fixed-point reciprocal of {number_text(divisor)}"
    terms = _partial_products(graph, task, magic, product_bits)
    product = adder_tree(graph, "products", terms, product_bits)
    quotient = product >> magic.shift

    def full_product(x: Number) -> Number:
        return x * magic.multiplier + magic.addend

    def product_claims(x: Number, product: Number) -> list[Number]:
        return [product == full_product(x) % (1 << product_bits)]

    def quotient_claims(x: Number, q: Number) -> list[Number]:
        # Two claims, so that the solver has to reason about only one rounding in each.
        top_bits = full_product(x) >> product_bits if built_bits < task.quotient_bits else 0
        return [magic(x) == x // divisor, q + (top_bits << built_bits) == magic(x)]

    graph.add_lemma([dividend], [product], product_claims)
    graph.add_lemma([dividend], [quotient], quotient_claims)
    remainder = remainder_from_quotient(graph, dividend, quotient, divisor, exact=True)
    return OddDivisionResult(quotient, remainder, str(magic), _explanation(magic, task))


def _partial_products(
    graph: DataflowGraph, task: OddDivision, magic: Magic, product_bits: int
) -> list[BoundedValue]:
    """The terms of dividend * multiplier + addend, in order of weight."""
    dividend_bits, multiplier_bits = len(task.dividend), magic.multiplier.bit_length()
    if task.pipelined:
        # One partial product for each DSP block gives the pipeline places for its registers.
        rows, columns = graph.target.dsp or _PARTIAL_PRODUCT_WITHOUT_DSP
    else:
        rows, columns = dividend_bits, multiplier_bits
    terms: list[BoundedValue] = []
    for row in range(0, dividend_bits, rows):
        for column in range(0, multiplier_bits, columns):
            name, weight = f"part{len(terms) + 1}_product", row + column
            part = (task.dividend >> row).low(rows)
            factor = (magic.multiplier >> column) % (1 << columns)
            addend = magic.addend if weight == 0 else 0
            product = _multiply_add(graph, name, part, factor, addend, product_bits - weight)
            terms.append(product << weight)
    return sorted(terms, key=lambda term: term.zeros)


def _multiply_add(
    graph: DataflowGraph, name: str, value: BoundedValue, factor: int, addend: int, bits: int
) -> BoundedValue:
    """value * factor + addend, modulo 2 ** bits."""
    full = BoundedValue(name, value.maximum * factor + addend)
    kept = full.low(bits)

    def function(x: Number) -> Number:
        if kept == full:
            return x * factor + addend
        return (x * factor + addend) % (1 << bits)

    cost = graph.target.multiplier(len(value), factor)
    return graph.define(name, [value], kept.maximum, cost, lambda x: x * factor + addend, function)


def _explanation(magic: Magic, task: OddDivision) -> str:
    sentences = [
        f"The quotient comes from a multiplication by the reciprocal, which has {magic.shift} "
        "fraction bits. That is enough to make it exact for every dividend."
    ]
    if magic.addend:
        sentences.append("The reciprocal is rounded down, and a constant addend makes up for that.")
    if task.pipelined:
        sentences.append("A wide product is split into partial products, to allow pipelining.")
    return " ".join(sentences)
