"""`--latency` for an iterative divider: lists the circuits to try, from the smallest up."""

from collections.abc import Iterator
from math import inf

from ..datapath import delay_of
from ..forms import Iterative
from .algorithm import Algorithm
from .schedule_iterative import with_separate_negators
from .signs_in_loop import can_negate_in_loop, with_signs_in_loop
from .steps import iteration_steps

_STEPS_AS_LARGE_AS_NEGATORS = 2
"""The separate negators of a signed divider have about the area of this many steps."""

_LONGER_PERIODS = (1, 2, 3, inf)
"""In iterations. A longer period needs fewer cycles for the logic around the loop."""


def smallest_first(algorithm: Algorithm, most_bits: int) -> Iterator[Iterative]:
    """The circuits that may meet the design's latency or, if none can, the fastest circuits."""
    rates = _fast_enough(algorithm, most_bits)
    for faster in rates[: 1 + _STEPS_AS_LARGE_AS_NEGATORS]:
        if can_negate_in_loop(faster):
            yield with_signs_in_loop(faster)
    slowest = rates[0]
    iteration_delay = delay_of(iteration_steps(slowest))
    for factor in _LONGER_PERIODS:
        yield with_separate_negators(slowest, factor * iteration_delay)


def _fast_enough(algorithm: Algorithm, most_bits: int) -> list[Algorithm]:
    """The algorithm at each number of bits per cycle that leaves one cycle for the set-up."""
    design = algorithm.design
    assert design.latency
    if design.bits_per_cycle != 1:
        return [algorithm]
    # A higher radix may compute a few more bits.
    most_bits = min(most_bits, algorithm.bits + max(algorithm.digit_sizes))
    rates = [algorithm.with_bits_per_cycle(bits) for bits in range(1, most_bits + 1)]
    fast_enough = [rate for rate in rates if rate.iterations < design.latency]
    return fast_enough or [min(rates, key=lambda rate: rate.iterations)]
