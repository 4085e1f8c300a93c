"""Overflow detection for the multiword divider."""

from amaranth.hdl import Const, Module, Mux, Value

from ...datapath import noted
from .digits import DigitLayout
from .mac import MacUnit
from .status import StatusRegisters

_BLOCK = "Overflow: the quotient fits only if its excess bits all equal its sign"


def detect_overflow(
    m: Module, digits: DigitLayout, status: StatusRegisters, mac: MacUnit, checking: Value
) -> Value:
    """Return the overflow flag. While `checking` is high, `mac` must output the whole quotient."""

    def mask_from(lowest: int) -> Value:
        """The bits of the current digit that are bit `lowest` of the quotient, or higher."""
        position, bit = divmod(lowest, digits.width)
        in_this_digit = Mux(mac.position == position, Const(-1 << bit, digits.width), 0)
        return in_this_digit | (mac.position > position).replicate(digits.width)

    width = digits.division.quotient_width
    note = "the bits of this digit that are above the quotient's width, or are its sign bit"
    excess = noted("excess_mask", note, _BLOCK, digits.width)
    m.d.comb += excess.eq(Mux(status.is_signed, mask_from(width - 1), mask_from(width)))
    has_one = noted("excess_has_one", "an excess bit was 1", _BLOCK)
    has_zero = noted("excess_has_zero", "an excess bit was 0", _BLOCK)
    with m.If(checking & mac.start):
        m.d.sync += [has_one.eq(0), has_zero.eq(0)]
    with m.Elif(checking & mac.valid):
        m.d.sync += has_one.eq(has_one | (mac.digit & excess).any())
        m.d.sync += has_zero.eq(has_zero | (~mac.digit & excess).any())
    # All zeros never overflow: even operands of different signs can give a quotient of 0.
    wrong_excess = has_one & (has_zero | ~status.signs_differ)
    return wrong_excess | (status.iterations > digits.max_iterations)
