"""The divider that an `Algorithm` makes, and the designs that it can build."""

from functools import cached_property
from typing import ClassVar

from ..budget import for_clock
from ..design import FORMS, Design
from ..divider import Divider
from ..errors import UsageError
from ..forms import Form
from .algorithm import Algorithm
from .layout import lay_out
from .pacing import loop_within

MAX_ITERATIVE_WIDTH = 4096
MAX_ARRAY_WIDTH = 256


class RecurrenceDivider(Divider):
    """A divider that works out the quotient from its top digit down."""

    method: ClassVar[type[Algorithm]]
    forms: ClassVar[tuple[str, ...]] = FORMS

    @classmethod
    def check(cls, design: Design) -> None:
        if design.form not in cls.forms:
            raise UsageError(
                f"--algorithm {design.algorithm} pays off only in a loop: use --form iterative, "
                "or --algorithm restoring"
            )
        width = max(design.division.core.numerator_width, design.division.core.divisor_width)
        most = MAX_ITERATIVE_WIDTH if design.form == "iterative" else MAX_ARRAY_WIDTH
        if width > most:
            cure = "--algorithm multiword" if design.form == "iterative" else "--form iterative"
            raise UsageError(
                f"operands of a {design.algorithm} {design.form} divider may have {most} bits, "
                f"fraction bits included, not {width}: narrow them, or use {cure}"
            )
        most = _most_bits_per_cycle(design)
        if min(design.bits_per_cycle, width) > most:
            raise UsageError(f"--bits-per-cycle may be {most} at most for operands of {width} bits")
        if design.mhz:
            cls._lay_out(design)

    @cached_property
    def _form(self) -> Form:
        return self._lay_out(self.design)

    @classmethod
    def _lay_out(cls, design: Design) -> Form:
        algorithm, most = cls.method(design), _most_bits_per_cycle(design)
        if design.mhz and design.form == "iterative":
            return for_clock(design, lambda time: loop_within(time, algorithm, most))
        return lay_out(algorithm)


def _most_bits_per_cycle(design: Design) -> int:
    return MAX_ARRAY_WIDTH**2 // max(design.division.numerator_width, design.division.divisor_width)
