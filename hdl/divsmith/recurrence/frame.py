"""What is computed before an algorithm's steps and after them, in order. It knows no clock."""

from amaranth.hdl import Cat, Const

from ..adapter import adapt_operands, adapt_results
from ..datapath import Stage, delay_of, fused
from .algorithm import Algorithm
from .early_exit import count_passes, shifted_by_passes, skip_delay
from .flags import foresee_flags, raise_flags, screen_numerator
from .rounding import round_magnitudes
from .signs import restore_signs, take_magnitudes, zero_rule
from .state import State
from .words import resized


def before_steps(
    algorithm: Algorithm, *, negate_dividend: bool = True, complement_divisor: bool = True
) -> list[Stage]:
    return [
        *adapt_operands(algorithm.design.division, algorithm.delays),
        take_magnitudes(
            algorithm, negate_dividend=negate_dividend, complement_divisor=complement_divisor
        ),
        *screen_numerator(algorithm),
        *([count_passes(algorithm)] if algorithm.design.early_exit else []),
        *algorithm.prepare(),
        _first_state(algorithm),
    ]


def after_steps(algorithm: Algorithm) -> list[Stage]:
    magnitudes = [*algorithm.finish(), *round_magnitudes(algorithm)]
    if algorithm.design.division.on_overflow and algorithm.division.narrow:
        # With the flag known first, the results' own registers can choose, and need no more logic.
        signed = fused("result", [restore_signs(algorithm), *_adapted(algorithm)])
        return [*magnitudes, foresee_flags(algorithm), signed]
    return [*magnitudes, restore_signs(algorithm), *after_signs(algorithm)]


def split_output(stages: list[Stage], period: float) -> tuple[list[Stage], list[Stage]]:
    """The stages that get registers, and the light last ones that drive the outputs directly."""
    first = next(n for n in range(len(stages) + 1) if delay_of(stages[n:]) <= period / 2)
    return stages[:first], stages[first:]


def after_signs(algorithm: Algorithm) -> list[Stage]:
    return [*raise_flags(algorithm), *_adapted(algorithm)]


def _adapted(algorithm: Algorithm) -> list[Stage]:
    return adapt_results(algorithm.design.division, algorithm.delays, zero_rule(algorithm))


def _first_state(algorithm: Algorithm) -> Stage:
    bits, early_exit = algorithm.bits, algorithm.design.early_exit

    def split(s: State) -> None:
        both = s.numerator
        if early_exit:
            both = shifted_by_passes(s.path, Cat(Const(0, bits), both), algorithm.bits_per_pass)
        s.low = resized(both, bits)
        s.high = both[bits : bits + algorithm.width]

    stages = [State.stage(split, skip_delay(algorithm) * early_exit), *algorithm.start()]
    return fused("first", stages, "The state before the first step")
