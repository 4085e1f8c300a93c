"""Assigns the stages of a pipelined or combinational divider to clock cycles."""

from ..budget import for_clock, pipeline_within, time_if_cut
from ..datapath import Stage, delay_of, pack, spread
from ..forms import Folded, Form, Pipeline
from .algorithm import Algorithm
from .divisor_length import measure_divisor, precompute_length_test
from .frame import after_steps, before_steps, split_output
from .schedule_folded import FoldedScheduler
from .steps import step_widths, steps_of


def schedule_combinational(algorithm: Algorithm) -> Form:
    steps = steps_of(algorithm, step_widths(algorithm))
    return Pipeline((), [*before_steps(algorithm), *steps, *after_steps(algorithm)])


def schedule_pipelined(algorithm: Algorithm) -> Form:
    design = algorithm.design
    before = [*before_steps(algorithm), *measure_divisor(algorithm)]
    after, output = split_output(after_steps(algorithm), 2 * algorithm.delays.lut)
    if design.folded:
        return _folded(FoldedScheduler(algorithm, design.interval or 1, before, after, output))

    steps = steps_of(algorithm, step_widths(algorithm))
    stages = [*before, *_with_length_tests(algorithm, steps), *after]
    if design.mhz:
        return for_clock(
            design, lambda time: pipeline_within(time, stages, output, time_if_cut(design, time))
        )
    if design.stages:
        return Pipeline(spread(stages, design.stages), output)
    # The last steps are the widest, and set the period. More of the first steps fit in a cycle.
    period = delay_of(steps[-algorithm.bits_per_iteration :])
    return Pipeline(pack(stages, period), output)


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
