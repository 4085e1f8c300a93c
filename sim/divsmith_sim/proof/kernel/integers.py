"""Z3's unbounded integers, with the same operators as `Word`.

A formula can thus be written once, and be built either for Z3 or from gates.
"""

import operator
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import z3

Method = Callable[["Integer", "Integer | int"], "Integer"]


def _arithmetic(function: Callable[[Any, Any], Any]) -> Method:
    return lambda self, other: Integer(function(self.number, Integer.cast(other).number))


def _comparison(function: Callable[[Any, Any], Any]) -> Method:
    def method(self: "Integer", other: "Integer | int") -> "Integer":
        return Integer.from_boolean(function(self.number, Integer.cast(other).number))

    return method


def _logical(function: Callable[[Any, Any], Any]) -> Method:
    def method(self: "Integer", other: "Integer | int") -> "Integer":
        left, right = self.boolean, Integer.cast(other).boolean
        if left is None or right is None:
            raise TypeError("the operands of &, | and ^ must be comparisons or single bits")
        return Integer.from_boolean(function(left, right))

    return method


class Integer:
    """`number` is a Z3 term. If it can only be 0 or 1, `boolean` is the same value as a Z3 Bool."""

    __hash__ = None  # type: ignore[assignment]

    def __init__(self, number: Any, boolean: Any = None) -> None:
        self.number = number
        self.boolean = boolean

    @classmethod
    def variable(cls, name: str) -> "Integer":
        """A free variable."""
        return cls(z3.Int(name))

    @classmethod
    def from_boolean(cls, formula: Any) -> "Integer":
        return cls(z3.If(formula, 1, 0), formula)

    @classmethod
    def cast(cls, value: "Integer | int") -> "Integer":
        if isinstance(value, Integer):
            return value
        digits = f"{Decimal(value):f}"  # `str` refuses numbers of over 4300 digits
        if value in (0, 1):
            return cls(z3.IntVal(digits), z3.BoolVal(value == 1))
        return cls(z3.IntVal(digits))

    @property
    def is_nonzero(self) -> Any:
        """The Z3 formula for "this number is not zero"."""
        return self.number != 0 if self.boolean is None else self.boolean

    def mux(self, if_true: "Integer | int", if_false: "Integer | int") -> "Integer":
        """A mux: `if_true` if this number is not zero, else `if_false`."""
        a, b = self.cast(if_true), self.cast(if_false)
        boolean = None
        if a.boolean is not None and b.boolean is not None:
            boolean = z3.If(self.is_nonzero, a.boolean, b.boolean)
        return Integer(z3.If(self.is_nonzero, a.number, b.number), boolean)

    def __mul__(self, other: "Integer | int") -> "Integer":
        if isinstance(other, Integer):
            # A product with a single bit becomes a mux, which keeps the arithmetic linear.
            if self.boolean is not None:
                return self.mux(other, 0)
            if other.boolean is not None:
                return other.mux(self, 0)
        return Integer(self.number * self.cast(other).number)

    def __floordiv__(self, divisor: int) -> "Integer":
        assert divisor > 0  # only then does Z3 round down, as Python does
        return Integer(self.number / self.cast(divisor).number)

    def __mod__(self, divisor: int) -> "Integer":
        # Z3's own `mod` would simplify its operand, and so lose the link with the quotient.
        remainder = (self - self // divisor * divisor).number
        if divisor == 2:
            return Integer(remainder, remainder == 1)
        return Integer(remainder)

    def __lshift__(self, distance: int) -> "Integer":
        return self * (1 << distance) if distance else self

    def __rshift__(self, distance: int) -> "Integer":
        return self // (1 << distance) if distance else self

    def __neg__(self) -> "Integer":
        return Integer(-self.number)

    def __invert__(self) -> "Integer":
        return -self - 1

    def __bool__(self) -> bool:
        raise TypeError("a symbolic number has no truth value: use &, | or `mux`")

    __add__ = __radd__ = _arithmetic(operator.add)
    __sub__ = _arithmetic(operator.sub)
    __rsub__ = _arithmetic(lambda a, b: b - a)
    __rmul__ = __mul__
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)  # type: ignore[assignment]
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __and__ = __rand__ = _logical(z3.And)
    __or__ = __ror__ = _logical(z3.Or)
    __xor__ = __rxor__ = _logical(z3.Xor)
