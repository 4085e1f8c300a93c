"""The base class of the digit-recurrence algorithms."""

from abc import ABC, abstractmethod
from copy import copy
from typing import ClassVar, NamedTuple, Self

from ..datapath import Named, Stage
from ..design import Design
from ..forms import Register
from ..terms import NEAREST
from .state import State


class SignedOperands(NamedTuple):
    """Which operands can be negative."""

    dividend: bool
    divisor: bool


_SIGNED_OPERANDS = {
    "unsigned": SignedOperands(dividend=False, divisor=False),
    "mixed": SignedOperands(dividend=True, divisor=False),
    "signed": SignedOperands(dividend=True, divisor=True),
    "runtime": SignedOperands(dividend=True, divisor=True),
}


class Algorithm(ABC):
    """Describes how to divide two magnitudes, as stages of combinational logic.

    The steps start with the numerator's low `bits` bits in `low`, and the rest of it in `high`.
    They shift numerator bits out of the top of `low`, and quotient bits into its bottom. After
    `finish`, `low` is the quotient and `high` is the remainder. A zero divisor must leave the
    numerator's low bits in `high` and, unless the quotient is narrow, all ones in `low`.

    Other stages handle signs, rounding and flags, and a form adds the registers. An algorithm still
    meets signs in two places: `takes_borrow` and `can_force_fit`. It estimates its stages' delays
    from the target's `delays`, and may choose between equivalent circuits by `design.family`.
    """

    note: ClassVar[str]
    """What a step does. It becomes the step's heading in the Verilog."""
    digit_sizes: ClassVar[tuple[int, ...]] = (1,)
    """The numbers of quotient bits that one step can give, largest first."""
    takes_borrow: ClassVar[bool] = True
    """Whether a negative divisor may arrive only complemented, with the missing +1 in `borrow`.

    That saves the divisor's negator. The functions in adders.py apply the borrow.
    """
    can_force_fit: ClassVar[bool] = False
    """Whether a step obeys `force_fit`, so that its subtractor can also negate the remainder."""
    has_short_first_steps: ClassVar[bool] = False
    """Whether `step(bits)` leaves at most `bits` bits in `high`."""
    survives_overflow: ClassVar[bool] = True
    """Whether the leading 1 of a quotient that overflows is still computed correctly."""
    output_share: ClassVar[float] = 1 / 2
    """The part of an iteration's delay that the logic before the output ports may take."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.division = design.division.core
        self.signed = _SIGNED_OPERANDS[self.division.signedness]
        self.delays = design.family.delays
        self.cuts_negations = design.stages is not None and not design.folded
        """Whether pipeline registers may cut the carry chains that handle the signs."""
        self.width = self.division.divisor_width
        self.digit_bits = next(n for n in self.digit_sizes if design.bits_per_cycle % n == 0)
        self.needs_guard_bit = self.survives_overflow
        """Whether one more step detects an overflow. That is much cheaper than a comparator."""

    # An algorithm overrides these.

    @abstractmethod
    def step(self, bits: int) -> list[Stage]:
        """The stages that find one quotient digit. A form may put registers between them.

        In restoring division, `shifted` would need `bits` bits in this step. That number is small
        in the first steps of a pipelined or combinational divider.
        """

    def prepare(self) -> list[Stage]:
        """Stages that work on `numerator` and `divisor`, before `high` and `low` exist."""
        return []

    def start(self) -> list[Stage]:
        """Stages that derive the algorithm's own start values from `high` and `low`."""
        return []

    def finish(self) -> list[Stage]:
        """Stages after the last step. They put the quotient in `low`, the remainder in `high`."""
        return []

    def finish_after_correcting(self) -> Stage | None:
        """Replaces `finish` if the loop makes one more iteration, with `correcting` set.

        None if the algorithm cannot correct its remainder that way.
        """
        return None

    @property
    def registers(self) -> dict[Named, Register]:
        """The values that go from one step to the next."""
        return {State.high: Register(self.remainder_width), State.low: Register(self.bits)}

    @property
    def subtrahends(self) -> list[Named]:
        """The values that are only ever subtracted. Some targets store these inverted."""
        return [State.divisor, State.borrow]

    @property
    def headroom_bits(self) -> int:
        """The start value of `high` must be less than divisor / 2 ** headroom_bits."""
        return 0

    @property
    def bits_in_start(self) -> int:
        """The number of quotient bits that `start` computes, so that the steps need not."""
        return 0

    # These follow from the above and from the design.

    @property
    def bits(self) -> int:
        """The number of quotient bits to compute. It can be more than the quotient's width."""
        division, bits_per_cycle = self.division, self.design.bits_per_cycle
        guard_bits = 1 if division.narrow and division.flags and self.needs_guard_bit else 0
        needed = division.quotient_width + max(self.headroom_bits, guard_bits)
        # Round up to whole iterations or, if there is no more than one iteration, to whole steps.
        iterates = self.design.form == "iterative" and needed > bits_per_cycle
        multiple = bits_per_cycle if iterates else self.digit_bits
        return needed + (self.bits_in_start - needed) % multiple

    @property
    def bits_per_iteration(self) -> int:
        return min(self.design.bits_per_cycle, self.bits)

    @property
    def iterations(self) -> int:
        return (self.bits - self.bits_in_start) // self.bits_per_iteration

    def with_bits_per_cycle(self, bits: int) -> Self:
        """For `--mhz` and `--latency`, which choose that number. It skips the design's checks."""
        design = copy(self.design)
        vars(design)["bits_per_cycle"] = bits
        return type(self)(design)

    @property
    def remainder_width(self) -> int:
        return min(self.width, self.division.numerator_width)

    @property
    def needs_remainder(self) -> bool:
        """Whether the remainder must be exact: it is an output, or the rounding may read it."""
        return self.division.outputs != "quotient" or self.division.rounding != "trunc"

    @property
    def has_borrow(self) -> bool:
        """Whether `borrow` exists. Rounding to nearest compares with the true magnitude."""
        return self.takes_borrow and self.signed.divisor and self.division.rounding not in NEAREST
