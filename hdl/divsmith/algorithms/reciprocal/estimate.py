"""The stages from the operands' magnitudes to quotient and remainder. See plan.py for the math."""

from functools import cached_property, partial

from amaranth.hdl import Cat, Const, Mux, Value, unsigned
from amaranth.lib.memory import Memory

from ...datapath import Datapath, Named, Stage
from ...recurrence import Algorithm, State
from ...recurrence.words import priority_encode, resized
from .plan import NewtonStep, Plan, plan_for
from .products import Factor, Product, multiply

_SHIFT_LEVEL = 0.7  # LUT delays per level of a shifter: synthesis merges levels into wider muxes


class Estimate(State):
    top_bit = Named("the position of the divisor's leading 1")
    normalized = Named("the normalized divisor: shifted left until its top bit is 1")
    biased = Named("2 * numerator + divisor")
    reciprocal = Named("1 / normalized divisor, or slightly more")
    excess = Named("the reciprocal's relative error: normalized divisor * reciprocal - 1")
    product = Named("numerator * reciprocal")
    newton_term = Named("the term that a Newton step subtracts: value * relative error")
    estimate = Named("after the right shift, the quotient or the quotient + 1")
    multiple = Named("estimate * divisor")
    trial_remainder = Named("numerator - estimate * divisor; negative if the estimate is too high")


class Reciprocal(Algorithm):
    """This algorithm has no iterations. Its stages are those of `prepare` and `finish`."""

    note = ""
    takes_borrow = False
    survives_overflow = False

    @cached_property
    def plan(self) -> Plan:
        return plan_for(self.division.numerator_width, self.width, self.bits)

    @property
    def subtrahends(self) -> list[Named]:
        return []

    def step(self, bits: int) -> list[Stage]:
        return []

    def prepare(self) -> list[Stage]:
        """These stages end with the table lookup, because a block RAM needs a register there."""
        plan, levels = self.plan, (self.width - 1).bit_length()

        def measure(s: Estimate) -> None:
            s.top_bit, s.normalized = priority_encode(s.path, "divisor", s.divisor), s.divisor
            s.numerator = s.numerator[: plan.widths.numerator]
            if plan.steps:
                s.biased = Cat(s.divisor[0], s.numerator + s.divisor[1:])

        def shift(level: int, s: Estimate) -> None:
            normalized = resized(s.normalized, 1 << levels)
            s.normalized = Mux(s.top_bit[level], normalized, normalized.shift_left(1 << level))[
                : 1 << levels
            ]

        def look_up(s: Estimate) -> None:
            s.normalized = _top(
                s.normalized, plan.steps[-1].divisor_bits if plan.steps else plan.index_bits
            )
            index = s.path.wire("index", _top(s.normalized, plan.index_bits)[:-1])
            s.reciprocal = _entry(s.path, plan, index)

        note = "Normalization: shift the divisor left until its top bit is 1"
        adding = self.delays.adder(plan.widths.numerator) if plan.steps else 0
        return [
            Estimate.stage(measure, max(self.delays.tree(self.width), adding), "measured", note),
            *(
                Estimate.stage(partial(shift, n), self._shift_delay, f"left{1 << n}", note)
                for n in reversed(range(levels))
            ),
            Estimate.stage(look_up, 0, "table", "Look up the reciprocal of the divisor's top bits"),
        ]

    def finish(self) -> list[Stage]:
        stages, bits = [], self.plan.entry_bits
        for number, step in enumerate(self.plan.steps[:-1], 1):
            stages += self._refine(f"newton{number}", step, bits)
            bits = step.result_bits
        return [*stages, *self._estimate(bits), *self._correct()]

    def _refine(self, name: str, step: NewtonStep, bits: int) -> list[Stage]:
        """One Newton step on the reciprocal, which has `bits` fraction bits before the step."""

        def subtract(s: Estimate) -> None:
            more = step.result_bits - bits
            longer = s.reciprocal.shift_left(more)
            # If the lift fits in the new zero bits, an OR saves the adder.
            lifted = longer + step.lift if step.lift >> more else longer | step.lift
            s.reciprocal = (lifted - _newton_term(s, step))[: len(longer)]

        note = "Newton step: reciprocal * (1 - relative error) has twice as many correct bits"
        return [
            *multiply(self.design.family, name, note, _excess(step, bits)),
            *self._times_excess(name, note, step, bits, Estimate.reciprocal, bits, bits + 1),
            Estimate.stage(subtract, self.delays.adder(step.result_bits), name, note),
        ]

    def _estimate(self, bits: int) -> list[Stage]:
        plan, family, widths = self.plan, self.design.family, self.plan.widths
        reciprocal = _whole(Estimate.reciprocal, bits + 1)
        note = "Quotient estimate: numerator * reciprocal"
        if plan.steps:
            step, biased = plan.steps[-1], max(widths.numerator + 1, widths.divisor) + 1
            factor = _whole(Estimate.biased, biased)
            product = Product(Estimate.product, factor, reciprocal, plan.product_bits)
            stages = multiply(family, "rough", note, product, _excess(step, bits))
            note = "Newton step on the estimate: subtract estimate * relative error"
            stages += self._times_excess(
                "fine", note, step, bits, Estimate.product, bits + 1, plan.product_bits
            )
        else:
            factor = _whole(Estimate.numerator, widths.numerator)
            product = Product(Estimate.product, factor, reciprocal, plan.product_bits)
            stages = multiply(family, "rough", note, product)

        def subtract(s: Estimate) -> None:
            if not plan.steps:
                s.estimate = s.product[bits:]
                return
            kept = s.product[bits + 1 - step.result_bits :]
            difference = s.path.wire("difference", (kept - _newton_term(s, step))[: len(kept)])
            s.estimate = difference[step.result_bits :]

        def shift(level: int, s: Estimate) -> None:
            needed = widths.quotient + (1 << level)
            s.estimate = Mux(s.top_bit[level], s.estimate[1 << level :], s.estimate)[:needed]

        delay = self.delays.adder(plan.product_bits - bits) if plan.steps else 0
        back = "Shift the estimate right, to undo the normalization"
        return [
            *stages,
            Estimate.stage(subtract, delay, "fine", note),
            *(
                Estimate.stage(partial(shift, n), self._shift_delay, f"right{1 << n}", back)
                for n in reversed(range((self.width - 1).bit_length()))
            ),
        ]

    def _times_excess(
        self, name: str, note: str, step: NewtonStep, bits: int, v: Named, point: int, width: int
    ) -> list[Stage]:
        """Computes `newton_term` for a value `v` with `width` bits and `point` fraction bits."""
        dropped, unused = point - step.factor_bits, step.divisor_bits + bits - step.excess_bits
        a = Factor(lambda path: path[v][dropped:], width - dropped)
        b = Factor(
            lambda path: path[Estimate.excess][unused:], step.excess_bits - step.excess_zeros
        )
        product = Product(Estimate.newton_term, a, b, a.width + b.width)
        return multiply(self.design.family, name, note, product)

    def _correct(self) -> list[Stage]:
        width, quotient = self.width, self.bits

        def subtract(s: Estimate) -> None:
            s.trial_remainder = (s.numerator - s.multiple)[: width + 1]

        def correct(s: Estimate) -> None:
            too_high = s.trial_remainder[-1]
            s.high = Mux(too_high, s.trial_remainder + s.divisor, s.trial_remainder)[:width]
            low = s.path.wire("quotient", (resized(s.estimate, quotient) - too_high)[:quotient])
            s.low = low if self.division.narrow else Mux(s.zero, ~Const(0, quotient), low)

        note = "Trial remainder. It is no larger than the divisor, so only its low bits are needed"
        estimate = _whole(Estimate.estimate, self.plan.estimate_bits)
        product = Product(Estimate.multiple, estimate, _whole(Estimate.divisor, width), width + 1)
        last = (
            "Correction: if the remainder is negative, add the divisor and decrement the quotient"
        )
        delay = self.delays.adder(max(width, quotient)) + self.delays.lut
        return [
            *multiply(self.design.family, "back", note, product),
            Estimate.stage(subtract, self.delays.adder(width + 1), "back", note),
            Estimate.stage(correct, delay, "corrected", last),
        ]

    @property
    def _shift_delay(self) -> float:
        return self.delays.lut * _SHIFT_LEVEL


def _top(normalized: Value, bits: int) -> Value:
    """The leading 1, and the `bits` bits below it."""
    return normalized[-1 - bits :]


def _whole(key: Named, width: int) -> Factor:
    return Factor(lambda path: path[key], width)


def _entry(path: Datapath, plan: Plan, index: Value) -> Value:
    shape = unsigned(plan.entry_bits + 1)
    if not plan.index_bits:
        return Const(plan.table[0], shape)
    notes = {
        "note": "1 / (1.address), rounded up, where 1.address is a binary fraction",
        "block": path.block,
    }
    reciprocals = Memory(shape=shape, depth=len(plan.table), init=plan.table, attrs=notes)
    port = reciprocals.read_port(domain="comb")
    path.m.submodules.reciprocals = reciprocals
    path.m.d.comb += port.addr.eq(index)
    return port.data


def _excess(step: NewtonStep, bits: int) -> Product:
    """The top bits of this product are known to be 1 and some zeros, so they are not built."""
    divisor = Factor(
        lambda path: _top(path[Estimate.normalized], step.divisor_bits), step.divisor_bits + 1
    )
    width = step.divisor_bits + bits - step.excess_zeros
    return Product(Estimate.excess, divisor, _whole(Estimate.reciprocal, bits + 1), width)


def _newton_term(s: Estimate, step: NewtonStep) -> Value:
    """Aligned with the step's result."""
    return s.newton_term.shift_right(step.factor_bits + step.excess_bits - step.result_bits)
