"""Restoring division: subtract the divisor, and keep the difference only if it is not negative."""

from amaranth.hdl import Cat, Mux

from ..datapath import Named, Stage
from ..forms import Register
from ..recurrence import Algorithm, RecurrenceDivider, State
from ..recurrence.adders import subtract_divisor
from ..targets import ChainOutput


class Restoring(Algorithm):
    note = "shift, subtract, and keep the difference if it is not negative"
    can_force_fit = True
    has_short_first_steps = True

    def step(self, bits: int) -> list[Stage]:
        def shift(s: State) -> None:
            s.shifted = Cat(s.low[-1], s.high)[:bits]

        def restore(s: State) -> None:
            s.high = Mux(s.fits, s.difference, s.shifted)[: self.width]
            s.low = Cat(s.fits, s.low[:-1])

        subtract = subtract_divisor(self, bits)
        return [State.stage(shift), *subtract, State.stage(restore, self.delays.lut)]

    @property
    def registers(self) -> dict[Named, Register]:
        high = Register(self.remainder_width, ChainOutput.MUX, carry_in=self.has_borrow)
        return super().registers | {State.high: high}


class RestoringDivider(RecurrenceDivider):
    """The smallest divider. It has one subtractor, whose borrow out gives the quotient bit."""

    algorithms = ("restoring",)
    method = Restoring
