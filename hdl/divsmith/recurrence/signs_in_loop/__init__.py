"""Signed division that negates in the loop's own registers, with no separate negators.

It takes about three more cycles, and saves about three cells for each bit. There are two circuits:
`one_incrementer` suits every target, and `two_incrementers` is smaller in 6-input LUTs.
"""

from dataclasses import replace

from ...forms import Iterative
from ..algorithm import Algorithm
from .one_incrementer import with_one_incrementer
from .two_incrementers import with_two_incrementers

__all__ = ["can_negate_in_loop", "negates_in_loop_by_default", "with_signs_in_loop"]

_DEFAULT_EXTRA_CYCLES = 4  # the set-up, the dividend's negation, and two for the results


def can_negate_in_loop(algorithm: Algorithm) -> bool:
    division = algorithm.division
    return (
        algorithm.can_force_fit
        and not algorithm.design.early_exit
        and algorithm.signed.dividend
        and division.divisor_width <= division.numerator_width
    )


def negates_in_loop_by_default(algorithm: Algorithm) -> bool:
    """The other designs keep their released, shorter latency, unless `--latency` allows more."""
    return (
        can_negate_in_loop(algorithm)
        and algorithm.design.bits_per_cycle == 1
        and algorithm.signed.divisor
        and algorithm.division.rounding == "trunc"
        and not algorithm.division.narrow
    )


def with_signs_in_loop(algorithm: Algorithm) -> Iterative:
    family = algorithm.design.family
    # A second incrementer is cheap only if its carry cells can share wide LUTs with other logic.
    shares_wide_luts = family.lut_inputs >= 6 and not family.carry_takes_cell
    if shares_wide_luts and negates_in_loop_by_default(algorithm):
        return with_two_incrementers(algorithm)
    divider = with_one_incrementer(algorithm)
    if algorithm.design.latency:
        return divider
    # With no remainder the circuit needs one cycle less than its released latency.
    released_latency = algorithm.iterations + _DEFAULT_EXTRA_CYCLES
    return replace(divider, wait_cycles=released_latency - divider.latency)
