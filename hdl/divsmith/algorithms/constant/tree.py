"""Long division in logarithmic depth.

The dividend is cut into chunks. Their remainders are combined pairwise into the remainder above
each chunk, from which all chunks find their quotient bits at once. The pairing is that of Ugurdag
et al., "Hardware division by small integer constants" (2017).
"""

from itertools import pairwise
from typing import NamedTuple

from .circuit import Circuit
from .problem import Problem, Solution
from .sums import add
from .table import long_division, short_division
from .word import Word

MAX_DIVISOR = 511


class _Span(NamedTuple):
    """The remainder of the dividend's bits from `bottom` up to `top`."""

    remainder: Word
    top: int
    bottom: int


def by_tree(circuit: Circuit, problem: Problem) -> Solution:
    x, divisor = problem.x, problem.divisor
    size = max(circuit.target.lut_inputs, divisor.bit_length() + 1)
    edges = [*range(len(x), 0, -size), 0]
    chunks = [(x.low(top) >> bottom, top, bottom) for top, bottom in pairwise(edges)]

    def alone(index: int, chunk: Word) -> tuple[Word, Word]:
        bits = (chunk.greatest // divisor).bit_length()
        name = f"leaf{index}_step"
        return long_division(circuit, name, chunk >> bits, chunk.low(bits), bits, divisor)

    leaves = [alone(index, chunk) for index, (chunk, *_) in enumerate(chunks)]
    spans = [_Span(leaf[1], *chunk[1:]) for leaf, chunk in zip(leaves, chunks, strict=True)]
    above = _prefixes(circuit, x, spans, divisor)
    quotient = leaves[0][0]
    for index, (chunk, top, bottom) in enumerate(chunks[1:], 1):
        name, high = f"chunk{index}", above[index - 1].remainder
        digits, _ = long_division(circuit, f"{name}_step", high, chunk, top - bottom, divisor)
        quotient = circuit.join(f"{name}_quotient", quotient, digits, top - bottom)
        circuit.lemma([x >> bottom], [quotient], lambda x, q: [q == x // divisor])
    return Solution(quotient, above[-1].remainder, f"a tree over {size}-bit chunks")


def _prefixes(circuit: Circuit, x: Word, spans: list[_Span], divisor: int) -> list[_Span]:
    """For each span, it and all before it as one: Sklansky's network."""
    if len(spans) == 1:
        return spans
    half = len(spans) + 1 >> 1
    upper, lower = (_prefixes(circuit, x, part, divisor) for part in (spans[:half], spans[half:]))
    return upper + [_combined(circuit, x, upper[-1], span, divisor) for span in lower]


def _combined(circuit: Circuit, x: Word, upper: _Span, lower: _Span, divisor: int) -> _Span:
    name = f"bits{upper.top - 1}to{lower.bottom}"
    high, low, weight = upper.remainder, lower.remainder, pow(2, lower.top - lower.bottom, divisor)
    if len(high) + len(low) <= circuit.target.lut_inputs + 2:
        remainder = circuit.lookup(
            f"{name}_remainder", [high, low], lambda a, b: (a * weight + b) % divisor
        )
    else:
        if weight != 1:
            high = circuit.lookup(f"{name}_weighted", [high], lambda a: a * weight % divisor)
        total = add(circuit, f"{name}_sum", high, low)
        _, remainder = short_division(circuit, name, total, divisor)
    circuit.lemma([x.low(upper.top) >> lower.bottom], [remainder], lambda x, r: [r == x % divisor])
    return _Span(remainder, upper.top, lower.bottom)
