"""Assigns the stages of an iterative divider to the set-up, the loop and the finishing cycles."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from amaranth.hdl import Cat, Value

from ..datapath import Datapath, Enable, Named, Stage, delay_of, pack
from ..datapath.two_cycle_adders import split_adders
from ..forms import Iterative, Loop, LoopControl, Register
from .algorithm import Algorithm
from .frame import after_steps, before_steps, split_output
from .signs_in_loop import negates_in_loop_by_default, with_signs_in_loop
from .state import State
from .steps import iteration_steps


def schedule_iterative(
    algorithm: Algorithm, period: float | None = None, segment_bits: int = 0
) -> Iterative:
    """The iterative divider whose logic takes `period` ns a cycle: by default, one iteration.

    With `segment_bits`, slower logic has its adders split into such segments, over two cycles.
    """
    if negates_in_loop_by_default(algorithm) and not segment_bits:
        return with_signs_in_loop(algorithm)
    return with_separate_negators(algorithm, period, segment_bits)


def with_separate_negators(
    algorithm: Algorithm, period: float | None = None, segment_bits: int = 0
) -> Iterative:
    """The loop only divides magnitudes. Any signs are handled by the stages around it."""
    loop = Loop(algorithm.registers, iteration_steps(algorithm), algorithm.iterations)
    scheduler = _Scheduler(algorithm, period or delay_of(loop.body), segment_bits)
    if delay_of(loop.body) > scheduler.period:
        return scheduler.with_two_cycle_steps(loop)
    usual = scheduler.around(loop, after_steps(algorithm))
    smaller = scheduler.with_correcting_iteration(loop)
    if smaller is None or smaller.latency > usual.latency:
        return usual
    if smaller.latency < usual.latency and not period:  # the released latency must not change
        return usual
    return smaller


class _TwoCycleState(LoopControl):
    second_cycle = Named("this is the second of the step's two cycles")


@dataclass(frozen=True)
class _Scheduler:
    algorithm: Algorithm
    period: float
    segment_bits: int

    def around(self, loop: Loop, after: list[Stage], more_setup: Sequence[Stage] = ()) -> Iterative:
        """The divider that has this loop, and these stages after it."""
        setup = self._cycles([*before_steps(self.algorithm), *more_setup], reads_ports=True)
        registered, output = split_output(after, self.period, self.algorithm.output_share)
        finish = self._cycles(registered, reads_ports=False) if registered else []
        return Iterative(self.algorithm.design.family, setup, loop, finish, output)

    def with_correcting_iteration(self, loop: Loop) -> Iterative | None:
        """One more iteration corrects the remainder, which saves an adder. None if it cannot."""
        algorithm = self.algorithm
        finish, replacement = algorithm.finish(), algorithm.finish_after_correcting()
        if not finish or not replacement:
            return None
        if algorithm.bits_per_iteration != 1 or algorithm.design.early_exit:
            return None

        def mark_correction(s: State) -> None:
            s.correcting = LoopControl(s.path).last_iteration

        body = [State.stage(mark_correction), *loop.body]
        loop = replace(loop, body=body, iterations=loop.iterations + 1)
        return self.around(loop, [replacement, *after_steps(algorithm)[len(finish) :]])

    def with_two_cycle_steps(self, loop: Loop) -> Iterative:
        """Each step takes two iterations, and the registers load only in the second."""

        def start(s: _TwoCycleState) -> None:
            s.second_cycle = 0
            if LoopControl.extra_iterations in s.path:  # 2 * (n + 1) - 1
                s.extra_iterations = Cat(1, s.extra_iterations)

        def first_cycle(path: Datapath) -> Value:
            s = _TwoCycleState(path)
            return s.running & ~s.second_cycle

        def toggle(s: _TwoCycleState) -> None:
            enable = Enable("step", s.second_cycle, "the step is complete in its second cycle")
            s.path.enables |= dict.fromkeys(loop.registers, enable)
            s.second_cycle = ~s.second_cycle

        note = "Each step takes two iterations of one cycle, because its carry chain is split"
        body = [self._split(loop.body, first_cycle), _TwoCycleState.stage(toggle, 0, "next", note)]
        registers = {**loop.registers, _TwoCycleState.second_cycle: Register(1)}
        return self.around(
            Loop(registers, body, 2 * loop.iterations),
            after_steps(self.algorithm),
            [_TwoCycleState.stage(start, 0, "start")],
        )

    def _cycles(self, stages: list[Stage], *, reads_ports: bool) -> list[list[Stage]]:
        cycles: list[list[Stage]] = []
        for group in pack(stages, self.period):
            if not self.segment_bits or delay_of(group) <= self.period:
                cycles.append(group)
                continue
            if reads_ports and not cycles:
                cycles.append([])  # registers first: the ports are stable for only one cycle
            cycles.append([])  # the cycle in which the split adders find their carries
            cycles.append([self._split(group, Datapath.previous_enable)])
        return cycles

    def _split(self, stages: Sequence[Stage], first_cycle: Callable[[Datapath], Value]) -> Stage:
        carry_inverts = self.algorithm.design.family.carry_inverts
        return split_adders(stages, self.segment_bits, first_cycle, carry_inverts=carry_inverts)
