"""The algorithm's operations as gates, which keep only the low bits of each value."""

import itertools
from collections import Counter
from collections.abc import Callable, Sequence

from ..gates import FALSE, TRUE
from ..words import Word

Tiles = Callable[[int, int, int], Sequence[tuple[slice, slice]]]
"""Given the widths of two factors and of their product, the slices that go to each multiplier."""


class GateArithmetic:
    """Implements `NumberSystem` with the same gates as the generated divider has after it is read.

    The SAT solver could not prove two large multipliers equal if their structures differed.
    """

    def __init__(self, divisor: Word, width: int, table: Sequence[int], tiles: Tiles) -> None:
        self._gates = divisor.gates
        self._table = table
        self._tiles = tiles
        self._top_bit = divisor.cast(0)  # a priority encoder finds the divisor's leading 1
        for position, bit in enumerate(divisor.low(width)):
            self._top_bit = Word(self._gates, [bit]).mux(position, self._top_bit)
        self.words = [self._top_bit]
        """The intermediate values, in the order in which they were built."""

    def scale(self, value: Word, bits: int) -> Word:
        return value << bits if bits >= 0 else value >> -bits

    def scale_by_divisor(self, value: Word, bits: int) -> Word:
        return self._record(self.scale(value, bits) >> self._top_bit)

    def product(self, a: Word, b: Word, widths: tuple[int, int], width: int) -> Word:
        a_bits, b_bits = map(Word.low, (a, b), widths)
        parts = []
        for a_range, b_range in self._checked_tiles(*widths, width):
            part = self._multiply({n: a_bits[n] for n in a_range}, {n: b_bits[n] for n in b_range})
            parts.append(part % (1 << width))
        while len(parts) > 1:  # an adder tree
            parts = [sum(parts[n : n + 2], a.cast(0)) for n in range(0, len(parts), 2)]
        return self._record(parts[0] % (1 << width))

    def in_range(self, value: Word, width: int, minimum: int = 0) -> Word:
        return self._record((value - minimum) % (1 << width) + minimum)

    def as_variable(self, value: Word) -> Word:
        return value

    def look_up(self, top: Word) -> Word:
        entries = [top.cast(entry) for entry in self._table]
        index_width = len(entries).bit_length() - 1
        for bit in top.low(index_width):  # a mux tree
            select = Word(self._gates, [bit])
            entries = [*map(select.mux, entries[1::2], entries[::2])]
        return self._record(entries[0])

    def _checked_tiles(self, a_width: int, b_width: int, width: int) -> list[tuple[range, range]]:
        """The tiles are not trusted: each partial product that matters must be in exactly one."""
        a_range, b_range = range(a_width), range(b_width)
        slices = self._tiles(a_width, b_width, width)
        tiles = [(a_range[a_slice], b_range[b_slice]) for a_slice, b_slice in slices]
        uses = Counter(pair for tile in tiles for pair in itertools.product(*tile))
        if any(uses[i, j] != 1 for i in a_range for j in b_range if i + j < width):
            raise ValueError("the tiles must cover each partial product exactly once")
        return tiles

    def _multiply(self, a: dict[int, int], b: dict[int, int]) -> Word:
        """The product of two slices. Each maps the positions of its bits to their literals."""
        # As in `Word.__mul__`, the multiplier is the constant, or else the shorter factor.
        multiplier, multiplicand = sorted(
            (a, b), key=lambda bits: (max(bits.values()) > TRUE, len(bits))
        )
        total = Word(self._gates, ())
        for shift, multiplier_bit in multiplier.items():
            row = [FALSE] * (max(multiplicand) + 1)
            for position, bit in multiplicand.items():
                row[position] = self._gates.and_(multiplier_bit, bit)
            total += Word(self._gates, row) << shift
        return total

    def _record(self, word: Word) -> Word:
        self.words.append(word)
        return word
