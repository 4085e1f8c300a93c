"""Translates words of gates into Z3 integers, so that words with common bits share variables.

For example, if a is 8 bits wide and b is a[7:4], then a = 16 * x + y and b = x. Z3 thus knows about
slices, concatenations and inversions without a hint. It knows nothing else about the gates.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import pairwise
from operator import add

from .gates import FALSE, TRUE, Gates
from .integers import Integer
from .words import Word


class Segments:
    """Gives one Z3 variable to each segment: a run of bits that no word splits or reorders."""

    def __init__(self, gates: Gates, words: Sequence[Word]) -> None:
        self.ranges: list[Integer] = []
        """The bounds of each variable."""
        self.example: list[tuple[Integer, int]] = []
        """The value of each variable when all inputs of the circuit are 0."""
        self._gates = gates
        self._variables: dict[int, Integer] = {}  # by the node of the segment's lowest bit
        # For each node, the bits that are next to it in any word. None is the end of a word.
        self._above: defaultdict[int, set[int | None]] = defaultdict(set)
        self._below: defaultdict[int, set[int | None]] = defaultdict(set)
        for word in words:
            *body, sign = word.bits
            # The sign bit has a negative weight, so it is always a segment of its own.
            for lower, upper in pairwise([None, *body, None, sign, None]):
                if lower is not None:
                    self._above[lower >> 1].add(_relative_to(lower, upper))
                if upper is not None:
                    self._below[upper >> 1].add(_relative_to(upper, lower))

    def integers(self, words: Mapping[str, Word]) -> dict[str, Integer]:
        return {name: self._integer(word) for name, word in words.items()}

    def _integer(self, word: Word) -> Integer:
        if word.constant is not None:
            return Integer.cast(word.constant)
        *body, sign = word.bits
        terms = []
        start = 0
        for end in range(1, len(body) + 1):
            if end == len(body) or not self._in_same_segment(body[end - 1], body[end]):
                if body[start] != FALSE:
                    terms.append(self._segment(body[start:end]) << start)
                start = end
        if sign != FALSE:
            terms.append(-self._segment([sign]) << len(body))
        total = reduce(add, terms)
        if len(body) == 1 and sign == FALSE:  # a single bit can also be used as a condition
            return Integer(total.number, total.number == 1)
        return total

    def _in_same_segment(self, lower: int, upper: int) -> bool:
        if min(lower, upper) <= TRUE:  # a constant bit is a segment of its own
            return False
        return len(self._above[lower >> 1]) == len(self._below[upper >> 1]) == 1

    def _segment(self, bits: Sequence[int]) -> Integer:
        if bits[0] == TRUE:
            return Integer.cast(1)
        # The variable is the value of the segment in the polarity that has bit 0 uninverted.
        node, inverted = bits[0] >> 1, bits[0] & 1
        all_ones = (1 << len(bits)) - 1
        if node not in self._variables:
            self._variables[node] = variable = Integer.variable(f"bits{node}")
            self.ranges += [variable >= 0, variable <= all_ones]
            word = Word(self._gates, [bit ^ inverted for bit in bits])
            self.example.append((variable, word.value(self._gates.value_at_zero)))
        if inverted:
            return all_ones - self._variables[node]
        return self._variables[node]


def _relative_to(bit: int, neighbour: int | None) -> int | None:
    """The neighbour, inverted if `bit` is, so that a word and its inverse have the same pairs."""
    return None if neighbour is None else neighbour ^ (bit & 1)
