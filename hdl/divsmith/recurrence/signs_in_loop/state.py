"""The named values that both circuits use."""

from ...adapter import Ends
from ...datapath import Named
from ...forms import LoopControl
from ..state import State


class SignState(State, LoopControl, Ends):
    # Extra states of the control FSM
    negate_dividend = Named("a negative dividend is negated")
    negate_results1 = Named("first of the two cycles that negate the results")
    negate_results2 = Named("second of the two cycles that negate the results")

    negating = Named("this cycle adds 1 to loop_low, which holds the dividend or the quotient")
    complementing = Named("the quotient will be negative, so its bits are shifted in complemented")

    # The loop registers, under names that the step does not overwrite
    old_low = Named()
    old_high = Named()


def name_registers(s: SignState) -> None:
    s.old_low = s.low
    s.old_high = s.high
