"""Word-level arithmetic on the gate graph (bit-blasting).

Each result is as wide as it needs to be, so it never overflows.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from operator import add

from .gates import FALSE, TRUE, Gates


class Word:
    """A two's complement integer made of literals, with the operators of `int`.

    `bits` starts with the least significant bit. The last is the sign bit, which is the constant 0
    for an unsigned number. A comparison gives a word that is 0 or 1.
    """

    __hash__ = None  # type: ignore[assignment]

    def __init__(self, gates: Gates, bits: Sequence[int], *, signed: bool = False) -> None:
        self.gates = gates
        self.bits = [*bits]
        if not (signed and bits):
            self.bits.append(FALSE)
        while len(self.bits) > 1 and self.bits[-1] == self.bits[-2]:  # drop the sign extension
            self.bits.pop()

    @classmethod
    def variable(cls, gates: Gates, width: int) -> "Word":
        """A new, unsigned symbolic constant."""
        return cls(gates, gates.variables(width))

    @property
    def is_nonzero(self) -> int:
        """The literal for "this word is not zero"."""
        return self.gates.any(self.bits)

    @property
    def constant(self) -> int | None:
        """The value, or None if any bit is not a constant."""
        return None if max(self.bits) > TRUE else self.value(bool)

    def value(self, is_set: Callable[[int], bool]) -> int:
        """The value, given the value of each literal."""
        *body, sign = map(is_set, self.bits)
        return sum(bit << index for index, bit in enumerate(body)) - (sign << len(body))

    def low(self, width: int) -> list[int]:
        """The lowest `width` bits, sign-extended if the word is shorter."""
        return (self.bits + self.bits[-1:] * (width - len(self.bits)))[:width]

    def cast(self, other: "Operand") -> "Word":
        """`other` as a word in the same gate graph."""
        if isinstance(other, Word):
            return other
        return self._signed_word([(other >> index) & 1 for index in range(other.bit_length() + 1)])

    def mux(self, if_true: "Operand", if_false: "Operand") -> "Word":
        """A mux: `if_true` if this word is not zero, else `if_false`."""
        select = self.is_nonzero
        return self.cast(if_true)._bitwise(if_false, lambda a, b: self.gates.mux(select, a, b))

    def __add__(self, other: "Operand") -> "Word":
        return self._add(self.cast(other), FALSE)

    def __sub__(self, other: "Operand") -> "Word":
        return self._add(~self.cast(other), TRUE)

    def __rsub__(self, other: int) -> "Word":
        return self.cast(other) - self

    def __neg__(self) -> "Word":
        return 0 - self

    def __mul__(self, other: "Operand") -> "Word":
        # The multiplier is the constant, or else the shorter word. Then a * b and b * a give the
        # same gates, and the solver does not have to prove that they are equal.
        multiplier, multiplicand = sorted(
            (self, self.cast(other)), key=lambda word: (word.constant is None, len(word.bits))
        )
        *partial_products, sign_product = (
            self._signed_word([self.gates.and_(bit, b) for b in multiplicand.bits]) << index
            for index, bit in enumerate(multiplier.bits)
        )
        # The sign bit has a negative weight.
        return reduce(add, partial_products, self.cast(0)) - sign_product

    def __floordiv__(self, divisor: int) -> "Word":
        quotient, _ = self._divmod(divisor)
        return quotient

    def __mod__(self, divisor: int) -> "Word":
        _, remainder = self._divmod(divisor)
        return remainder

    def __lshift__(self, distance: "Operand") -> "Word":
        if isinstance(distance, Word):
            return self._barrel_shift(distance, Word.__lshift__)
        return self._signed_word([FALSE] * distance + self.bits)

    def __rshift__(self, distance: "Operand") -> "Word":
        if isinstance(distance, Word):
            return self._barrel_shift(distance, Word.__rshift__)
        return self._signed_word(self.bits[distance:] or self.bits[-1:])

    def __invert__(self) -> "Word":
        return self._signed_word([bit ^ 1 for bit in self.bits])

    def __and__(self, other: "Operand") -> "Word":
        return self._bitwise(other, self.gates.and_)

    def __or__(self, other: "Operand") -> "Word":
        return self._bitwise(other, self.gates.or_)

    def __xor__(self, other: "Operand") -> "Word":
        return self._bitwise(other, self.gates.xor)

    def __eq__(self, other: "Operand") -> "Word":  # type: ignore[override]
        return Word(self.gates, [(self ^ other).is_nonzero ^ 1])

    def __ne__(self, other: "Operand") -> "Word":  # type: ignore[override]
        return Word(self.gates, [(self ^ other).is_nonzero])

    def __lt__(self, other: "Operand") -> "Word":
        return Word(self.gates, (self - other).bits[-1:])

    def __ge__(self, other: "Operand") -> "Word":
        return (self < other) ^ 1

    def __gt__(self, other: "Operand") -> "Word":
        return self.cast(other) < self

    def __le__(self, other: "Operand") -> "Word":
        return self.cast(other) >= self

    def __bool__(self) -> bool:
        raise TypeError("a symbolic number has no truth value: use &, | or `mux`")

    __radd__, __rmul__, __rand__, __ror__, __rxor__ = __add__, __mul__, __and__, __or__, __xor__

    def _signed_word(self, bits: Sequence[int]) -> "Word":
        return Word(self.gates, bits, signed=True)

    def _bitwise(self, other: "Operand", gate: Callable[[int, int], int]) -> "Word":
        other = self.cast(other)
        width = max(len(self.bits), len(other.bits))
        return self._signed_word(list(map(gate, self.low(width), other.low(width))))

    def _add(self, other: "Word", carry: int) -> "Word":
        """A ripple-carry adder."""
        gates, bits = self.gates, []
        width = max(len(self.bits), len(other.bits)) + 1
        for a, b in zip(self.low(width), other.low(width), strict=True):
            bits.append(gates.xor(gates.xor(a, b), carry))
            carry = gates.majority(a, b, carry)
        return self._signed_word(bits)

    def _barrel_shift(self, distance: "Word", shift: Callable[["Word", int], "Word"]) -> "Word":
        assert distance.bits[-1] == FALSE  # the distance must be unsigned
        result = self
        for index, bit in enumerate(distance.bits[:-1]):
            result = Word(self.gates, [bit]).mux(shift(result, 1 << index), result)
        return result

    def _divmod(self, divisor: int) -> tuple["Word", "Word"]:
        """Floor division by a positive constant."""
        assert divisor > 0
        width = (divisor - 1).bit_length()
        if divisor == 1 << width:
            return self >> width, Word(self.gates, self.low(width))
        # Long division, which starts with the sign alone: -1 / d is -1, with the remainder d - 1.
        quotient = self.bits[-1:]
        remainder = (self < 0) * (divisor - 1)
        for bit in reversed(self.bits[:-1]):
            shifted = Word(self.gates, [bit, *remainder.low(width)])
            fits = shifted >= divisor
            quotient.insert(0, fits.is_nonzero)
            remainder = fits.mux(shifted - divisor, shifted)
        return self._signed_word(quotient), Word(self.gates, remainder.low(width))


Operand = Word | int
