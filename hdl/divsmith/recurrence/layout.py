"""Shares out the stages of a recurrence among the cycles of a form."""

from ..datapath import Stage, delay_of, fused, pack
from ..forms import Form, Iterative, Loop, Pipeline
from . import in_place
from .adders import measure_divisor
from .algorithm import Algorithm
from .flags import raise_flags
from .frame import after_steps, before_steps


def lay_out(algorithm: Algorithm) -> Form:
    layouts = {"iterative": _loop, "pipelined": _pipeline, "combinational": _array}
    return layouts[algorithm.design.form](algorithm)


def _loop(algorithm: Algorithm) -> Form:
    target, size = algorithm.design.family, algorithm.bits_per_pass
    body = _steps(algorithm, [0] * (size // algorithm.digit_bits))
    loop = Loop(algorithm.registers, body, (algorithm.bits - algorithm.head_bits) // size)
    if in_place.suits(algorithm):
        begin, loop, results = in_place.with_signs(algorithm, loop)
        setup = [*before_steps(algorithm, negate_dividend=False), begin]
        return Iterative(target, [setup], loop, output=[results, *raise_flags(algorithm)])
    period = delay_of(body)
    finish, output = _split_output(after_steps(algorithm), period)
    finishing = pack(finish, period) if finish else []
    return Iterative(target, pack(before_steps(algorithm), period), loop, finishing, output)


def _pipeline(algorithm: Algorithm) -> Form:
    steps = _all_steps(algorithm)
    # The last steps are the widest; the short first ones fit more to a stage.
    period = delay_of(steps[-algorithm.bits_per_pass :])
    finish, output = _split_output(after_steps(algorithm), 2 * algorithm.delays.lut)
    stages = [*before_steps(algorithm), measure_divisor(), *steps, *finish]
    return Pipeline(pack(stages, period), output)


def _array(algorithm: Algorithm) -> Form:
    return Pipeline((), [*before_steps(algorithm), *_all_steps(algorithm), *after_steps(algorithm)])


def _all_steps(algorithm: Algorithm) -> list[Stage]:
    lefts = range(0, algorithm.bits - algorithm.head_bits, algorithm.digit_bits)
    return _steps(algorithm, [*reversed(lefts)])


def _steps(algorithm: Algorithm, lefts: list[int]) -> list[Stage]:
    """Steps, each whole, after which at least so many numerator bits have yet to enter."""
    steps = []
    for index, left in enumerate(lefts, 1):
        # A partial remainder is no longer than the numerator bits that have entered it.
        entered = algorithm.division.numerator_width - left
        bits = max(min(entered, algorithm.width + algorithm.digit_bits), 1)
        number = str(index) if len(lefts) > 1 else ""
        note = f"Step {number}".strip() + f": {algorithm.note}"
        steps.append(fused(f"step{number}", algorithm.step(bits), note))
    return steps


def _split_output(stages: list[Stage], period: float) -> tuple[list[Stage], list[Stage]]:
    """The stages that get registers, and the light last ones that drive the outputs directly."""
    first = next(n for n in range(len(stages) + 1) if delay_of(stages[n:]) <= period / 2)
    return stages[:first], stages[first:]
