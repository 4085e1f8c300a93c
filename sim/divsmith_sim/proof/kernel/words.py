"""Exact integers made of gates: a result grows as wide as it must, so nothing ever wraps."""

from collections.abc import Callable, Sequence
from functools import reduce
from operator import add

from .gates import FALSE, TRUE, Gates


class Word:
    """Has the operators of `int`. A comparison gives a word that is 0 or 1."""

    __hash__ = None  # type: ignore[assignment]

    def __init__(self, gates: Gates, bits: Sequence[int], *, signed: bool = False) -> None:
        self.gates = gates
        self.bits = [*bits] if signed and bits else [*bits, FALSE]  # the last is the sign
        while len(self.bits) > 1 and self.bits[-1] == self.bits[-2]:
            self.bits.pop()

    @classmethod
    def unknown(cls, gates: Gates, width: int) -> "Word":
        return cls(gates, gates.variables(width))

    @property
    def truth(self) -> int:
        """The literal for "is not zero"."""
        return self.gates.any(self.bits)

    @property
    def constant(self) -> int | None:
        return None if max(self.bits) > TRUE else self.value(bool)

    def value(self, is_set: Callable[[int], bool]) -> int:
        *body, sign = map(is_set, self.bits)
        return sum(bit << index for index, bit in enumerate(body)) - (sign << len(body))

    def low(self, width: int) -> list[int]:
        return (self.bits + self.bits[-1:] * (width - len(self.bits)))[:width]

    def cast(self, other: "Operand") -> "Word":
        if isinstance(other, Word):
            return other
        return self._of([other >> index & 1 for index in range(other.bit_length() + 1)])

    def choose(self, chosen: "Operand", other: "Operand") -> "Word":
        """`chosen` if this is not zero, else `other`."""
        select = self.truth
        return self.cast(chosen)._bitwise(other, lambda a, b: self.gates.choose(select, a, b))

    def __add__(self, other: "Operand") -> "Word":
        return self._sum(self.cast(other), FALSE)

    def __sub__(self, other: "Operand") -> "Word":
        return self._sum(~self.cast(other), TRUE)

    def __rsub__(self, other: int) -> "Word":
        return self.cast(other) - self

    def __neg__(self) -> "Word":
        return 0 - self

    def __mul__(self, other: "Operand") -> "Word":
        # The same two factors give the same gates in either order, which spares the solver.
        few, many = sorted(
            (self, self.cast(other)), key=lambda w: (w.constant is None, len(w.bits))
        )
        *rows, sign_row = (
            self._of([self.gates.both(bit, b) for b in many.bits]) << index
            for index, bit in enumerate(few.bits)
        )
        return reduce(add, rows, self.cast(0)) - sign_row

    def __floordiv__(self, divisor: int) -> "Word":
        return self._divided(divisor)[0]

    def __mod__(self, divisor: int) -> "Word":
        return self._divided(divisor)[1]

    def __lshift__(self, distance: "Operand") -> "Word":
        if isinstance(distance, Word):
            return self._shifted(distance, Word.__lshift__)
        return self._of([FALSE] * distance + self.bits)

    def __rshift__(self, distance: "Operand") -> "Word":
        if isinstance(distance, Word):
            return self._shifted(distance, Word.__rshift__)
        return self._of(self.bits[distance:] or self.bits[-1:])

    def __invert__(self) -> "Word":
        return self._of([bit ^ 1 for bit in self.bits])

    def __and__(self, other: "Operand") -> "Word":
        return self._bitwise(other, self.gates.both)

    def __or__(self, other: "Operand") -> "Word":
        return self._bitwise(other, self.gates.either)

    def __xor__(self, other: "Operand") -> "Word":
        return self._bitwise(other, self.gates.differ)

    def __eq__(self, other: "Operand") -> "Word":  # type: ignore[override]
        return Word(self.gates, [(self ^ other).truth ^ 1])

    def __ne__(self, other: "Operand") -> "Word":  # type: ignore[override]
        return Word(self.gates, [(self ^ other).truth])

    def __lt__(self, other: "Operand") -> "Word":
        return Word(self.gates, (self - other).bits[-1:])

    def __ge__(self, other: "Operand") -> "Word":
        return (self < other) ^ 1

    def __gt__(self, other: "Operand") -> "Word":
        return self.cast(other) < self

    def __le__(self, other: "Operand") -> "Word":
        return self.cast(other) >= self

    def __bool__(self) -> bool:
        raise TypeError("a symbolic number is neither true nor false: use &, | or choose")

    __radd__, __rmul__, __rand__, __ror__, __rxor__ = __add__, __mul__, __and__, __or__, __xor__

    def _of(self, bits: Sequence[int]) -> "Word":
        return Word(self.gates, bits, signed=True)

    def _bitwise(self, other: "Operand", gate: Callable[[int, int], int]) -> "Word":
        other = self.cast(other)
        width = max(len(self.bits), len(other.bits))
        return self._of(list(map(gate, self.low(width), other.low(width))))

    def _sum(self, other: "Word", carry: int) -> "Word":
        gates, bits = self.gates, []
        width = max(len(self.bits), len(other.bits)) + 1
        for a, b in zip(self.low(width), other.low(width), strict=True):
            bits.append(gates.differ(gates.differ(a, b), carry))
            carry = gates.majority(a, b, carry)
        return self._of(bits)

    def _shifted(self, distance: "Word", shift: Callable[["Word", int], "Word"]) -> "Word":
        assert distance.bits[-1] == FALSE
        result = self
        for index, bit in enumerate(distance.bits[:-1]):
            result = Word(self.gates, [bit]).choose(shift(result, 1 << index), result)
        return result

    def _divided(self, divisor: int) -> tuple["Word", "Word"]:
        assert divisor > 0
        width = (divisor - 1).bit_length()
        if divisor == 1 << width:
            return self >> width, Word(self.gates, self.low(width))
        negative = self < 0
        quotient, remainder = self.bits[-1:], negative * (divisor - 1)
        for bit in reversed(self.bits[:-1]):
            shifted = Word(self.gates, [bit, *remainder.low(width)])
            fits = shifted >= divisor
            quotient.insert(0, fits.truth)
            remainder = fits.choose(shifted - divisor, shifted)
        return self._of(quotient), Word(self.gates, remainder.low(width))


Operand = Word | int
