"""How the operands and results of a division are split into digits."""

from dataclasses import dataclass

from amaranth.hdl import Shape, unsigned

from ...division import Division


@dataclass(frozen=True)
class DigitLayout:
    """The number of digits in each operand and result, for digits of `width` bits."""

    division: Division
    width: int

    @property
    def dividend(self) -> int:
        """The fraction bits are included."""
        return self.digit_count(self.division.numerator_width)

    @property
    def divisor(self) -> int:
        return self.digit_count(self.division.divisor_width)

    @property
    def quotient(self) -> int:
        return self.digit_count(self.division.quotient_width)

    @property
    def remainder(self) -> int:
        return self.digit_count(self.division.remainder_shape.width)

    @property
    def work_ram(self) -> int:
        """It holds the normalised dividend, which has one more digit, and then the results."""
        return max(self.dividend + 1, self.remainder)

    @property
    def max_iterations(self) -> int:
        """Each iteration gives one quotient digit. A division that needs more must overflow."""
        return min(self.dividend, self.quotient + 1)

    @property
    def index_shape(self) -> Shape:
        """A shape that holds any digit position and any length."""
        return Shape.cast(range(self.work_ram + 1))

    @property
    def result_digits(self) -> dict[str, int]:
        """The digit count of each result that is sent, in the order of sending."""
        counts = {"quotient": self.quotient, "remainder": self.remainder}
        return {name: count for name, count in counts.items() if name in self.division.results}

    @property
    def flags(self) -> list[str]:
        return [name for name in self.division.results if name not in self.result_digits]

    @property
    def checks_overflow(self) -> bool:
        division = self.division
        return "overflow" in self.flags or bool(division.on_overflow and division.can_overflow)

    @property
    def operand_fields(self) -> dict[str, Shape]:
        """The payload of the input stream of digits."""
        fields = {"digit": unsigned(self.width)}
        if self.division.signedness == "runtime":
            fields["is_signed"] = unsigned(1)
        return fields

    @property
    def result_fields(self) -> dict[str, Shape]:
        """The payload of the output stream of digits."""
        return {"digit": unsigned(self.width), **dict.fromkeys([*self.flags, "last"], unsigned(1))}

    def digit_count(self, bits: int) -> int:
        return -(-bits // self.width)

    def top_digit_bits(self, bits: int) -> int:
        """How many bits of a `bits`-bit value are in its top digit."""
        return (bits - 1) % self.width + 1
