"""The remainder alone, by shifts and adds. It is "casting out nines", for any divisor.

high * 2 ** k + low has the same remainder as high * (2 ** k % divisor) + low, which has fewer bits.
One such replacement is a reduction step.
"""

from math import inf

from ...datapath import Number
from .adders import adder_tree
from .bounded import ZERO, BoundedValue
from .dataflow import DataflowGraph
from .odd_division import OddDivision, OddDivisionResult
from .table import divide_by_tables
from .wording import count_text

_EXPLANATION = (
    "Only the remainder is needed, so adders first shorten the number without changing its "
    "remainder: the bits from k up are multiplied by 2^k modulo the divisor, and are added to the "
    "bits below k."
)


def remainder_by_reduction(graph: DataflowGraph, task: OddDivision) -> OddDivisionResult:
    """Use reduction steps while they remove bits more cheaply than tables, and then tables."""
    value, divisor = task.dividend, task.divisor
    scratch = DataflowGraph(graph.target)
    table_cells = scratch.cells([divide_by_tables(scratch, task).remainder])
    table_cells_per_bit = table_cells / task.quotient_bits

    graph.heading = "Reduction: shorten the number without changing its remainder"
    steps = 0
    while True:
        splits = range(1, len(value) + 1)
        cost, split = min((_adder_bits_per_removed_bit(value, k, divisor), k) for k in splits)
        if cost * graph.target.adder_bit >= table_cells_per_bit:
            break
        steps += 1
        value = _reduction_step(graph, f"reduction{steps}_part", value, split, divisor)

    tables = divide_by_tables(graph, task._replace(dividend=value))
    if steps == 0:
        return tables._replace(quotient=ZERO)
    summary = f"{count_text(steps, 'reduction step')}, then {tables.summary}"
    explanation = f"{_EXPLANATION} {tables.explanation}"
    return OddDivisionResult(ZERO, tables.remainder, summary, explanation)


def _reduction_step(
    graph: DataflowGraph, name: str, value: BoundedValue, split: int, divisor: int
) -> BoundedValue:
    high = value >> split
    multiples, weight = divmod(1 << split, divisor)
    shifted = [high << bit for bit in range(weight.bit_length()) if (weight >> bit) & 1]
    reduced = adder_tree(graph, name, [value.low(split), *shifted])

    def claims(x: Number, high: Number, reduced: Number) -> list[Number]:
        removed = high * multiples  # how many times the divisor was subtracted
        return [reduced == x - removed * divisor, reduced // divisor == x // divisor - removed]

    graph.add_lemma([value, high], [reduced], claims)
    return reduced


def _adder_bits_per_removed_bit(value: BoundedValue, split: int, divisor: int) -> float:
    """The estimated cost of a reduction step that splits `value` at bit `split`."""
    high, weight = value >> split, pow(2, split, divisor)
    new_width = (high.maximum * weight + value.low(split).maximum).bit_length()
    if new_width >= len(value):
        return inf
    adder_bits = new_width + (weight.bit_count() - 1) * (len(high) + 2)
    return adder_bits / (len(value) - new_width)
