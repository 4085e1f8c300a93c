"""The parallel divider for an ASIC, where a flip-flop is as large as four gates."""

from functools import reduce
from itertools import pairwise
from math import ceil
from operator import or_

from amaranth.hdl import Cat, Const, Mux, Value

from ...datapath import Named, Stage, explained
from ...recurrence import State
from ...recurrence.adders import subtract_with_borrow
from .multiples import AllMultiples, odd_multiple, trailing_zeros

_MOST_BITS_IN_START = 2
"""More restoring steps after the dividend's negator would be slower than an iteration."""
_SELECT_DELAY = 0.6
"""The delay of the select, its buffers and the mux, as a part of a subtractor's delay."""


class _RadixState(State):
    long_divisor = Named("the divisor is long or 0, so the steps use the lower radix")


class ParallelInGates(AllMultiples):
    """A step selects its trial difference in the same cycle, so only that one needs a register.

    From radix 8 on, there are two radices. A long divisor has a short quotient, so a lower radix
    is enough to find it in the same number of steps. A short divisor needs the full radix, but it
    has a short remainder. So only the lower radix needs full-width subtractors and multiples.
    """

    note = "subtract all multiples of the divisor in parallel, and keep the largest that fits"
    output_share = 3 / 4  # so that the results need no registers of their own after the negators

    def start(self) -> list[Stage]:
        def load_long_division(s: _RadixState) -> None:
            s.long_divisor = s.divisor[self._short_width :].any() | s.zero
            top_bits = s.numerator[self._long_quotient_bits :]
            s.high = Mux(s.long_divisor, top_bits, s.high)
            explained(s.high, "the quotient's top bits are 0, so their steps are skipped")

        stages = [State.stage(self._first_digit)]
        if self._has_two_radices:
            note = (
                f"Two radices: {self._radix} if the divisor has at most {self._short_width} bits, "
                f"and {1 << self._long_digit_bits} if it is longer. Both take the same time"
            )
            stages.append(_RadixState.stage(load_long_division, 0, "radix", note))
        return stages

    def step(self, bits: int) -> list[Stage]:
        size = self.digit_bits

        def logic(s: _RadixState) -> None:
            s.shifted = self._shifted(s)
            trials, fits = [s.shifted[: self.remainder_width]], [Const(1)]
            for digit in self._nonzero_digits:
                trial, digit_fits = self._subtract(s, digit)
                trials.append(trial)
                fits.append(digit_fits)
            fits.append(Const(0))
            select = s.path.wire("select", Cat(this & ~larger for this, larger in pairwise(fits)))
            explained(select, "one-hot: bit n is 1 if n times the divisor fits, and n + 1 does not")
            s.high = _one_hot_mux(select, trials)
            digits = [Const(digit, size) for digit in range(self._radix)]
            s.low = self._with_digit(s, s.path.wire("digit", _one_hot_mux(select, digits)))

        delay = self.delays.adder(self.width + size) * (1 + _SELECT_DELAY)
        return [_RadixState.stage(logic, delay)]

    @property
    def bits_in_start(self) -> int:
        bits = super().bits_in_start
        return bits if bits <= _MOST_BITS_IN_START else 0

    def _shifted(self, s: _RadixState) -> Value:
        """The partial remainder, with the next digit of the dividend shifted in."""
        new_bits = s.low[-self.digit_bits :]
        if not self._has_two_radices:
            return Cat(new_bits, s.high)
        for_long = Cat(s.low[: self._long_low_bits][-self._long_digit_bits :], s.high)
        return Mux(s.long_divisor, for_long, Cat(new_bits, s.high[: self._short_width]))

    def _subtract(self, s: _RadixState, digit: int) -> tuple[Value, Value]:
        """The partial remainder for this digit, and whether the digit's multiple fits."""
        divisor_bits, only_short = self._divisor_bits(digit), self._only_for_short(digit)
        minuend = s.shifted[: divisor_bits + self.digit_bits]
        # The multiple is an odd one shifted left, so the low bits need no subtractor.
        shift = trailing_zeros(digit)
        factor = digit >> shift
        multiple = s.path[odd_multiple(factor)][: divisor_bits + (factor - 1).bit_length()]
        name = f"minus{digit}x"
        borrow = s.borrow if self.has_borrow else None
        difference = subtract_with_borrow(s, name, minuend[shift:], multiple, borrow)
        difference = s.path.wire(name, difference)
        fits = ~difference[-1]
        if only_short:
            fits &= ~s.long_divisor
        trial = Cat(minuend[:shift], difference)[: min(divisor_bits, self.remainder_width)]
        return trial, s.path.wire(f"fits{digit}x", fits)

    def _with_digit(self, s: _RadixState, digit: Value) -> Value:
        """The next value of `low`: shifted left by one digit, with the new digit at the bottom."""
        shifted = Cat(digit, s.low)[: self.bits]
        if not self._has_two_radices:
            return shifted
        used = Cat(digit[: self._long_digit_bits], s.low)[: self._long_low_bits]
        top_bits = s.zero.replicate(self.bits - len(used))  # x / 0 is all ones
        return Mux(s.long_divisor, Cat(used, top_bits), shifted)

    def _divisor_bits(self, factor: int) -> int:
        return self._short_width if self._only_for_short(factor) else self.width

    def _only_for_short(self, digit: int) -> bool:
        return self._has_two_radices and digit >= 1 << self._long_digit_bits

    @property
    def _has_two_radices(self) -> bool:
        # Both of these options start from a partial remainder that may be as long as the divisor.
        if self.division.narrow or self.design.early_exit:
            return False
        saves_area = self.digit_bits >= 3 and 4 * self._short_width <= 3 * self.remainder_width
        return saves_area and self._short_width > self.bits_in_start

    @property
    def _long_digit_bits(self) -> int:
        return ceil(self.digit_bits / 2)

    @property
    def _long_quotient_bits(self) -> int:
        """The quotient bits that all steps together find in the lower radix."""
        steps = (self.bits - self.bits_in_start) // self.digit_bits
        return steps * self._long_digit_bits

    @property
    def _long_low_bits(self) -> int:
        """The bits of `low` that shift in the lower radix."""
        return self._long_quotient_bits + self.bits_in_start

    @property
    def _short_width(self) -> int:
        """A divisor with more bits than this has a quotient that the lower radix can find."""
        return self.division.numerator_width - self._long_quotient_bits


def _one_hot_mux(select: Value, inputs: list[Value]) -> Value:
    """An AND-OR mux. An input that is narrower than the others needs fewer gates."""
    gated = [value & bit.replicate(len(value)) for bit, value in zip(select, inputs, strict=True)]
    return reduce(or_, gated)
