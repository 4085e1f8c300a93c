"""Machine words. They offer only the operations that a CPU without a divider has."""

import operator
from collections.abc import Callable
from typing import NamedTuple

from ..errors import UsageError


def _wrapping(operation: Callable[[int, int], int]) -> Callable[["Word", "Word | int"], "Word"]:
    return lambda self, other: self.like(operation(self.value, self._operand(other)))


def _comparing(operation: Callable[[int, int], bool]) -> Callable[["Word", "Word | int"], bool]:
    return lambda self, other: operation(self.value, self._operand(other))


class Word:
    """A machine word of `width` bits. The initial `value` may be signed or unsigned.

    Arithmetic wraps around. Comparisons and `>>` are unsigned. The other operand is a word of the
    same width, or a constant that fits in one. As in C, a shift must be by less than `width` bits.
    """

    __slots__ = ("value", "width")

    def __init__(self, value: int, width: int) -> None:
        _check_fits(value, width, words=1)
        self.value, self.width = value % (1 << width), width

    @property
    def signed(self) -> int:
        """`value`, read as two's complement."""
        return self.value - (1 << self.width) if self.negative else self.value

    @property
    def negative(self) -> bool:
        """Whether the top bit is set."""
        return self.value >> (self.width - 1) == 1

    def like(self, value: int) -> "Word":
        """A word of this width with the low bits of `value`."""
        word = object.__new__(Word)  # skips the range check of the constructor
        word.value = value % (1 << self.width)
        word.width = self.width
        return word

    def leading_zeros(self) -> int:
        return self.width - self.value.bit_length()

    def multiply_high(self, other: "Word") -> "Word":
        """The high word of the unsigned product. `*` gives the low word."""
        return self.like((self.value * self._operand(other)) >> self.width)

    __add__ = _wrapping(operator.add)
    __sub__ = _wrapping(operator.sub)
    __mul__ = _wrapping(operator.mul)
    __and__ = _wrapping(operator.and_)
    __or__ = _wrapping(operator.or_)
    __lt__ = _comparing(operator.lt)
    __le__ = _comparing(operator.le)
    __gt__ = _comparing(operator.gt)
    __ge__ = _comparing(operator.ge)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Word | int) and self.value == self._operand(other)

    def __hash__(self) -> int:
        return hash(self.value)

    def __bool__(self) -> bool:
        return self.value != 0

    def __neg__(self) -> "Word":
        return self.like(-self.value)

    def __lshift__(self, distance: int) -> "Word":
        return self.like(self.value << self._distance(distance))

    def __rshift__(self, distance: int) -> "Word":
        return self.like(self.value >> self._distance(distance))

    def __repr__(self) -> str:
        return f"Word({self.value:#x}, {self.width})"

    def _operand(self, other: "Word | int") -> int:
        if isinstance(other, Word):
            if other.width == self.width:
                return other.value
        elif isinstance(other, int) and other >> self.width == 0:
            return other
        raise UsageError(
            f"the operand must be an unsigned word of {self.width} bits, not {other!r}"
        )

    def _distance(self, distance: int) -> int:
        if not 0 <= distance < self.width:
            raise UsageError(f"a shift must be by 0 to {self.width - 1} bits, not {distance}")
        return distance


class Double(NamedTuple):
    """A number of two words. Comparisons are unsigned, and start with the high word."""

    high: Word
    low: Word

    @classmethod
    def split(cls, value: int, width: int) -> "Double":
        """Split a signed or unsigned `value` into two words of `width` bits."""
        _check_fits(value, width, words=2)
        word = Word(0, width)
        return cls(word.like(value >> width), word.like(value))

    @property
    def value(self) -> int:
        return (self.high.value << self.low.width) | self.low.value

    @property
    def signed(self) -> int:
        return (self.high.signed << self.low.width) | self.low.value


Divide = Callable[[Word, Word], tuple[Word, Word]]
"""An N/N division. It takes the dividend and the divisor, and returns quotient and remainder."""

LongDivide = Callable[[Double, Word], tuple[Word, Word]]
"""A 2N/N division, with the same arguments and results."""


def _check_fits(value: int, width: int, words: int) -> None:
    if not isinstance(width, int) or width < 2:
        raise UsageError(f"a word must have at least 2 bits, not {width!r}")
    bits = words * width
    if not isinstance(value, int) or not -(1 << (bits - 1)) <= value < 1 << bits:
        raise UsageError(f"the value must be a whole number that fits {bits} bits, not {value!r}")
