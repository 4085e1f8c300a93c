"""Nonrestoring division: never undo a subtraction; add the divisor in the next step instead."""

from amaranth.hdl import Cat, Mux

from ..datapath import Named, Stage, explained
from ..forms import Register
from ..recurrence import Algorithm, RecurrenceDivider, State
from ..recurrence.adders import add_or_subtract_divisor, plus_divisor
from ..recurrence.words import resized
from ..targets import ChainOutput


class NonrestoringState(State):
    negative = Named("the partial remainder is negative, so the next step adds")
    sum = Named("the next partial remainder, with its sign")


class Nonrestoring(Algorithm):
    """While `negative` is 1, the partial remainder is the true remainder minus the divisor."""

    note = "shift, then subtract the divisor, or add it if the partial remainder is negative"

    def start(self) -> list[Stage]:
        def logic(s: NonrestoringState) -> None:
            s.high = resized(s.high, self.width)
            s.negative = 0

        return [NonrestoringState.stage(logic)]

    def step(self, bits: int) -> list[Stage]:
        # With a zero divisor, the bits of a wider numerator would shift through the sign bit, and
        # give quotient bits of 0.
        force_ones = not self.division.narrow and self.division.numerator_width > self.width

        def shift(s: NonrestoringState) -> None:
            s.shifted = Cat(s.low[-1], s.high)

        def update(s: NonrestoringState) -> None:
            if State.correcting in s.path:
                # There is one more iteration, so each quotient bit can enter one iteration late.
                # It then comes from a register, and not from the end of the carry chain.
                quotient_bit = ~s.negative
            else:
                quotient_bit = s.path.wire("quotient_bit", ~s.sum[-1])
            if force_ones:
                quotient_bit = s.path.wire("quotient_bit_or_zero", quotient_bit | s.zero)
                explained(quotient_bit, "x / 0 gives all ones")
            s.high = s.sum[:-1]
            s.negative = s.sum[-1]
            s.low = Cat(quotient_bit, s.low[:-1])

        add = add_or_subtract_divisor(self, NonrestoringState.negative, NonrestoringState.sum)
        return [NonrestoringState.stage(shift), *add, NonrestoringState.stage(update)]

    def finish(self) -> list[Stage]:
        if not self.needs_remainder:
            return []

        def correct(s: NonrestoringState) -> None:
            s.high = Mux(s.negative, plus_divisor(s, s.high)[: self.width], s.high)

        note = "Correction: add the divisor to a negative remainder"
        return [NonrestoringState.stage(correct, self.delays.adder(self.width), "corrected", note)]

    def finish_after_correcting(self) -> Stage:
        def halve(s: NonrestoringState) -> None:
            s.high = Cat(s.high[1:], s.negative)

        note = (
            "The last iteration has corrected the remainder, on the step's own adder, and shifted "
            "it left once more. So the remainder is read one bit higher, with the sign as top bit"
        )
        return NonrestoringState.stage(halve, 0, "corrected", note)

    @property
    def registers(self) -> dict[Named, Register]:
        return super().registers | {
            State.high: Register(self.width, ChainOutput.SUM, carry_in=True),
            NonrestoringState.negative: Register(1),
        }

    @property
    def subtrahends(self) -> list[Named]:
        return []  # the divisor is added too


class NonrestoringDivider(RecurrenceDivider):
    """Each step adds or subtracts, with no mux after the carry chain. A correction comes last."""

    algorithms = ("nonrestoring",)
    method = Nonrestoring
