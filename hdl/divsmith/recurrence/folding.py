"""Shares out the steps of a recurrence among the loops of a folded pipeline."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import accumulate, takewhile
from typing import NamedTuple

from amaranth.hdl import Cat

from ..datapath import Named, Stage, cut_to, delay_of, pack, shortest_period
from ..datapath.cutting import period_of
from ..forms import FEW_BITS, Fold, Folded, Part, Register
from .algorithm import Algorithm
from .state import State
from .steps import step_widths, steps_of

_Packer = Callable[[Sequence[Stage], float], list[list[Stage]]]
_STRETCHES = (1, 1.05, 1.1, 1.15, 1.2, 1.3)


class _Share(NamedTuple):
    """The steps of one loop."""

    steps: range
    per_pass: int
    rests: bool
    """It is the first, and has a cycle to spare, in which it loads the next operands."""


@dataclass(frozen=True)
class Folding:
    """The first few steps are short, and share a cycle with the set-up. The rest are in loops."""

    algorithm: Algorithm
    interval: int
    before: Sequence[Stage]
    after: Sequence[Stage]
    output: Sequence[Stage]

    def by_default(self) -> Folded:
        """The widest loop makes `bits_per_cycle` steps a pass, which sets the period.

        That may stretch a little, if a narrow loop then makes more steps and another is saved.
        """
        least = delay_of([self._reload, *self._steps[-self.algorithm.bits_per_pass :]])

        def cost(period: float) -> float:
            cells = sum(map(self._cells, self._shares(period, pack, hurry=False)))
            return cells * (period + self.algorithm.delays.register)

        return self._at(min((least * stretch for stretch in _STRETCHES), key=cost), pack)

    def with_latency(self, latency: int) -> Folded:
        def hurried(period: float) -> bool:
            return self._at(period, cut_to, hurry=True).latency <= latency

        period = shortest_period([*self.before, *self._steps, *self.after], hurried)
        form = self._at(period, cut_to)
        if form.latency > latency:
            form = self._at(period, cut_to, hurry=True)
        return replace(form, parts=[*form.parts, *[()] * (latency - form.latency)])

    def within(self, time: float) -> Folded | None:
        """The fewest cycles, if every stage can be cut to the time."""
        if period_of(cut_to([*self.before, *self._steps, *self.after], time)) > time:
            return None
        forms = (self._at(time, cut_to, hurry=hurry) for hurry in (False, True))
        return min(forms, key=lambda form: form.latency)

    def _at(self, period: float, packed: _Packer, *, hurry: bool = False) -> Folded:
        """With as few subtractors as the period allows, or in a `hurry` as few cycles."""
        form = partial(Folded, self.algorithm.design.family, self.interval)
        if not (shares := self._shares(period, packed, hurry=hurry)):
            return form(packed([*self.before, *self._steps, *self.after], period), self.output)
        head = [*self.before, *self._steps[: shares[0].steps.start], self._deal(shares)]
        parts: list[Part] = [*packed(head, period)]
        parts += [self._fold(number, share, period) for number, share in enumerate(shares, 1)]
        if not self.after:
            return form(parts, [self._gather(shares), *self.output])
        return form([*parts, *packed([self._gather(shares), *self.after], period)], self.output)

    def _shares(self, period: float, packed: _Packer, *, hurry: bool) -> list[_Share]:
        """From the last step back, since the widest loops are the ones to keep few."""
        spare = _fitting(self._steps, period - delay_of(packed(self.before, period)[-1]))
        shares: list[_Share] = []
        left = len(self._steps)
        while left > spare:
            per_pass, cycles = self._pace(left, spare, period, rests=True)
            passes = (self.interval - 1) // cycles
            rests = left - spare <= per_pass * passes
            if rests and hurry:
                passes = -((spare - left) // per_pass)
            elif rests:
                per_pass = -((spare - left) // passes)
            else:
                per_pass, cycles = self._pace(left, spare, period, rests=False)
                passes = self.interval // cycles
            passes = min(passes, left // per_pass)
            if passes < 2:  # plain stages do as well
                break
            shares.insert(0, _Share(range(left - passes * per_pass, left), per_pass, rests))
            left = shares[0].steps.start
            if rests:
                break
        return shares

    def _pace(self, stop: int, start: int, period: float, *, rests: bool) -> tuple[int, int]:
        """The steps and the cycles in a pass of a loop that ends with step `stop`."""
        lead, widest = self._lead(start, rests), self._steps[stop - 1]
        per_pass = _fitting([widest] * (stop - start), period - delay_of(lead))
        return max(per_pass, 1), len(cut_to([*lead, widest], period))

    def _lead(self, start: int, rests: bool) -> list[Stage]:
        """The time that a loop spends on choosing between its first values and its own."""
        short = self.algorithm.starts_short and self._widths[start] <= FEW_BITS + 1
        return [] if rests and short else [self._reload]

    def _cells(self, share: _Share) -> int:
        """Roughly: the operands' registers, and a choice and the subtractors for the remainder."""
        operands = self.algorithm.bits + self.algorithm.width
        return operands + (1 + share.per_pass) * self._widths[share.steps[-1]]

    @property
    def _reload(self) -> Stage:
        return Stage("", lambda path: None, self.algorithm.delays.lut)

    @cached_property
    def _widths(self) -> list[int]:
        return step_widths(self.algorithm)

    @cached_property
    def _steps(self) -> list[Stage]:
        return steps_of(self.algorithm, self._widths)

    def _fold(self, number: int, share: _Share, period: float) -> Fold:
        algorithm, name = self.algorithm, f"loop{number}"
        widths = self._widths[share.steps.stop - share.per_pass : share.steps.stop]
        registers = {**algorithm.registers, State.low: Register(len(share.steps))}
        if algorithm.starts_short:
            high = registers[State.high]
            registers[State.high] = high._replace(width=min(high.width, widths[-1]))

        def enter(s: State) -> None:
            s.low = s.path[_numerator_bits(number)]

        def leave(s: State) -> None:
            s.path[_quotient_bits(number)] = s.low

        note = f"Loop {number} takes its numerator bits, and hands on its quotient bits"
        stages = [*self._lead(share.steps.start, share.rests), *steps_of(algorithm, widths, name)]
        return Fold(
            name,
            registers,
            cut_to(stages, period) if share.per_pass == 1 else [stages],
            len(share.steps) // share.per_pass,
            enter=[State.stage(enter, 0, f"{name}_first", note)],
            leave=[State.stage(leave, 0, f"{name}_last", note)],
            choice=(State.fits, State.difference, State.shifted),
        )

    def _deal(self, shares: list[_Share]) -> Stage:
        """Each loop shifts only its own bits of `low`; the others wait in plain registers."""

        def logic(s: State) -> None:
            low = s.low
            for number, share in enumerate(shares, 1):
                s.path[_numerator_bits(number)] = low[-len(share.steps) :]
                low = low[: -len(share.steps)]
            s.path[_quotient_bits(0)] = low

        return State.stage(logic, 0, "dealt", "The numerator's bits, by the loop that takes them")

    def _gather(self, shares: list[_Share]) -> Stage:
        def logic(s: State) -> None:
            s.low = Cat(s.path[_quotient_bits(n)] for n in reversed(range(len(shares) + 1)))

        return State.stage(logic, 0, "gathered", "The quotient's bits, from all the loops")


def _fitting(stages: Sequence[Stage], time: float) -> int:
    """How many of the stages fit in the time."""
    ends = accumulate(stage.delay for stage in stages)
    return len([*takewhile(lambda end: end <= time + 1e-9, ends)])


def _numerator_bits(loop: int) -> Named:
    return Named(f"the numerator bits for loop {loop}", name=f"numerator{loop}")


def _quotient_bits(loop: int) -> Named:
    source = f"loop {loop}" if loop else "the steps before the loops"
    return Named(f"the quotient bits from {source}", name=f"quotient{loop}")
