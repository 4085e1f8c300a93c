"""The parallel divider for an FPGA, where each LUT has a flip-flop that costs nothing."""

from amaranth.hdl import Cat, Const

from ...datapath import Named, Stage, explained, fused
from ...forms import Register
from ...recurrence import State
from ...recurrence.words import resized, thermometer_mux
from ...targets import ChainOutput
from .multiples import AllMultiples, odd_multiple, trailing_zeros


class ParallelState(State):
    fits = Named("thermometer code: bit n is 1 if n + 1 times the divisor fits")
    high = Named("the partial remainder if the digit is 0")


def _trial(digit: int) -> Named:
    return Named(f"the partial remainder if the digit is {digit}", name=f"trial{digit}")


class Parallel(AllMultiples):
    """A step stores every trial difference in a register, and the next step selects one of them.

    The select of that mux has a large fan-out. This way it comes from registers, and not from the
    end of a carry chain. Until the selection, `high` is the trial for the digit 0, and `low` has
    zeros in place of the digit.
    """

    note = (
        "select the largest multiple that fitted in the previous step, then subtract all multiples "
        "in parallel. The selection is one step late, so that it does not follow a carry chain"
    )
    takes_borrow = False

    def start(self) -> list[Stage]:
        def logic(s: State) -> None:
            self._first_digit(s)
            s.fits = Const(0, len(self._nonzero_digits))

        return [State.stage(logic)]

    def step(self, bits: int) -> list[Stage]:
        size, width = self.digit_bits, self.remainder_width

        def subtract_all(s: State) -> None:
            s.shifted = Cat(s.low[-size:], s.high)
            fits = []
            for digit in self._nonzero_digits:
                # The multiple is an odd one shifted left, so the low bits need no subtractor.
                shift = trailing_zeros(digit)
                difference = s.shifted[shift:] - s.path[odd_multiple(digit >> shift)]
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
