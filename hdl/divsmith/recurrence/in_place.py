"""Signs handled in the loop's own registers: three more cycles, for three cells a bit fewer.

One negator beside `low` serves the dividend before the passes and the quotient after them. The
remainder moves to the divisor's register, and the step's subtractor takes it from zero.
"""

from dataclasses import replace

from amaranth.hdl import Cat, Mux

from ..adapter import Ends
from ..datapath import Named, Stage
from ..forms import Control, Loop, Register
from .algorithm import Algorithm
from .signs import negative_quotient
from .state import State
from .words import resized


class InPlace(State, Control, Ends):
    negating = Named("this cycle negates the dividend or the quotient")
    old_low = Named()
    old_high = Named()


def suits(algorithm: Algorithm) -> bool:
    design, division = algorithm.design, algorithm.division
    return (
        algorithm.lends_subtractor
        and (design.bits_per_cycle, design.early_exit) == (1, False)
        and division.signedness in ("signed", "runtime")
        and division.rounding == "trunc"
        and division.divisor_width <= division.numerator_width
        and not division.narrow
    )


def with_signs(algorithm: Algorithm, loop: Loop) -> tuple[Stage, Loop, Stage]:
    """The loop, with the stage that it needs before it and the one that names its results."""
    remainder = "remainder" in algorithm.division.results
    words, half = algorithm.design.division.word_ops, algorithm.width // 2

    def begin(s: InPlace) -> None:
        s.negating = s.dividend_negative
        if words:  # a word's magnitude has no high half, so none needs its sign extended
            s.low = Cat(s.low[:half], s.dividend_top)
            s.path.clears[InPlace.low] = s.is_word
            if remainder:
                s.divisor = Cat(s.divisor[:half], s.divisor_top ^ s.borrow.replicate(half))
                s.path.clears[InPlace.divisor] = s.is_word

    def lend(s: InPlace) -> None:
        s.old_low, s.old_high = s.low, s.high
        if remainder:
            s.forced = s.lead_out2

    def negate_low(s: InPlace) -> None:
        low, negating = s.old_low, s.negating
        # `negating` is the addend too, so that negating and shifting need only four inputs a bit.
        negated = ~(low + negating.replicate(len(low)))[: len(low)]
        s.low = Mux(negating, negated, s.low)
        s.path.enables[InPlace.low] = s.running | negating & ~s.done
        if words:
            s.path.clears[InPlace.low] = s.lead_in1 & s.is_word
        wanted = "quotient" in algorithm.division.results
        s.negating = s.lead_out1 & negative_quotient(algorithm, s, low) & wanted
        s.path.enables[InPlace.negating] = 1

    def negate_high(s: InPlace) -> None:
        moving = s.lead_out1
        s.divisor = resized(s.old_high, algorithm.width)
        s.borrow = s.old_low[-1]  # cancels the bit shifted in
        s.path.enables |= {InPlace.divisor: moving, InPlace.borrow: moving}
        s.high = Mux(moving, 0, s.high)
        s.path.enables[InPlace.high] = s.running | (moving | s.lead_out2) & s.dividend_negative

    def name_results(s: InPlace) -> None:
        s.quotient, s.remainder = s.low, s.high

    registers = {**loop.registers, InPlace.negating: Register(1)}
    note = "Signs: one negator serves the dividend before the passes, and the quotient after"
    body = [InPlace.stage(lend), *loop.body, InPlace.stage(negate_low, 0, "next", note)]
    if remainder:
        registers |= {InPlace.divisor: Register(algorithm.width), InPlace.borrow: Register(1)}
        note = "Signs: the remainder takes the divisor's place, and one more step takes it from 0"
        body.append(InPlace.stage(negate_high, 0, "next", note))
    loop = replace(loop, registers=registers, body=body, leads=(1, 2))
    return InPlace.stage(begin, 0, "first"), loop, InPlace.stage(name_results, 0, "result")
