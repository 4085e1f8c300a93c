"""Shares out the stages of a recurrence among the cycles of a form."""

from ..budget import for_clock, pipeline_within, time_if_cut
from ..datapath import Stage, delay_of, pack, spread
from ..forms import Form, Pipeline
from .adders import look_ahead, measure_divisor
from .algorithm import Algorithm
from .folding import Folding
from .frame import after_steps, before_steps, split_output
from .looping import loop_of
from .steps import step_widths, steps_of


def lay_out(algorithm: Algorithm) -> Form:
    layouts = {"iterative": loop_of, "pipelined": _pipeline, "combinational": _array}
    return layouts[algorithm.design.form](algorithm)


def _pipeline(algorithm: Algorithm) -> Form:
    design, steps = algorithm.design, _all_steps(algorithm)
    before = [*before_steps(algorithm), *measure_divisor(algorithm)]
    finish, output = split_output(after_steps(algorithm), 2 * algorithm.delays.lut)
    if design.folded:
        folding = Folding(algorithm, design.interval or 1, before, finish, output)
        if design.mhz:
            return for_clock(design, lambda time: folding.within(time_if_cut(design, time)))
        return folding.with_latency(design.stages) if design.stages else folding.by_default()
    # Where a step may be cut, the next can start in the cycle in which it ends.
    widths, early = step_widths(algorithm), bool(design.stages or design.mhz)
    if design.family.chain_chooses and not early:  # there the chain hides the test, in fewer cells
        widths = []
    stages = [*before, *map(look_ahead, widths[:early])]
    for n, step in enumerate(steps):
        stages += [*map(look_ahead, widths[n + early :][:1]), step]
    stages += finish
    if design.mhz:
        return for_clock(
            design, lambda time: pipeline_within(time, stages, output, time_if_cut(design, time))
        )
    if design.stages:
        return Pipeline(spread(stages, design.stages), output)
    # The last steps are the widest; the short first ones fit more to a stage.
    return Pipeline(pack(stages, delay_of(steps[-algorithm.bits_per_pass :])), output)


def _array(algorithm: Algorithm) -> Form:
    return Pipeline((), [*before_steps(algorithm), *_all_steps(algorithm), *after_steps(algorithm)])


def _all_steps(algorithm: Algorithm) -> list[Stage]:
    return steps_of(algorithm, step_widths(algorithm))
