"""The stages before an algorithm's steps and after them, in order, with no clock cycles yet."""

from amaranth.hdl import Cat, Const

from ..adapter import adapt_operands, adapt_results
from ..datapath import Stage, delay_of, fused
from .algorithm import Algorithm
from .early_exit import aligned, alignment_delay, count_iterations
from .flags import flags_from_magnitude, flags_from_quotient, precheck_overflow
from .rounding import round_magnitudes
from .signs import restore_signs, take_magnitudes, zero_rule
from .state import State
from .words import resized

START_NOTE = "Start values for the first step"


def before_steps(
    algorithm: Algorithm, *, negate_dividend: bool = True, complement_divisor: bool = True
) -> list[Stage]:
    """The two options are false if the loop does that work itself: see signs_in_loop/."""
    stages = [
        *adapt_operands(algorithm.design.division, algorithm.delays),
        take_magnitudes(
            algorithm, negate_dividend=negate_dividend, complement_divisor=complement_divisor
        ),
        *precheck_overflow(algorithm),
    ]
    if algorithm.design.early_exit:
        stages.append(count_iterations(algorithm))
    return [*stages, *algorithm.prepare(), _start_values(algorithm)]


def after_steps(algorithm: Algorithm) -> list[Stage]:
    """These begin with the algorithm's `finish`."""
    magnitudes = [*algorithm.finish(), *round_magnitudes(algorithm)]
    if algorithm.design.division.on_overflow and algorithm.division.narrow:
        # If `overflow` is known first, the set and reset pins of the result registers can
        # substitute the special results, with no extra logic.
        results = fused("result", [restore_signs(algorithm), *_adapt_results(algorithm)])
        return [*magnitudes, flags_from_magnitude(algorithm), results]
    return [*magnitudes, restore_signs(algorithm), *after_signs(algorithm)]


def after_signs(algorithm: Algorithm) -> list[Stage]:
    return [*flags_from_quotient(algorithm), *_adapt_results(algorithm)]


def split_output(
    stages: list[Stage], period: float, share: float = 1 / 2
) -> tuple[list[Stage], list[Stage]]:
    """The stages that are followed by registers, and the last ones, which drive the outputs.

    Those last stages may take up to this share of the period.
    """
    first = next(n for n in range(len(stages) + 1) if delay_of(stages[n:]) <= period * share)
    return stages[:first], stages[first:]


def _adapt_results(algorithm: Algorithm) -> list[Stage]:
    return adapt_results(algorithm.design.division, algorithm.delays, zero_rule(algorithm))


def _start_values(algorithm: Algorithm) -> Stage:
    bits, early_exit = algorithm.bits, algorithm.design.early_exit

    def split_numerator(s: State) -> None:
        both = s.numerator
        if early_exit:
            both = aligned(s.path, Cat(Const(0, bits), both), algorithm.bits_per_iteration)
        s.low = resized(both, bits)
        s.high = both[bits : bits + algorithm.width]

    delay = alignment_delay(algorithm) if early_exit else 0
    return fused("start", [State.stage(split_numerator, delay), *algorithm.start()], START_NOTE)
