"""An algorithm's steps, each with a number and a carry chain no longer than it need be."""

from collections.abc import Sequence

from ..datapath import Stage, fused
from .algorithm import Algorithm


def step_width(algorithm: Algorithm, left: int) -> int:
    """The bits of `shifted` in a step after which so many numerator bits have yet to enter."""
    # A partial remainder is no longer than the numerator bits that have entered it.
    entered = algorithm.division.numerator_width - left
    return max(min(entered, algorithm.width + algorithm.digit_bits), 1)


def step_widths(algorithm: Algorithm) -> list[int]:
    """Those of all the steps, in order."""
    lefts = range(0, algorithm.bits - algorithm.head_bits, algorithm.digit_bits)
    return [step_width(algorithm, left) for left in reversed(lefts)]


def steps_of(algorithm: Algorithm, widths: Sequence[int], loop: str = "") -> list[Stage]:
    """A stage for each step. `loop` names the loop that they are in, if there are several."""
    steps = []
    for index, bits in enumerate(widths, 1):
        number = str(index) if len(widths) > 1 else ""
        note = f"Step {number}".strip() + f" of {loop}" * bool(loop) + f": {algorithm.note}"
        steps.append(fused(f"{loop}_step{number}".lstrip("_"), algorithm.step(bits), note))
    return steps
