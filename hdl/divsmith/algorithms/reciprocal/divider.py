"""The reciprocal divider: adds sign and rounding logic to the estimate, and pipelines it."""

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
    """A divider that multiplies by a reciprocal, in DSP blocks. Its results are exact."""

    algorithms = ("reciprocal",)
    default_form = "pipelined"

    @classmethod
    def check(cls, design: Design) -> None:
        width = max(design.division.core.numerator_width, design.division.core.divisor_width)
        if design.form == "iterative":
            raise UsageError("--algorithm reciprocal has no iterative form: use --form pipelined")
        if design.bits_per_cycle != 1:
            raise UsageError(
                "--algorithm reciprocal cannot be used with --bits-per-cycle: use --stages"
            )
        if width > MAX_WIDTH:
            raise UsageError(
                f"--algorithm reciprocal takes operands of up to {MAX_WIDTH} bits, including "
                f"fraction bits, not {width}: use narrower operands, or --algorithm restoring"
            )
        if design.mhz:
            _lay_out(design)  # raises if the clock cannot be reached

    @property
    def summary(self) -> str:
        plan = Reciprocal(self.design).plan
        table = f"{len(plan.table)} x {plan.entry_bits + 1}-bit table"
        steps = "1 step" if len(plan.steps) == 1 else f"{len(plan.steps) or 'no'} steps"
        return f"{super().summary}: {table}, {steps} of Newton's method"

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
    # A register must separate the sections, because a block RAM has a synchronous read.
    sections = [before, [reading, *after]] if in_ram else [[*before, reading, *after]]

    def within(time: float) -> list[list[Stage]] | None:
        cycles = []
        for section in sections:
            pipeline = pipeline_within(time, section, ())
            if pipeline is None:
                return None
            cycles += [list(cycle) for cycle in pipeline.cycles]
        return cycles

    if design.mhz:
        cycles = for_clock(design, within)
    elif design.stages:
        cycles = _split(sections, design.stages)
    else:  # minimize the total latency in ns, with about one multiplier per cycle
        least = int(delay_of(after) / (2 * family.multiplication())) + len(sections)
        cycles = min(
            (_split(sections, count) for count in range(least, 2 * least + 1)),
            key=lambda cycles: len(cycles) * (period_of(cycles) + family.delays.register),
        )
    if design.folded:
        return Folded(family, design.interval or 1, cycles, output)
    return Pipeline(cycles, output)


def _split(sections: list[list[Stage]], count: int) -> list[list[Stage]]:
    """Split the sections into `count` cycles in total, with the shortest clock period."""
    if len(sections) == 1:
        return balanced(sections[0], count)
    first, second = sections
    choices = range(1, min(count - 1, len(first)) + 1)
    return min((balanced(first, n) + balanced(second, count - n) for n in choices), key=period_of)
