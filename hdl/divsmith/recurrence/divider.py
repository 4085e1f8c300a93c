"""The divider that an `Algorithm` makes, and the designs that it can build."""

from functools import cached_property
from typing import ClassVar

from ..design import FORMS, Design
from ..divider import Divider
from ..errors import UsageError
from ..forms import Form
from .algorithm import Algorithm
from .layout import lay_out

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
        width = max(design.division.numerator_width, design.division.divisor_width)
        most = MAX_ITERATIVE_WIDTH if design.form == "iterative" else MAX_ARRAY_WIDTH
        if width > most:
            cure = "--algorithm multiword" if design.form == "iterative" else "--form iterative"
            raise UsageError(
                f"operands of a {design.algorithm} {design.form} divider may have {most} bits, "
                f"fraction bits included, not {width}: narrow them, or use {cure}"
            )
        most = MAX_ARRAY_WIDTH**2 // width
        if min(design.bits_per_cycle, width) > most:
            raise UsageError(f"--bits-per-cycle may be {most} at most for operands of {width} bits")

    @cached_property
    def _form(self) -> Form:
        return lay_out(self.method(self.design))
