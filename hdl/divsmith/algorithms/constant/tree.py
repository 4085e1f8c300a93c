"""`--algorithm tree`: long division with a logic depth that is logarithmic in the width.

The dividend is split into chunks. A parallel prefix tree combines their remainders, to find the
remainder of all the bits above each chunk. Then all chunks compute their quotient bits in parallel.
Remainders are combined as in Ugurdag et al., "Hardware division by small integer constants" (2017).
"""

from itertools import pairwise
from typing import NamedTuple

from .adders import add
from .bounded import BoundedValue
from .dataflow import DataflowGraph
from .odd_division import OddDivision, OddDivisionResult
from .table import division_step, long_division

MAX_TREE_DIVISOR = 511


class _RangeRemainder(NamedTuple):
    """The remainder of the number in bits `top` - 1 down to `bottom` of the dividend."""

    remainder: BoundedValue
    top: int
    bottom: int


def divide_by_tree(graph: DataflowGraph, task: OddDivision) -> OddDivisionResult:
    dividend, divisor = task.dividend, task.divisor
    chunk_bits = max(graph.target.lut_inputs, divisor.bit_length() + 1)
    bit_ranges = list(pairwise([*range(len(dividend), 0, -chunk_bits), 0]))

    graph.heading = f"Leaves of the tree: divide each chunk alone by {divisor}"
    leaves, leaf_quotients = [], []
    for index, (top, bottom) in enumerate(bit_ranges):
        chunk = dividend.low(top) >> bottom
        bits = (chunk.maximum // divisor).bit_length()
        digits, remainder = long_division(
            graph, f"leaf{index}_step", chunk >> bits, chunk.low(bits), bits, divisor
        )
        leaves.append(_RangeRemainder(remainder, top, bottom))
        leaf_quotients.append(digits)

    graph.heading = "Prefix tree: combine the remainders of neighbouring bit ranges"
    prefixes = _prefix_remainders(graph, task, leaves)

    graph.heading = "Quotient: divide each chunk, starting from the remainder of the bits above it"
    quotient = leaf_quotients[0]  # no bits are above the first chunk
    for index, (top, bottom) in enumerate(bit_ranges[1:], 1):
        name, bits = f"chunk{index}", top - bottom
        above, chunk = prefixes[index - 1].remainder, dividend.low(top) >> bottom
        digits, _ = long_division(graph, f"{name}_step", above, chunk, bits, divisor)
        quotient = graph.concatenate(f"{name}_quotient", quotient, digits, bits)
        graph.add_lemma([dividend >> bottom], [quotient], lambda x, q: [q == x // divisor])

    summary = f"a prefix tree over {chunk_bits}-bit chunks"
    explanation = (
        f"To keep the logic depth low, the bits are split into chunks of {chunk_bits}. A parallel "
        "prefix tree finds the remainder of all the bits above each chunk, so that the chunks can "
        "do their long divisions in parallel."
    )
    return OddDivisionResult(quotient, prefixes[-1].remainder, summary, explanation)


def _prefix_remainders(
    graph: DataflowGraph, task: OddDivision, ranges: list[_RangeRemainder]
) -> list[_RangeRemainder]:
    """Combine each range with all the ranges above it, in a Sklansky prefix network."""
    if len(ranges) == 1:
        return ranges
    half = (len(ranges) + 1) // 2
    upper = _prefix_remainders(graph, task, ranges[:half])
    lower = _prefix_remainders(graph, task, ranges[half:])
    return upper + [_combine(graph, task, upper[-1], part) for part in lower]


def _combine(
    graph: DataflowGraph, task: OddDivision, upper: _RangeRemainder, lower: _RangeRemainder
) -> _RangeRemainder:
    """The remainder of two neighbouring ranges together: (upper * weight + lower) % divisor."""
    name, divisor = f"bits{upper.top - 1}to{lower.bottom}", task.divisor
    high, low = upper.remainder, lower.remainder
    weight = pow(2, lower.top - lower.bottom, divisor)
    fits_one_table = len(high) + len(low) <= graph.target.lut_inputs + 2
    if fits_one_table:
        remainder = graph.lookup(
            f"{name}_remainder", [high, low], lambda a, b: (a * weight + b) % divisor
        )
    else:
        if weight != 1:
            high = graph.lookup(f"{name}_weighted", [high], lambda a: a * weight % divisor)
        total = add(graph, f"{name}_sum", high, low)
        _, remainder = division_step(graph, name, total, divisor)
    both_ranges = task.dividend.low(upper.top) >> lower.bottom
    graph.add_lemma([both_ranges], [remainder], lambda x, r: [r == x % divisor])
    return _RangeRemainder(remainder, upper.top, lower.bottom)
