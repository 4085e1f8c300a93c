"""Unsigned values with a known maximum, from which the width of each operation follows."""

from dataclasses import dataclass, replace

from amaranth.hdl import Cat, Const, Value

from ...datapath import Datapath, Named


@dataclass(frozen=True)
class BoundedValue:
    """A slice of a named value of the datapath, shifted left by a constant.

    Slices and shifts cost no logic, so they only change these fields. `len` gives the width, and
    a value that is always 0 is false.
    """

    name: str
    slice_maximum: int
    """The largest value that the slice can have. It also sets the width of the slice."""
    start: int = 0
    """The index of the lowest bit of the slice."""
    zeros: int = 0
    """The number of constant 0 bits below the slice."""

    @property
    def key(self) -> Named:
        return Named(name=self.name)

    @property
    def maximum(self) -> int:
        return self.slice_maximum << self.zeros

    @property
    def full_range(self) -> "BoundedValue":
        """The same bits, with no limit on their value."""
        return replace(self, slice_maximum=(1 << self.slice_maximum.bit_length()) - 1)

    def __len__(self) -> int:
        return self.maximum.bit_length()

    def __lshift__(self, bits: int) -> "BoundedValue":
        return replace(self, zeros=self.zeros + bits)

    def __rshift__(self, bits: int) -> "BoundedValue":
        # The constant zeros are shifted out first, and then bits of the slice.
        from_slice = max(bits - self.zeros, 0)
        return BoundedValue(
            self.name,
            self.slice_maximum >> from_slice,
            start=self.start + from_slice,
            zeros=max(self.zeros - bits, 0),
        )

    def low(self, bits: int | None) -> "BoundedValue":
        """The value modulo 2 ** bits, or the whole value if `bits` is None."""
        if bits is None:
            return self
        return self.at_most((1 << max(bits, 0)) - 1)

    def at_most(self, maximum: int) -> "BoundedValue":
        """The value with a tighter limit. The top bits that are then always 0 are dropped."""
        return replace(self, slice_maximum=min(self.slice_maximum, maximum >> self.zeros))

    def read(self, path: Datapath) -> Value:
        """The Amaranth value, in the current cycle of the datapath."""
        return self.slice_of(path[self.key]) if self else Const(0, 0)

    def slice_of(self, named_value: Value) -> Value:
        bits = named_value[self.start :][: self.slice_maximum.bit_length()]
        return Cat(Const(0, self.zeros), bits)


ZERO = BoundedValue("", 0)


def zero_extend(value: Value, width: int) -> Value:
    """Extend `value` to `width` bits. A wider value is not truncated."""
    return Cat(value, Const(0, max(width - len(value), 0)))
