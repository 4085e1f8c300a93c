"""Long carry chains that take two cycles, in pieces that work side by side.

In the first cycle no piece has a carry in. Each tells whether it makes a carry, or would pass one
on, and the true carries follow from that. They are registered, and in the second cycle the same
pieces give the sum. So the operands must stand still for both cycles.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise, starmap
from math import ceil

from amaranth.hdl import Cat, Const, Signal, Value
from amaranth.hdl._ast import Operator, SignalSet
from amaranth.hdl._xfrm import ValueTransformer

from .named import Named
from .path import Datapath
from .stage import Stage, delay_of, run

_TOP = 2  # the signs steer whole words, so they get a short piece of their own
_BLOCK = "Split carry chains: one cycle finds the carries between pieces, and the next uses them"
_CARRIES = Named("into each piece but the first; 0 while they are being found", name="carries")
_BORROWS = Named(_CARRIES.note, name="borrows")


def split(
    stages: Sequence[Stage], longest: int, first: Callable[[Datapath], Value], *, inverts: bool
) -> Stage:
    """The stages, with chains of at most so many bits. `first` is high in the cycle before.

    `inverts` says whether a carry chain can invert an input.
    """

    def logic(path: Datapath) -> None:
        if not inverts:
            path.inverted.add(_BORROWS)
        whole, path.drive = path.drive, _Splitter(path, longest, first(path)).drive
        run(path, stages)
        path.drive = whole

    return Stage("", logic, delay_of(stages))


class _Splitter(ValueTransformer):
    def __init__(self, path: Datapath, longest: int, first: Value) -> None:
        self._path, self._longest, self._first = path, longest, first
        self._drive = path.drive
        self._late = SignalSet()
        """Those that are right only in the second cycle. A chain that reads one stays whole."""

    def drive(self, signal: Signal, value: Value) -> None:
        value = self.on_value(value)
        if self._is_late(value):
            self._late.add(signal)
        self._drive(signal, value)

    def on_Operator(self, value: Operator) -> Value:
        value = super().on_Operator(value)
        if value.operator not in ("+", "-", "<", ">", "<=", ">=") or len(value.operands) != 2:
            return value
        a, b = value.operands
        if max(len(a), len(b)) <= self._longest + _TOP or self._is_late(value):
            return value
        if value.operator in ("+", "-"):
            total = self._sum(a, b, len(value), subtract=value.operator == "-")
            return total.as_signed() if value.shape().signed else total
        a, b = (a, b) if value.operator in ("<", ">=") else (b, a)
        less = self._sum(a, b, len(a - b), subtract=True)[-1]
        return ~less if "=" in value.operator else less

    def _sum(self, a: Value, b: Value, width: int, *, subtract: bool) -> Value:
        path, rest = self._path, width - _TOP
        a, b = (path.wire("term", _extended(term, width)) for term in (a, b))
        count = ceil(rest / self._longest)
        edges = [*(rest * n // count for n in range(count + 1)), width]

        def piece(name: str, bits: slice, carry: Value | int) -> Value:
            x, y = Cat(not subtract, a[bits]), Cat(carry, b[bits])
            return path.wire(name, x - y if subtract else x + y)[1:]

        key = _BORROWS if subtract else _CARRIES
        register = path.register(key, f"{path.prefix}_{{}}", count, _BLOCK)
        self._late.add(register)
        carries = Cat(0, path.wire(f"{key.name}_in", path.stored(key, register)))
        parts = [*starmap(slice, pairwise(edges))]
        sums = [piece(f"piece{n}", bits, carries[n]) for n, bits in enumerate(parts)]
        # Each piece's carry out with no carry in, and with one. Added, these two words ripple as
        # the whole would.
        made = path.wire("made", path.stored(key, Cat(total[-1] for total in sums[:-1])))
        tops = (path.stored(key, piece(f"probe{n}", parts[n], 1)[-1]) for n in range(1, count))
        passed = path.wire("passed", Cat(made[0], *tops))
        ahead = path.wire("ahead", (path.wire("rippled", made + passed) ^ made ^ passed)[1:])
        # By a gate, since with a reset pin the last flip-flop could not share the chain's cell.
        cleared = path.stored(key, ahead) & self._first.replicate(count)
        path.load(register, path.stored(key, cleared), None)
        return Cat(total[:-1] for total in sums)

    def _is_late(self, value: Value) -> bool:
        return any(signal in self._late for signal in value._rhs_signals())


def _extended(value: Value, width: int) -> Value:
    sign = value[-1] if value.shape().signed else Const(0)
    return Cat(value, sign.replicate(width - len(value)))
