"""Skipping the passes that could only give leading zeros of the quotient."""

from amaranth.hdl import Cat, Const, Mux, Value, unsigned

from ..datapath import Datapath, Stage
from ..forms import Control
from .algorithm import Algorithm
from .state import State
from .words import highest_set, subtract_in_gates


def count_passes(algorithm: Algorithm) -> Stage:
    """Gives `no_pass` and `more_passes`, from the operands' lengths in digits of one pass each."""
    size = algorithm.bits_per_pass
    most = algorithm.bits // size - 1

    def top_digit(path: Datapath, name: str, value: Value) -> Value:
        used = Cat(value[start : start + size].any() for start in range(0, len(value), size))
        return highest_set(path, name, path.wire(f"{name}_digits", used))

    def logic(s: State) -> None:
        control = Control(s.path)
        numerator = top_digit(s.path, "numerator", Cat(Const(0, algorithm.margin), s.numerator))
        divisor = top_digit(s.path, "divisor", s.divisor)
        gap = s.path.wire("gap", subtract_in_gates(s.path, numerator, divisor))
        more, control.no_pass = gap[:-1], gap[-1]
        # A zero divisor takes every pass, to fill the quotient with ones.
        every = s.zero | (more > most) if algorithm.division.narrow else s.zero
        more = Mux(every, most, more)
        control.more_passes = s.path.wire("clamped", more, unsigned(most.bit_length()))

    widest = max(algorithm.division.numerator_width, algorithm.width)
    note = "Early exit: the gap between the operands' top digits is the number of passes, less 1"
    return State.stage(logic, algorithm.delays.tree(widest) + algorithm.delays.lut, "skip", note)


def skip_delay(algorithm: Algorithm) -> float:
    """That of `shifted_by_passes`."""
    return algorithm.delays.lut * (algorithm.bits // algorithm.bits_per_pass).bit_length()


def shifted_by_passes(path: Datapath, value: Value, size: int) -> Value:
    """value >> (passes * size), with no multiplication."""
    control, shifted = Control(path), value[size:]
    for index, bit in enumerate(control.more_passes):
        distance = size << index
        shifted = path.wire(f"right{distance}", Mux(bit, shifted[distance:], shifted))
    return path.wire("aligned", Mux(control.no_pass, value, shifted))
