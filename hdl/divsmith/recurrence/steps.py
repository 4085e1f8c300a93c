"""An algorithm's steps as numbered stages, each with the shortest carry chain that is enough."""

from collections.abc import Sequence

from ..datapath import Stage, fused
from .algorithm import Algorithm


def step_widths(algorithm: Algorithm) -> list[int]:
    """The number of bits that `shifted` needs in each step, from the first step to the last."""
    bits_left = range(0, algorithm.bits - algorithm.bits_in_start, algorithm.digit_bits)
    return [_step_width(algorithm, left) for left in reversed(bits_left)]


def steps_of(algorithm: Algorithm, widths: Sequence[int], loop: str = "") -> list[Stage]:
    """One stage for each width. `loop` is the name of their loop, in a folded pipeline."""
    steps = []
    for number, bits in enumerate(widths, 1):
        name, title = "step", "Step"
        if len(widths) > 1:
            name, title = f"step{number}", f"Step {number}"
        if loop:
            name, title = f"{loop}_{name}", f"{title} of {loop}"
        steps.append(fused(name, algorithm.step(bits), f"{title}: {algorithm.note}"))
    return steps


def iteration_steps(algorithm: Algorithm) -> list[Stage]:
    """The steps in one iteration of an iterative divider. Each is as wide as the last step."""
    count = algorithm.bits_per_iteration // algorithm.digit_bits
    return steps_of(algorithm, [_step_width(algorithm, 0)] * count)


def _step_width(algorithm: Algorithm, bits_left: int) -> int:
    """For the step after which `bits_left` numerator bits have yet to be shifted in."""
    # A partial remainder cannot be longer than the numerator bits that have entered it.
    entered = algorithm.division.numerator_width - bits_left
    return max(min(entered, algorithm.width + algorithm.digit_bits), 1)
