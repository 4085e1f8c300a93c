"""Signs handled in the loop's own registers: three more cycles, for three cells a bit fewer.

One negator beside `low` serves the dividend before the passes and the quotient after them. The
remainder moves to the divisor's register, and the step's subtractor takes it from zero.

A LUT of six inputs has room to complement a bit as it chooses it. There each word has a bare
incrementer instead, which is a carry chain with no logic.
"""

from dataclasses import replace

from amaranth.hdl import Cat, Mux

from ..adapter import Ends
from ..datapath import Named, Stage
from ..forms import Control, Loop, Register
from .algorithm import Algorithm
from .signs import negative_quotient, zero_rule
from .state import State
from .words import resized


class InPlace(State, Control, Ends):
    negating = Named("this cycle negates the dividend or the quotient")
    complementing = Named("the quotient is to be negative, so its bits enter complemented")
    signed_divisor = Named("the divisor, which each step complements if it is negative")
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


def by_incrementers(algorithm: Algorithm) -> bool:
    """If so, the set-up is to leave the divisor as it comes."""
    return algorithm.design.family.lut_inputs >= 6


def with_signs(algorithm: Algorithm, loop: Loop) -> tuple[Stage, Loop, Stage]:
    """The loop, with the stage that it needs before it and the one that names its results."""
    if by_incrementers(algorithm):
        return _with_incrementers(algorithm, loop)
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

    registers = {**loop.registers, InPlace.negating: Register(1)}
    note = "Signs: one negator serves the dividend before the passes, and the quotient after"
    body = [InPlace.stage(lend), *loop.body, InPlace.stage(negate_low, 0, "next", note)]
    if remainder:
        registers |= {InPlace.divisor: Register(algorithm.width), InPlace.borrow: Register(1)}
        note = "Signs: the remainder takes the divisor's place, and one more step takes it from 0"
        body.append(InPlace.stage(negate_high, 0, "next", note))
    loop = replace(loop, registers=registers, body=body, leads=(1, 2))
    return InPlace.stage(begin, 0, "first"), loop, _RESULTS


def _with_incrementers(algorithm: Algorithm, loop: Loop) -> tuple[Stage, Loop, Stage]:
    results = algorithm.division.results

    def begin(s: InPlace) -> None:
        s.low ^= s.dividend_negative.replicate(len(s.low))
        s.negating = s.dividend_negative
        s.signed_divisor = s.divisor
        spared = s.zero if zero_rule(algorithm) == "ones" else 0
        s.complementing = Mux(spared, 0, s.opposite) & ("quotient" in results)

    def lend(s: InPlace) -> None:
        s.old_low, s.old_high = s.low, s.high
        s.divisor = s.signed_divisor ^ s.borrow.replicate(algorithm.width)

    def negate(s: InPlace) -> None:
        shifted = Cat(s.low[0] ^ s.complementing, s.low[1:])
        s.low = Mux(s.running, shifted, s.old_low + s.negating)[: len(shifted)]
        s.path.enables[InPlace.low] = s.running | s.negating & ~s.done
        s.negating = s.lead_out1 & s.complementing
        s.path.enables[InPlace.negating] = 1
        if "remainder" in results:
            width = len(s.old_high)
            stepped = (s.old_high + s.lead_out2)[:width] ^ s.lead_out1.replicate(width)
            s.high = Mux(s.running, s.high, stepped)
            after = (s.lead_out1 | s.lead_out2) & s.dividend_negative
            s.path.enables[InPlace.high] = s.running | after

    note = "Signs: a word is complemented as it is chosen, and gains 1 in a cycle of its own"
    body = [
        InPlace.stage(lend, 0, "step", note),
        *loop.body,
        InPlace.stage(negate, 0, "next", note),
    ]
    registers = {**loop.registers, InPlace.negating: Register(1)}
    loop = replace(loop, registers=registers, body=body, leads=(1, 2))
    return InPlace.stage(begin, 0, "first", note), loop, _RESULTS


def _name_results(s: InPlace) -> None:
    s.quotient, s.remainder = s.low, s.high


_RESULTS = InPlace.stage(_name_results, 0, "result")
