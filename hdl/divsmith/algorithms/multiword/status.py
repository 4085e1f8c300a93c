"""The status registers, which describe the numbers in RAM and the progress of the division."""

from amaranth.hdl import Cat, Const, Shape, Signal, Value

from ...datapath import noted
from ...division import Division
from ...recurrence.rounding import truncates
from .digits import DigitLayout

_BLOCK = "Status: the lengths and signs of the operands, and the progress of the division"


def signed_operands(division: Division) -> tuple[str, ...]:
    """The operands that can be negative."""
    match division.signedness:
        case "unsigned":
            return ()
        case "mixed":
            return ("dividend",)
        case "signed" | "runtime":
            return ("dividend", "divisor")
        case unknown:
            raise ValueError(f"unknown signedness {unknown!r}")


class StatusRegisters:
    """Declares the registers. `MultiwordCore` writes them."""

    def __init__(self, digits: DigitLayout) -> None:
        def register(name: str, note: str, shape: Shape | int = 1) -> Signal:
            return noted(name, note, _BLOCK, shape)

        index, width, division = digits.index_shape, digits.width, digits.division
        length = "in digits, without leading zero digits"
        self.dividend_length = register("dividend_length", length, index)
        self.divisor_length = register("divisor_length", length, index)
        self.leading_one = register(
            "leading_one",
            "one-hot: the highest 1 in the divisor's top digit. Its bit reversal is the "
            "normalisation factor",
            width,
        )
        self.div_by_zero = register("zero_divisor", "the divisor is 0")
        self.iterations = register("iterations", "the number of quotient digits to compute", index)
        self.digit_index = register("digit_index", "the index of the current quotient digit", index)
        self.quotient_digit = register(
            "quotient_digit", "the current quotient digit; its estimate is up to 2 too large", width
        )

        self.quotient_is_odd = register("quotient_is_odd", "bit 0 of the quotient before rounding")
        self.round_up: Value = Const(0)
        if not truncates(division):
            self.round_up = register("round_up", "rounding adds 1 to the quotient's magnitude")

        signed = signed_operands(division)
        self.dividend_sign = register("dividend_sign", "the dividend's top bit")
        self.divisor_sign = register("divisor_sign", "the divisor's top bit")
        self.is_signed: Value = Const("dividend" in signed)
        if division.signedness == "runtime":
            self.is_signed = register("signed_operands", "the operands are two's complement")
        self.dividend_negative = self.dividend_sign & self.is_signed
        self.divisor_negative = self.divisor_sign & self.is_signed & ("divisor" in signed)
        self.signs_differ = self.dividend_negative ^ self.divisor_negative

    @property
    def normalisation_factor(self) -> Value:
        """The power of two that moves the divisor's highest 1 to the top of its digit."""
        return self.leading_one[::-1]

    @property
    def was_shifted(self) -> Value:
        """Whether the normalisation factor is more than 1."""
        return ~self.leading_one[-1]

    @property
    def denormalisation_factor(self) -> Value:
        """The factor that undoes the normalisation.

        A multiplier can shift only to the left. So if `was_shifted`, this factor completes the
        shift to one whole digit, and the lowest digit of the product must be dropped.
        """
        return Cat(self.leading_one[-1], self.leading_one[:-1])
