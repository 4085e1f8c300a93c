"""The carry chains of a step. Algorithms say what is added; how is decided here."""

from amaranth.hdl import Cat, Mux, Value

from ..datapath import Named, Stage
from .algorithm import Algorithm
from .chains import CarryChain
from .state import State
from .words import resized, subtract_in_gates

_MOST_BITS_IN_GATES = 3
_STRIDE = 8


def subtract_divisor(algorithm: Algorithm, bits: int) -> list[Stage]:
    """From `shifted`, which has so many bits, to `difference` and `fits`."""

    def on_chain(s: State) -> bool:
        return algorithm.design.family.chain_chooses or _longer(len(s.shifted)) in s.path

    def subtract(s: State, part: slice, borrow: Value | None) -> Value:
        minuend = Cat(s.shifted, s.forced) if State.forced in s.path else s.shifted
        last = part.stop is None and on_chain(s)
        longer = _divisor_longer_than(s, len(s.shifted)) if last else None
        return minus_divisor(s, minuend, longer, part, borrow)

    def finish(s: State, total: Value) -> None:
        difference = s.path.wire("trial", total)
        longer = None if on_chain(s) else _divisor_longer_than(s, len(s.shifted))
        # On the textbook's 33 bits the top one is the sign. A full-width quotient looks one
        # further, at the borrow, so that a zero divisor always fits.
        textbook = algorithm.division.narrow and len(s.shifted) > algorithm.width
        fits = ~difference[algorithm.width if textbook else -1]
        s.fits = fits if longer is None else fits & ~longer
        s.difference = difference[: len(s.shifted)]

    return [CarryChain(bits, algorithm.delays.adder, subtract, finish).stage()]


def add_or_subtract_divisor(algorithm: Algorithm, adds: Named, total: Named) -> list[Stage]:
    """From `shifted` to `total`, both a bit wider than the divisor."""

    def add(s: State, part: slice, carry: Value | None) -> Value:
        shifted, subtracts = s.shifted[part], ~s.path[adds]
        width = len(shifted) + (part.stop is not None)
        addend = resized(s.divisor[part], len(shifted)) ^ subtracts.replicate(len(shifted))
        carry = subtracts ^ s.borrow if carry is None else carry
        addend = Cat(carry, addend)
        if State.correcting in s.path:  # only in a loop, whose chain is whole
            twice = Mux(subtracts, 0, Cat(s.borrow, s.borrow, s.divisor))
            addend = s.path.wire("addend", Mux(s.correcting, twice, addend))
        return (Cat(1, shifted) + addend)[1 : width + 1]

    def finish(s: State, value: Value) -> None:
        s.path[total] = value

    def delay(bits: int) -> float:
        return algorithm.delays.adder(bits) + algorithm.delays.lut

    return [CarryChain(algorithm.width + 1, delay, add, finish).stage()]


def add_or_subtract(
    shifted: Value, divisor: Value, subtract: Value, borrow: Value | int = 0
) -> Value:
    """One adder as wide as `shifted` that adds divisor + borrow, or subtracts it."""
    width = len(shifted)
    addend = resized(divisor, width) ^ subtract.replicate(width)
    return (Cat(1, shifted) + Cat(subtract ^ borrow, addend))[1 : width + 1]


def plus_divisor(s: State, addend: Value) -> Value:
    return (Cat(1, addend) + Cat(s.borrow, s.divisor))[1:]


def minus_divisor(
    s: State,
    minuend: Value,
    longer: Value | None = None,
    part: slice = slice(None),
    borrow: Value | None = None,
) -> Value:
    """The top bit is the sign. A `part` of the bits takes the `borrow` of those below it.

    Of a longer divisor, only the low bits are subtracted, and `longer`, which says that there are
    more, stands above them.
    """
    minuend, subtrahend = minuend[part], s.divisor[: len(minuend)][part]
    if borrow is None and State.borrow in s.path:
        borrow = s.borrow
    if longer is not None:
        subtrahend = Cat(subtrahend, longer)
        if len(minuend) <= _MOST_BITS_IN_GATES:
            return subtract_in_gates(s.path, minuend, subtrahend, 0 if borrow is None else borrow)
    if borrow is not None:
        return (Cat(0, minuend) - Cat(borrow, subtrahend))[1:]
    return (minuend - subtrahend).as_unsigned()


def measure_divisor(algorithm: Algorithm) -> list[Stage]:
    """Tests the divisor for some lengths once, so that a pipeline's stages test few bits each."""
    design, lengths = algorithm.design, range(_STRIDE, algorithm.width, _STRIDE)
    used = Named(
        f"which groups of {_STRIDE} divisor bits, after the first, have a 1", name="groups"
    )

    def by_group(s: State) -> None:
        s.path[used] = Cat(s.divisor[length : length + _STRIDE].any() for length in lengths)

    def by_length(s: State) -> None:
        for group, length in enumerate(lengths):
            s.path[_within(length)] = s.path[used][group:] == 0

    # The latency of a pipeline with no budget was released, and counts nothing for this.
    timed = bool(design.stages or design.folded or design.mhz) and algorithm.starts_short
    note = "The divisor's length, for the short subtractors"
    return [
        State.stage(logic, algorithm.delays.tree(inputs) * timed, "divisor", note)
        for logic, inputs in ((by_group, _STRIDE), (by_length, len(lengths)))
        if lengths
    ]


def look_ahead(bits: int) -> Stage:
    """Ends that test for a later step. It takes no time, so it stays in an earlier cycle."""

    def logic(s: State) -> None:
        s.path.inverted.add(State.fits)  # a register after the chain then takes its borrow as it is
        if (longer := _divisor_longer_than(s, bits)) is not None:
            s.path[_longer(bits)] = longer

    return State.stage(logic, 0, "ahead", "The divisor's length, for a later step")


def _longer(length: int) -> Named:
    return Named(f"the divisor has more than {length} bits", name=f"longer{length}")


def _within(length: int) -> Named:
    return Named(f"the divisor has at most {length} bits", name=f"within{length}")


def _divisor_longer_than(s: State, length: int) -> Value | None:
    """None if it cannot be."""
    if length >= len(s.divisor):
        return None
    if _longer(length) in s.path:
        return s.path[_longer(length)]
    tested = length + -length % _STRIDE
    if _within(tested) not in s.path:
        return s.path.wire("divisor_longer", s.divisor[length:].any())
    return s.path.wire("divisor_longer", s.divisor[length:tested].any() | ~s.path[_within(tested)])
