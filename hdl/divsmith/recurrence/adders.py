"""The adders and subtractors of a step. An algorithm says what to add; this file decides how."""

from amaranth.hdl import Cat, Mux, Value

from ..datapath import Named, Stage, explained
from .algorithm import Algorithm
from .carry_chain import CarryChain
from .divisor_length import divisor_longer_than, is_precomputed
from .state import State
from .words import resized, subtract_in_gates

_MOST_BITS_IN_GATES = 3
_ALL_BITS = slice(None)


def subtract_divisor(algorithm: Algorithm, bits: int) -> list[Stage]:
    """Subtracts the divisor from `shifted`, which has `bits` bits. Gives `difference` and `fits`.

    If the divisor is wider than `shifted`, only its low bits are subtracted, and it does not fit if
    any of its other bits is set.
    """

    def length_test_on_chain(s: State) -> bool:
        """Whether that test enters the carry chain as a top bit, so that no gate follows it."""
        return algorithm.design.family.mux_in_adder or is_precomputed(s, len(s.shifted))

    def subtract(s: State, part: slice, borrow: Value | None) -> Value:
        minuend = s.shifted
        if State.force_fit in s.path:  # a 1 above the minuend prevents a borrow out
            minuend = Cat(minuend, s.force_fit)
        longer = None
        if part.stop is None and length_test_on_chain(s):
            longer = divisor_longer_than(s, len(s.shifted))
        return minus_divisor(s, "trial", minuend, longer, part, borrow)

    def finish(s: State, total: Value) -> None:
        difference = s.path.wire("trial", total)
        # With a narrow quotient, the sign is the textbook's: bit 32 of a 33-bit difference. A
        # full-width quotient uses the borrow out above that, so that a zero divisor always fits.
        # So does a step that can be forced to fit.
        textbook_sign = algorithm.division.narrow and State.force_fit not in s.path
        if textbook_sign and len(s.shifted) > algorithm.width:
            fits = ~difference[algorithm.width]
        else:
            fits = ~difference[-1]
        if not length_test_on_chain(s):
            longer = divisor_longer_than(s, len(s.shifted))
            if longer is not None:
                fits &= ~longer
        s.fits = fits
        explained(s.fits, "the quotient bit")
        s.difference = difference[: len(s.shifted)]

    inverted = not algorithm.design.family.carry_inverts
    chain = CarryChain(
        bits, algorithm.delays.adder, subtract, finish, stores_carry_inverted=inverted
    )
    return [chain.stage()]


def add_or_subtract_divisor(algorithm: Algorithm, adds: Named, total: Named) -> list[Stage]:
    """Gives `total`: `shifted` plus the divisor if `adds` is 1, and minus the divisor if not.

    `shifted` and `total` are one bit wider than the divisor.
    """

    def add(s: State, part: slice, carry: Value | None) -> Value:
        shifted = s.shifted[part]
        subtracts = s.path.wire("subtract", ~s.path[adds])
        explained(subtracts, "1: subtract the divisor; 0: add it")
        if carry is None:
            carry = subtracts ^ s.borrow
        addend = _addend(s.divisor[part], len(shifted), subtracts, carry)
        if State.correcting in s.path:  # only in an iterative divider, whose chain is not cut
            twice = Mux(subtracts, 0, Cat(s.borrow, s.borrow, s.divisor))
            addend = s.path.wire("addend", Mux(s.correcting, twice, addend))
            note = "the last iteration is the correction: it adds twice the divisor, or 0"
            explained(addend, note)
            explained(subtracts, "1: subtract; 0: add. It is also the previous quotient bit")
        extended = s.path.wire("adder", Cat(1, shifted) + addend)
        explained(extended, "bit 0 only brings the carry in")
        # Every part but the last also gives its carry out.
        return extended[1 : len(shifted) + 1] if part.stop is None else extended[1:]

    def finish(s: State, value: Value) -> None:
        s.path[total] = value

    def delay(bits: int) -> float:
        return algorithm.delays.adder(bits) + algorithm.delays.lut

    return [CarryChain(algorithm.width + 1, delay, add, finish).stage()]


def add_or_subtract(shifted: Value, divisor: Value, *, subtract: Value) -> Value:
    """One adder, as wide as `shifted`, that adds the divisor or subtracts it."""
    width = len(shifted)
    return (Cat(1, shifted) + _addend(divisor, width, subtract, subtract))[1 : width + 1]


def plus_divisor(s: State, addend: Value) -> Value:
    """`addend` plus the divisor's true magnitude, which is `divisor` + `borrow`."""
    total = s.path.wire("plus_divisor", Cat(1, addend) + Cat(s.borrow, s.divisor))
    return explained(total, "bit 0 only brings the carry in")[1:]


def minus_divisor(
    s: State,
    name: str,
    minuend: Value,
    longer: Value | None = None,
    part: slice = _ALL_BITS,
    borrow: Value | None = None,
) -> Value:
    """`minuend` minus the divisor's true magnitude, with the sign as the top bit.

    Parameters
    ----------
    name
        The start of the name of the subtractor's wire, if it needs one.
    longer
        1 if the divisor has bits set above the minuend's width. It stands in for those bits.
    part, borrow
        To subtract only some of the bits, with the borrow out of the bits below them.
    """
    subtrahend = s.divisor[: len(minuend)][part]
    minuend = minuend[part]
    if borrow is None and State.borrow in s.path:
        borrow = s.borrow
    if longer is not None:
        subtrahend = Cat(subtrahend, longer)
        if len(minuend) <= _MOST_BITS_IN_GATES:
            return subtract_in_gates(s.path, minuend, subtrahend, 0 if borrow is None else borrow)
    return subtract_with_borrow(s, name, minuend, subtrahend, borrow)


def subtract_with_borrow(
    s: State, name: str, minuend: Value, subtrahend: Value, borrow: Value | None
) -> Value:
    """One subtractor, with the sign of the difference as the top bit."""
    if borrow is None:
        return (minuend - subtrahend).as_unsigned()
    extended = s.path.wire(f"{name}_with_borrow", Cat(0, minuend) - Cat(borrow, subtrahend))
    return explained(extended, "bit 0 only brings the borrow in")[1:]


def _addend(divisor: Value, width: int, subtract: Value, carry_in: Value) -> Value:
    """The divisor, complemented to subtract it. The carry in is an extra bit 0, to add to a 1."""
    return Cat(carry_in, resized(divisor, width) ^ subtract.replicate(width))
