"""The named values that the stages of a divider exchange, grouped by the file that writes them."""

from ..datapath import Named, View


class State(View):
    """An algorithm that needs more values declares them in a subclass."""

    # The input ports. After `take_magnitudes`, `divisor` is a magnitude.
    dividend = Named()
    divisor = Named("the divisor's magnitude")
    is_signed = Named("operands and results are two's complement")

    # signs.py, before the steps
    numerator = Named("the dividend's magnitude, shifted left by any fraction bits")
    borrow = Named("the +1 that a complemented, negative divisor still needs", default=0)
    zero = Named("the divisor is 0")
    dividend_negative = Named("the dividend was negative", default=0)
    divisor_negative = Named("the divisor was negative", default=0)
    opposite = Named("the operands have opposite signs", default=0)
    zero_remainder_top = Named("the top bit of the remainder, if the divisor is 0")

    # flags.py, before the steps
    too_large = Named("the dividend is so large that the quotient must overflow", default=0)

    # frame.py gives these their start values, and each step updates them. Together they are the
    # double-length shift register of long division.
    high = Named("the partial remainder")
    low = Named("dividend bits before the steps, and quotient bits after them")

    # Inside a step. The algorithm writes `shifted`, and adders.py writes the other two.
    shifted = Named("the partial remainder, with the next dividend bits shifted in")
    difference = Named("the shifted partial remainder minus the divisor")
    fits = Named("the divisor fits: the difference is not negative")

    # signs_in_loop/
    force_fit = Named("the step keeps its difference, even if that is negative")

    # schedule_iterative.py, if the last iteration corrects the remainder
    correcting = Named("the step adds twice the divisor to a negative remainder, and else adds 0")

    # rounding.py
    round_up = Named("rounding adds 1 to the quotient's magnitude")

    # signs.py and flags.py, after the steps
    quotient = Named("the final quotient")
    remainder = Named("the final remainder")
    div_by_zero = Named("the divisor is 0")
    overflow = Named("the quotient does not fit")
