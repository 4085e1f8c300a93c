"""Shares out the stages of a recurrence among the cycles of a form."""

from dataclasses import replace

from ..datapath import Stage, delay_of, pack, spread
from ..forms import Control, Form, Iterative, Loop, Pipeline
from . import in_place
from .adders import measure_divisor
from .algorithm import Algorithm
from .flags import raise_flags
from .folding import Folding
from .frame import after_steps, before_steps
from .state import State
from .steps import step_width, step_widths, steps_of


def lay_out(algorithm: Algorithm) -> Form:
    layouts = {"iterative": _loop, "pipelined": _pipeline, "combinational": _array}
    return layouts[algorithm.design.form](algorithm)


def _loop(algorithm: Algorithm) -> Form:
    target, size = algorithm.design.family, algorithm.bits_per_pass
    body = steps_of(algorithm, [step_width(algorithm, 0)] * (size // algorithm.digit_bits))
    loop = Loop(algorithm.registers, body, (algorithm.bits - algorithm.head_bits) // size)
    if in_place.suits(algorithm):
        begin, loop, results = in_place.with_signs(algorithm, loop)
        setup = [*before_steps(algorithm, negate_dividend=False), begin]
        return Iterative(target, [setup], loop, output=[results, *raise_flags(algorithm)])
    period = delay_of(body)

    def around(loop: Loop, after: list[Stage]) -> Form:
        finish, output = _split_output(after, period)
        finishing = pack(finish, period) if finish else []
        return Iterative(target, pack(before_steps(algorithm), period), loop, finishing, output)

    after, finish = after_steps(algorithm), algorithm.finish()
    form = around(loop, after)
    rest = algorithm.after_correcting()
    if finish and rest and size == 1 and not algorithm.design.early_exit:
        smaller = around(_correcting(loop), [rest, *after[len(finish) :]])
        if smaller.latency == form.latency:
            return smaller
    return form


def _correcting(loop: Loop) -> Loop:
    """One more pass corrects the remainder, which then needs no adder of its own."""

    def lend(s: State) -> None:
        s.correcting = Control(s.path).last_pass

    body = [State.stage(lend, 0, "step", "Correction: the last pass"), *loop.body]
    return replace(loop, body=body, passes=loop.passes + 1)


def _pipeline(algorithm: Algorithm) -> Form:
    design, steps = algorithm.design, _all_steps(algorithm)
    before = [*before_steps(algorithm), measure_divisor()]
    finish, output = _split_output(after_steps(algorithm), 2 * algorithm.delays.lut)
    if design.folded:
        folding = Folding(algorithm, design.interval or 1, before, finish, output)
        return folding.with_latency(design.stages) if design.stages else folding.by_default()
    stages = [*before, *steps, *finish]
    if design.stages:
        return Pipeline(spread(stages, design.stages), output)
    # The last steps are the widest; the short first ones fit more to a stage.
    return Pipeline(pack(stages, delay_of(steps[-algorithm.bits_per_pass :])), output)


def _array(algorithm: Algorithm) -> Form:
    return Pipeline((), [*before_steps(algorithm), *_all_steps(algorithm), *after_steps(algorithm)])


def _all_steps(algorithm: Algorithm) -> list[Stage]:
    return steps_of(algorithm, step_widths(algorithm))


def _split_output(stages: list[Stage], period: float) -> tuple[list[Stage], list[Stage]]:
    """The stages that get registers, and the light last ones that drive the outputs directly."""
    first = next(n for n in range(len(stages) + 1) if delay_of(stages[n:]) <= period / 2)
    return stages[:first], stages[first:]
