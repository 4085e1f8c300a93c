"""The divider that is built from an `Algorithm`, and the limits on its options."""

from functools import cached_property
from typing import ClassVar

from ..budget import for_clock
from ..design import FORMS, Design
from ..divider import Divider
from ..errors import UsageError
from ..forms import Form
from ..latency import with_exact_latency
from .algorithm import Algorithm
from .schedule_for_clock import fastest_iterative
from .schedule_for_latency import smallest_first
from .schedule_iterative import schedule_iterative
from .schedule_pipelined import schedule_combinational, schedule_pipelined

MAX_ITERATIVE_WIDTH = 4096
MAX_UNROLLED_WIDTH = 256
"""For pipelined and combinational dividers, whose area grows with the square of the width."""


class RecurrenceDivider(Divider):
    """A divider that computes the quotient one digit at a time, from the top digit down."""

    method: ClassVar[type[Algorithm]]
    forms: ClassVar[tuple[str, ...]] = FORMS
    """The values of `--form` that the algorithm supports."""

    @classmethod
    def check(cls, design: Design) -> None:
        if design.form not in cls.forms:
            raise UsageError(
                f"--algorithm {design.algorithm} needs --form {' or '.join(cls.forms)}, not "
                f"{design.form}: for a {design.form} divider, use --algorithm restoring"
            )
        width = max(design.division.core.numerator_width, design.division.core.divisor_width)
        if design.form == "iterative":
            most_width, alternative = MAX_ITERATIVE_WIDTH, "--algorithm multiword"
        else:
            most_width, alternative = MAX_UNROLLED_WIDTH, "--form iterative"
        if width > most_width:
            raise UsageError(
                f"operands of a {design.algorithm} {design.form} divider may have at most "
                f"{most_width} bits, fraction bits included, not {width}: make them narrower, "
                f"or use {alternative}"
            )
        most_bits = _most_bits_per_cycle(design)
        if min(design.bits_per_cycle, width) > most_bits:
            raise UsageError(
                f"--bits-per-cycle may be {most_bits} at most for operands of {width} bits, "
                f"not {design.bits_per_cycle}"
            )
        if design.mhz or design.latency:
            cls._schedule(design)  # this raises if the clock or the latency is out of reach

    @cached_property
    def _form(self) -> Form:
        return self._schedule(self.design)

    @classmethod
    def _algorithm(cls, design: Design) -> Algorithm:
        return cls.method(design)

    @classmethod
    def _schedule(cls, design: Design) -> Form:
        algorithm = cls._algorithm(design)
        match design.form:
            case "iterative" if design.mhz:
                most_bits = _most_bits_per_cycle(design)
                return for_clock(design, lambda time: fastest_iterative(algorithm, time, most_bits))
            case "iterative" if design.latency:
                circuits = smallest_first(algorithm, _most_bits_per_cycle(design))
                return with_exact_latency(design, circuits)
            case "iterative":
                return schedule_iterative(algorithm)
            case "pipelined":
                return schedule_pipelined(algorithm)
            case "combinational":
                return schedule_combinational(algorithm)
        raise ValueError(f"unknown form: {design.form!r}")


def _most_bits_per_cycle(design: Design) -> int:
    """One iteration may have as much logic as the widest combinational divider."""
    width = max(design.division.numerator_width, design.division.divisor_width)
    return MAX_UNROLLED_WIDTH**2 // width
