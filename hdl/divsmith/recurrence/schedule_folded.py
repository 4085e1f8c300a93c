"""`--interval`: assigns the steps of a divider to the loops of a folded pipeline."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from math import ceil
from typing import NamedTuple

from amaranth.hdl import Cat

from ..datapath import Named, Stage, cut_to, delay_of, pack, shortest_period
from ..datapath.cutting import TOLERANCE, Packer, period_of
from ..forms import FEW_BITS, Fold, Folded, LateMux, Part, Register
from .algorithm import Algorithm
from .state import State
from .steps import step_widths, steps_of

_PERIOD_FACTORS = (1, 1.05, 1.1, 1.15, 1.2, 1.3)


class _LoopPlan(NamedTuple):
    steps: range
    """The indices of the steps that this loop performs."""
    steps_per_iteration: int
    preloaded: bool
    """The loop is the first, and has a spare cycle in which it loads its start values."""


class _IterationSize(NamedTuple):
    """An iteration has several steps in one cycle, or one step in one or more cycles."""

    steps: int
    cycles: int


@dataclass(frozen=True)
class FoldedScheduler:
    """The first few steps are short, and share a cycle with the set-up. The rest go in loops."""

    algorithm: Algorithm
    interval: int
    before: Sequence[Stage]
    after: Sequence[Stage]
    output: Sequence[Stage]

    def by_default(self) -> Folded:
        """The widest loop makes `bits_per_cycle` steps in an iteration, which sets the period.

        A slightly longer period is chosen if it gives a better product of area and period. That
        happens when a narrow loop can then make more steps, and another loop is saved.
        """
        widest_steps = self._steps[-self.algorithm.bits_per_iteration :]
        shortest = delay_of([self._start_mux, *widest_steps])

        def cost(period: float) -> float:
            cells = sum(map(self._cells, self._plan(period, pack, least_latency=False)))
            return cells * (period + self.algorithm.delays.register)

        return self._build(min((shortest * factor for factor in _PERIOD_FACTORS), key=cost), pack)

    def with_latency(self, latency: int) -> Folded:
        """The shortest period at exactly this latency."""

        def meets_latency(period: float) -> bool:
            return self._build(period, cut_to, least_latency=True).latency <= latency

        period = shortest_period(self._all_stages, meets_latency)
        form = self._build(period, cut_to)
        if form.latency > latency:
            form = self._build(period, cut_to, least_latency=True)
        empty_cycles: list[Part] = [()] * (latency - form.latency)
        return replace(form, parts=[*form.parts, *empty_cycles])

    def within(self, time: float) -> Folded | None:
        """The lowest latency with `time` ns of logic in a cycle, or None if that is too short."""
        if period_of(cut_to(self._all_stages, time)) > time:
            return None
        smallest = self._build(time, cut_to)
        fastest = self._build(time, cut_to, least_latency=True)
        return fastest if fastest.latency < smallest.latency else smallest

    def _build(self, period: float, packer: Packer, *, least_latency: bool = False) -> Folded:
        """The pipeline with the fewest subtractors at this period, or with the least latency."""
        plans = self._plan(period, packer, least_latency=least_latency)
        output = self.output
        parts: list[Part]
        if not plans:
            parts = [*packer(self._all_stages, period)]
        else:
            unrolled_steps = self._steps[: plans[0].steps.start]
            parts = [*packer([*self.before, *unrolled_steps, _distribute(plans)], period)]
            parts += [self._fold(number, plan, period) for number, plan in enumerate(plans, 1)]
            if self.after:
                parts += packer([_collect(plans), *self.after], period)
            else:
                output = [_collect(plans), *output]
        return Folded(self.algorithm.design.family, self.interval, parts, output)

    def _plan(self, period: float, packer: Packer, *, least_latency: bool) -> list[_LoopPlan]:
        """Plans from the last step backwards, so that the widest loops are full, and so are few."""
        time_left_in_setup = period - delay_of(packer(self.before, period)[-1])
        start = _count_within(self._steps, time_left_in_setup)
        stop = len(self._steps)
        plans: list[_LoopPlan] = []
        while stop > start:
            plan = self._last_loop(range(start, stop), period, least_latency=least_latency)
            if plan is None:
                break
            plans.insert(0, plan)
            stop = plan.steps.start
            if plan.preloaded:
                break
        return plans

    def _last_loop(self, steps: range, period: float, *, least_latency: bool) -> _LoopPlan | None:
        """A loop for as many of the last `steps` as fit. None if plain stages are as good."""
        size = self._iteration_size(steps, period, preloaded=True)
        per_iteration = size.steps
        iterations = (self.interval - 1) // size.cycles
        preloaded = len(steps) <= per_iteration * iterations  # all fit, with a cycle to spare
        if not preloaded:
            size = self._iteration_size(steps, period, preloaded=False)
            per_iteration = size.steps
            iterations = self.interval // size.cycles
        elif least_latency:
            iterations = ceil(len(steps) / per_iteration)
        else:
            per_iteration = ceil(len(steps) / iterations)
        # To fill its iterations, the loop may also take steps that would fit in the set-up cycle.
        iterations = min(iterations, steps.stop // per_iteration)
        if iterations < 2:
            return None
        first = steps.stop - iterations * per_iteration
        return _LoopPlan(range(first, steps.stop), per_iteration, preloaded)

    def _iteration_size(self, steps: range, period: float, *, preloaded: bool) -> _IterationSize:
        mux = self._mux_delay(steps.start, preloaded=preloaded)
        widest = self._steps[steps[-1]]
        fitting = _count_within([widest] * len(steps), period - delay_of(mux))
        return _IterationSize(max(fitting, 1), len(cut_to([*mux, widest], period)))

    def _mux_delay(self, first_step: int, *, preloaded: bool) -> list[Stage]:
        """The time that a loop spends in the mux for its start values: none, for a `LateMux`."""
        is_short = self.algorithm.has_short_first_steps and self._widths[first_step] <= FEW_BITS + 1
        return [] if preloaded and is_short else [self._start_mux]

    def _cells(self, plan: _LoopPlan) -> int:
        """A rough area: the operands' registers, the start mux, and the subtractors."""
        operands = self.algorithm.bits + self.algorithm.width
        return operands + (1 + plan.steps_per_iteration) * self._widths[plan.steps[-1]]

    def _fold(self, number: int, plan: _LoopPlan, period: float) -> Fold:
        algorithm, name = self.algorithm, f"loop{number}"
        widths = self._widths[plan.steps.stop - plan.steps_per_iteration : plan.steps.stop]
        registers = {**algorithm.registers, State.low: Register(len(plan.steps))}
        if algorithm.has_short_first_steps:
            high = registers[State.high]
            registers[State.high] = high._replace(width=min(high.width, widths[-1]))

        def enter(s: State) -> None:
            s.low = s.path[_dividend_bits(number)]

        def leave(s: State) -> None:
            s.path[_quotient_bits(number)] = s.low

        mux = self._mux_delay(plan.steps.start, preloaded=plan.preloaded)
        stages = [*mux, *steps_of(algorithm, widths, name)]
        note = f"{name}: its share of the dividend and quotient bits"
        return Fold(
            name,
            registers,
            body=cut_to(stages, period) if plan.steps_per_iteration == 1 else [stages],
            iterations=len(plan.steps) // plan.steps_per_iteration,
            enter=[State.stage(enter, 0, f"{name}_start", note)],
            leave=[State.stage(leave, 0, f"{name}_result", note)],
            late_mux=LateMux(State.fits, State.difference, State.shifted),
        )

    @property
    def _start_mux(self) -> Stage:
        """A stage with the mux's delay and no logic: the form builds the mux itself."""
        return Stage("", lambda path: None, self.algorithm.delays.lut)

    @property
    def _all_stages(self) -> list[Stage]:
        return [*self.before, *self._steps, *self.after]

    @cached_property
    def _widths(self) -> list[int]:
        return step_widths(self.algorithm)

    @cached_property
    def _steps(self) -> list[Stage]:
        return steps_of(self.algorithm, self._widths)


def _distribute(plans: list[_LoopPlan]) -> Stage:
    """Each loop shifts only its own bits of `low`. The other bits wait in plain registers."""

    def logic(s: State) -> None:
        low = s.low
        for number, plan in enumerate(plans, 1):
            s.path[_dividend_bits(number)] = low[-len(plan.steps) :]
            low = low[: -len(plan.steps)]
        s.path[_quotient_bits(0)] = low

    return State.stage(logic, 0, "split", "The dividend's bits, split among the loops")


def _collect(plans: list[_LoopPlan]) -> Stage:
    def logic(s: State) -> None:
        s.low = Cat(s.path[_quotient_bits(n)] for n in reversed(range(len(plans) + 1)))

    return State.stage(logic, 0, "joined", "The quotient's bits, joined from all the loops")


def _count_within(stages: Sequence[Stage], time: float) -> int:
    """How many of the stages, from the first, fit in the time."""
    ends = accumulate(stage.delay for stage in stages)
    return sum(end <= time + TOLERANCE for end in ends)


def _dividend_bits(loop: int) -> Named:
    return Named(f"the dividend bits for loop{loop}", name=f"dividend{loop}")


def _quotient_bits(loop: int) -> Named:
    source = f"loop{loop}" if loop else "the steps before the loops"
    return Named(f"the quotient bits from {source}", name=f"quotient{loop}")
