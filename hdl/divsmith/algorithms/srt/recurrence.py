"""The steps of SRT division: digit selection, carry-save subtraction, on-the-fly conversion."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from amaranth.hdl import Cat, Const, Mux, Value, unsigned

from ...datapath import Named, Stage, explained, kept
from ...design import Design
from ...forms import Register
from ...recurrence import Algorithm, RecurrenceDivider
from ...recurrence.words import carry_save, resized, thermometer_mux
from .normalisation import NormalisedState, denormalise, normalise
from .selection import derive


class SrtState(NormalisedState):
    sum = Named("the signed partial remainder in carry-save form: the sum word")
    carry = Named("the signed partial remainder in carry-save form: the carry word")
    q = Named("the quotient so far")
    q_minus1 = Named("the quotient so far minus 1, for use after a negative digit")
    total = Named("the last partial remainder, as one two's complement word")


_DIVIDEND_BITS = Named("the dividend bits that are still to be shifted in", name=SrtState.low.name)
"""`low`, with a comment that is true in the loop: the quotient is collected in `q`."""


class _Addend(NamedTuple):
    """Minus the digit times the divisor, as `word` + `carry_in`."""

    word: Value
    carry_in: Value
    """The +1 that turns a complement into a negation."""


class Srt(Algorithm):
    """The partial remainder is `sum` + `carry`. If negative, it is one divisor too low."""

    note = "select a quotient digit, subtract digit * divisor, and append the digit to the quotient"
    digit_sizes = (2, 1)
    takes_borrow = False
    survives_overflow = False

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        selection = derive(1 << self.digit_bits)
        self._selection = selection
        self.width = max(self.width, selection.fraction_bits, selection.divisor_bits + 1)
        self._word_width = self.width + selection.integer_bits - self.digit_bits
        self._estimate_width = selection.integer_bits + selection.fraction_bits
        self._digit_set = range(-selection.greatest_digit, selection.greatest_digit + 1)
        self._thresholds = [
            Named(f"low bits of the negated threshold for the digit {digit}", name=f"threshold{n}")
            for n, digit in enumerate(self._digit_set[1:])
        ]

    def prepare(self) -> list[Stage]:
        return normalise(self)

    def start(self) -> list[Stage]:
        def initialise(s: SrtState) -> None:
            s.sum = resized(s.high, self._word_width)
            s.carry = Const(0, self._word_width)
            s.q = Const(0, self.bits)
            s.q_minus1 = Const(-1, unsigned(self.bits))

        def look_up_thresholds(s: SrtState) -> None:
            row = s.norm_divisor[:-1][self.width - 1 - self._selection.divisor_bits :]
            for index, key in enumerate(self._thresholds):
                column = [-thresholds[index] for thresholds in self._selection.thresholds]
                width = _varying_bits(column)
                table = Const.cast(Cat(Const(n % (1 << width), width) for n in column))
                s.path[key] = table.word_select(row, width) if len(row) else table

        note = (
            "Digit selection table: the divisor's bits after its leading 1 select the thresholds. "
            "They are looked up once, to keep the table out of the loop"
        )
        return [SrtState.stage(initialise), SrtState.stage(look_up_thresholds, 0, "table", note)]

    def step(self, bits: int) -> list[Stage]:
        size, width = self.digit_bits, self._word_width

        def logic(s: SrtState) -> None:
            shifted_sum = s.path.wire("sum_shifted", Cat(s.low[-size:], s.sum))
            shifted_carry = s.path.wire("carry_shifted", Cat(Const(0, size), s.carry))
            digit = self._select_digit(s, shifted_sum, shifted_carry)
            addend = self._addend(s, digit)
            word = explained(s.path.wire("addend", addend.word), "minus digit * divisor")

            shifted_sum, shifted_carry = shifted_sum[:width], shifted_carry[:width]
            total, carry = carry_save(shifted_sum, shifted_carry, word)
            if self.design.family.keeps_half_sums:
                total = _kept(s, "half_sum", shifted_sum ^ shifted_carry) ^ word
            s.sum = total
            explained(s.sum, "a carry-save adder: no carry propagates")
            s.carry = Cat(addend.carry_in, s.path.wire("majority", carry[1:-1]))

            s.low = s.low.shift_left(size)[: self.bits]
            next_q = self._append_digit(s, "q", digit, minus=0)
            next_q_minus1 = self._append_digit(s, "q_minus1", digit, minus=1)
            s.q = next_q
            s.q_minus1 = next_q_minus1

        delay = self.delays.adder(self._estimate_width) + 4 * self.delays.lut
        return [SrtState.stage(logic, delay)]

    def finish(self) -> list[Stage]:
        def add_words(s: SrtState) -> None:
            s.total = (s.sum + s.carry)[: self._word_width]

        def correct(s: SrtState) -> None:
            negative = s.total[-1]
            s.high = Mux(negative, s.total + s.norm_divisor, s.total)[: self.width]
            quotient = Mux(negative, s.q_minus1, s.q)
            if not self.division.narrow:
                quotient = Mux(s.zero, ~Const(0, self.bits), quotient)
            s.low = quotient

        note = (
            "Correction: add the two carry-save words. If the remainder is negative, add the "
            "divisor to it, and use the quotient minus 1"
        )
        delay = self.delays.adder(self.width) if self.needs_remainder else self.delays.lut
        stages = [
            SrtState.stage(add_words, self.delays.adder(self._word_width), "remainder", note),
            SrtState.stage(correct, delay, "corrected", note),
        ]
        if self.needs_remainder:
            stages += denormalise(self)
        return stages

    @property
    def headroom_bits(self) -> int:
        """The first partial remainder may be at most the redundancy times the divisor."""
        return 1 if self._selection.redundancy < 1 else 0

    @property
    def registers(self) -> dict[Named, Register]:
        return {
            SrtState.sum: Register(self._word_width),
            SrtState.carry: Register(self._word_width),
            _DIVIDEND_BITS: Register(self.bits),
            SrtState.q: Register(self.bits),
            SrtState.q_minus1: Register(self.bits),
        }

    def _select_digit(self, s: SrtState, shifted_sum: Value, shifted_carry: Value) -> Value:
        """The digit as a thermometer code: bit n is 1 if the estimate reaches threshold n."""
        width = self._estimate_width
        reached = []
        for n, threshold in enumerate(self._negated_thresholds(s)):
            digit = self._digit_set[n + 1]
            total, carry = carry_save(shifted_sum[-width:], shifted_carry[-width:], threshold)
            difference = s.path.wire(f"compare{n}", total + carry)
            explained(difference, f"the remainder's top bits minus the threshold for {digit}")
            bit = s.path.wire(f"reached{n}", ~difference[width - 1])
            reached.append(explained(bit, f"the digit is {digit} or more"))
        return Cat(reached)

    def _negated_thresholds(self, s: SrtState) -> Iterator[Value]:
        """At full width. The top bits are the same for every divisor, so they need no register."""
        width = self._estimate_width
        for key, in_first_row in zip(self._thresholds, self._selection.thresholds[0], strict=True):
            low_bits = s.path[key]
            yield Cat(low_bits, Const(-in_first_row % (1 << width), width)[len(low_bits) :])

    def _addend(self, s: SrtState, digit: Value) -> _Addend:
        greatest, zero = self._selection.greatest_digit, Const(0, self._word_width)
        # 1 times the divisor and, in radix 4, 2 times the divisor.
        multiples = [resized(s.norm_divisor.shift_left(n), len(zero)) for n in range(greatest)]
        if self.design.family.lut_inputs >= 6:
            words = [*reversed(multiples), zero, *(~multiple for multiple in multiples)]
            carries = [Const(k > 0, 1) for k in self._digit_set]
            return _Addend(thermometer_mux(digit, words), thermometer_mux(digit, carries))
        # One mux for each sign, which gives 0 for the other sign, so that each bit fits a LUT4.
        not_negative, positive = digit[greatest - 1], digit[greatest]
        if_negative = Mux(not_negative, zero, thermometer_mux(digit, multiples[::-1]))
        if_positive = Mux(positive, ~thermometer_mux(digit[greatest + 1 :], multiples), zero)
        word = _kept(s, "if_negative", if_negative) ^ _kept(s, "if_positive", if_positive)
        return _Addend(word, positive)

    def _append_digit(self, s: SrtState, name: str, digit: Value, *, minus: int) -> Value:
        """On-the-fly conversion: the quotient with the digit appended, minus 0 or 1.

        If digit - `minus` is negative, it borrows from the upper digits. `q_minus1` already has
        that borrow, so no carry chain is needed.
        """
        endings = [Const(k - minus, unsigned(self.digit_bits)) for k in self._digit_set]
        ending = s.path.wire(f"{name}_digit", thermometer_mux(digit, endings))
        not_negative = digit[self._selection.greatest_digit - 1 + minus]
        upper = s.path.wire(f"{name}_upper", Mux(not_negative, s.q, s.q_minus1))
        explained(upper, "on-the-fly conversion: a borrow selects the quotient minus 1")
        return Cat(ending, upper)[: self.bits]


def _kept(s: SrtState, name: str, value: Value) -> Value:
    note = "keep: the digit settles late, and synthesis would add LUTs after it"
    return kept(explained(s.path.wire(name, value), note))


def _varying_bits(numbers: Sequence[int]) -> int:
    """The number of low bits in which these numbers differ. They all have the same sign."""
    return max((n ^ numbers[0]).bit_length() for n in numbers)


class SrtDivider(RecurrenceDivider):
    """Radix 2 or 4. No carry propagates across the word in a step."""

    algorithms = ("srt",)
    method = Srt
    forms = ("iterative",)
