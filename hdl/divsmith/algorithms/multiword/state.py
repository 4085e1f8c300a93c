"""The few registers that say what the numbers in RAM are like, and how far the division is."""

from amaranth.hdl import Cat, Const, Shape, Signal, Value

from ...datapath import noted
from ...recurrence.rounding import truncates
from .digits import Digits

_BLOCK = "What the numbers in RAM are like, and how far the division is"


class State:
    def __init__(self, digits: Digits) -> None:
        def register(name: str, note: str, shape: Shape | int = 1) -> Signal:
            return noted(name, note, _BLOCK, shape)

        index, width, length = digits.index, digits.width, "in digits, without leading zeros"
        self.dividend_length = register("dividend_length", length, index)
        self.divisor_length = register("divisor_length", length, index)
        self.leading_one = register("leading_one", "the divisor's top digit's highest 1", width)
        self.div_by_zero = register("zero_divisor", "the divisor is 0")
        self.steps = register("steps", "the quotient's digits, but those known to be 0", index)
        self.place = register("place", "the position of the quotient digit in hand", index)
        self.guess = register("guess", "that digit: right, or up to 2 too high", width)

        self.odd = register("odd_quotient", "the truncated quotient is odd")
        self.round_up: Value = Const(0)
        if not truncates(digits.division):
            self.round_up = register("round_up", "the quotient's magnitude gains 1")

        signedness = digits.division.signedness
        self.dividend_sign = register("dividend_sign", "the dividend's top bit")
        self.divisor_sign = register("divisor_sign", "the divisor's top bit")
        self.is_signed: Value = Const(signedness != "unsigned")
        if signedness == "runtime":
            self.is_signed = register("signed_numbers", "the numbers are two's complement")
        self.dividend_negative = self.dividend_sign & self.is_signed
        self.divisor_negative = self.divisor_sign & self.is_signed & (signedness != "mixed")
        self.opposite = self.dividend_negative ^ self.divisor_negative

    @property
    def scale(self) -> Value:
        """The power of two that sets the divisor's top bit."""
        return self.leading_one[::-1]

    @property
    def scaled(self) -> Value:
        """Whether `scale` is more than 1."""
        return ~self.leading_one[-1]

    @property
    def unscale(self) -> Value:
        """A factor that undoes `scale`; if `scaled`, the product is then a whole digit too high."""
        return Cat(self.leading_one[-1], self.leading_one[:-1])
