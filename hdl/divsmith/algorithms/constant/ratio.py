"""Division by a ratio, written as a mixed number to save adders: 25/34 is (1 + 8/17) / 2.

Let `odd` be the odd part of the divisor, and let gain * 2 ** shift = integer * odd + numerator.
For an unsigned dividend u,

    floor(u * gain * 2 ** shift / odd) = u * integer + floor(u * numerator / odd).

At the end, the sum is shifted right by `shift` and by the divisor's factors of two.
"""

from typing import NamedTuple

from ...division import Division
from ...recipes.digits import odd_part, signed_digits
from .adders import add, add_constant, multiply_by_constant
from .bounded import ZERO, BoundedValue
from .dataflow import DataflowGraph
from .odd_division import OddDivision, OddDivisionResult
from .wording import number_text
from .wrapper import OddDivisionWrapper

_SHIFTS_TRIED = 12


class MixedNumber(NamedTuple):
    """(integer + numerator / odd) / 2 ** shift."""

    integer: int
    numerator: int
    shift: int


def cheapest_mixed_number(division: Division) -> MixedNumber | None:
    """The mixed number with the least estimated area, or None if the plain ratio is to be used."""
    divisor, gain = abs(division.constant_divisor or 1), division.gain
    odd = odd_part(divisor)
    if gain.bit_count() == 1 or odd == 1:  # the multiplication or the division is only a shift
        return None
    # Signs, ties and overflow can be decided only from the whole product.
    has_ties = division.rounding == "nearest" and odd != divisor
    if division.signedness != "unsigned" or has_ties or division.narrow:
        return None

    def cells(number: MixedNumber) -> int:
        adders = len(signed_digits(number.integer)) + len(signed_digits(number.numerator)) - 1
        extra_division_cells = number.numerator.bit_length() * (odd.bit_length() + 1)
        return adders * division.dividend_width + extra_division_cells

    candidates = [MixedNumber(0, gain, 0)]
    for shift in range(_SHIFTS_TRIED):
        total = gain << shift
        # Try the smallest numerator, and the powers of two, which need no adder.
        powers_of_two = [1 << power for power in range(total.bit_length())]
        for numerator in (total % odd, *powers_of_two):
            if (total - numerator) % odd == 0:
                candidates.append(MixedNumber((total - numerator) // odd, numerator, shift))
    best = min(candidates, key=cells)
    return best if best.integer else None


class MixedNumberWrapper(OddDivisionWrapper):
    """Sends only the fractional part of the mixed number through the odd division."""

    def __init__(self, graph: DataflowGraph, division: Division, number: MixedNumber) -> None:
        super().__init__(graph, division)
        self._number = number
        graph.heading = f"Fractional part: multiply the dividend by {number_text(number.numerator)}"
        product = multiply_by_constant(graph, "fraction", self._dividend, number.numerator)

        graph.heading = "Add the bias, so that a division that rounds down gives the right rounding"
        addend_if_positive, _ = self._bias_addends
        bias = addend_if_positive << number.shift
        maximum = product.maximum + bias
        x = add_constant(graph, "biased_fraction", product, ZERO, (bias, 0), maximum.bit_length())
        x = x.at_most(maximum)
        if bias:
            graph.add_lemma([product], [x], lambda product, x: [x == product + bias])
        self.task = OddDivision(x, self.task.divisor, needs_quotient=True)

    @property
    def explanation(self) -> str:
        number = self._number
        return (
            f"The quotient is the dividend times {number_text(self._division.gain)} over "
            f"{number_text(self._divisor)}. To save adders, the magnitude of that ratio, times "
            f"2^{self._final_shift}, is split into the integer part {number_text(number.integer)} "
            f"and the fractional part {number_text(number.numerator)} over "
            f"{number_text(self.task.divisor)}. Only the fractional part needs a division."
        )

    def results(self, graph: DataflowGraph, odd: OddDivisionResult) -> dict[str, BoundedValue]:
        integer = self._number.integer
        graph.heading = f"Add the integer part, which is the dividend times {number_text(integer)}"
        product = multiply_by_constant(graph, "integer", self._dividend, integer)
        total = add(graph, "scaled_quotient", product, odd.quotient)
        q = (total >> self._final_shift).low(self._quotient_shape.width)
        return {"quotient": self._unbias_quotient(graph, q)}

    @property
    def _final_shift(self) -> int:
        return self._bypassed_bits + self._number.shift
