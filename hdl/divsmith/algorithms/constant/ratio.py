"""A ratio as a mixed number, which takes fewer adders: 25/34 is (1 + 8/17) / 2.

With gain * 2 ** k = whole * odd + part, the floor of gain * u * 2 ** k / odd is whole * u more than
that of part * u / odd. The ratio's factors of two, and those k, are shifted out at the end.
"""

from typing import NamedTuple

from ...division import Division
from ...recipes.digits import signed_digits
from .circuit import Circuit
from .frame import Frame
from .problem import Problem, Solution
from .sums import add, add_constant, multiple
from .word import ZERO, Word

_MOST_SHIFT = 12


class Mixed(NamedTuple):
    whole: int
    part: int
    shift: int


def as_mixed_number(division: Division) -> Mixed | None:
    """The cheapest, if it has a whole part. Signs, ties and overflow need the whole product."""
    d, gain, width = abs(division.constant_divisor or 1), division.gain, division.dividend_width
    odd = d // (d & -d)
    ties = division.rounding == "nearest" and odd != d
    if gain.bit_count() == 1 or odd == 1 or ties or division.narrow:
        return None
    if division.signedness != "unsigned":
        return None

    def cells(number: Mixed) -> int:
        adders = len(signed_digits(number.whole)) + len(signed_digits(number.part)) - 1
        return adders * width + number.part.bit_length() * (odd.bit_length() + 1)

    candidates = [Mixed(0, gain, 0)]
    for shift in range(_MOST_SHIFT):
        total = gain << shift
        parts = (total % odd, *(1 << power for power in range(total.bit_length())))
        candidates += [Mixed((total - p) // odd, p, shift) for p in parts if (total - p) % odd == 0]
    best = min(candidates, key=cells)
    return best if best.whole else None


class MixedFrame(Frame):
    """Only the fractional part goes through the odd division."""

    def __init__(self, circuit: Circuit, division: Division, number: Mixed) -> None:
        super().__init__(circuit, division)
        self._number, dividing = number, circuit.note
        circuit.note = f"The ratio's fractional part is {number.part} over the divisor's odd part"
        product = multiple(circuit, "part", self._dividend, number.part)
        offset = self._addends[0] << number.shift
        greatest = product.greatest + offset
        x = add_constant(circuit, "biased_part", product, ZERO, (offset, 0), greatest.bit_length())
        if offset:
            circuit.lemma([product], [x.at_most(greatest)], lambda p, x: [x == p + offset])
        circuit.note = dividing
        self.problem = Problem(x.at_most(greatest), self.problem.divisor, wants_quotient=True)

    def results(self, circuit: Circuit, solution: Solution) -> dict[str, Word]:
        circuit.note = f"The ratio's whole part is {self._number.whole}"
        whole = multiple(circuit, "whole", self._dividend, self._number.whole)
        total = add(circuit, "both_parts", whole, solution.quotient)
        plain = (total >> self._twos + self._number.shift).low(self._shape.width)
        return {"quotient": self._unbiased(circuit, plain)}
