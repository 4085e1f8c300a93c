"""`--early-exit`: skips the iterations that could only give leading zeros of the quotient.

A digit here is the group of bits that one iteration handles.
"""

from amaranth.hdl import Cat, Const, Mux, Value, unsigned

from ..datapath import Datapath, Stage, explained
from ..forms import LoopControl
from .algorithm import Algorithm
from .state import State
from .words import priority_encode, subtract_in_gates


def count_iterations(algorithm: Algorithm) -> Stage:
    """Gives `skip_loop` and `extra_iterations`, from the positions of the leading digits."""
    digit_bits = algorithm.bits_per_iteration
    most_extra = algorithm.bits // digit_bits - 1

    def leading_digit(path: Datapath, name: str, value: Value) -> Value:
        starts = range(0, len(value), digit_bits)
        nonzero = Cat(value[start : start + digit_bits].any() for start in starts)
        return priority_encode(path, name, path.wire(f"{name}_nonzero_digits", nonzero))

    def logic(s: State) -> None:
        control = LoopControl(s.path)
        with_headroom = Cat(Const(0, algorithm.headroom_bits), s.numerator)
        numerator = leading_digit(s.path, "numerator", with_headroom)
        divisor = leading_digit(s.path, "divisor", s.divisor)
        gap = s.path.wire("gap", subtract_in_gates(s.path, numerator, divisor))
        control.skip_loop = gap[-1]  # the numerator is shorter than the divisor
        extra = gap[:-1]
        needs_all = s.zero
        if algorithm.division.narrow:
            needs_all |= extra > most_extra
        extra = Mux(needs_all, most_extra, extra)
        extra = s.path.wire("count", extra, unsigned(most_extra.bit_length()))
        note = "a zero divisor takes all iterations, to fill the quotient with ones"
        control.extra_iterations = explained(extra, note)

    widest = max(algorithm.division.numerator_width, algorithm.width)
    delay = algorithm.delays.tree(widest) + algorithm.delays.lut
    note = (
        "Early exit: priority encoders find the leading digit of each operand. "
        "The number of iterations is the distance between the two, plus 1"
    )
    return State.stage(logic, delay, "early_exit", note)


def alignment_delay(algorithm: Algorithm) -> float:
    """The delay of `aligned`."""
    iterations = algorithm.bits // algorithm.bits_per_iteration
    return algorithm.delays.lut * iterations.bit_length()


def aligned(path: Datapath, value: Value, digit_bits: int) -> Value:
    """A barrel shifter that shifts `value` right by one digit for each iteration that will run."""
    control = LoopControl(path)
    shifted = value[digit_bits:]
    for index, bit in enumerate(control.extra_iterations):
        distance = digit_bits << index
        shifted = path.wire(f"shift{distance}", Mux(bit, shifted[distance:], shifted))
    result = path.wire("aligned", Mux(control.skip_loop, value, shifted))
    return explained(result, "the dividend, as the skipped iterations would have shifted it")
