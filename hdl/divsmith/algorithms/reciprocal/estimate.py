"""The stages from the operands' magnitudes to quotient and remainder. `plan` has the method."""

from functools import cached_property, partial

from amaranth.hdl import Cat, Const, Mux, Value, unsigned
from amaranth.lib.memory import Memory

from ...datapath import Datapath, Named, Stage
from ...recurrence import Algorithm, State
from ...recurrence.words import highest_set, resized
from .plan import Plan, Step, plan_for
from .products import Factor, Product, multiply

_SHIFT_LEVEL = 0.7  # of a LUT's delay, since synthesis joins levels in wider choices


class Estimate(State):
    top_bit = Named("the position of the divisor's highest 1")
    scaled = Named("the divisor, shifted left until its top bit is set")
    biased = Named("twice the numerator, plus the divisor")
    reciprocal = Named("1 over the scaled divisor, or a little more")
    excess = Named("the scaled divisor times the reciprocal, less 1")
    product = Named("the numerator times the reciprocal")
    surplus = Named("what the excess has added")
    estimate = Named("the quotient or one more, once it is shifted back")
    multiple = Named("the estimate times the divisor")
    rest = Named("the numerator less that, which is negative if the estimate is too high")


class Reciprocal(Algorithm):
    """It has no step to repeat: all its work is in `finish`."""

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
        """It ends with the look-up, since a block RAM needs a register there."""
        plan, levels = self.plan, (self.width - 1).bit_length()

        def measure(s: Estimate) -> None:
            s.top_bit, s.scaled = highest_set(s.path, "divisor", s.divisor), s.divisor
            s.numerator = s.numerator[: plan.widths.numerator]
            if plan.steps:
                s.biased = Cat(s.divisor[0], s.numerator + s.divisor[1:])

        def shift(level: int, s: Estimate) -> None:
            scaled = resized(s.scaled, 1 << levels)
            s.scaled = Mux(s.top_bit[level], scaled, scaled.shift_left(1 << level))[: 1 << levels]

        def look_up(s: Estimate) -> None:
            s.scaled = _top(
                s.scaled, plan.steps[-1].divisor_bits if plan.steps else plan.index_bits
            )
            index = s.path.wire("index", _top(s.scaled, plan.index_bits)[:-1])
            s.reciprocal = _entry(s.path, plan, index)

        note = "Normalising: the divisor shifts left until its top bit is set"
        adding = self.delays.adder(plan.widths.numerator) * bool(plan.steps)
        return [
            Estimate.stage(measure, max(self.delays.tree(self.width), adding), "measured", note),
            *(
                Estimate.stage(partial(shift, n), self._shift_delay, f"left{1 << n}", note)
                for n in reversed(range(levels))
            ),
            Estimate.stage(look_up, 0, "table", "The reciprocal of the divisor's top bits"),
        ]

    def finish(self) -> list[Stage]:
        stages, bits = [], self.plan.entry_bits
        for number, step in enumerate(self.plan.steps[:-1], 1):
            stages += self._refine(f"newton{number}", step, bits)
            bits = step.result_bits
        return [*stages, *self._estimate(bits), *self._correct()]

    def _refine(self, name: str, step: Step, bits: int) -> list[Stage]:
        """From a reciprocal with so many `bits` after the point to a better one."""

        def subtract(s: Estimate) -> None:
            more = step.result_bits - bits
            longer = s.reciprocal.shift_left(more)
            lifted = longer + step.lift if step.lift >> more else longer | step.lift
            s.reciprocal = (lifted - _surplus(s, step))[: len(longer)]

        note = "Newton's method: the reciprocal times 1 less its excess is twice as precise"
        return [
            *multiply(self.design.family, name, note, _excess(step, bits)),
            *self._times_excess(name, note, step, bits, Estimate.reciprocal, bits, bits + 1),
            Estimate.stage(subtract, self.delays.adder(step.result_bits), name, note),
        ]

    def _estimate(self, bits: int) -> list[Stage]:
        plan, family, widths = self.plan, self.design.family, self.plan.widths
        reciprocal = _whole(Estimate.reciprocal, bits + 1)
        note = "The estimate: the numerator times the reciprocal"
        if plan.steps:
            step, biased = plan.steps[-1], max(widths.numerator + 1, widths.divisor) + 1
            factor = _whole(Estimate.biased, biased)
            product = Product(Estimate.product, factor, reciprocal, plan.product_bits)
            stages = multiply(family, "rough", note, product, _excess(step, bits))
            note = "The estimate: less that times the excess, as in Newton's method"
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
            s.estimate = s.path.wire("difference", (kept - _surplus(s, step))[: len(kept)])[
                step.result_bits :
            ]

        def shift(level: int, s: Estimate) -> None:
            needed = widths.quotient + (1 << level)
            s.estimate = Mux(s.top_bit[level], s.estimate[1 << level :], s.estimate)[:needed]

        delay = self.delays.adder(plan.product_bits - bits) * bool(plan.steps)
        back = "The estimate shifts right, by as much as scaling has made the divisor smaller"
        return [
            *stages,
            Estimate.stage(subtract, delay, "fine", note),
            *(
                Estimate.stage(partial(shift, n), self._shift_delay, f"right{1 << n}", back)
                for n in reversed(range((self.width - 1).bit_length()))
            ),
        ]

    def _times_excess(
        self, name: str, note: str, step: Step, bits: int, v: Named, point: int, width: int
    ) -> list[Stage]:
        """Gives `surplus`, for a value `v` of `width` bits, of which `point` follow the point."""
        dropped, unused = point - step.factor_bits, step.divisor_bits + bits - step.excess_bits
        a = Factor(lambda path: path[v][dropped:], width - dropped)
        b = Factor(
            lambda path: path[Estimate.excess][unused:], step.excess_bits - step.excess_zeros
        )
        product = Product(Estimate.surplus, a, b, a.width + b.width)
        return multiply(self.design.family, name, note, product)

    def _correct(self) -> list[Stage]:
        width, quotient = self.width, self.bits

        def subtract(s: Estimate) -> None:
            s.rest = (s.numerator - s.multiple)[: width + 1]

        def correct(s: Estimate) -> None:
            too_high = s.rest[-1]
            s.high = Mux(too_high, s.rest + s.divisor, s.rest)[:width]
            low = s.path.wire("quotient", (resized(s.estimate, quotient) - too_high)[:quotient])
            s.low = low if self.division.narrow else Mux(s.zero, ~Const(0, quotient), low)

        note = "The remainder of the estimate. It is below the divisor, so its low bits are enough"
        estimate = _whole(Estimate.estimate, self.plan.estimate_bits)
        product = Product(Estimate.multiple, estimate, _whole(Estimate.divisor, width), width + 1)
        last = "Correction: a negative remainder gets the divisor back, and the quotient loses 1"
        delay = self.delays.adder(max(width, quotient)) + self.delays.lut
        return [
            *multiply(self.design.family, "back", note, product),
            Estimate.stage(subtract, self.delays.adder(width + 1), "back", note),
            Estimate.stage(correct, delay, "corrected", last),
        ]

    @property
    def _shift_delay(self) -> float:
        return self.delays.lut * _SHIFT_LEVEL


def _top(scaled: Value, bits: int) -> Value:
    """The leading 1, and so many bits after it."""
    return scaled[-1 - bits :]


def _whole(key: Named, width: int) -> Factor:
    return Factor(lambda path: path[key], width)


def _entry(path: Datapath, plan: Plan, index: Value) -> Value:
    shape = unsigned(plan.entry_bits + 1)
    if not plan.index_bits:
        return Const(plan.table[0], shape)
    notes = {
        "note": "reciprocals, rounded up, of 1 and the index after the point",
        "block": path.block,
    }
    reciprocals = Memory(shape=shape, depth=len(plan.table), init=plan.table, attrs=notes)
    port = reciprocals.read_port(domain="comb")
    path.m.submodules.reciprocals = reciprocals
    path.m.d.comb += port.addr.eq(index)
    return port.data


def _excess(step: Step, bits: int) -> Product:
    """The product starts with 1 and some zeros, which are not worked out."""
    divisor = Factor(
        lambda path: _top(path[Estimate.scaled], step.divisor_bits), step.divisor_bits + 1
    )
    width = step.divisor_bits + bits - step.excess_zeros
    return Product(Estimate.excess, divisor, _whole(Estimate.reciprocal, bits + 1), width)


def _surplus(s: Estimate, step: Step) -> Value:
    """In units of the step's result."""
    return s.surplus.shift_right(step.factor_bits + step.excess_bits - step.result_bits)
