"""High radix by brute force: every multiple of the divisor is subtracted at once, side by side."""

from amaranth.hdl import Cat, Const, Value

from ..datapath import Named, Stage, fused, run
from ..forms import Register
from ..recurrence import Algorithm, RecurrenceDivider, State
from ..recurrence.words import carry_save, last_reached, resized
from ..targets import Chain
from .restoring import Restoring


def _trial(digit: int) -> Named:
    return Named(f"the partial remainder if the last digit is {digit}", name=f"trial{digit}")


def _multiple(odd: int) -> Named:
    return Named(f"{odd} times the divisor", name=f"times{odd}") if odd > 1 else State.divisor


class Parallel(Algorithm):
    """A step leaves every trial difference in a register, and the next step chooses among them.

    So the choice, which must reach every bit, starts from registers and not from a carry chain.
    Until it is made, `high` is the trial of the digit 0, and `low` has zeros for the digit.
    `fits` has a bit for each multiple.
    """

    note = "take the last step's greatest digit that fits, and try every multiple for the next"
    digit_sizes = (4, 3, 2, 1)
    takes_borrow = False

    def prepare(self) -> list[Stage]:
        def logic(s: State) -> None:
            for m in self._digits[2::2]:
                s.path[_multiple(m)] = _times(s.divisor, m)[: self.width + (m - 1).bit_length()]

        # With early exit, the adders work while the operands' lengths are counted.
        waits = self.digit_bits > 1 and not self.design.early_exit
        delay = self.delays.adder(self.width) * waits
        return [State.stage(logic, delay, "multiple", "The divisor's odd multiples")]

    def start(self) -> list[Stage]:
        def logic(s: State) -> None:
            for n in range(1, self.head_bits + 1):
                step = Restoring(self.design).step(min(n, self.width + 1))
                run(s.path, [fused(f"head{n}", step, f"First digit: {Restoring.note}")])
            s.fits = Const(0, len(self._digits))

        return [State.stage(logic)]

    def step(self, bits: int) -> list[Stage]:
        size, width = self.digit_bits, self.remainder_width

        def try_all(s: State) -> None:
            s.shifted = Cat(s.low[-size:], s.high)
            fits = []
            for m in self._digits:
                twos = (m & -m).bit_length() - 1  # an even multiple leaves the low bits alone
                difference = s.shifted[twos:] - s.path[_multiple(m >> twos)]
                difference = s.path.wire(f"less{m}", difference.as_unsigned())
                s.path[_trial(m)] = Cat(s.shifted[:twos], difference)[:width]
                fits.append(s.path.wire(f"fits{m}", ~difference[-1]))
            s.fits, s.high = Cat(fits), resized(s.shifted, width)
            s.low = Cat(Const(0, size), s.low[:-size])

        return [self._choice(), State.stage(try_all, self.delays.adder(self.width + size))]

    def finish(self) -> list[Stage]:
        return [fused("last", [self._choice()], "The last digit: the greatest that fits")]

    @property
    def registers(self) -> dict[Named, Register]:
        trials = {_trial(m): Register(self.remainder_width, Chain.SUM) for m in self._digits}
        return {State.fits: Register(len(self._digits), Chain.CARRY)} | super().registers | trials

    @property
    def subtrahends(self) -> list[Named]:
        return [_multiple(m) for m in self._digits[::2]]

    @property
    def head_bits(self) -> int:
        """The first digit of a full quotient takes subtractors so short that it needs no cycle."""
        size, division = self.digit_bits, self.division
        whole_digits = 1 < size == self.design.bits_per_cycle < division.quotient_width
        if whole_digits and not (division.narrow or self.design.early_exit):
            return (division.quotient_width - 1) % size + 1
        return 0

    @property
    def _digits(self) -> range:
        return range(1, 1 << self.digit_bits)

    def _choice(self) -> Stage:
        def choose(s: State) -> None:
            trials = [resized(s.high, self.remainder_width)]
            trials += [s.path[_trial(m)] for m in self._digits]
            digits = [Const(m, self.digit_bits) for m in range(len(trials))]
            s.high = last_reached(s.fits, trials)
            s.low = s.low | s.path.wire("digit", last_reached(s.fits, digits))

        loads = self.delays.word * (len(self._digits) - 1)
        return State.stage(choose, self.delays.lut * self.digit_bits + loads)


def _times(value: Value, factor: int) -> Value:
    """An odd factor below 16, with one carry chain."""
    terms = [value.shift_left(n) for n in range(4) if factor >> n & 1]
    if len(terms) == 2:
        return terms[0] + terms[1]
    if len(terms) == factor.bit_length():
        return value.shift_left(len(terms)) - value
    total, carry = carry_save(*terms)
    return total + carry


class ParallelDivider(RecurrenceDivider):
    """The fastest loop: up to four quotient bits a clock, for one carry chain's delay."""

    algorithms = ("parallel",)
    method = Parallel
    forms = ("iterative",)
