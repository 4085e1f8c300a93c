"""One way to drive a module's inputs."""

from collections.abc import Mapping
from typing import NamedTuple

from ...dut import Pin


class InputMap(NamedTuple):
    pins: Mapping[str, Pin]
    ties: Mapping[str, int]
    holds_start: bool = False
    """Whether the start stays high. Otherwise it is a pulse."""
    possible_resets: tuple[str, ...] = ()
    """Tied bits that are each toggled once at power-up, because one of them may be the reset."""

    def with_ties(self, ties: Mapping[str, int]) -> "InputMap":
        return self._replace(ties={**self.ties, **ties})

    def with_pins(self, **pins: Pin) -> "InputMap":
        return self._replace(pins={**self.pins, **pins})

    def toggled(self, port: str) -> dict[str, int]:
        """A tie that has this one-bit port at its other level."""
        return {port: self.ties[port] ^ 1}

    def with_role(self, role: str, port: str) -> "InputMap":
        """Give a role to a tied bit. The level of its tie becomes its inactive level."""
        ties = {name: level for name, level in self.ties.items() if name != port}
        replaced = self.pins.get(role)
        if replaced:
            ties[replaced.port] = replaced.written(ties.get(replaced.port, 0), 0)
        pins = {**self.pins, role: Pin(port, 1, inverted=bool(self.ties[port]))}
        resets = () if role == "rst" else tuple(n for n in self.possible_resets if n != port)
        return InputMap(pins, ties, self.holds_start, resets)
