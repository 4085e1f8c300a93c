"""Assigns the stages of a pipelined or combinational divider to clock cycles."""

from copy import copy
from dataclasses import replace
from typing import NamedTuple

from ..budget import at_clock, for_clock, pipeline_within, time_for_logic, time_if_cut, time_if_deep
from ..datapath import Stage, cut_to, delay_of, pack, spread
from ..datapath.cutting import cut_if_worth_it
from ..forms import Folded, Form, Pipeline
from .algorithm import Algorithm
from .divisor_length import measure_divisor, precompute_length_test, zero_from_length
from .frame import after_steps, before_steps, split_output
from .schedule_folded import FoldedScheduler
from .steps import step_widths, steps_of


def schedule_combinational(algorithm: Algorithm) -> Form:
    steps = steps_of(algorithm, step_widths(algorithm))
    return Pipeline((), [*before_steps(algorithm), *steps, *after_steps(algorithm)])


class _Stages(NamedTuple):
    """The stages of a pipeline, in order. Only `output` has no registers after it."""

    before: list[Stage]
    steps: list[Stage]
    after: list[Stage]
    output: list[Stage]

    @property
    def registered(self) -> list[Stage]:
        return [*self.before, *self.steps, *self.after]


def schedule_pipelined(algorithm: Algorithm) -> Form:
    design, stages = algorithm.design, _stages_of(algorithm)
    if design.folded:
        interval = design.interval or 1
        return _folded(
            FoldedScheduler(algorithm, interval, stages.before, stages.after, stages.output)
        )
    if design.mhz:
        return _for_clock(algorithm, stages)
    if design.stages:
        return Pipeline(_with_latency(algorithm, stages, design.stages), stages.output)
    # The last steps are the widest, and set the period. More of the first steps fit in a cycle.
    widest = steps_of(algorithm, step_widths(algorithm)[-algorithm.bits_per_iteration :])
    return Pipeline(pack(stages.registered, delay_of(widest)), stages.output)


def _stages_of(algorithm: Algorithm) -> _Stages:
    before = [*before_steps(algorithm), *measure_divisor(algorithm)]
    steps = _with_length_tests(algorithm, steps_of(algorithm, step_widths(algorithm)))
    after, output = split_output(after_steps(algorithm), 2 * algorithm.delays.lut)
    return _Stages(before, steps, after, output)


def _with_latency(algorithm: Algorithm, stages: _Stages, latency: int) -> list[list[Stage]]:
    cycles = spread(stages.registered, latency)
    if not algorithm.signed.dividend:
        return cycles
    # A cut step needs many more registers than a cut negation, which may be all that is needed.
    whole_steps = [replace(step, cut=lambda time: None) for step in stages.steps]
    return cut_if_worth_it(spread(stages._replace(steps=whole_steps).registered, latency), cycles)


def _for_clock(algorithm: Algorithm, stages: _Stages) -> Pipeline:
    """Finer stages are used only if the usual ones are too slow, to keep released latencies."""
    design = algorithm.design
    cutting = copy(algorithm)
    cutting.cuts_negations = True
    finer = _stages_of(cutting)

    def attempt_at(mhz: float) -> Pipeline | None:
        time = time_for_logic(design, mhz)
        if_cut = time_if_cut(design, time)
        pipeline = pipeline_within(time, stages.registered, stages.output, if_cut)
        if pipeline:
            return pipeline
        if_cut = max(if_cut, time_if_deep(design, mhz))
        if if_cut <= 0:
            return None
        before, after = (_parts_of(each, if_cut) for each in (finer.before, finer.after))
        if not time:  # the clock is too fast for the usual test for zero
            before += zero_from_length(algorithm)
        return pipeline_within(time, [*before, *finer.steps, *after], finer.output, if_cut)

    return at_clock(design, attempt_at)


def _parts_of(stages: list[Stage], time: float) -> list[Stage]:
    """The same logic, with each stage cut into parts that fit in the time, if it can be."""
    return [part for stage in stages for cycle in cut_to([stage], time) for part in cycle]


def _folded(scheduler: FoldedScheduler) -> Folded:
    design = scheduler.algorithm.design
    if design.mhz:
        return for_clock(design, lambda time: scheduler.within(time_if_cut(design, time)))
    if design.stages:
        return scheduler.with_latency(design.stages)
    return scheduler.by_default()


def _with_length_tests(algorithm: Algorithm, steps: list[Stage]) -> list[Stage]:
    """The steps, with the test of the divisor's length for each in an earlier cycle."""
    design = algorithm.design
    tests = [precompute_length_test(bits) for bits in step_widths(algorithm)]
    stages = []
    if design.stages or design.mhz:
        # Steps may be cut, so a step can start in the cycle in which the previous step ends. Each
        # test then has to come before that previous step.
        stages, tests = tests[:1], tests[1:]
    elif design.family.mux_in_adder:
        return steps  # the carry chain hides the delay of the test, and that takes fewer cells
    for index, step in enumerate(steps):
        if index < len(tests):
            stages.append(tests[index])
        stages.append(step)
    return stages
