"""The digit-serial divider: it steps through the program, and watches the digits go by."""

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
from .digits import Digits
from .overflow import watch_overflow
from .program import LOOP, program
from .state import State
from .sweeper import Sweeper

_LOADING = "Loading the operands"
_SETTINGS = "The settings of each phase's sweep"
_PHASES = "Knuth's Algorithm D: a flag for each phase, which is one sweep of the digits"


class Core(wiring.Component):
    """Takes the dividend's digits and then the divisor's; gives the quotient's and remainder's."""

    def __init__(self, digits: Digits, estimator: Design) -> None:
        self._digits, self._estimator = digits, estimator
        self._state = State(digits)
        self._program = program(digits, self._state)
        self._phases = {}
        for name in self._program:
            note, is_first = f"the phase is {name.replace('_', ' ')}", name == "load_dividend"
            self._phases[name] = noted(name, note, _PHASES, reset=True, init=is_first)
        sides = digits.operand_fields, digits.result_fields
        operands, results = (stream.Signature(data.StructLayout(fields)) for fields in sides)
        super().__init__({"i": In(operands), "o": Out(results)})

    def elaborate(self, platform: object) -> Module:
        m, i, o = Module(), self.i, self.o
        sweeper = Sweeper(self._digits)
        advance = noted("advance", "no stream holds the sweep up", _PHASES)
        m.submodules.sweep = EnableInserter(advance)(sweeper)
        m.d.comb += advance.eq((i.valid | ~i.ready) & (o.ready | ~o.valid))
        for field in sweeper.fields:
            setting = wire(m, f"next_{field}", self._setting(field), _SETTINGS)
            m.d.comb += getattr(sweeper.sweep, field).eq(setting)

        finished = noted("finished", "the phase ends", _PHASES)
        swept = sweeper.valid & sweeper.last & advance
        m.d.comb += finished.eq(Mux(self._in("estimate"), self._estimate(m, sweeper), swept))
        self._take_operands(m, sweeper)
        self._sequence(m, sweeper, finished)
        if "weigh" in self._phases:
            self._round(m, sweeper)
        self._give_results(m, sweeper)
        return m

    def _in(self, *names: str) -> Value:
        return Cat(self._phases.get(name, 0) for name in names).any()

    def _setting(self, field: str) -> Value:
        """A field of the present phase's sweep. Phases that agree on it share a term."""
        terms: dict[str, tuple[Value | int, list[str]]] = {}
        for name, sweep in self._program.items():
            value = getattr(sweep, field)
            terms.setdefault(repr(value), (value, []))[1].append(name)
        return reduce(or_, (Mux(self._in(*names), value, 0) for value, names in terms.values()))

    def _padded(self, digit: Value, shape: Shape) -> Value:
        """The top digit of a value of this shape, with its sign or zeros above the value's end."""
        used = digit[: self._digits.top_bits(shape.width)]
        return Cat(used, (used[-1] & shape.signed).replicate(len(digit) - len(used)))

    def _take_operands(self, m: Module, sweeper: Sweeper) -> None:
        """Store the operands' magnitudes, and note their signs and lengths on the way."""
        state, division = self._state, self._digits.division
        m.d.comb += [sweeper.input.eq(self.i.payload.digit), self.i.ready.eq(sweeper.wants_input)]
        if division.signedness == "runtime":
            with m.If(self.i.ready):
                m.d.sync += state.is_signed.eq(self.i.payload.is_signed)

        stored = sweeper.stored
        m.d.comb += stored.eq(Mux(sweeper.last & self._in(*LOOP), state.guess, sweeper.digit))
        for name, width, sign, length in (
            ("dividend", division.numerator_width, state.dividend_sign, state.dividend_length),
            ("divisor", division.divisor_width, state.divisor_sign, state.divisor_length),
        ):
            digit = noted(f"{name}_digit", "", _LOADING, len(stored))
            top = self._padded(sweeper.digit, Shape(width))
            m.d.comb += digit.eq(Mux(sweeper.last, top, sweeper.digit))
            with m.If(self._in(f"load_{name}")):
                m.d.sync += sign.eq(digit[self._digits.top_bits(width) - 1])
            with m.If(self._in(f"load_{name}", f"abs_{name}")):
                m.d.comb += stored.eq(digit)
                with m.If(sweeper.valid & digit.any()):
                    m.d.sync += length.eq(sweeper.position + 1)
                    if name == "divisor":
                        m.d.sync += state.leading_one.eq(_highest_one(digit))
        with m.If(wire(m, "new_operands", self._in("load_dividend") & sweeper.start, _LOADING)):
            m.d.sync += [state.dividend_length.eq(0), state.divisor_length.eq(0)]
            m.d.sync += state.leading_one.eq(1 << self._digits.width - 1)

        spare = wire(m, "spare_digits", state.dividend_length - state.divisor_length, _LOADING)
        m.d.sync += state.div_by_zero.eq(state.divisor_length == 0)
        m.d.sync += state.steps.eq(Mux(state.div_by_zero | (spare < 0), 0, spare + 1))

    def _estimate(self, m: Module, sweeper: Sweeper) -> Value:
        """Guess a digit from two of the remainder over one of the divisor. Returns when it has."""
        m.submodules.estimator = estimator = self._estimator.build()
        operands, result, guess = estimator.i.payload, estimator.o.payload, self._state.guess
        m.d.comb += [
            estimator.i.valid.eq(self._in("estimate") & sweeper.top_valid),
            operands.dividend.eq(sweeper.top_addend),
            operands.divisor.eq(sweeper.top_multiplicand),
            estimator.o.ready.eq(~sweeper.busy),
        ]
        with m.If(estimator.o.valid):
            m.d.sync += guess.eq(Mux(result.overflow, -1, result.quotient))
        with m.Elif(self._in("trial", "subtract") & sweeper.valid & sweeper.last & sweeper.carry):
            m.d.sync += guess.eq(guess - 1)
        return estimator.o.valid & estimator.o.ready

    def _sequence(self, m: Module, sweeper: Sweeper, finished: Signal) -> None:
        state, at = self._state, self._phases
        start = noted("start", "the phase begins", _PHASES, reset=True, init=1)
        m.d.comb += sweeper.start.eq(start)
        m.d.sync += start.eq(finished)

        too_high = sweeper.carry
        stepped = at["subtract"] & ~too_high | at["add_back"]
        between = wire(m, "between_digits", at["scale_dividend"] | stepped, _PHASES)
        more = noted("more", "quotient digits are still to come", _PHASES)
        wanted = (state.steps != 0) & (state.steps <= self._digits.most_steps)
        m.d.sync += more.eq(Mux(at["scale_dividend"], wanted, state.place != 0))
        with m.If(at["scale_dividend"] & start):
            m.d.sync += state.place.eq(state.steps)
        with m.Elif(finished & between):
            m.d.sync += state.place.eq(state.place - 1)

        names = list(at)
        entered = {name: at[names[index - 1]] for index, name in enumerate(names)} | {
            "estimate": between & more,
            "trial": at["estimate"] | at["trial"] & too_high,
            "subtract": at["trial"] & ~too_high,
            "add_back": at["subtract"] & too_high,
            names[names.index("add_back") + 1]: between & ~more,
        }
        with m.If(finished):
            m.d.sync += [at[name].eq(condition) for name, condition in entered.items()]

    def _round(self, m: Module, sweeper: Sweeper) -> None:
        state, rounding = self._state, self._digits.division.rounding
        with m.If(self._in("scale_dividend")):
            m.d.sync += state.odd.eq(0)
        with m.Elif(self._in("subtract", "add_back")):
            m.d.sync += state.odd.eq(state.guess[0])
        up = ~sweeper.carry & ~state.div_by_zero
        if rounding not in NEAREST:
            up &= rounds_away(rounding, state.dividend_negative, state.opposite)
        with m.If(self._in("weigh") & sweeper.valid):
            m.d.sync += state.round_up.eq(up)

    def _special(self, sweeper: Sweeper, rule: str) -> Value:
        """The present digit of a special quotient. With a zero divisor, `opposite` is n's sign."""
        state, digits = self._state, self._digits
        pattern = Pattern.of(rule, state.opposite, state.is_signed)
        top = digits.top_bits(digits.division.quotient_width) - 1
        bits = [pattern.fill] * digits.width
        if rule == "mips":
            bits[0] |= sweeper.position == 0
        if rule == "saturate":
            bits[top] ^= pattern.flipped & sweeper.last
        return Cat(bits)

    def _give_results(self, m: Module, sweeper: Sweeper) -> None:
        state, digits, payload = self._state, self._digits, self.o.payload
        digit = noted("result_digit", "", "Sending the results", digits.width)
        division, quotient, ordinary = digits.division, self._in("send_quotient"), sweeper.digit
        if digits.checks_overflow:
            overflow = watch_overflow(m, digits, state, sweeper, self._phases["check"])
            if division.on_overflow:
                special = Mux(quotient, self._special(sweeper, division.on_overflow), 0)
                ordinary = Mux(overflow, special, ordinary)
        special = self._special(sweeper, division.on_zero or "ones")
        m.d.comb += digit.eq(Mux(quotient & state.div_by_zero, special, ordinary))
        m.d.comb += payload.digit.eq(digit)
        sending = {name: self._in(f"send_{name}") for name in digits.numbers}
        for name, now in sending.items():
            with m.If(now & sweeper.last):
                m.d.comb += payload.digit.eq(self._padded(digit, digits.division.results[name]))

        shifted_out = self._in("send_remainder") & state.scaled & (sweeper.position == 0)
        m.d.comb += self.o.valid.eq(Cat(sending.values()).any() & sweeper.valid & ~shifted_out)
        m.d.comb += payload.last.eq([*sending.values()][-1] & sweeper.last)
        if "div_by_zero" in digits.flags:
            m.d.comb += payload.div_by_zero.eq(state.div_by_zero)
        if "overflow" in digits.flags:
            m.d.comb += payload.overflow.eq(overflow)


def _highest_one(value: Value) -> Value:
    return Cat(bit & ~value[index + 1 :].any() for index, bit in enumerate(value))
