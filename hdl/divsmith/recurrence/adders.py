"""The carry chains of a step. Algorithms say what is added; how is decided here."""

from amaranth.hdl import Cat, Value

from ..datapath import Named, Stage
from .algorithm import Algorithm
from .state import State
from .words import resized, subtract_in_gates

_MOST_BITS_IN_GATES = 3
_STRIDE = 8


def subtract_divisor(algorithm: Algorithm, bits: int) -> list[Stage]:
    """From `shifted`, which has so many bits, to `difference` and `fits`."""

    def logic(s: State) -> None:
        minuend = Cat(s.shifted, s.forced) if State.forced in s.path else s.shifted
        longer = _divisor_longer_than(s, len(s.shifted))
        on_chain = longer if algorithm.design.family.chain_chooses else None
        difference = s.path.wire("trial", minus_divisor(s, minuend, on_chain))
        # On the textbook's 33 bits the top one is the sign. A full-width quotient looks one
        # further, at the borrow, so that a zero divisor always fits.
        textbook = algorithm.division.narrow and len(s.shifted) > algorithm.width
        fits = ~difference[algorithm.width if textbook else -1]
        s.fits = fits & ~longer if longer is not None and on_chain is None else fits
        s.difference = difference[: len(s.shifted)]

    return [State.stage(logic, algorithm.delays.adder(bits))]


def add_or_subtract_divisor(algorithm: Algorithm, subtract: Named, total: Named) -> list[Stage]:
    """From `shifted` to `total`, both a bit wider than the divisor."""

    def logic(s: State) -> None:
        s.path[total] = add_or_subtract(s.shifted, s.divisor, s.path[subtract], s.borrow)

    return [State.stage(logic, algorithm.delays.adder(algorithm.width + 1) + algorithm.delays.lut)]


def add_or_subtract(
    shifted: Value, divisor: Value, subtract: Value, borrow: Value | int = 0
) -> Value:
    """One adder as wide as `shifted` that adds divisor + borrow, or subtracts it."""
    width = len(shifted)
    addend = resized(divisor, width) ^ subtract.replicate(width)
    return (Cat(1, shifted) + Cat(subtract ^ borrow, addend))[1 : width + 1]


def plus_divisor(s: State, addend: Value) -> Value:
    return (Cat(1, addend) + Cat(s.borrow, s.divisor))[1:]


def minus_divisor(s: State, minuend: Value, longer: Value | None = None) -> Value:
    """The top bit is the sign.

    Of a longer divisor, only the low bits are subtracted, and `longer`, which says that there are
    more, stands above them.
    """
    subtrahend = s.divisor[: len(minuend)]
    if longer is not None:
        subtrahend = Cat(subtrahend, longer)
        if len(minuend) <= _MOST_BITS_IN_GATES:
            return subtract_in_gates(s.path, minuend, subtrahend, s.borrow)
    if State.borrow in s.path:
        return (Cat(0, minuend) - Cat(s.borrow, subtrahend))[1:]
    return (minuend - subtrahend).as_unsigned()


def measure_divisor() -> Stage:
    """Tests the divisor for some lengths once, so that a pipeline's stages test few bits each."""

    def logic(s: State) -> None:
        for length in range(_STRIDE, len(s.divisor), _STRIDE):
            s.path[_within(length)] = s.divisor[length:] == 0

    return State.stage(logic, 0, "divisor", "The divisor's length, for the short subtractors")


def _within(length: int) -> Named:
    return Named(f"the divisor has at most {length} bits", name=f"within{length}")


def _divisor_longer_than(s: State, length: int) -> Value | None:
    """None if it cannot be."""
    if length >= len(s.divisor):
        return None
    tested = length + -length % _STRIDE
    if _within(tested) not in s.path:
        return s.path.wire("divisor_longer", s.divisor[length:].any())
    return s.path.wire("divisor_longer", s.divisor[length:tested].any() | ~s.path[_within(tested)])
