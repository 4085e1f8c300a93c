"""What both parallel dividers share: the multiples of the divisor, and the short first digit."""

from amaranth.hdl import Cat, Value

from ...datapath import Named, Stage, fused, run
from ...recurrence import Algorithm, State
from ...recurrence.words import carry_save
from ..restoring import Restoring


def odd_multiple(factor: int) -> Named:
    if factor == 1:
        return State.divisor
    return Named(f"{factor} times the divisor", name=f"times{factor}")


def trailing_zeros(digit: int) -> int:
    """Each multiple is an odd one, shifted left by this many bits."""
    return (digit & -digit).bit_length() - 1


class AllMultiples(Algorithm):
    """With a `borrow`, each stored multiple is 1 too small if the divisor was negative."""

    digit_sizes = (4, 3, 2, 1)

    def prepare(self) -> list[Stage]:
        def logic(s: State) -> None:
            borrow = s.borrow if self.has_borrow else None
            for factor in range(3, self._radix, 2):
                divisor = s.divisor[: self._divisor_bits(factor)]
                width = len(divisor) + (factor - 1).bit_length()
                s.path[odd_multiple(factor)] = _times(divisor, factor, borrow)[:width]

        # These adders work in parallel with the search of an early exit. With a borrow, no negator
        # comes before them, so they work in parallel with the dividend's negator.
        adds_delay = self.digit_bits > 1 and not self.design.early_exit and not self.has_borrow
        delay = self.delays.adder(self.width) if adds_delay else 0
        note = "The odd multiples of the divisor. The even multiples are shifts of these"
        if self.has_borrow:
            note += ". Like the divisor, each one lacks the +1 that the steps add as a borrow"
        return [State.stage(logic, delay, "multiple", note)]

    @property
    def subtrahends(self) -> list[Named]:
        return [odd_multiple(factor) for factor in range(1, self._radix, 2)]

    @property
    def bits_in_start(self) -> int:
        """The first digit of a full-width quotient needs short subtractors, and so no cycle."""
        size, division = self.digit_bits, self.division
        if division.narrow or self.design.early_exit:
            return 0
        if size != self.design.bits_per_cycle or not 1 < size < division.quotient_width:
            return 0
        return (division.quotient_width - 1) % size + 1

    def _first_digit(self, s: State) -> None:
        for n in range(1, self.bits_in_start + 1):
            step = Restoring(self.design).step(min(n, self.width + 1))
            note = "The first digit, by short restoring steps, which saves one iteration"
            run(s.path, [fused(f"first_step{n}", step, note)])

    def _divisor_bits(self, factor: int) -> int:
        """How many of the divisor's bits can be 1 when this multiple is used."""
        return self.width

    @property
    def _radix(self) -> int:
        return 1 << self.digit_bits

    @property
    def _nonzero_digits(self) -> range:
        return range(1, self._radix)


def _times(value: Value, factor: int, borrow: Value | None) -> Value:
    """`value` times an odd factor from 3 to 15, with one carry chain.

    With a borrow b, the result is factor * (value + b) - b.
    """

    def shifted(distance: int) -> Value:
        if borrow is None:
            return value.shift_left(distance)
        return Cat(borrow.replicate(distance), value)

    def add(first: Value, second: Value) -> Value:
        if borrow is None:
            return first + second
        return (Cat(1, first) + Cat(borrow, second))[1:]

    terms = [shifted(n) for n in range(4) if factor >> n & 1]
    if len(terms) == 2:  # 3, 5 and 9
        return add(*terms)
    if len(terms) == factor.bit_length():  # 7 and 15
        if borrow is None:
            return shifted(len(terms)) - value
        return (Cat(0, shifted(len(terms))) - Cat(borrow, value))[1:]
    total, carry = carry_save(*terms)  # 11 and 13
    if borrow is not None:
        carry = Cat(borrow, carry[1:])
    return add(total, carry)
