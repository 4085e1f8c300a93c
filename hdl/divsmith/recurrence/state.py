"""The values that the stages of a recurrence hand to each other, by who writes them."""

from ..datapath import Named, View


class State(View):
    """An algorithm with more state extends this."""

    # The ports. From `take_magnitudes` on, `divisor` is a magnitude.
    dividend = Named()
    divisor = Named("the divisor's magnitude")
    is_signed = Named("operands and results are two's complement")

    # signs.py, before the steps
    numerator = Named("the dividend's magnitude, with its fraction bits")
    borrow = Named("the divisor was negative, so its stored magnitude is 1 short", default=0)
    zero = Named("the divisor is 0")
    dividend_negative = Named("the dividend was negative", default=0)
    divisor_negative = Named("the divisor was negative", default=0)
    opposite = Named("the operands' signs differ", default=0)
    spill = Named(
        "the numerator's bit above the divisor's width, for the remainder of a zero divisor"
    )

    # flags.py, before the steps
    too_large = Named("the quotient is sure to overflow", default=0)

    # frame.py starts these, and the algorithm takes them from step to step
    high = Named("the partial remainder")
    low = Named("numerator bits leave at the top, and quotient bits enter at the bottom")

    # Inside a step: the algorithm writes the first, and adders.py the others
    shifted = Named("the partial remainder, with the next numerator bits brought down")
    difference = Named("that, less the divisor")
    fits = Named("the divisor fits")

    # in_place.py
    forced = Named("the step takes its difference, fit or not")

    # layout.py, in a loop whose last pass corrects the remainder
    correcting = Named("the step adds twice the divisor if it would add, and else nothing")

    # rounding.py
    round_up = Named("the quotient's magnitude gains 1")

    # signs.py and flags.py, after the steps
    quotient = Named("the quotient, with its sign")
    remainder = Named("the remainder, with its sign")
    div_by_zero = Named("the divisor is 0")
    overflow = Named("the quotient does not fit")
