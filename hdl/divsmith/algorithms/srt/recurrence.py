"""The steps of SRT division, with normalisation before them and conversion as they go."""

from collections.abc import Iterator

from amaranth.hdl import Cat, Const, Mux, Value, unsigned

from ...datapath import Named, Stage, kept
from ...design import Design
from ...forms import Register
from ...recurrence import Algorithm, RecurrenceDivider
from ...recurrence.words import carry_save, last_reached, resized
from .scaling import Scaled, normalise, unscale
from .selection import derive


class Redundant(Scaled):
    sum = Named("with the carries, the partial remainder, which may be negative")
    carry = Named("the carries")
    digits = Named("the quotient so far")
    lower = Named("one less, ready for a negative digit")
    total = Named("the last partial remainder in one word")


class Srt(Algorithm):
    """`sum` + `carry` is the partial remainder, less one divisor while that is negative."""

    note = "choose a digit from the remainder's top bits, and take that multiple off with no carry"
    digit_sizes = (2, 1)
    takes_borrow = False
    survives_overflow = False

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        self._selection = selection = derive(1 << self.digit_bits)
        self.width = max(self.width, selection.fraction_bits, selection.divisor_bits + 1)
        self._word = self.width + selection.integer_bits - self.digit_bits
        self._estimate_width = selection.integer_bits + selection.fraction_bits
        self._digit_set = range(-selection.greatest_digit, selection.greatest_digit + 1)
        self._thresholds = [
            Named(f"minus the least estimate that gets the digit {digit}", name=f"threshold{n}")
            for n, digit in enumerate(self._digit_set[1:])
        ]

    def prepare(self) -> list[Stage]:
        return normalise(self)

    def start(self) -> list[Stage]:
        def logic(s: Redundant) -> None:
            s.sum, s.carry = resized(s.high, self._word), Const(0, self._word)
            s.digits, s.lower = Const(0, self.bits), Const(-1, unsigned(self.bits))
            row = s.scaled[:-1][self.width - 1 - self._selection.divisor_bits :]
            for key, *column in zip(self._thresholds, *self._selection.thresholds, strict=True):
                width = _varying_bits(column)
                table = Const.cast(Cat(Const(-n % (1 << width), width) for n in column))
                s.path[key] = table.word_select(row, width) if len(row) else table

        return [Redundant.stage(logic)]

    def step(self, bits: int) -> list[Stage]:
        size = self.digit_bits

        def logic(s: Redundant) -> None:
            upper = s.path.wire("sum_shifted", Cat(s.low[-size:], s.sum))
            lower = s.path.wire("carry_shifted", Cat(Const(0, size), s.carry))
            # Bit n: the digit is above the nth least. Each threshold has an adder to itself.
            tops = upper[-self._estimate_width :], lower[-self._estimate_width :]
            sums = (carry_save(*tops, threshold) for threshold in self._whole_thresholds(s))
            above = s.path.wire("above", Cat(~(a + b)[len(a) - 1] for a, b in sums))
            addend, positive = self._addend(s, above)
            addend = s.path.wire("addend", addend)
            upper, lower = upper[: self._word], lower[: self._word]
            total, carry = carry_save(upper, lower, addend)
            if self.design.family.keeps_half_sums:
                total = _kept(s, "differ", upper ^ lower) ^ addend
            s.sum, s.carry = total, Cat(positive, carry[1:-1])
            s.low = s.low.shift_left(size)[: self.bits]
            s.digits, s.lower = (self._appended(s, above, less) for less in (0, 1))

        delay = self.delays.adder(self._estimate_width) + 4 * self.delays.lut
        return [Redundant.stage(logic, delay)]

    def finish(self) -> list[Stage]:
        def assimilate(s: Redundant) -> None:
            s.total = (s.sum + s.carry)[: self._word]

        def correct(s: Redundant) -> None:
            negative, ones = s.total[-1], ~Const(0, self.bits)
            s.high = Mux(negative, s.total + s.scaled, s.total)[: self.width]
            quotient = Mux(negative, s.lower, s.digits)
            s.low = quotient if self.division.narrow else Mux(s.zero, ones, quotient)

        needed = self.division.outputs != "quotient" or self.division.rounding != "trunc"
        delay = self.delays.adder(self.width) if needed else self.delays.lut
        note = "Correction: a negative remainder gets the divisor back, and the quotient loses 1"
        return [
            Redundant.stage(assimilate, self.delays.adder(self._word), "whole", note),
            Redundant.stage(correct, delay, "corrected", note),
            *unscale(self) * needed,
        ]

    @property
    def margin(self) -> int:
        return int(self._selection.redundancy < 1)

    @property
    def registers(self) -> dict[Named, Register]:
        words = dict.fromkeys((Redundant.sum, Redundant.carry), Register(self._word))
        quotients = Redundant.low, Redundant.digits, Redundant.lower
        return words | dict.fromkeys(quotients, Register(self.bits))

    def _whole_thresholds(self, s: Redundant) -> Iterator[Value]:
        """The top bits are the same for every divisor, and so need no register."""
        for key, first in zip(self._thresholds, self._selection.thresholds[0], strict=True):
            low = s.path[key]
            yield Cat(
                low, Const(-first % (1 << self._estimate_width), self._estimate_width)[len(low) :]
            )

    def _addend(self, s: Redundant, above: Value) -> tuple[Value, Value]:
        """Minus the digit times the divisor: a word, and the 1 that completes a negation."""
        most, zero = self._selection.greatest_digit, Const(0, self._word)
        multiples = [resized(s.scaled.shift_left(n), self._word) for n in range(most)]
        if self.design.family.lut_inputs >= 6:
            addend = last_reached(above, [*multiples[::-1], zero, *(~m for m in multiples)])
            return addend, last_reached(above, [Const(k > 0, 1) for k in self._digit_set])
        # Each sign has a word that is 0 for the other, so that a bit of it fits a small LUT.
        added = Mux(above[most - 1], zero, last_reached(above, multiples[::-1]))
        taken = Mux(above[most], ~last_reached(above[most + 1 :], multiples), zero)
        return _kept(s, "added", added) ^ _kept(s, "taken", taken), above[most]

    def _appended(self, s: Redundant, above: Value, less: int) -> Value:
        """On-the-fly conversion: a negative digit borrows by taking `lower`, with no carry."""
        ends = [Const(k - less, unsigned(self.digit_bits)) for k in self._digit_set]
        stem = Mux(above[len(above) // 2 - 1 + less], s.digits, s.lower)
        return Cat(last_reached(above, ends), stem)[: self.bits]


def _kept(s: Redundant, name: str, value: Value) -> Value:
    """A wire that synthesis leaves, or ABC puts more LUTs after the digit, which comes late."""
    return kept(s.path.wire(name, value))


def _varying_bits(column: list[int]) -> int:
    """How many low bits tell minus these numbers apart. They have one sign."""
    return max((-n ^ -column[0]).bit_length() for n in column)


class SrtDivider(RecurrenceDivider):
    """Radix 2 or 4, with no carry across the word in a step."""

    algorithms = ("srt",)
    method = Srt
    forms = ("iterative",)
