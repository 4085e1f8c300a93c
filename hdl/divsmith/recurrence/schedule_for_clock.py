"""`--mhz` for an iterative divider: finds the one with the lowest latency at a given clock."""

from collections.abc import Iterator
from copy import copy
from math import ceil

from ..datapath import delay_of
from ..forms import Iterative
from .algorithm import Algorithm
from .frame import after_steps, before_steps
from .schedule_iterative import schedule_iterative
from .steps import iteration_steps

_SHORTEST_SEGMENT = 4


def fastest_iterative(algorithm: Algorithm, time: float, most_bits: int) -> Iterative | None:
    """The lowest latency with `time` ns of logic in a cycle, or None if no circuit meets it.

    Of equal latencies, the fewest bits per cycle win, as that circuit is the smallest.
    """
    forms = [_within(candidate, time) for candidate in _candidates(algorithm, time, most_bits)]
    return min(filter(None, forms), key=lambda form: form.latency, default=None)


def _candidates(algorithm: Algorithm, time: float, most_bits: int) -> Iterator[Algorithm]:
    """The algorithm at one bit per cycle, and at each higher rate whose steps fit in the time."""
    yield algorithm
    misses = 0
    for bits in range(2, min(most_bits, algorithm.bits) + 1):
        faster = algorithm.with_bits_per_cycle(bits)
        if delay_of(iteration_steps(faster)) <= time:
            misses = 0
            yield faster
        else:
            # Do not stop at once: more bits can be faster, if they make whole high-radix digits.
            misses += 1
            if misses > max(algorithm.digit_sizes):
                return


def _within(algorithm: Algorithm, time: float) -> Iterative | None:
    """The divider with whole carry chains if they meet the time, or else the fewest segments."""
    widest = max(algorithm.width, algorithm.division.numerator_width)
    sizes = {ceil(widest / count) for count in range(2, widest // _SHORTEST_SEGMENT + 1)}
    for segment_bits in (0, *sorted(sizes, reverse=True)):
        trial = copy(algorithm)
        trial.delays = algorithm.delays._replace(segment_bits=segment_bits)
        stages = [*before_steps(trial), *iteration_steps(trial), *after_steps(trial)]
        if max(stage.delay for stage in stages) <= time:
            return schedule_iterative(algorithm, time, segment_bits)
    return None
