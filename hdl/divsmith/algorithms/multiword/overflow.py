"""The flag `overflow`."""

from amaranth.hdl import Const, Module, Mux, Value

from ...datapath import noted
from .digits import Digits
from .state import State
from .sweeper import Sweeper


def watch_overflow(
    m: Module, digits: Digits, state: State, sweeper: Sweeper, checking: Value
) -> Value:
    """While `checking`, the whole quotient goes by. Its surplus bits must all be its sign."""

    def bits_from(lowest: int) -> Value:
        """Which bits of the present digit are bit `lowest` of the quotient, or higher."""
        position, bit = divmod(lowest, digits.width)
        partly = Mux(sweeper.position == position, Const(-1 << bit, digits.width), 0)
        return partly | (sweeper.position > position).replicate(digits.width)

    width = digits.division.quotient_width
    block = "Overflow: the quotient's surplus bits must all be its sign"
    surplus = noted("surplus", "which bits of this digit are such", block, digits.width)
    m.d.comb += surplus.eq(Mux(state.is_signed, bits_from(width - 1), bits_from(width)))
    ones = noted("surplus_ones", "they had ones", block)
    zeros = noted("surplus_zeros", "they had zeros", block)
    with m.If(checking & sweeper.start):
        m.d.sync += [ones.eq(0), zeros.eq(0)]
    with m.Elif(checking & sweeper.valid):
        m.d.sync += ones.eq(ones | (sweeper.digit & surplus).any())
        m.d.sync += zeros.eq(zeros | (~sweeper.digit & surplus).any())
    # Operands of opposite signs may still give 0, so it takes a 1 to overflow.
    return ones & (zeros | ~state.opposite) | (state.steps > digits.most_steps)
