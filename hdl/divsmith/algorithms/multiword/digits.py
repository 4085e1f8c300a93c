"""How a division's operands and results are cut into digits."""

from dataclasses import dataclass

from amaranth.hdl import Shape, unsigned

from ...division import Division


@dataclass(frozen=True)
class Digits:
    """The number of digits of `width` bits in each value. The dividend has its fraction bits."""

    division: Division
    width: int

    @property
    def dividend(self) -> int:
        return self.count(self.division.numerator_width)

    @property
    def divisor(self) -> int:
        return self.count(self.division.divisor_width)

    @property
    def quotient(self) -> int:
        return self.count(self.division.quotient_width)

    @property
    def remainder(self) -> int:
        return self.count(self.division.remainder_shape.width)

    @property
    def work(self) -> int:
        """The RAM in which the dividend, a digit longer once normalised, becomes both results."""
        return max(self.dividend + 1, self.remainder)

    @property
    def most_steps(self) -> int:
        """A division with more quotient digits than this is sure to overflow."""
        return min(self.dividend, self.quotient + 1)

    @property
    def index(self) -> Shape:
        """Holds any digit's position, and any length."""
        return Shape.cast(range(self.work + 1))

    @property
    def numbers(self) -> dict[str, int]:
        """The results that go out as digits, in order."""
        counts = {"quotient": self.quotient, "remainder": self.remainder}
        return {name: count for name, count in counts.items() if name in self.division.results}

    @property
    def flags(self) -> list[str]:
        return [name for name in self.division.results if name not in self.numbers]

    @property
    def checks_overflow(self) -> bool:
        division = self.division
        return "overflow" in self.flags or bool(division.on_overflow and division.can_overflow)

    @property
    def operand_fields(self) -> dict[str, Shape]:
        mode = {"is_signed": unsigned(1)} if self.division.signedness == "runtime" else {}
        return {"digit": unsigned(self.width), **mode}

    @property
    def result_fields(self) -> dict[str, Shape]:
        return {"digit": unsigned(self.width), **dict.fromkeys([*self.flags, "last"], unsigned(1))}

    def count(self, bits: int) -> int:
        return -(-bits // self.width)

    def top_bits(self, bits: int) -> int:
        """How many of a value's bits lie in its top digit."""
        return (bits - 1) % self.width + 1
