"""Tests of the divisor's length.

The first steps of a pipelined or combinational divider have short subtractors, because few dividend
bits have entered the partial remainder. A divisor that is longer than the subtractor cannot fit.
"""

from amaranth.hdl import Cat, Value

from ..datapath import Named, Stage, explained
from .algorithm import Algorithm
from .state import State

_BYTE = 8
_NONZERO_BYTES = Named("bit n: byte n + 1 of the divisor is not 0", name="nonzero_bytes")


def measure_divisor(algorithm: Algorithm) -> list[Stage]:
    """Finds the divisor's length in bytes once, so that each step has few bits left to test."""
    design = algorithm.design
    lengths = range(_BYTE, algorithm.width, _BYTE)
    if not lengths:
        return []

    def test_bytes(s: State) -> None:
        s.path[_NONZERO_BYTES] = Cat(s.divisor[low : low + _BYTE].any() for low in lengths)

    def test_lengths(s: State) -> None:
        for index, length in enumerate(lengths):
            s.path[_within(length)] = s.path[_NONZERO_BYTES][index:] == 0

    def delay(inputs: int) -> float:
        # Without a timing budget this counts as 0, because the released latencies depend on that.
        has_budget = design.stages or design.folded or design.mhz
        return (
            algorithm.delays.tree(inputs) if has_budget and algorithm.has_short_first_steps else 0
        )

    note = "The divisor's length: the first steps subtract only the low bits of the divisor"
    return [
        State.stage(test_bytes, delay(_BYTE), "divisor", note),
        State.stage(test_lengths, delay(len(lengths)), "divisor", note),
    ]


def zero_from_length(algorithm: Algorithm) -> list[Stage]:
    """Replaces the test for a zero divisor by one that reuses the work of `measure_divisor`.

    A register can then cut that test too. The first test is left unused, and is not built.
    """
    if algorithm.width <= _BYTE:
        return []

    def logic(s: State) -> None:
        s.zero = s.path[_within(_BYTE)] & (s.divisor[:_BYTE] == 0) & ~s.borrow

    return [State.stage(logic, 0, "divisor", "The test for a zero divisor")]


def precompute_length_test(bits: int) -> Stage:
    """The test for a later step of `bits` bits. Its delay is 0, so it joins the earlier cycle."""

    def logic(s: State) -> None:
        s.path.inverted[State.fits] = "the register loads the borrow out directly"
        longer = divisor_longer_than(s, bits)
        if longer is not None:
            s.path[_longer(bits)] = longer

    note = "The divisor's length, tested early to keep it off a later step's critical path"
    return State.stage(logic, 0, "early", note)


def is_precomputed(s: State, length: int) -> bool:
    return _longer(length) in s.path


def divisor_longer_than(s: State, length: int) -> Value | None:
    """1 if the divisor has a bit set at or above bit `length`. None if it has no such bits."""
    if length >= len(s.divisor):
        return None
    if is_precomputed(s, length):
        return s.path[_longer(length)]
    next_byte = length + -length % _BYTE
    if _within(next_byte) in s.path:
        longer = s.divisor[length:next_byte].any() | ~s.path[_within(next_byte)]
    else:
        longer = s.divisor[length:].any()
    note = "a longer divisor cannot fit"
    return explained(s.path.wire("divisor_longer", longer), note)


def _longer(length: int) -> Named:
    return Named(f"the divisor does not fit in {length} bits", name=f"longer_than{length}")


def _within(length: int) -> Named:
    return Named(f"the divisor fits in {length} bits", name=f"within{length}")
