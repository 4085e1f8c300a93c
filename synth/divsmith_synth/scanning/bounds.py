"""The largest value that a signal can have. A 12-bit value in an `integer` needs only 12 bits."""

from collections.abc import Sequence
from typing import Any

from ..flow.netlist import Bit, Cell

_MAX_DEPTH = 100
_REGISTERS = ("$dff", "$dffe", "$adff", "$adffe", "$dlatch")
_ARITHMETIC = ("$add", "$mul", "$div", "$mod", "$and", "$shr", "$sshr")


def constant_value(bits: Sequence[Bit], signed: bool = False) -> int | None:
    """The number, if every bit is a constant. The lowest bit comes first."""
    if not set(bits) <= {"0", "1"}:
        return None
    value = sum(1 << index for index, bit in enumerate(bits) if bit == "1")
    return value - (1 << len(bits)) if signed and bits[-1] == "1" else value


def is_signed(cell: Cell) -> bool:
    return int(cell["parameters"].get("A_SIGNED", "0"), 2) == 1


class Bounds:
    """Upper bounds on the unsigned values of a module's signals. A bound is never too low."""

    def __init__(self, module: dict[str, Any]) -> None:
        self._cells: dict[str, Cell] = module.get("cells", {})
        self._drivers: dict[Bit, tuple[str, int]] = {}
        for name, cell in self._cells.items():
            if cell["type"] in ("$mux", "$pmux", *_REGISTERS, *_ARITHMETIC):
                self._drivers |= {bit: (name, index) for index, bit in enumerate(_output(cell))}
        self._initially_high = {
            bit
            for net in module.get("netnames", {}).values()
            for bit, value in zip(
                net["bits"], net["attributes"].get("init", "")[::-1], strict=False
            )
            if value == "1"
        }
        self._known: dict[str, int] = {}

    def largest(self, bits: Sequence[Bit], depth: int = 0) -> int:
        total, position = 0, 0
        while position < len(bits):
            length, value = self._first_slice(bits[position:], depth)
            total += value << position
            position += length
        return total

    def may_be_negative(self, bits: Sequence[Bit], depth: int = 0) -> bool:
        """For a signal in two's complement."""
        return self.largest(bits, depth).bit_length() == len(bits)

    def _first_slice(self, bits: Sequence[Bit], depth: int) -> tuple[int, int]:
        """The length and the largest value of the lowest bits that come from one cell."""
        if bits[0] not in self._drivers or depth > _MAX_DEPTH:
            return 1, 0 if bits[0] in ("0", "x") else 1
        name, start = self._drivers[bits[0]]
        length = 1
        while length < len(bits) and self._drivers.get(bits[length]) == (name, start + length):
            length += 1
        if name not in self._known:
            cell = self._cells[name]
            # Feedback, as in a counter, finds this value and so ends the recursion.
            self._known[name] = all_ones = (1 << len(_output(cell))) - 1
            bound = self._largest_output(cell, depth + 1)
            self._known[name] = all_ones if bound is None else min(bound, all_ones)
        return length, min(self._known[name] >> start, (1 << length) - 1)

    def _largest_output(self, cell: Cell, depth: int) -> int | None:
        kind, pins = cell["type"], cell["connections"]
        if kind in _REGISTERS:
            initial = ["1" if bit in self._initially_high else "0" for bit in pins["Q"]]
            reset = list(cell["parameters"].get("ARST_VALUE", "")[::-1])
            return max(self.largest(bits, depth) for bits in (pins["D"], initial, reset))
        if kind in ("$mux", "$pmux"):
            inputs, width = [*pins["A"], *pins["B"]], len(pins["Y"])
            starts = range(0, len(inputs), width)
            return max(self.largest(inputs[start : start + width], depth) for start in starts)

        if is_signed(cell) and any(self.may_be_negative(pins[pin], depth) for pin in "AB"):
            return None
        a, b = self.largest(pins["A"], depth), self.largest(pins["B"], depth)
        match kind:
            case "$add":
                return a + b
            case "$mul":
                return a * b
            case "$div":
                return a // (constant_value(pins["B"]) or 1)
            case "$mod":
                return min(a, max(b - 1, 0))
            case "$and":
                return min(a, b)
        return a  # a shift to the right


def _output(cell: Cell) -> list[Bit]:
    bits: list[Bit] = cell["connections"]["Q" if cell["type"] in _REGISTERS else "Y"]
    return bits
