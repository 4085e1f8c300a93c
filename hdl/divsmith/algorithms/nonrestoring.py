"""Nonrestoring division: never undo a subtraction; add the divisor in the next step instead."""

from amaranth.hdl import Cat, Mux

from ..datapath import Named, Stage
from ..forms import Register
from ..recurrence import Algorithm, RecurrenceDivider, State
from ..recurrence.adders import add_or_subtract_divisor, plus_divisor
from ..recurrence.words import resized
from ..targets import Chain


class Signed(State):
    negative = Named("the partial remainder is negative, so the next step adds")
    sum = Named("the next partial remainder, with its sign")


class Nonrestoring(Algorithm):
    """`high` is the true remainder, less one divisor while it is `negative`."""

    note = "shift, and subtract the divisor, or add it to a negative remainder"

    def start(self) -> list[Stage]:
        def logic(s: Signed) -> None:
            s.high, s.negative = resized(s.high, self.width), 0

        return [Signed.stage(logic)]

    def step(self, bits: int) -> list[Stage]:
        # With a zero divisor, numerator bits that pass through the sign would read as "too small".
        force_ones = not self.division.narrow and self.division.numerator_width > self.width

        def shift(s: Signed) -> None:
            s.shifted = Cat(s.low[-1], s.high)

        def record(s: Signed) -> None:
            # With a step to spare, quotient bits may enter one late, and so off the carry chain.
            bit = ~(s.negative if State.correcting in s.path else s.sum[-1])
            s.high, s.negative = s.sum[:-1], s.sum[-1]
            s.low = Cat(bit | s.zero if force_ones else bit, s.low[:-1])

        add = add_or_subtract_divisor(self, Signed.negative, Signed.sum)
        return [Signed.stage(shift), *add, Signed.stage(record)]

    def finish(self) -> list[Stage]:
        def correct(s: Signed) -> None:
            s.high = Mux(s.negative, plus_divisor(s, s.high)[: self.width], s.high)

        needed = self.division.outputs != "quotient" or self.division.rounding != "trunc"
        note = "Correction: a negative remainder gets the divisor back"
        return [Signed.stage(correct, self.delays.adder(self.width), "corrected", note)] * needed

    def after_correcting(self) -> Stage:
        def halve(s: Signed) -> None:
            s.high = Cat(s.high[1:], s.negative)

        note = "Correction: that pass has doubled the remainder, whose top bit is now in the sign"
        return Signed.stage(halve, 0, "corrected", note)

    @property
    def registers(self) -> dict[Named, Register]:
        high = Register(self.width, Chain.SUM, carry_in=True)
        return super().registers | {Signed.high: high, Signed.negative: Register(1)}

    @property
    def subtrahends(self) -> list[Named]:
        return []


class NonrestoringDivider(RecurrenceDivider):
    """One add or subtract a step, with no choice after the carry chain, and one last correction."""

    algorithms = ("nonrestoring",)
    method = Nonrestoring
