"""Puts the estimate inside the frame of signs and rounding, and registers between its stages."""

from functools import cached_property

from ...budget import for_clock, pipeline_within
from ...datapath import Stage, balanced, delay_of
from ...datapath.cutting import period_of
from ...design import Design
from ...divider import Divider
from ...errors import UsageError
from ...forms import Folded, Form, Pipeline
from ...recurrence.frame import after_steps, before_steps, split_output
from .estimate import Reciprocal

MAX_WIDTH = 128
_MOST_INDEX_BITS_IN_LUTS = 6


class ReciprocalDivider(Divider):
    """The shortest latency, where there are multiplier blocks. Its results are exact."""

    algorithms = ("reciprocal",)
    default_form = "pipelined"

    @classmethod
    def check(cls, design: Design) -> None:
        width = max(design.division.core.numerator_width, design.division.core.divisor_width)
        refusals = {
            "has no step to repeat: use --form pipelined": design.form == "iterative",
            "has no steps to count: give --stages, not --bits-per-cycle": design.bits_per_cycle
            != 1,
            f"takes operands of up to {MAX_WIDTH} bits, fraction bits included, not {width}: "
            "narrow them, or use --algorithm restoring": width > MAX_WIDTH,
        }
        for reason in (reason for reason, refused in refusals.items() if refused):
            raise UsageError(f"--algorithm reciprocal {reason}")
        if design.mhz:
            _lay_out(design)

    @property
    def summary(self) -> str:
        plan = Reciprocal(self.design).plan
        steps = f"{len(plan.steps) or 'no'} step{'s' * (len(plan.steps) != 1)} of Newton's method"
        return f"{super().summary}: {len(plan.table)} x {plan.entry_bits + 1}-bit table, {steps}"

    @cached_property
    def _form(self) -> Form:
        return _lay_out(self.design)


def _lay_out(design: Design) -> Form:
    algorithm, family = Reciprocal(design), design.family
    before, after = before_steps(algorithm), after_steps(algorithm)
    if design.form == "combinational":
        return Pipeline((), [*before, *after])
    after, output = split_output(after, 2 * family.delays.lut)
    in_ram = algorithm.plan.index_bits > _MOST_INDEX_BITS_IN_LUTS and design.stages != 1
    reading = Stage("", lambda path: None, family.ram_delay if in_ram else family.delays.lut)
    # A cycle must end between two of these sections.
    sections = [before, [reading, *after]] if in_ram else [[*before, reading, *after]]

    def within(time: float) -> list[list[Stage]] | None:
        found = [pipeline_within(time, section, ()) for section in sections]
        return [[*cycle] for each in found if each for cycle in each.cycles] if all(found) else None

    if design.mhz:
        cycles = for_clock(design, within)
    elif design.stages:
        cycles = _shared(sections, design.stages)
    else:  # the least time from operands to result, with about a level of multipliers to a cycle
        least = int(delay_of(after) / (2 * family.multiplication())) + len(sections)
        cycles = min(
            (_shared(sections, count) for count in range(least, 2 * least + 1)),
            key=lambda cycles: len(cycles) * (period_of(cycles) + family.delays.register),
        )
    if design.folded:
        return Folded(family, design.interval or 1, cycles, output)
    return Pipeline(cycles, output)


def _shared(sections: list[list[Stage]], count: int) -> list[list[Stage]]:
    if len(sections) == 1:
        return balanced(sections[0], count)
    first, second = sections
    choices = range(1, min(count - 1, len(first)) + 1)
    return min((balanced(first, n) + balanced(second, count - n) for n in choices), key=period_of)
