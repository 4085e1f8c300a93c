"""Signed division that negates in the loop's own registers, with no separate negators.

It takes three more cycles, and saves about three cells for each bit. There are two circuits:

- For 4-input LUTs, one negator beside `low` negates the dividend before the iterations, and the
  quotient after them. The remainder moves into the divisor's register, and the step's subtractor
  subtracts it from 0.
- A 6-input LUT has room for an XOR beside its mux. So each word is complemented there, and gets
  its +1 from an incrementer, which is a carry chain with no LUTs.
"""

from dataclasses import replace
from typing import NamedTuple

from amaranth.hdl import Cat, Mux

from ..adapter import Ends
from ..datapath import Enable, Named, Stage, explained
from ..forms import Iterative, Loop, LoopControl, Register
from .algorithm import Algorithm
from .frame import START_NOTE, after_signs, before_steps
from .signs import negative_quotient, zero_rule
from .state import State
from .words import resized


class _SignState(State, LoopControl, Ends):
    # Extra states of the control FSM
    negate_dividend = Named("a negative dividend is negated")
    negate_results1 = Named("first of the two cycles that negate the results")
    negate_results2 = Named("second of the two cycles that negate the results")

    negating = Named("this cycle negates loop_low, which holds the dividend or the quotient")
    complementing = Named("the quotient will be negative, so its bits are shifted in complemented")
    signed_divisor = Named("the divisor as it came; each step complements it if it is negative")

    # The loop registers, under names that the step does not overwrite
    old_low = Named()
    old_high = Named()


class _SignCircuit(NamedTuple):
    setup: list[Stage]
    body: list[Stage]
    registers: dict[Named, Register]
    """Those that the loop needs besides the algorithm's own."""


def can_negate_in_loop(algorithm: Algorithm) -> bool:
    design, division = algorithm.design, algorithm.division
    return (
        algorithm.can_force_fit
        and design.bits_per_cycle == 1
        and not design.early_exit
        and algorithm.signed.divisor
        and division.rounding == "trunc"
        and division.divisor_width <= division.numerator_width
        and not division.narrow
    )


def with_signs_in_loop(algorithm: Algorithm, loop: Loop) -> Iterative:
    """The whole signed divider, from the loop that divides magnitudes."""
    target = algorithm.design.family
    if target.lut_inputs >= 6:
        circuit = _with_incrementers(algorithm, loop)
    else:
        circuit = _with_shared_negator(algorithm, loop)
    loop = replace(
        loop,
        registers={**loop.registers, _SignState.negating: Register(1), **circuit.registers},
        body=[_SignState.stage(_name_registers), *circuit.body],
        states_before=[_SignState.negate_dividend],
        states_after=[_SignState.negate_results1, _SignState.negate_results2],
    )
    output = [_SignState.stage(_name_results, 0, "result"), *after_signs(algorithm)]
    return Iterative(target, [circuit.setup], loop, output=output)


def _with_shared_negator(algorithm: Algorithm, loop: Loop) -> _SignCircuit:
    has_quotient = "quotient" in algorithm.division.results
    has_remainder = "remainder" in algorithm.division.results
    word_ops, half = algorithm.design.division.word_ops, algorithm.width // 2

    def start(s: _SignState) -> None:
        s.negating = s.dividend_negative
        if not word_ops:
            return
        # The upper half of a word's magnitude is 0, so clearing it replaces the sign extension.
        s.low = Cat(s.low[:half], s.dividend_top)
        s.path.upper_half_clears[State.low] = s.is_word
        if has_remainder:
            s.divisor = Cat(s.divisor[:half], s.divisor_top ^ s.borrow.replicate(half))
            s.path.upper_half_clears[State.divisor] = s.is_word

    def force_subtraction(s: _SignState) -> None:
        s.force_fit = s.negate_results2

    def negate_low(s: _SignState) -> None:
        low, negating = s.old_low, s.negating
        negated = s.path.wire("negated", ~(low + negating.replicate(len(low)))[: len(low)])
        note = (
            "-x is ~(x + all ones). The mux select also serves as the ones, so that each bit of "
            "the negator and the mux fits one 4-input LUT."
        )
        s.low = Mux(negating, explained(negated, note), s.low)
        if word_ops:  # the negation has filled the upper half with ones
            s.path.upper_half_clears[State.low] = s.negate_dividend & s.is_word
        _enable_low(s)
        s.negating = s.negate_results1 & negative_quotient(algorithm, s, low) & has_quotient

    def negate_high(s: _SignState) -> None:
        s.divisor = resized(s.old_high, algorithm.width)
        s.borrow = s.old_low[-1]
        s.high = Mux(s.negate_results1, 0, s.high)
        note = "the divisor's register is reused: it takes the remainder, to subtract it from 0"
        enable = Enable("divisor", s.negate_results1, note)
        s.path.enables |= {State.divisor: enable, State.borrow: enable}
        _enable_high(s)

    setup = [
        *before_steps(algorithm, negate_dividend=False),
        _SignState.stage(start, 0, "start", START_NOTE),
    ]
    note = "Shared negator: for the dividend before the iterations, and the quotient after them"
    body = [*loop.body, _SignState.stage(negate_low, 0, "next", note)]
    if not has_remainder:
        return _SignCircuit(setup, body, {})
    note = (
        "Negating the remainder needs no negator. negate_results1 moves it to the divisor's "
        "register and clears loop_high. negate_results2 is one more step, forced to keep its "
        "difference, which is 0 - remainder. The borrow cancels the bit that this step shifts in"
    )
    body = [
        _SignState.stage(force_subtraction),
        *body,
        _SignState.stage(negate_high, 0, "next", note),
    ]
    registers = {State.divisor: Register(algorithm.width), State.borrow: Register(1)}
    return _SignCircuit(setup, body, registers)


def _with_incrementers(algorithm: Algorithm, loop: Loop) -> _SignCircuit:
    results = algorithm.division.results

    def start(s: _SignState) -> None:
        complemented = s.path.wire("dividend", s.low ^ s.dividend_negative.replicate(len(s.low)))
        s.low = explained(complemented, "a negative dividend is complemented; the +1 comes next")
        s.negating = s.dividend_negative
        s.signed_divisor = s.divisor
        stays_all_ones = s.zero if zero_rule(algorithm) == "ones" else 0
        s.complementing = Mux(stays_all_ones, 0, s.opposite) & ("quotient" in results)

    def complement_divisor(s: _SignState) -> None:
        s.divisor = s.signed_divisor ^ s.borrow.replicate(algorithm.width)

    def negate(s: _SignState) -> None:
        shifted = Cat(s.low[0] ^ s.complementing, s.low[1:])
        s.low = Mux(s.running, shifted, s.old_low + s.negating)[: len(shifted)]
        _enable_low(s)
        s.negating = s.negate_results1 & s.complementing
        if "remainder" in results:
            width = len(s.old_high)
            incremented = (s.old_high + s.negate_results2)[:width]
            s.high = Mux(s.running, s.high, incremented ^ s.negate_results1.replicate(width))
            _enable_high(s)

    setup = [
        *before_steps(algorithm, negate_dividend=False, complement_divisor=False),
        _SignState.stage(start, 0, "start", START_NOTE),
    ]
    note = (
        "Negation as ~x + 1: the XOR shares a 6-input LUT with the mux, and the +1 takes a cycle "
        "of its own, on a carry chain that needs no LUT"
    )
    body = [
        _SignState.stage(complement_divisor, 0, "step", note),
        *loop.body,
        _SignState.stage(negate, 0, "next", note),
    ]
    return _SignCircuit(setup, body, {})


def _enable_low(s: _SignState) -> None:
    """Call this before `negating` gets its next value."""
    note = "load the dividend, iterate, or negate"
    s.path.enables[State.low] = Enable("low", s.running | s.negating & ~s.done, note)
    s.path.enables[_SignState.negating] = Enable("negating", 1)


def _enable_high(s: _SignState) -> None:
    negates = (s.negate_results1 | s.negate_results2) & s.dividend_negative
    note = "start, iterate, or negate the remainder if the dividend was negative"
    s.path.enables[State.high] = Enable("high", s.running | negates, note)


def _name_registers(s: _SignState) -> None:
    s.old_low = s.low
    s.old_high = s.high


def _name_results(s: _SignState) -> None:
    s.quotient = s.low
    s.remainder = s.high
