"""The Amaranth component that divides by a constant, and the checks of its options."""

from functools import cached_property

from ...design import Design
from ...divider import Divider
from ...errors import UsageError, require_integer
from ...forms import Form
from ...recipes.digits import odd_part
from .planning import MAX_BITS_PER_CYCLE, ConstantPlan, plan, tree_supports
from .tree import MAX_TREE_DIVISOR
from .wording import number_text

MAX_UNROLLED_WIDTH = 256
MAX_ITERATIVE_WIDTH = 4096
MAX_STAGES = 256


class ConstantDivider(Divider):
    """A divider by the constant `division.by`. It has no `divisor` input, and a fixed latency."""

    algorithms = ("auto", "shift-add", "multiply", "table", "tree")
    constant_divisor = True

    @classmethod
    def check(cls, design: Design) -> None:
        if design.form == "iterative" and design.algorithm not in ("auto", "table"):
            raise UsageError(
                f"--algorithm {design.algorithm} has no iterative form: use --form pipelined, "
                "or --algorithm table"
            )
        if design.division.digits and design.algorithm not in ("auto", "table"):
            raise UsageError(
                f"--algorithm {design.algorithm} gives its quotient all at once, and --digits "
                "needs it bit by bit: use --algorithm table"
            )
        if design.early_exit:
            raise UsageError(
                "--early-exit cannot be used with --by, because its logic would be larger than "
                "the divider: for a lower latency, raise --bits-per-cycle"
            )
        if design.form == "pipelined" and design.bits_per_cycle != 1:
            raise UsageError(
                "with --by, --bits-per-cycle needs --form iterative: to set the length of a "
                "pipeline, use --stages"
            )
        if design.stages is not None:
            require_integer("stages", design.stages, 1, MAX_STAGES)
        require_integer("bits_per_cycle", design.bits_per_cycle, 1, MAX_BITS_PER_CYCLE)
        _check_width(design)
        if design.algorithm == "tree" and not tree_supports(design):
            odd = odd_part(abs(design.division.constant_divisor or 1))
            raise UsageError(
                f"--algorithm tree supports divisors whose odd part is up to {MAX_TREE_DIVISOR}, "
                f"not {number_text(odd)}: use --algorithm table or shift-add"
            )
        if design.mhz or design.latency:
            plan(design)  # raises UsageError if no layout reaches that clock or latency

    @property
    def summary(self) -> str:
        summary = f"{self._plan.algorithm}, {self.design.form}: {self._plan.summary}"
        return f"auto picked {summary}" if self._picked_algorithm else summary

    @property
    def _picked_algorithm(self) -> str | None:
        return self._plan.algorithm if self.design.algorithm == "auto" else None

    def _method(self) -> list[str]:
        return [self._plan.explanation] if self._plan.explanation else []

    @cached_property
    def _plan(self) -> ConstantPlan:
        return plan(self.design)

    @property
    def _form(self) -> Form:
        return self._plan.form


def _check_width(design: Design) -> None:
    if design.form == "iterative":
        max_width, advice = MAX_ITERATIVE_WIDTH, "use a narrower dividend"
    else:
        max_width, advice = MAX_UNROLLED_WIDTH, "use a narrower dividend, or --form iterative"
    width = design.division.numerator_width
    if width > max_width:
        raise UsageError(
            f"with --by and --form {design.form}, the dividend and its fraction bits may have at "
            f"most {max_width} bits, not {width}: {advice}"
        )
