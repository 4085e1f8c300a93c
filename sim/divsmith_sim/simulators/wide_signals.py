"""Splits very wide signals, so that Amaranth's simulator can compile the circuit.

The simulator generates Python code. There, the mask of a signal is a decimal number, and a `Cat` is
a chain of operators. Python limits the length of both.
"""

from typing import Any

from amaranth.hdl import Cat, Signal, Value
from amaranth.hdl._xfrm import FragmentTransformer, StatementTransformer, ValueTransformer

_MAX_BITS = 8192
_MAX_PARTS = 64


class SplitWideSignals(FragmentTransformer, ValueTransformer, StatementTransformer):
    def __init__(self) -> None:
        self._replacements: dict[int, Value] = {}

    def on_Signal(self, value: Signal) -> Value:
        if len(value) <= _MAX_BITS:
            return value
        if value.duid not in self._replacements:
            whole = Cat(_part_of(value, start) for start in range(0, len(value), _MAX_BITS))
            self._replacements[value.duid] = whole.as_signed() if value.shape().signed else whole
        return self._replacements[value.duid]

    def on_Concat(self, value: Any) -> Value:
        parts = [self.on_value(part) for part in value.parts]
        while len(parts) > _MAX_PARTS:
            parts = [Cat(parts[n : n + _MAX_PARTS]) for n in range(0, len(parts), _MAX_PARTS)]
        return Cat(parts)

    def map_statements(self, fragment: Any, new_fragment: Any) -> None:
        for domain, statements in fragment.statements.items():
            new_fragment.add_statements(domain, map(self.on_statement, statements))


def _part_of(signal: Signal, start: int) -> Signal:
    width = min(_MAX_BITS, len(signal) - start)
    init = (signal.init >> start) % (1 << width)
    return Signal(
        width, name=f"{signal.name}_from_{start}", init=init, reset_less=signal.reset_less
    )
