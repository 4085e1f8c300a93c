"""The control of the multiword divider: a one-hot FSM that gives commands to the MAC unit."""

from functools import reduce
from operator import or_

from amaranth.hdl import Cat, EnableInserter, Module, Mux, Shape, Signal, Value
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from ...adapter import Pattern
from ...datapath import noted, wire
from ...design import Design
from ...recurrence.rounding import rounds_away
from ...terms import NEAREST
from .digits import DigitLayout
from .mac import MacUnit
from .overflow import detect_overflow
from .phases import ITERATION_PHASES, PHASE_NOTES, Phase, phase_commands
from .status import StatusRegisters

_FSM = "One-hot control FSM: each phase runs one command on the multiply-accumulate (MAC) unit"
_COMMAND = "The MAC command of the current phase: an AND-OR mux for each field"
_LOADING = "Loading the operands"
_SENDING = "Sending the results"

_SEND_PHASES = {"quotient": Phase.SEND_QUOTIENT, "remainder": Phase.SEND_REMAINDER}


class MultiwordCore(wiring.Component):
    """A divider with digit streams.

    Members
    -------
    i
        The digits of the dividend, and then those of the divisor.
    o
        The digits of the quotient, and then those of the remainder.
    """

    def __init__(self, digits: DigitLayout, estimator: Design) -> None:
        self._digits, self._estimator = digits, estimator
        self._status = StatusRegisters(digits)
        self._commands = phase_commands(digits, self._status)
        self._state_bits = {
            phase: noted(
                phase.value, PHASE_NOTES[phase], _FSM, reset=True, init=phase is Phase.LOAD_DIVIDEND
            )
            for phase in self._commands
        }
        operands = stream.Signature(data.StructLayout(digits.operand_fields))
        results = stream.Signature(data.StructLayout(digits.result_fields))
        super().__init__({"i": In(operands), "o": Out(results)})

    def elaborate(self, platform: object) -> Module:
        m, i, o = Module(), self.i, self.o
        mac = MacUnit(self._digits)
        note = "the MAC's clock enable: low while it waits for input, or under back-pressure"
        advance = noted("advance", note, _FSM)
        m.submodules.mac = EnableInserter(advance)(mac)
        m.d.comb += advance.eq((i.valid | ~i.ready) & (o.ready | ~o.valid))
        for field in mac.command_fields:
            value = wire(m, f"next_{field}", self._command_field(field), _COMMAND)
            m.d.comb += getattr(mac.command, field).eq(value)

        phase_done = noted("phase_done", "this is the last cycle of the phase", _FSM)
        command_done = mac.valid & mac.last & advance
        estimate_done = self._estimate_digit(m, mac)
        m.d.comb += phase_done.eq(Mux(self._in(Phase.ESTIMATE), estimate_done, command_done))
        self._load_operands(m, mac)
        self._next_phase(m, mac, phase_done)
        if Phase.ROUND_COMPARE in self._commands:
            self._decide_rounding(m, mac)
        self._send_results(m, mac)
        return m

    def _in(self, *phases: Phase) -> Value:
        """Whether the FSM is in one of `phases`. A phase that the design lacks is never active."""
        return Cat(self._state_bits.get(phase, 0) for phase in phases).any()

    def _command_field(self, field: str) -> Value:
        """One field of the current phase's command. Phases with equal values share a mux input."""
        # Amaranth values cannot be dictionary keys, so their text identifies them.
        values: dict[str, Value | int] = {}
        users: dict[str, list[Phase]] = {}
        for phase, command in self._commands.items():
            value = getattr(command, field)
            values.setdefault(repr(value), value)
            users.setdefault(repr(value), []).append(phase)
        return reduce(or_, (Mux(self._in(*users[key]), value, 0) for key, value in values.items()))

    def _extend_top_digit(self, digit: Value, shape: Shape) -> Value:
        """Sign-extend or zero-extend the top digit of a value that has this shape."""
        used = digit[: self._digits.top_digit_bits(shape.width)]
        return Cat(used, (used[-1] & shape.signed).replicate(len(digit) - len(used)))

    def _load_operands(self, m: Module, mac: MacUnit) -> None:
        """Store the magnitudes of the operands, and record their signs and lengths."""
        status, division = self._status, self._digits.division
        m.d.comb += [mac.input.eq(self.i.payload.digit), self.i.ready.eq(mac.wants_input)]
        if division.signedness == "runtime":
            load = self.i.ready
            if self._estimator.family.standard_cells:  # the register rests while idle
                load &= self.i.valid
            with m.If(load):
                m.d.sync += status.is_signed.eq(self.i.payload.is_signed)

        # In an iteration, the quotient digit replaces the top digit of the partial remainder.
        stores_quotient_digit = mac.last & self._in(*ITERATION_PHASES)
        m.d.comb += mac.write_data.eq(Mux(stores_quotient_digit, status.quotient_digit, mac.digit))

        def store(
            name: str, width: int, load: Phase, take_abs: Phase, sign: Signal, length: Signal
        ) -> None:
            digit = noted(f"{name}_digit", "", _LOADING, len(mac.digit))
            top_digit = self._extend_top_digit(mac.digit, Shape(width))
            m.d.comb += digit.eq(Mux(mac.last, top_digit, mac.digit))
            with m.If(self._in(load)):
                m.d.sync += sign.eq(digit[self._digits.top_digit_bits(width) - 1])
            with m.If(self._in(load, take_abs)):
                m.d.comb += mac.write_data.eq(digit)
                # The last digit that is not 0 sets the length.
                with m.If(mac.valid & digit.any()):
                    m.d.sync += length.eq(mac.position + 1)
                    if name == "divisor":
                        m.d.sync += status.leading_one.eq(_leading_one(digit))

        store(
            "dividend",
            division.numerator_width,
            Phase.LOAD_DIVIDEND,
            Phase.ABS_DIVIDEND,
            status.dividend_sign,
            status.dividend_length,
        )
        store(
            "divisor",
            division.divisor_width,
            Phase.LOAD_DIVISOR,
            Phase.ABS_DIVISOR,
            status.divisor_sign,
            status.divisor_length,
        )
        with m.If(wire(m, "new_operands", self._in(Phase.LOAD_DIVIDEND) & mac.start, _LOADING)):
            m.d.sync += [status.dividend_length.eq(0), status.divisor_length.eq(0)]
            # A zero divisor keeps this value, which gives a normalisation factor of 1.
            m.d.sync += status.leading_one.eq(1 << (self._digits.width - 1))

        difference = status.dividend_length - status.divisor_length
        difference = wire(m, "length_difference", difference, _LOADING)
        m.d.sync += status.div_by_zero.eq(status.divisor_length == 0)
        no_iterations = status.div_by_zero | (difference < 0)
        m.d.sync += status.iterations.eq(Mux(no_iterations, 0, difference + 1))

    def _estimate_digit(self, m: Module, mac: MacUnit) -> Value:
        """Estimate the quotient digit, and correct it. Return the signal that ends the estimate."""
        m.submodules.estimator = estimator = self._estimator.build()
        operands, result = estimator.i.payload, estimator.o.payload
        digit = self._status.quotient_digit
        m.d.comb += [
            estimator.i.valid.eq(self._in(Phase.ESTIMATE) & mac.top_valid),
            operands.dividend.eq(mac.top_addend),
            operands.divisor.eq(mac.top_multiplicand),
            estimator.o.ready.eq(~mac.busy),
        ]
        too_large = self._in(Phase.TRIAL, Phase.SUBTRACT) & mac.valid & mac.last & mac.carry
        with m.If(estimator.o.valid):
            # An estimate that does not fit one digit saturates to all ones.
            m.d.sync += digit.eq(Mux(result.overflow, -1, result.quotient))
        with m.Elif(too_large):
            m.d.sync += digit.eq(digit - 1)
        return estimator.o.valid & estimator.o.ready

    def _next_phase(self, m: Module, mac: MacUnit, phase_done: Signal) -> None:
        status, state = self._status, self._state_bits
        start = noted("phase_start", "this is the first cycle of a phase", _FSM, reset=True, init=1)
        m.d.comb += mac.start.eq(start)
        m.d.sync += start.eq(phase_done)

        too_large = mac.carry
        before_first = state[Phase.NORMALISE_DIVIDEND]
        digit_is_final = (state[Phase.SUBTRACT] & ~too_large) | state[Phase.ADD_BACK]
        note = "after this phase, a new quotient digit can start"
        between_digits = wire(m, "between_digits", before_first | digit_is_final, _FSM, note)
        more_digits = noted("more_digits", "another quotient digit must be computed", _FSM)
        # A quotient that is sure to overflow is not computed, which bounds the latency.
        has_digits = (status.iterations != 0) & (status.iterations <= self._digits.max_iterations)
        m.d.sync += more_digits.eq(Mux(before_first, has_digits, status.digit_index != 0))
        with m.If(before_first & start):
            m.d.sync += status.digit_index.eq(status.iterations)
        with m.Elif(phase_done & between_digits):
            m.d.sync += status.digit_index.eq(status.digit_index - 1)

        # Each phase follows the one before it, and the first follows the last, except for these.
        phases = list(state)
        entry_conditions = {phase: state[phases[n - 1]] for n, phase in enumerate(phases)}
        after_iterations = phases[phases.index(Phase.ADD_BACK) + 1]
        entry_conditions |= {
            Phase.ESTIMATE: between_digits & more_digits,
            Phase.TRIAL: state[Phase.ESTIMATE] | (state[Phase.TRIAL] & too_large),
            Phase.SUBTRACT: state[Phase.TRIAL] & ~too_large,
            Phase.ADD_BACK: state[Phase.SUBTRACT] & too_large,
            after_iterations: between_digits & ~more_digits,
        }
        with m.If(phase_done):
            m.d.sync += [state[phase].eq(entered) for phase, entered in entry_conditions.items()]

    def _decide_rounding(self, m: Module, mac: MacUnit) -> None:
        status, rounding = self._status, self._digits.division.rounding
        with m.If(self._in(Phase.NORMALISE_DIVIDEND)):
            m.d.sync += status.quotient_is_odd.eq(0)
        with m.Elif(self._in(Phase.SUBTRACT, Phase.ADD_BACK)):
            m.d.sync += status.quotient_is_odd.eq(status.quotient_digit[0])
        round_up = ~mac.carry & ~status.div_by_zero
        if rounding not in NEAREST:
            round_up &= rounds_away(rounding, status.dividend_negative, status.signs_differ)
        with m.If(self._in(Phase.ROUND_COMPARE) & mac.valid):
            m.d.sync += status.round_up.eq(round_up)

    def _special_digit(self, mac: MacUnit, rule: str) -> Value:
        """The current digit of the quotient that `rule`, from `on_zero` or `on_overflow`, gives."""
        status, digits = self._status, self._digits
        # With a zero divisor, `signs_differ` is the sign of the dividend.
        pattern = Pattern.of(rule, status.signs_differ, status.is_signed)
        bits = [pattern.fill] * digits.width
        if rule == "mips":  # bit 0 of the quotient is always 1
            bits[0] |= mac.position == 0
        if rule == "saturate":  # a sign bit is the opposite of all other bits
            top_bit = digits.top_digit_bits(digits.division.quotient_width) - 1
            bits[top_bit] ^= pattern.flipped & mac.last
        return Cat(bits)

    def _send_results(self, m: Module, mac: MacUnit) -> None:
        status, digits, payload = self._status, self._digits, self.o.payload
        division, sends_quotient = digits.division, self._in(Phase.SEND_QUOTIENT)
        digit = noted("result_digit", "", _SENDING, digits.width)

        computed = mac.digit
        if digits.checks_overflow:
            checking = self._state_bits[Phase.CHECK_OVERFLOW]
            overflow = detect_overflow(m, digits, status, mac, checking)
            if division.on_overflow:
                on_overflow = Mux(sends_quotient, self._special_digit(mac, division.on_overflow), 0)
                computed = Mux(overflow, on_overflow, computed)
        if division.on_zero_remainder != "dividend":
            on_zero = self._special_digit(mac, division.on_zero_remainder)
            computed = Mux(status.div_by_zero, on_zero, computed)
        on_zero = self._special_digit(mac, division.on_zero or "ones")
        m.d.comb += digit.eq(Mux(sends_quotient & status.div_by_zero, on_zero, computed))

        m.d.comb += payload.digit.eq(digit)
        sending = {name: self._in(_SEND_PHASES[name]) for name in digits.result_digits}
        for name, is_sent in sending.items():
            with m.If(is_sent & mac.last):
                m.d.comb += payload.digit.eq(self._extend_top_digit(digit, division.results[name]))

        # Undoing the normalisation leaves one extra digit below the remainder.
        is_extra = self._in(Phase.SEND_REMAINDER) & status.was_shifted & (mac.position == 0)
        m.d.comb += self.o.valid.eq(Cat(sending.values()).any() & mac.valid & ~is_extra)
        sends_last_result = [*sending.values()][-1]
        m.d.comb += payload.last.eq(sends_last_result & mac.last)
        if "div_by_zero" in digits.flags:
            m.d.comb += payload.div_by_zero.eq(status.div_by_zero)
        if "overflow" in digits.flags:
            m.d.comb += payload.overflow.eq(overflow)


def _leading_one(value: Value) -> Value:
    """A one-hot mask of the highest 1 in `value`."""
    return Cat(bit & ~value[index + 1 :].any() for index, bit in enumerate(value))
