"""What a digit-recurrence algorithm has to say about itself."""

from abc import ABC, abstractmethod
from typing import ClassVar

from ..datapath import Named, Stage
from ..design import Design
from ..forms import Register
from ..terms import NEAREST
from .state import State


class Algorithm(ABC):
    """Divides magnitudes, and knows nothing of signs, rounding, clocks or FPGAs.

    The steps start from `high` and `low`, the numerator above and below bit `bits`. They shift
    numerator bits out of the top of `low` and quotient bits into its bottom. After `finish`, `low`
    is the quotient and `high` the remainder. A zero divisor must leave the numerator's low bits in
    `high`, and unless the quotient is narrow, all ones in `low`.
    """

    note: ClassVar[str]
    """What a step does, for the Verilog's reader."""
    digit_sizes: ClassVar[tuple[int, ...]] = (1,)
    """The quotient bits that a step can give, largest first."""
    takes_borrow: ClassVar[bool] = True
    """Whether a negative divisor may come complemented, with the missing 1 in `borrow`."""
    lends_subtractor: ClassVar[bool] = False
    """Whether a step takes its difference, fit or not, while `forced` is set."""
    starts_short: ClassVar[bool] = False
    """Whether a step leaves no more bits in `high` than it is told that `shifted` needs."""
    survives_overflow: ClassVar[bool] = True
    """Whether a quotient that is too large still gets its first 1 bit right."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.division = design.division.core
        self.delays = design.family.delays
        self.width = self.division.divisor_width
        self.digit_bits = next(n for n in self.digit_sizes if design.bits_per_cycle % n == 0)

    @abstractmethod
    def step(self, bits: int) -> list[Stage]:
        """One digit, in stages between which a form may put registers.

        `bits` are enough for `shifted` in school long division: few, in an array's first steps.
        """

    def prepare(self) -> list[Stage]:
        """Work on `numerator` and the divisor, before the numerator is split."""
        return []

    def start(self) -> list[Stage]:
        """Derive the first state from `high` and `low`."""
        return []

    def finish(self) -> list[Stage]:
        return []

    def after_correcting(self) -> Stage | None:
        """What is left of `finish` if a loop makes one more step, with `correcting` set."""
        return None

    @property
    def registers(self) -> dict[Named, Register]:
        """The values that go from step to step."""
        return {State.high: Register(self.remainder_width), State.low: Register(self.bits)}

    @property
    def subtrahends(self) -> list[Named]:
        """The values that are only ever subtracted."""
        return [State.divisor, State.borrow]

    @property
    def margin(self) -> int:
        """The first `high` must be less than the divisor over 2 ** margin."""
        return 0

    @property
    def head_bits(self) -> int:
        """Those of `bits` that `start` works out."""
        return 0

    # The rest follows from the above and the design.

    @property
    def bits(self) -> int:
        """The quotient bits that the steps work out."""
        # One step more is far cheaper than a comparator to detect overflow.
        guard = self.division.narrow and self.division.flags and self.survives_overflow
        needed = self.division.quotient_width + max(self.margin, guard)
        # A loop runs whole passes; one pass, like an array, needs only whole steps.
        looping = self.design.form == "iterative" and needed > self.design.bits_per_cycle
        granule = self.design.bits_per_cycle if looping else self.digit_bits
        return needed + (self.head_bits - needed) % granule

    @property
    def bits_per_pass(self) -> int:
        return min(self.design.bits_per_cycle, self.bits)

    @property
    def remainder_width(self) -> int:
        return min(self.width, self.division.numerator_width)

    @property
    def borrows(self) -> bool:
        """Whether there is a `borrow`."""
        negative = self.division.signedness in ("signed", "runtime")
        return self.takes_borrow and negative and self.division.rounding not in NEAREST
