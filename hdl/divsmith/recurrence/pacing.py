"""The loop with the fewest cycles at a given clock."""

from collections.abc import Iterator
from copy import copy
from itertools import count

from ..datapath import delay_of
from ..design import Design
from ..forms import Iterative
from .algorithm import Algorithm
from .frame import after_steps, before_steps
from .looping import body_of, loop_of

_SHORTEST_PIECE = 4


def loop_within(time: float, algorithm: Algorithm, most_bits: int) -> Iterative | None:
    """As many bits a cycle as fit the time and save a cycle; or else a step in two cycles."""
    loops = [_loop(time, each) for each in _rates(time, algorithm, most_bits)]
    return min(filter(None, loops), key=lambda loop: loop.latency, default=None)


def _rates(time: float, algorithm: Algorithm, most_bits: int) -> Iterator[Algorithm]:
    yield algorithm
    misses = 0
    for bits in count(2):
        if bits > min(most_bits, algorithm.bits) or misses > max(algorithm.digit_sizes):
            return
        faster = type(algorithm)(_with_bits(algorithm.design, bits))
        # A number of bits that makes whole digits can fit where a smaller one does not.
        misses = misses + 1 if delay_of(body_of(faster)) > time else 0
        if not misses:
            yield faster


def _loop(time: float, algorithm: Algorithm) -> Iterative | None:
    """With carry chains in as few pieces as will do."""
    widest = max(algorithm.width, algorithm.division.numerator_width)
    pieces = {-(-widest // n) for n in range(2, widest // _SHORTEST_PIECE + 1)}
    for piece in (0, *sorted(pieces, reverse=True)):
        trial = copy(algorithm)
        trial.delays = algorithm.delays._replace(piece=piece)
        stages = [*before_steps(trial), *body_of(trial), *after_steps(trial)]
        if max(stage.delay for stage in stages) <= time:
            return loop_of(algorithm, time, piece)
    return None


def _with_bits(design: Design, bits: int) -> Design:
    """Unchecked, since a user may not give both --mhz and --bits-per-cycle."""
    chosen = copy(design)
    vars(chosen)["bits_per_cycle"] = bits
    return chosen
