"""A very wide circuit, rewritten so that Amaranth's simulator can compile it.

The simulator writes Python, in which a signal's mask is a decimal number and a `Cat` is a chain of
operators. Python limits the length of both.
"""

from typing import Any

from amaranth.hdl import Cat, Signal, Value
from amaranth.hdl._xfrm import FragmentTransformer, StatementTransformer, ValueTransformer

_MOST_BITS = 8192
_MOST_PARTS = 64


class InPieces(FragmentTransformer, ValueTransformer, StatementTransformer):
    def __init__(self) -> None:
        self._pieces: dict[int, Value] = {}

    def on_Signal(self, value: Signal) -> Value:
        if len(value) <= _MOST_BITS:
            return value
        if value.duid not in self._pieces:
            whole = Cat(_piece(value, start) for start in range(0, len(value), _MOST_BITS))
            self._pieces[value.duid] = whole.as_signed() if value.shape().signed else whole
        return self._pieces[value.duid]

    def on_Concat(self, value: Any) -> Value:
        parts = [self.on_value(part) for part in value.parts]
        while len(parts) > _MOST_PARTS:
            parts = [Cat(parts[n : n + _MOST_PARTS]) for n in range(0, len(parts), _MOST_PARTS)]
        return Cat(parts)

    def map_statements(self, fragment: Any, new_fragment: Any) -> None:
        for domain, statements in fragment.statements.items():
            new_fragment.add_statements(domain, map(self.on_statement, statements))


def _piece(signal: Signal, start: int) -> Signal:
    width = min(_MOST_BITS, len(signal) - start)
    init = (signal.init >> start) % (1 << width)
    return Signal(
        width, name=f"{signal.name}_from_{start}", init=init, reset_less=signal.reset_less
    )
