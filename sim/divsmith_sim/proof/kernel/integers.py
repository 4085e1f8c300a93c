"""Z3's unbounded integers, with the same operators as `Word`."""

import operator
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import z3

Method = Callable[["Integer", "Integer | int"], "Integer"]


def _arithmetic(function: Callable[[Any, Any], Any]) -> Method:
    return lambda self, other: Integer(function(self.number, Integer.cast(other).number))


def _comparison(function: Callable[[Any, Any], Any]) -> Method:
    return lambda self, other: Integer.of(function(self.number, Integer.cast(other).number))


def _logical(function: Callable[[Any, Any], Any]) -> Method:
    def method(self: "Integer", other: "Integer | int") -> "Integer":
        flags = self.flag, Integer.cast(other).flag
        if any(flag is None for flag in flags):
            raise TypeError("&, | and ^ take only comparisons and single bits")
        return Integer.of(function(*flags))

    return method


class Integer:
    """A term. If it can only be 0 or 1, `flag` is the formula for its being 1."""

    __hash__ = None  # type: ignore[assignment]

    def __init__(self, number: Any, flag: Any = None) -> None:
        self.number, self.flag = number, flag

    @classmethod
    def unknown(cls, name: str) -> "Integer":
        return cls(z3.Int(name))

    @classmethod
    def of(cls, formula: Any) -> "Integer":
        return cls(z3.If(formula, 1, 0), formula)

    @classmethod
    def cast(cls, value: "Integer | int") -> "Integer":
        if isinstance(value, Integer):
            return value
        digits = f"{Decimal(value):f}"  # `str` refuses numbers of over 4300 digits
        return cls(z3.IntVal(digits), z3.BoolVal(value == 1) if value in (0, 1) else None)

    @property
    def truth(self) -> Any:
        """The formula for "is not zero"."""
        return self.number != 0 if self.flag is None else self.flag

    def choose(self, chosen: "Integer | int", other: "Integer | int") -> "Integer":
        """`chosen` if this is not zero, else `other`."""
        a, b = self.cast(chosen), self.cast(other)
        flag = None if a.flag is None or b.flag is None else z3.If(self.truth, a.flag, b.flag)
        return Integer(z3.If(self.truth, a.number, b.number), flag)

    def __mul__(self, other: "Integer | int") -> "Integer":
        if isinstance(other, Integer):
            for flag, factor in ((self, other), (other, self)):
                if flag.flag is not None:  # a choice keeps the arithmetic linear
                    return flag.choose(factor, 0)
        return Integer(self.number * self.cast(other).number)

    def __floordiv__(self, divisor: int) -> "Integer":
        assert divisor > 0
        return Integer(self.number / self.cast(divisor).number)

    def __mod__(self, divisor: int) -> "Integer":
        # Z3 would reduce the factors inside a `mod`, and lose its link with the quotient.
        rest = (self - self // divisor * divisor).number
        return Integer(rest, rest == 1 if divisor == 2 else None)

    def __lshift__(self, distance: int) -> "Integer":
        return self * (1 << distance) if distance else self

    def __rshift__(self, distance: int) -> "Integer":
        return self // (1 << distance) if distance else self

    def __neg__(self) -> "Integer":
        return Integer(-self.number)

    def __invert__(self) -> "Integer":
        return -self - 1

    def __bool__(self) -> bool:
        raise TypeError("a symbolic number is neither true nor false: use &, | or choose")

    __add__ = __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(lambda a, b: b - a)
    __rmul__ = __mul__
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)  # type: ignore[assignment]
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __and__ = __rand__ = _logical(z3.And)
    __or__ = __ror__ = _logical(z3.Or)
    __xor__ = __rxor__ = _logical(z3.Xor)
