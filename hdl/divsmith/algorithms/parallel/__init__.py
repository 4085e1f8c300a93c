"""High-radix division that subtracts every multiple of the divisor, all in parallel."""

from ...design import Design
from ...recurrence import Algorithm, RecurrenceDivider
from .for_luts import Parallel
from .for_standard_cells import ParallelInGates

__all__ = ["Parallel", "ParallelDivider"]


class ParallelDivider(RecurrenceDivider):
    """The fastest iterative divider: up to four quotient bits in the delay of one carry chain."""

    algorithms = ("parallel",)
    method = Parallel
    forms = ("iterative",)

    @classmethod
    def _algorithm(cls, design: Design) -> Algorithm:
        if design.family.standard_cells:
            return ParallelInGates(design)
        return Parallel(design)
