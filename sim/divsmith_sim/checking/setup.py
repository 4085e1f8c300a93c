"""All that is assumed about one operation of a divider: its ports, protocol and promise."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..model.golden import FLAGS, RESULTS
from .promise import Promise

INPUTS = (
    *("clk", "rst", "flush", "in_valid", "out_ready"),
    *("dividend", "divisor", "is_signed", "is_word", "in_tag", "in_last"),
)
OUTPUTS = ("in_ready", "out_valid", *RESULTS, *FLAGS, "out_tag", "out_last")
ROLES = (*INPUTS, *OUTPUTS)
"""A start is `in_valid`, a done is `out_valid`, and a busy is an inverted `in_ready`."""

HANDSHAKES = ("valid-ready", "start-done", "fixed-latency", "combinational")
HOLDS = ("none", "operands", "start")


class Pin(NamedTuple):
    """Some bits of a port."""

    port: str
    width: int
    offset: int | None = None
    """Of its lowest bit, counted from 0. None for the whole port."""
    inverted: bool = False
    """Whether the port is low when the role's signal is high."""

    def read(self, port: int) -> int:
        return (port >> (self.offset or 0)) % (1 << self.width) ^ self._flip

    def written(self, port: int, bits: int) -> int:
        """The port's value, with `bits` on this pin."""
        mask, offset = (1 << self.width) - 1, self.offset or 0
        return port & ~(mask << offset) | (bits & mask ^ self._flip) << offset

    @property
    def _flip(self) -> int:
        return (1 << self.width) - 1 if self.inverted else 0

    def __str__(self) -> str:
        if self.offset is None:
            return "~" * self.inverted + self.port
        top = f"{self.offset + self.width - 1}:" * (self.width > 1)
        return f"{'~' * self.inverted}{self.port}[{top}{self.offset}]"


@dataclass(frozen=True)
class Wiring:
    pins: Mapping[str, Pin]
    """By role, for those of `ROLES` that the divider has."""
    ties: Mapping[str, int]
    """By port. They give, in every cycle, the bits of the inputs that no pin drives."""
    unused: tuple[str, ...]
    """The outputs that nothing explains, and nothing checks."""

    @property
    def results(self) -> dict[str, int]:
        """The width of each result and flag."""
        return {role: self.pins[role].width for role in (*RESULTS, *FLAGS) if role in self.pins}

    def without(self, levels: Mapping[str, int]) -> "Wiring":
        """With the inputs among these roles tied to a level, and the outputs unused."""
        pins, ties, unused = dict(self.pins), dict(self.ties), self.unused
        for role in (role for role in levels if role in self.pins):
            pin = pins.pop(role)
            if role in INPUTS:
                ties[pin.port] = pin.written(ties.get(pin.port, 0), levels[role])
            elif pin.port not in {other.port for other in pins.values()}:
                unused += (pin.port,)
        return Wiring(pins, ties, unused)


class Protocol(NamedTuple):
    """When operands go in and results come out.

    Signals go by their roles, and are high when active. Inputs change just after a rising edge of
    `clk`, and outputs are read just before the next. To *show* a result is to give what
    `Promise.wanted` says, with no X, and the `in_tag` and `in_last` that came with the operands.
    The *payload* is the operands, `is_signed`, `is_word`, `in_tag` and `in_last`. Where no rule
    fixes it, it is anything with a divisor other than 0.

    Reset, for every clocked handshake:

    1. The first `reset_cycles` cycles have `rst` high. With no `rst`, a divider begins with its
       initial values and `Promise.settling` cycles of `in_valid` low (none if `fixed-latency`).
    2. In any later cycle `rst` may rise for `reset_cycles` cycles, or `flush` for one. Meanwhile
       `in_valid` is low and no output is read. All operations in flight are dropped.

    `valid-ready`, where a missing `in_ready` or `out_ready` counts as high:

    1. An operation is accepted in a cycle with `in_valid` and `in_ready` high. Once `in_valid` is
       high, it and the payload stay until then.
    2. `out_valid` is high only while an operation is in flight, which it is from the cycle that
       accepts it. It shows the result of the oldest.
    3. A result is taken in a cycle with `out_valid` and `out_ready` high. Until then `out_valid`
       and the result stay.
    4. `out_ready` may be anything; if `acknowledged`, it is high only when the cycle before showed
       a result and did not take it.
    5. Neither `in_ready` nor `out_valid` is ever X. An offer is accepted, and an operation shown,
       within `Promise.timeout` cycles, not counting those in which a result is left untaken.

    `start-done` has one operation in flight at most. Its *age* is 0 in the cycle of its start.
    *Done* is `out_valid`; if there is none it is `in_ready`, which then has no rule of its own.

    1. A start is a cycle with `in_valid` high and no operation in flight. It may come only if the
       cycle before had no `rst` or `flush`, and had `in_ready` high (if there is one); and only
       `interval` or more cycles after the last start, with `rest` or more cycles between the one
       that took the last result and this. A reset or flush ends both waits.
    2. With `hold` = `none` or `operands`, `in_valid` is high at age 0 alone. With `start` it stays
       high through the cycle that takes the result, and is then low for a cycle at least.
    3. Unless `hold` is `none`, the payload stays from a start until the next start, reset or flush.
    4. The result is shown in the first cycle with done high: from age 0 if `done` is `pulse`, from
       age `lag` if it is `level`. That is within `Promise.timeout` cycles.
    5. That cycle takes the result, and is the operation's last. If there is an `out_ready`, rules
       3 and 4 of `valid-ready` hold instead, and `acknowledged` is true.
    6. With no operation in flight, an `out_valid` that is a `pulse` is low. One that is a `level`
       may stay high, or rise; but having risen with no operation in flight, it does not fall
       before the next start, reset or flush. While it stays high after a result, and if `hold` is
       `operands` and the divisor is not 0, quotient and remainder stay too.
    7. If `in_ready` is high at an age of `lag` or more, the result is shown at most `lead` cycles
       later. With no operation in flight, `in_ready` rises within `Promise.timeout` cycles.
    8. Neither is ever X, but for this: with no `rst`, until the first result, an X on `out_valid`
       counts as low, and one on `in_ready` as high in rule 1 (as low if it is done).

    `fixed-latency` reads neither `in_ready` nor `out_valid`:

    1. Starts are `interval` or more cycles apart; one may follow a reset or flush at once. If there
       is an `in_valid`, it is high in the cycle of a start and low otherwise.
    2. Unless `hold` is `none`, the payload stays for `interval` cycles, the start's included. With
       `start`, so does `in_valid`.
    3. The result is shown exactly `latency` cycles after the start.

    `combinational` has no clock: every cycle shows the result of its own operands.
    """

    handshake: str
    hold: str = "none"
    """What stays until the result: `none`, the `operands`, or `start` as well."""
    latency: int = 0
    """Of `fixed-latency`. For the others, see `Promise.longest`."""
    interval: int = 1
    reset_cycles: int = 1
    done: str = "level"
    """`pulse` or `level`."""
    lag: int = 1
    """The age from which `in_ready` and a level of done speak of the new operation."""
    lead: int = 0
    """The cycles by which `in_ready` may return before the result."""
    acknowledged: bool = False
    rest: int = 0
    """The idle cycles that a divider with no `in_ready` needs after a result."""


class Setup(NamedTuple):
    wiring: Wiring
    protocol: Protocol
    promise: Promise
    name: str = ""
    """What tells this operation from the unit's others, such as `funct3=5`."""

    def driven(self, **changes: Any) -> "Setup":
        """With these changes to the protocol."""
        return self._replace(protocol=self.protocol._replace(**changes))

    def promising(self, **changes: Any) -> "Setup":
        """With these changes to the promise."""
        return self._replace(promise=replace(self.promise, **changes))
