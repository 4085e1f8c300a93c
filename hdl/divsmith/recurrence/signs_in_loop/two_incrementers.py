"""A signed loop for 6-input LUTs, which have room for an XOR beside a mux.

Each word is complemented there, and gets its +1 from an incrementer of its own, which is a carry
chain with no LUTs.
"""

from amaranth.hdl import Cat, Mux

from ...datapath import Enable, Named, explained
from ...forms import Iterative, Loop, Register
from ..algorithm import Algorithm
from ..frame import START_NOTE, after_signs, before_steps
from ..signs import zero_rule
from ..steps import iteration_steps
from .state import SignState, name_registers


class _State(SignState):
    signed_divisor = Named("the divisor as it came; each step complements it if it is negative")


def with_two_incrementers(algorithm: Algorithm) -> Iterative:
    results = algorithm.division.results

    def start(s: _State) -> None:
        complemented = s.path.wire("dividend", s.low ^ s.dividend_negative.replicate(len(s.low)))
        s.low = explained(complemented, "a negative dividend is complemented; the +1 comes next")
        s.negating = s.dividend_negative
        s.signed_divisor = s.divisor
        stays_all_ones = s.zero if zero_rule(algorithm) == "ones" else 0
        s.complementing = Mux(stays_all_ones, 0, s.opposite) & ("quotient" in results)

    def complement_divisor(s: _State) -> None:
        s.divisor = s.signed_divisor ^ s.borrow.replicate(algorithm.width)

    def negate_low(s: _State) -> None:
        shifted = Cat(s.low[0] ^ s.complementing, s.low[1:])
        s.low = Mux(s.running, shifted, s.old_low + s.negating)[: len(shifted)]
        note = "load the dividend, iterate, or negate"
        s.path.enables[_State.low] = Enable("low", s.running | s.negating & ~s.done, note)
        s.path.enables[_State.negating] = Enable("negating", 1)
        s.negating = s.negate_results1 & s.complementing

    def negate_high(s: _State) -> None:
        width = len(s.old_high)
        incremented = (s.old_high + s.negate_results2)[:width]
        s.high = Mux(s.running, s.high, incremented ^ s.negate_results1.replicate(width))
        negates = (s.negate_results1 | s.negate_results2) & s.dividend_negative
        note = "start, iterate, or negate the remainder if the dividend was negative"
        s.path.enables[_State.high] = Enable("high", s.running | negates, note)

    def name_results(s: _State) -> None:
        s.quotient = s.low
        s.remainder = s.high

    setup = [
        *before_steps(algorithm, negate_dividend=False, complement_divisor=False),
        _State.stage(start, 0, "start", START_NOTE),
    ]
    note = (
        "Negation as ~x + 1: the XOR shares a 6-input LUT with the mux, and the +1 takes a cycle "
        "of its own, on a carry chain that needs no LUT"
    )
    body = [
        _State.stage(name_registers),
        _State.stage(complement_divisor, 0, "step", note),
        *iteration_steps(algorithm),
        _State.stage(negate_low, 0, "next", note),
    ]
    if "remainder" in results:
        body.append(_State.stage(negate_high, 0, "next", note))
    loop = Loop(
        {**algorithm.registers, _State.negating: Register(1)},
        body,
        algorithm.iterations,
        states_before=[_State.negate_dividend],
        states_after=[_State.negate_results1, _State.negate_results2],
    )
    output = [_State.stage(name_results, 0, "result"), *after_signs(algorithm)]
    return Iterative(algorithm.design.family, [setup], loop, output=output)
