"""Shares out the steps of a recurrence among the loops of a folded pipeline."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, takewhile
from typing import NamedTuple

from amaranth.hdl import Cat

from ..datapath import Named, Stage, cut_to, delay_of, pack, shortest_period
from ..datapath.cutting import period_of
from ..forms import Fold, Folded, Part
from .algorithm import Algorithm
from .state import State
from .steps import step_widths, steps_of


class _Share(NamedTuple):
    """The steps of one loop."""

    steps: range
    per_pass: int


@dataclass(frozen=True)
class Folding:
    """The first few steps are short, and share a cycle with the set-up. The rest are in loops."""

    algorithm: Algorithm
    interval: int
    before: Sequence[Stage]
    after: Sequence[Stage]
    output: Sequence[Stage]

    def by_default(self) -> Folded:
        """The widest loop makes `bits_per_cycle` steps a pass, which sets the period."""
        return self.at(delay_of(self._steps[-self.algorithm.bits_per_pass :]), cut=False)

    def with_latency(self, latency: int) -> Folded:
        def hurried(period: float) -> bool:
            return self.at(period, hurry=True).latency <= latency

        period = shortest_period([*self.before, *self._steps, *self.after], hurried)
        form = self.at(period)
        if form.latency > latency:
            form = self.at(period, hurry=True)
        waits: list[Part] = [()] * (latency - form.latency)
        return Folded(self.interval, [*form.parts, *waits], self.output)

    def within(self, time: float) -> Folded | None:
        """The fewest cycles, if every stage can be cut to the time."""
        if period_of(cut_to([*self.before, *self._steps, *self.after], time)) > time:
            return None
        return min(self.at(time), self.at(time, hurry=True), key=lambda form: form.latency)

    def at(self, period: float, *, cut: bool = True, hurry: bool = False) -> Folded:
        """With as few subtractors as the period allows, or in a `hurry` as few cycles."""
        packed = cut_to if cut else pack
        room = period - delay_of(packed(self.before, period)[-1])
        shares = self._shares(period, _fitting(self._steps, room), hurry)
        looped = shares[0].steps.start if shares else len(self._steps)
        if not shares:
            stages = [*self.before, *self._steps, *self.after]
            return Folded(self.interval, packed(stages, period), self.output)
        head = [*self.before, *self._steps[:looped], self._deal(shares)]
        parts: list[Part] = [*packed(head, period)]
        for number, share in enumerate(shares, 1):
            parts.append(self._fold(number, share, period))
        gather = self._gather(shares)
        if not self.after:
            return Folded(self.interval, parts, [gather, *self.output])
        return Folded(self.interval, parts + packed([gather, *self.after], period), self.output)

    def _shares(self, period: float, spare: int, hurry: bool) -> list[_Share]:
        """From the last step back, since the widest loops are the ones to keep few."""
        shares: list[_Share] = []
        left = len(self._steps)
        while left > spare:
            widest = self._steps[left - 1]
            cycles = len(cut_to([widest], period))
            per_pass = min(max(_fitting([widest] * left, period), 1), left - spare)
            most = self.interval // cycles
            # The first loop is smaller if it has a cycle to rest in.
            resting = (self.interval - 1) // cycles
            if most < 2:
                return shares
            if left - spare > per_pass * resting:
                passes = min(most, left // per_pass)
            else:
                per_pass = per_pass if hurry else -((spare - left) // resting)
                passes = -((spare - left) // per_pass) if hurry else resting
                passes = min(passes, left // per_pass)
            shares.insert(0, _Share(range(left - passes * per_pass, left), per_pass))
            left = shares[0].steps.start
        return shares

    @cached_property
    def _steps(self) -> list[Stage]:
        return steps_of(self.algorithm, step_widths(self.algorithm))

    def _fold(self, number: int, share: _Share, period: float) -> Fold:
        algorithm = self.algorithm
        widths = step_widths(algorithm)[share.steps.stop - share.per_pass : share.steps.stop]
        registers = {key: register.width for key, register in algorithm.registers.items()}
        registers[State.low] = len(share.steps)
        if algorithm.starts_short:
            registers[State.high] = min(registers[State.high], widths[-1])

        def enter(s: State) -> None:
            s.low = s.path[_numerator_bits(number)]

        def leave(s: State) -> None:
            s.path[_quotient_bits(number)] = s.low

        name = f"loop{number}"
        body = cut_to(steps_of(algorithm, widths, name), period)
        note = f"Loop {number} takes its numerator bits, and hands on its quotient bits"
        wiring = (
            [State.stage(logic, 0, f"{name}_{logic.__name__}", note)] for logic in (enter, leave)
        )
        return Fold(name, registers, body, len(share.steps) // share.per_pass, *wiring)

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
