"""Unsigned numbers of known range, which are bits of a datapath's values."""

from dataclasses import dataclass, replace

from amaranth.hdl import Cat, Const, Value

from ...datapath import Datapath, Named


@dataclass(frozen=True)
class Word:
    """The bits of `path[key]` from `start` up, which are at most `most`, then `zeros` zeros."""

    name: str
    most: int
    start: int = 0
    zeros: int = 0

    @property
    def key(self) -> Named:
        return Named(name=self.name)

    @property
    def greatest(self) -> int:
        return self.most << self.zeros

    @property
    def unbounded(self) -> "Word":
        """The same bits, where any value may be on them."""
        return replace(self, most=(1 << self.most.bit_length()) - 1)

    def __len__(self) -> int:
        return self.greatest.bit_length()

    def __lshift__(self, bits: int) -> "Word":
        return replace(self, zeros=self.zeros + bits)

    def __rshift__(self, bits: int) -> "Word":
        cut = max(bits - self.zeros, 0)
        return Word(self.name, self.most >> cut, self.start + cut, self.zeros + cut - bits)

    def low(self, bits: int | None) -> "Word":
        """The word modulo 2 ** bits; all of it for None."""
        return self if bits is None else self.at_most((1 << max(bits, 0)) - 1)

    def at_most(self, greatest: int) -> "Word":
        """The word where it is known to be no greater, without the bits that are then 0."""
        return replace(self, most=min(self.most, greatest >> self.zeros))

    def read(self, path: Datapath) -> Value:
        return self.cut(path[self.key]) if self else Const(0, 0)

    def cut(self, whole: Value) -> Value:
        return Cat(Const(0, self.zeros), whole[self.start :][: self.most.bit_length()])


def widened(value: Value, width: int) -> Value:
    """Extended with zeros, if it is shorter."""
    return Cat(value, Const(0, max(width - len(value), 0)))


ZERO = Word("", 0)
