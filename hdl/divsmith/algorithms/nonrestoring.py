"""Nonrestoring division: never undo a subtraction; add the divisor in the next step instead."""

from amaranth.hdl import Cat, Mux

from ..datapath import Named, Stage
from ..forms import Register
from ..recurrence import Algorithm, RecurrenceDivider, State
from ..recurrence.adders import add_or_subtract_divisor, plus_divisor
from ..recurrence.words import resized
from ..targets import Chain


class Signed(State):
    subtract = Named("the partial remainder is not negative, so the next step subtracts")
    sum = Named("the next partial remainder, with its sign")


class Nonrestoring(Algorithm):
    """`high` is the true remainder, less one divisor unless the next step is to `subtract`."""

    note = "shift, and subtract the divisor, or add it to a negative remainder"

    def start(self) -> list[Stage]:
        def logic(s: Signed) -> None:
            s.high, s.subtract = resized(s.high, self.width), 1

        return [Signed.stage(logic)]

    def step(self, bits: int) -> list[Stage]:
        # With a zero divisor, numerator bits that pass through the sign would read as "too small".
        force_ones = not self.division.narrow and self.division.numerator_width > self.width

        def shift(s: Signed) -> None:
            s.shifted = Cat(s.low[-1], s.high)

        def record(s: Signed) -> None:
            s.high, s.subtract = s.sum[:-1], ~s.sum[-1]
            s.low = Cat(s.subtract | s.zero if force_ones else s.subtract, s.low[:-1])

        add = add_or_subtract_divisor(self, Signed.subtract, Signed.sum)
        return [Signed.stage(shift), *add, Signed.stage(record)]

    def finish(self) -> list[Stage]:
        def correct(s: Signed) -> None:
            s.high = Mux(s.subtract, s.high, plus_divisor(s, s.high)[: self.width])

        needed = self.division.outputs != "quotient" or self.division.rounding != "trunc"
        note = "Correction: a negative remainder gets the divisor back"
        return [Signed.stage(correct, self.delays.adder(self.width), "corrected", note)] * needed

    @property
    def registers(self) -> dict[Named, Register]:
        high = Register(self.width, Chain.SUM, carry_in=True)
        return super().registers | {Signed.high: high, Signed.subtract: Register(1)}

    @property
    def subtrahends(self) -> list[Named]:
        return []


class NonrestoringDivider(RecurrenceDivider):
    """One add or subtract a step, with no choice after the carry chain, and one last correction."""

    algorithms = ("nonrestoring",)
    method = Nonrestoring
