"""One step of division, for a CPU to offer as an instruction."""

from amaranth.hdl import Cat, Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .division import MAX_WIDTH
from .errors import require_integer
from .recurrence.adders import add_or_subtract


class DivideStep(wiring.Component):
    """One step of nonrestoring division, on unsigned words.

    It is combinational: the CPU holds the state in its own registers.

    Start with the dividend in `high` and `low`, `high` less than `divisor`, and `negative` clear.
    After `width` steps `low` is the quotient. `high` is the remainder, once `divisor` has been
    added to it if `negative` is set.

    Members
    -------
    divisor
        The same in every step.
    negative, high, low
        The state before the step. `negative` is the sign of the partial remainder, and `high` its
        other bits. Dividend bits shift out of the top of `low`, and quotient bits into its bottom.
    next_negative, next_high, next_low
        The state after the step.
    """

    def __init__(self, width: int = 32) -> None:
        self.width = require_integer("width", width, 1, MAX_WIDTH)
        state = {"negative": 1, "high": width, "low": width}
        super().__init__(
            {"divisor": In(width)}
            | {name: In(bits) for name, bits in state.items()}
            | {f"next_{name}": Out(bits) for name, bits in state.items()}
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        shifted = Cat(self.low[-1], self.high)
        total = add_or_subtract(shifted, self.divisor, subtract=~self.negative)
        m.d.comb += Cat(self.next_high, self.next_negative).eq(total)
        m.d.comb += self.next_low.eq(Cat(~self.next_negative, self.low))
        return m
