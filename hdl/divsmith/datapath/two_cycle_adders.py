"""Splits long carry chains into short segments that work in parallel, over two cycles.

In the first cycle, each segment finds its carry out for a carry in of 0, and for a carry in of 1.
Carry look-ahead gives the true carry into each segment from those, and a register stores it. In the
second cycle the same segments use the stored carries to give the sum. So the operands must be
stable for both cycles.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import ceil

from amaranth.hdl import Cat, Const, Signal, Value
from amaranth.hdl._ast import Operator, SignalSet
from amaranth.hdl._xfrm import ValueTransformer

from .named import Named, explained
from .path import Datapath
from .stage import Stage, delay_of, run

_TOP_BITS = 2  # the sign bits drive the muxes of whole words, so they get a short segment
_BLOCK = (
    "Split carry chains: a long adder is built from short segments, for a faster clock. "
    "One cycle finds the carries between the segments, and the next cycle uses them"
)
_CARRIES = Named("the carry into each segment but the lowest; 0 in the first cycle", name="carries")
_BORROWS = Named(
    "the borrow into each segment but the lowest; 0 in the first cycle", name="borrows"
)


def split_adders(
    stages: Sequence[Stage],
    segment_bits: int,
    first_cycle: Callable[[Datapath], Value],
    *,
    carry_inverts: bool,
) -> Stage:
    """The same stages, with each long adder, subtractor and comparator split into segments.

    `first_cycle` gives a signal that is 1 in the first of the two cycles. The results are right in
    the second. `carry_inverts` is the target's rule of that name.
    """

    def logic(path: Datapath) -> None:
        if not carry_inverts:
            path.inverted[_BORROWS] = "the carry chain computes the inverse of a borrow"
        usual_drive = path.drive
        path.drive = _AdderSplitter(path, segment_bits, first_cycle(path)).drive
        run(path, stages)
        path.drive = usual_drive

    return Stage("", logic, delay_of(stages))


class _AdderSplitter(ValueTransformer):
    """Rewrites each expression before it drives a wire. It uses Amaranth's internal classes."""

    def __init__(self, path: Datapath, segment_bits: int, first_cycle: Value) -> None:
        self._path = path
        self._segment_bits = segment_bits
        self._first_cycle = first_cycle
        self._usual_drive = path.drive
        self._late = SignalSet()
        """The signals that are right only in the second cycle."""

    def drive(self, signal: Signal, value: Value) -> None:
        value = self.on_value(value)
        if self._is_late(value):
            self._late.add(signal)
        self._usual_drive(signal, value)

    def on_Operator(self, value: Operator) -> Value:
        value = super().on_Operator(value)
        if value.operator not in ("+", "-", "<", ">", "<=", ">=") or len(value.operands) != 2:
            return value
        a, b = value.operands
        if max(len(a), len(b)) <= self._segment_bits + _TOP_BITS:
            return value
        if self._is_late(value):  # its operands are not stable for two cycles
            return value
        match value.operator:
            case "<":
                return self._less(a, b)
            case ">":
                return self._less(b, a)
            case "<=":
                return ~self._less(b, a)
            case ">=":
                return ~self._less(a, b)
        total = self._sum(a, b, len(value), subtract=value.operator == "-")
        return total.as_signed() if value.shape().signed else total

    def _less(self, a: Value, b: Value) -> Value:
        return self._sum(a, b, len(a - b), subtract=True)[-1]

    def _sum(self, a: Value, b: Value, width: int, *, subtract: bool) -> Value:
        """`width` bits of a + b, or of a - b."""
        path = self._path
        a = path.wire("term", _extended(a, width))
        b = path.wire("term", _extended(b, width))
        lower_bits = width - _TOP_BITS
        count = ceil(lower_bits / self._segment_bits)  # of segments below the top one
        edges = [lower_bits * n // count for n in range(count + 1)]
        segments = [slice(low, high) for low, high in pairwise([*edges, width])]

        def add(name: str, bits: slice, carry_in: Value | int) -> Value:
            """One segment's sum, with its carry out on top. An extra bit 0 brings the carry in."""
            x = Cat(not subtract, a[bits])
            y = Cat(carry_in, b[bits])
            return path.wire(name, x - y if subtract else x + y)[1:]

        key = _BORROWS if subtract else _CARRIES
        register = path.register(key, f"{path.prefix}_{{}}", count, _BLOCK)
        self._late.add(register)
        carries = Cat(0, path.wire(f"{key.name}_in", path.stored(key, register)))
        sums = [add(f"segment{n}", bits, carries[n]) for n, bits in enumerate(segments)]

        # The stored carries are 0 in the first cycle, so `sums` then shows the carries out for 0.
        name = f"not_{key.name}" if key in path.inverted else key.name
        out_if0 = path.stored(key, Cat(total[-1] for total in sums[:-1]))
        out_if0 = path.wire(f"{name}_out_if0", out_if0)
        explained(out_if0, "in the first cycle: each segment's output, with no carry or borrow in")
        upper = [add(f"segment{n}_if1", segments[n], 1)[-1] for n in range(1, count)]
        out_if1 = Cat(out_if0[0], *(path.stored(key, bit) for bit in upper))
        out_if1 = path.wire(f"{name}_out_if1", out_if1)

        ripple = path.wire("lookahead_sum", out_if0 + out_if1)
        explained(ripple, "look-ahead: this short sum has the same carries as the long one")
        found = path.wire("lookahead_carries", ripple ^ out_if0 ^ out_if1)[1:]
        # Cleared by a gate: with a reset pin, the last flip-flop could not share the chain's cell.
        cleared = path.stored(key, found) & self._first_cycle.replicate(count)
        path.load(register, path.stored(key, cleared), None)
        return Cat(total[:-1] for total in sums)

    def _is_late(self, value: Value) -> bool:
        return any(signal in self._late for signal in value._rhs_signals())


def _extended(value: Value, width: int) -> Value:
    """Sign-extended if the value is signed, and zero-extended if not."""
    fill = value[-1] if value.shape().signed else Const(0)
    return Cat(value, fill.replicate(width - len(value)))
