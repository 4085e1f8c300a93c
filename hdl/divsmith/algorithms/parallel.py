"""High-radix division that subtracts every multiple of the divisor, all in parallel."""

from amaranth.hdl import Cat, Const, Value

from ..datapath import Named, Stage, explained, fused, run
from ..forms import Register
from ..recurrence import Algorithm, RecurrenceDivider, State
from ..recurrence.words import carry_save, resized, thermometer_mux
from ..targets import ChainOutput
from .restoring import Restoring


class ParallelState(State):
    fits = Named("thermometer code: bit n is 1 if n + 1 times the divisor fits")
    high = Named("the partial remainder if the digit is 0")


def _trial(digit: int) -> Named:
    return Named(f"the partial remainder if the digit is {digit}", name=f"trial{digit}")


def _odd_multiple(factor: int) -> Named:
    if factor == 1:
        return State.divisor
    return Named(f"{factor} times the divisor", name=f"times{factor}")


class Parallel(Algorithm):
    """A step stores every trial difference in a register, and the next step selects one of them.

    The select of that mux has a large fan-out. This way it comes from registers, and not from the
    end of a carry chain. Until the selection, `high` is the trial for the digit 0, and `low` has
    zeros in place of the digit.
    """

    note = (
        "select the largest multiple that fitted in the previous step, then subtract all multiples "
        "in parallel. The selection is one step late, so that it does not follow a carry chain"
    )
    digit_sizes = (4, 3, 2, 1)
    takes_borrow = False

    def prepare(self) -> list[Stage]:
        def logic(s: State) -> None:
            for factor in range(3, self._radix, 2):
                width = self.width + (factor - 1).bit_length()
                s.path[_odd_multiple(factor)] = _times(s.divisor, factor)[:width]

        # With early exit, these adders work in parallel with the search for the leading digits.
        adds_delay = self.digit_bits > 1 and not self.design.early_exit
        delay = self.delays.adder(self.width) if adds_delay else 0
        note = "The odd multiples of the divisor. The even multiples are shifts of these"
        return [State.stage(logic, delay, "multiple", note)]

    def start(self) -> list[Stage]:
        def logic(s: State) -> None:
            for n in range(1, self.bits_in_start + 1):
                step = Restoring(self.design).step(min(n, self.width + 1))
                note = "The first digit, by short restoring steps, which saves one iteration"
                run(s.path, [fused(f"first_step{n}", step, note)])
            s.fits = Const(0, len(self._nonzero_digits))

        return [State.stage(logic)]

    def step(self, bits: int) -> list[Stage]:
        size, width = self.digit_bits, self.remainder_width

        def subtract_all(s: State) -> None:
            s.shifted = Cat(s.low[-size:], s.high)
            fits = []
            for digit in self._nonzero_digits:
                # The multiple is an odd one shifted left, so the low bits need no subtractor.
                shift = (digit & -digit).bit_length() - 1
                difference = s.shifted[shift:] - s.path[_odd_multiple(digit >> shift)]
                difference = s.path.wire(f"minus{digit}x", difference.as_unsigned())
                if shift:
                    explained(difference, "an even multiple leaves the low bits unchanged")
                s.path[_trial(digit)] = Cat(s.shifted[:shift], difference)[:width]
                fits.append(s.path.wire(f"fits{digit}x", ~difference[-1]))
            s.fits = Cat(fits)
            s.high = resized(s.shifted, width)
            s.low = Cat(Const(0, size), s.low[:-size])

        return [self._selection(), State.stage(subtract_all, self.delays.adder(self.width + size))]

    def finish(self) -> list[Stage]:
        note = "The last digit: select the largest multiple that fitted in the last step"
        return [fused("last", [self._selection()], note)]

    @property
    def registers(self) -> dict[Named, Register]:
        registers = {
            ParallelState.fits: Register(len(self._nonzero_digits), ChainOutput.CARRY),
            ParallelState.high: Register(self.remainder_width),
            ParallelState.low: Register(self.bits),
        }
        for digit in self._nonzero_digits:
            registers[_trial(digit)] = Register(self.remainder_width, ChainOutput.SUM)
        return registers

    @property
    def subtrahends(self) -> list[Named]:
        return [_odd_multiple(factor) for factor in range(1, self._radix, 2)]

    @property
    def bits_in_start(self) -> int:
        """The first digit of a full-width quotient needs short subtractors, and so no cycle."""
        size, division = self.digit_bits, self.division
        if division.narrow or self.design.early_exit:
            return 0
        if size != self.design.bits_per_cycle or not 1 < size < division.quotient_width:
            return 0
        return (division.quotient_width - 1) % size + 1

    @property
    def _radix(self) -> int:
        return 1 << self.digit_bits

    @property
    def _nonzero_digits(self) -> range:
        return range(1, self._radix)

    def _selection(self) -> Stage:
        """Selects the digit of the previous step, and its partial remainder."""

        def select(s: State) -> None:
            trials = [resized(s.high, self.remainder_width)]
            trials += [s.path[_trial(digit)] for digit in self._nonzero_digits]
            digits = [Const(digit, self.digit_bits) for digit in range(self._radix)]
            s.high = thermometer_mux(s.fits, trials)
            s.low = s.low | s.path.wire("digit", thermometer_mux(s.fits, digits))

        fanout_delay = self.delays.word * (len(self._nonzero_digits) - 1)
        return State.stage(select, self.delays.lut * self.digit_bits + fanout_delay)


def _times(value: Value, factor: int) -> Value:
    """`value` times an odd factor from 3 to 15, with one carry chain."""
    terms = [value.shift_left(n) for n in range(4) if factor >> n & 1]
    if len(terms) == 2:  # 3, 5 and 9
        return terms[0] + terms[1]
    if len(terms) == factor.bit_length():  # 7 and 15
        return value.shift_left(len(terms)) - value
    total, carry = carry_save(*terms)  # 11 and 13
    return total + carry


class ParallelDivider(RecurrenceDivider):
    """The fastest iterative divider: up to four quotient bits in the delay of one carry chain."""

    algorithms = ("parallel",)
    method = Parallel
    forms = ("iterative",)
