"""A signed loop in which one incrementer negates both the dividend and the quotient.

`low` always loads its own value plus `negating`, shifted left. It starts as the inverted dividend,
and the +1 turns that into the magnitude if the dividend is negative. If not, an XOR inverts each
bit back as it leaves. Quotient bits enter through another XOR, and get their +1 at the end. So no
XOR is a word wide. The step's own subtractor negates the remainder.
"""

from copy import copy

from amaranth.hdl import Cat, Const, Mux, Value

from ...adapter import adapt_operands
from ...datapath import Enable, Named, Stage, delay_of, explained, pack
from ...forms import Iterative, Loop, Register
from ..algorithm import Algorithm
from ..frame import START_NOTE, after_signs, split_output
from ..rounding import round_magnitudes
from ..signs import restore_remainder_sign, take_magnitudes, with_zero_remainder_top, zero_rule
from ..steps import iteration_steps
from ..words import resized
from .low_layout import LowLayout
from .state import SignState, name_registers


class _State(SignState):
    # States of the control FSM
    decide_rounding = Named("the rounding decides whether the quotient's magnitude grows by 1")
    negate_quotient = Named("the quotient gets the +1 of its negation or its rounding")
    negate_remainder = Named("the subtractor gives the remainder its sign")

    # Straight from the ports, so they are valid only in the cycle that accepts the operands
    new_low = Named()
    new_divisor = Named()
    new_divisor_negative = Named()
    new_is_word = Named()

    # Loop registers
    dividend_bits = Named("the next bits of the dividend's magnitude, for the step")
    subtrahend = Named("the divisor, complemented if it is negative; at the end, the remainder")
    subtrahend_borrow = Named("the +1 that a complemented subtrahend still needs")
    zero_divisor = Named("the divisor is 0, so it fitted into 0 before the iterations")
    rounded_up = Named("rounding has added 1 to the quotient's magnitude")
    remainder_negative = Named("the sign of the remainder")

    # Wires
    idle = Named()
    clear_high = Named()
    incremented = Named()

    # The iteration counter drives these.
    in_lower_half = Named("the dividend's upper half has been shifted out")
    in_fraction = Named("all dividend bits have been shifted out, and only zeros follow")


def with_one_incrementer(algorithm: Algorithm) -> Iterative:
    return _Circuit(algorithm).divider()


class _Circuit:
    def __init__(self, algorithm: Algorithm) -> None:
        self.algorithm = algorithm = copy(algorithm)
        self.division = division = algorithm.division
        # A quotient that overflows starts with 11. No signed magnitude does, so that is enough.
        if division.signedness == "signed" and division.quotient_width > 1:
            algorithm.needs_guard_bit = False
        self.rounds = division.rounding != "trunc"
        self.has_remainder = "remainder" in division.results
        self.negates_remainder = self.has_remainder and not self.rounds
        self.skips_upper_half = (
            algorithm.design.division.word_ops and algorithm.bits_per_iteration == 1
        )
        self.layout = LowLayout.of(algorithm)
        # `low` shifts on while the results get their signs, so the quotient ends this far up.
        self.quotient_offset = self.layout.shift * (2 if self.negates_remainder else 1)

    def divider(self) -> Iterative:
        algorithm = self.algorithm
        setup = [
            *adapt_operands(algorithm.design.division, algorithm.delays),
            take_magnitudes(
                algorithm, negate_dividend=False, complement_divisor=not self.negates_remainder
            ),
            _State.stage(self._start, 0, "start", START_NOTE),
        ]
        loop = Loop(
            self._registers(),
            self._body(),
            algorithm.iterations,
            states_before=[_State.negate_dividend],
            states_after=self._states_after(),
            from_iteration=self._counter_outputs(),
        )
        target, results = algorithm.design.family, _State.stage(self._name_results, 0, "result")
        if not (self.rounds and self.has_remainder):
            return Iterative(target, [setup], loop, output=[results, *after_signs(algorithm)])

        # The remainder of a rounded quotient needs adders of its own, and cycles for them.
        _, adjust_remainder = round_magnitudes(algorithm)
        after = [results, adjust_remainder, restore_remainder_sign(algorithm)]
        period = delay_of(iteration_steps(algorithm))
        registered, output = split_output(after, period)
        finish = pack(registered, period) if registered else []
        return Iterative(target, [setup], loop, finish, [*output, *after_signs(algorithm)])

    def _states_after(self) -> list[Named]:
        if self.rounds:
            return [_State.decide_rounding, _State.negate_quotient]
        if self.negates_remainder:
            return [_State.negate_quotient, _State.negate_remainder]
        return [_State.negate_quotient]

    def _counter_outputs(self) -> dict[Named, int]:
        outputs = {}
        if self.skips_upper_half:
            outputs[_State.in_lower_half] = self.algorithm.width // 2
        if self.layout.omitted_zeros:
            outputs[_State.in_fraction] = self.layout.serial_bits // self.layout.shift
        return outputs

    def _registers(self) -> dict[Named, Register]:
        algorithm = self.algorithm
        registers = {
            _State.high: algorithm.registers[_State.high]._replace(clear=_State.clear_high),
            _State.low: Register(self.layout.incrementer_bits + self.quotient_offset),
            _State.dividend_bits: Register(self.layout.shift),
            _State.negating: Register(1),
            _State.complementing: Register(1),
            _State.zero_divisor: Register(1),
        }
        if self._too_large_from < self.layout.high_bits:
            registers[_State.too_large] = Register(1)
        if self.rounds:
            registers[_State.rounded_up] = Register(1)
        if self.negates_remainder:
            registers[_State.subtrahend] = Register(algorithm.width)
            registers[_State.subtrahend_borrow] = Register(1)
            registers[_State.remainder_negative] = Register(1)
        return registers

    def _body(self) -> list[Stage]:
        *first_steps, last_step = iteration_steps(self.algorithm)
        low_note = (
            "Shift register with an incrementer: it negates the dividend before the iterations, "
            "and the quotient after them"
        )
        body = [
            _State.stage(name_registers),
            _State.stage(self._control, 0, "loop", "Loop control"),
            _State.stage(self._increment, 0, "low", low_note),
            *round_magnitudes(self.algorithm)[:1],
            _State.stage(self._feed_steps),
            *first_steps,
            _State.stage(self._force_last_step),
            last_step,
            _State.stage(self._shift_low, 0, "next", low_note),
            _State.stage(self._update_signs, 0, "next", "Signs, and the test for a zero divisor"),
        ]
        if self.layout.high_bits:
            note = "The top bits of the dividend's magnitude start in loop_high"
            body.append(_State.stage(self._load_high, 0, "next", note))
        if self.negates_remainder:
            note = (
                "The remainder needs no negator. negate_quotient moves it to the divisor's "
                "register, complemented if it must stay positive, and clears loop_high. "
                "negate_remainder is one more step, forced to keep its difference"
            )
            body.append(_State.stage(self._negate_remainder, 0, "next", note))
        return body

    @property
    def _too_large_from(self) -> int:
        """The quotient must overflow if `high` would start with a 1 in this bit or above it."""
        width, division = self.algorithm.width, self.division
        if not (division.narrow and division.flags):
            return self.layout.high_bits
        if self.algorithm.bits > division.quotient_width:
            return width
        return width - 1  # no magnitude of a signed divisor is above this bit

    # The set-up

    def _start(self, s: _State) -> None:
        path, half = s.path, self.algorithm.width // 2
        numerator = s.numerator[self.layout.omitted_zeros :]
        if self.skips_upper_half:  # that is cheaper than a sign extension
            numerator = Cat(numerator[:half], s.dividend_top)
        path.hold(_State.new_low, self._first_low(s, numerator))
        s.high = Const(0, self.algorithm.remainder_width)
        s.negating = s.dividend_negative
        s.complementing = s.opposite
        if not self.negates_remainder:
            return
        divisor = s.divisor
        if self.algorithm.design.division.word_ops:
            divisor = Cat(divisor[:half], s.divisor_top)
            path.hold(_State.new_is_word, s.is_word)
        path.hold(_State.new_divisor, divisor)
        path.hold(_State.new_divisor_negative, s.divisor_negative)
        if _State.divisor in path.inverted:
            for key in (_State.subtrahend, _State.subtrahend_borrow):
                path.inverted[key] = path.inverted[_State.divisor]

    def _first_low(self, s: _State, numerator: Value) -> Value:
        """What gives the magnitude after the +1. The bits for `high` get no XOR as they leave."""
        layout, negative = self.layout, s.dividend_negative
        extension = max(layout.serial_bits - len(numerator), 0)
        serial = ~Cat(numerator[: layout.serial_bits], negative.replicate(extension))
        top = numerator[layout.serial_bits :] ^ negative.replicate(layout.high_bits)
        return s.path.wire("low", resized(Cat(serial, top), layout.incrementer_bits))

    # The body. Each stage reads the registers before it writes their next values.

    def _control(self, s: _State) -> None:
        states = [_State.negate_dividend, _State.running, *self._states_after()]
        s.idle = ~Cat(s.path[state] for state in states).any()
        s.clear_high = s.idle | s.negate_quotient if self.negates_remainder else s.idle
        s.zero = s.zero_divisor

        # One enable for two words has enough loads to get a global net on iCE40.
        shifts = ~s.idle & ~s.decide_rounding if self.rounds else ~s.idle
        enables = s.path.enables
        enables[_State.low] = enables[_State.high] = Enable("shift", shifts, "load, or shift")
        if self.rounds and self.has_remainder:
            enables[_State.high] = Enable("high", s.negate_dividend | s.running)
        enables[_State.dividend_bits] = enables[_State.negating] = Enable("always", 1)
        first = Enable("first", s.negate_dividend, "load, or correct before the iterations")
        enables |= dict.fromkeys([_State.complementing, _State.zero_divisor], first)

    def _increment(self, s: _State) -> None:
        low = s.old_low[: self.layout.incrementer_bits]
        if self.algorithm.design.family.mux_in_adder:
            total = Cat(1, low) + Cat(s.negating, s.idle.replicate(len(low)))
            note = (
                "the select of the mux is also the second operand, so that both fit one 4-input "
                "LUT. It is 0 whenever the sum is used. Bit 0 only brings the carry in"
            )
            s.incremented = explained(s.path.wire("sum", total), note)[1 : len(low) + 1]
        else:
            s.incremented = (low + s.negating)[: len(low)]
        if self.rounds:  # the rounding reads bit 0 of the quotient's magnitude
            s.low = low[0] ^ s.complementing

    def _feed_steps(self, s: _State) -> None:
        s.low = s.dividend_bits
        s.force_fit = 0
        if self.negates_remainder:
            s.divisor = s.subtrahend
            s.borrow = s.subtrahend_borrow

    def _force_last_step(self, s: _State) -> None:
        if self.negates_remainder:
            s.force_fit = s.negate_remainder

    def _shift_low(self, s: _State) -> None:
        shifted = Cat(s.low ^ s.complementing.replicate(self.layout.shift), s.incremented)
        loaded = self.layout.incrementer_bits
        shifted = Cat(shifted, s.old_low[loaded : -self.layout.shift])
        s.low = Cat(Mux(s.idle, s.new_low, shifted[:loaded]), shifted[loaded:])

        # The step needs zeros too while it tests the divisor, and while it negates the remainder.
        feeds_zeros = s.clear_high
        if self.skips_upper_half:
            feeds_zeros |= s.is_word & ~(s.running & s.in_lower_half)
        if self.layout.omitted_zeros:
            feeds_zeros |= s.running & s.in_fraction
        leaving = s.incremented[: self.layout.serial_bits][-self.layout.shift :]
        bits = leaving ^ (~s.dividend_negative).replicate(self.layout.shift)
        s.dividend_bits = Mux(s.path.wire("feeds_zeros", feeds_zeros), 0, bits)

    def _update_signs(self, s: _State) -> None:
        if self.rounds:
            s.negating = s.decide_rounding & (s.complementing ^ s.round_up)
            explained(s.negating, "-q is ~q + 1, and -(q + 1) is ~q")
            s.rounded_up = s.round_up
            s.path.enables[_State.rounded_up] = Enable("rounding", s.decide_rounding)
        else:
            s.negating = s.running & s.last_iteration & s.complementing
        s.zero_divisor = s.fits
        explained(s.zero_divisor, "in negate_dividend, the step subtracts the divisor from 0")
        if zero_rule(self.algorithm) == "ones":
            s.complementing = s.complementing & ~s.fits
            explained(s.complementing, "x / 0 is not negated: it stays all ones")

    def _load_high(self, s: _State) -> None:
        top = s.incremented[self.layout.serial_bits :][: self.layout.high_bits]
        width = min(len(top), len(s.high))
        s.high = Cat(Mux(s.negate_dividend, top[:width], s.high[:width]), s.high[width:])
        if self._too_large_from < len(top):
            s.too_large = top[self._too_large_from :].any()
            s.path.enables[_State.too_large] = s.path.enables[_State.zero_divisor]

    def _negate_remainder(self, s: _State) -> None:
        width, enables = self.algorithm.width, s.path.enables
        s.subtrahend_borrow = Mux(s.negate_quotient, ~s.dividend_negative, s.new_divisor_negative)
        operand = Mux(s.negate_quotient, resized(s.old_high, width), s.new_divisor)
        s.subtrahend = s.path.wire("operand", operand) ^ s.subtrahend_borrow.replicate(width)
        if self.algorithm.design.division.word_ops:
            s.path.upper_half_clears[_State.subtrahend] = s.idle & s.new_is_word
        # On an FPGA it may load in every idle cycle, which saves a LUT. An ASIC must save power.
        loads = s.negate_quotient if self.algorithm.design.family.standard_cells else s.clear_high
        enable = Enable("subtrahend", loads, "load the divisor, or the remainder")
        enables[_State.subtrahend] = enables[_State.subtrahend_borrow] = enable
        s.remainder_negative = s.dividend_negative & s.difference[-1]
        enables[_State.remainder_negative] = enables[_State.high]

    # After the loop

    def _name_results(self, s: _State) -> None:
        """The loop's registers keep their values, so finishing cycles need no copies of them."""
        path = s.path
        path.hold(_State.quotient, s.low[self.quotient_offset :][: self.layout.quotient_bits])
        path.hold(_State.low, Const(0, 0))  # the overflow test finds any guard bits in `quotient`
        path.hold(_State.zero, s.zero_divisor)
        if self.rounds:
            path.hold(_State.round_up, s.rounded_up)
        if self.negates_remainder:
            remainder = Cat(s.high, s.remainder_negative)[: self.division.remainder_shape.width]
            s.remainder = with_zero_remainder_top(self.algorithm, s, remainder)
