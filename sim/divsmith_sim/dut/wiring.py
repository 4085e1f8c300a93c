"""Which bits of which port have each role."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from .roles import FLAGS, RESULTS, is_input


class Pin(NamedTuple):
    """A port, or a slice of a port."""

    port: str
    width: int
    offset: int | None = None
    """The position of the lowest bit, counted from 0. None stands for the whole port."""
    inverted: bool = False
    """Whether the port is low when the role's signal is high."""
    padding: int = 0
    """The bits above the slice. An input ignores them, and an output extends its value to them."""
    signed: bool = False
    """Whether an output's padding repeats the sign bit. Otherwise it is zero."""

    def read(self, port_value: int) -> int:
        """The bits on this pin, when the whole port has this value."""
        bits = port_value >> (self.offset or 0) & self._mask
        return bits ^ self._mask if self.inverted else bits

    def written(self, port_value: int, bits: int) -> int:
        """The value of the whole port, after `bits` were put on this pin."""
        offset = self.offset or 0
        if self.inverted:
            bits = ~bits
        return port_value & ~(self._mask << offset) | (bits & self._mask) << offset

    @property
    def _mask(self) -> int:
        return (1 << self.width) - 1

    def __str__(self) -> str:
        name = f"~{self.port}" if self.inverted else self.port
        if self.offset is None:
            return name
        if self.width == 1:
            return f"{name}[{self.offset}]"
        return f"{name}[{self.offset + self.width - 1}:{self.offset}]"


@dataclass(frozen=True)
class Wiring:
    """How a testbench connects to a divider."""

    pins: Mapping[str, Pin]
    """The pin of each role that the divider has."""
    ties: Mapping[str, int]
    """A constant for each of these input ports. It drives the bits that belong to no pin."""
    unused: tuple[str, ...] = ()
    """The output ports that have no role. Nothing checks them."""

    @property
    def results(self) -> dict[str, int]:
        """The width of each result and flag."""
        return {role: self.pins[role].width for role in (*RESULTS, *FLAGS) if role in self.pins}

    def without(self, levels: Mapping[str, int]) -> "Wiring":
        """Remove these roles. An input is tied to the given level, and an output becomes unused."""
        pins, ties, unused = dict(self.pins), dict(self.ties), list(self.unused)
        for role, level in levels.items():
            pin = pins.pop(role, None)
            if pin is None:
                continue
            if is_input(role):
                ties[pin.port] = pin.written(ties.get(pin.port, 0), level)
            elif all(other.port != pin.port for other in pins.values()):
                unused.append(pin.port)
        return Wiring(pins, ties, tuple(unused))
