"""Turns words that share bits into integers that share unknowns, so wiring needs no hint."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import pairwise
from operator import add

from .gates import TRUE, Gates
from .integers import Integer
from .words import Word


class Segments:
    """One unknown for each run of bits that every word has whole, in order, or not at all."""

    def __init__(self, gates: Gates, words: Sequence[Word]) -> None:
        self.ranges: list[Integer] = []
        self.example: list[tuple[Integer, int]] = []
        """A value for each unknown, from one real run of the circuit: that with all inputs 0."""
        self._gates = gates
        self._unknowns: dict[int, Integer] = {}
        # The neighbours of each node, as seen from its uninverted literal.
        self._above: defaultdict[int, set[int | None]] = defaultdict(set)
        self._below: defaultdict[int, set[int | None]] = defaultdict(set)
        for word in words:
            row = [None, *word.bits[:-1], None, word.bits[-1], None]  # the sign stands alone
            for lower, upper in pairwise(row):
                for table, bit, other in ((self._above, lower, upper), (self._below, upper, lower)):
                    if bit is not None:
                        table[bit >> 1].add(None if other is None else other ^ bit & 1)

    def integers(self, words: Mapping[str, Word]) -> dict[str, Integer]:
        return {name: self._integer(word) for name, word in words.items()}

    def _integer(self, word: Word) -> Integer:
        if word.constant is not None:
            return Integer.cast(word.constant)
        *body, sign = word.bits
        terms, start = [], 0
        for end in range(1, len(body) + 1):
            if end == len(body) or not self._joined(body[end - 1], body[end]):
                terms += [self._segment(body[start:end]) << start] if body[start] else []
                start = end
        terms += [-self._segment([sign]) << len(body)] if sign else []
        total = reduce(add, terms)
        return Integer(total.number, total.number == 1) if word.bits[1:] == [0] else total

    def _joined(self, lower: int, upper: int) -> bool:
        alike = min(lower, upper) > TRUE
        return alike and len(self._above[lower >> 1]) == len(self._below[upper >> 1]) == 1

    def _segment(self, bits: Sequence[int]) -> Integer:
        if bits[0] == TRUE:
            return Integer.cast(1)
        node, greatest = bits[0] >> 1, (1 << len(bits)) - 1
        if node not in self._unknowns:
            self._unknowns[node] = unknown = Integer.unknown(f"bits{node}")
            self.ranges += [unknown >= 0, unknown <= greatest]
            plain = Word(self._gates, [bit ^ bits[0] & 1 for bit in bits])
            self.example.append((unknown, plain.value(self._gates.at_rest)))
        return greatest - self._unknowns[node] if bits[0] & 1 else self._unknowns[node]
