"""The datapath under construction: it tracks named values, and adds the registers they need."""

from collections.abc import Callable, Mapping
from itertools import chain, count
from typing import NamedTuple

from amaranth.hdl import Const, Module, Shape, Signal, Value

from .facts import Fact
from .named import Named, noted


class Origin(NamedTuple):
    """A value as a stage wrote it, before any register."""

    value: Value
    cycle: int


class Enable(NamedTuple):
    """The clock enable of loop registers that do not simply load in every iteration."""

    name: str
    when: Value | int
    note: str = ""


class NextRegister(NamedTuple):
    """The timing of a register that carries a value into later cycles."""

    load_cycle: int
    enable: Signal | None
    valid_until: int | None
    """The last cycle in which the register has the value, or None if it keeps the value."""


class _Latest(NamedTuple):
    """The wire or register that has a value, after all the registers built so far."""

    value: Value
    valid_until: int | None


class Datapath:
    """Stages read `path[key]` and assign `path[key] = value`. Forms call `clock` between them.

    A value gets a register only when a later cycle reads it, so unused registers are never built.

    Parameters
    ----------
    enable
        Gives the clock enable of the registers at the end of a cycle, or None if they always load.
    pipelined
        If true, a value needs a register for every cycle that it crosses. If false, there is only
        one operation at a time, and one register holds the value.
    """

    def __init__(
        self,
        m: Module,
        operands: Mapping[Named, Value],
        enable: Callable[[int], Signal | None],
        *,
        pipelined: bool,
    ) -> None:
        self.m = m
        self.cycle = 0
        self.prefix = ""
        """The name of the stage that is being built. The names of its wires start with this."""
        self.block = ""
        """The heading of the stage that is being built."""
        self.origins = {key: Origin(value, 0) for key, value in operands.items()}
        self.drive: Callable[[Signal, Value], None] = self._assign
        """Gives a new wire its value. `two_cycle_adders` replaces it, to rewrite the adders."""

        # Besides writing values, a stage can leave these for the form and for the prover.
        self.facts: list[Fact] = []
        self.inverted: dict[Named, str] = {}
        """The values to store inverted, each with the reason. Stages still read the true value."""
        self.enables: dict[Named, Enable] = {}
        """The loop registers that have a clock enable of their own."""
        self.upper_half_clears: dict[Named, Value] = {}
        """When the upper half of a loop register is cleared, for a word operation."""

        self._enable = enable
        self._pipelined = pipelined
        self._names: set[str] = set()
        self._notes = {key: key.note for key in operands}
        self._latest = {key: _Latest(value, 0) for key, value in operands.items()}

    def __contains__(self, key: Named) -> bool:
        return key in self._latest

    def __getitem__(self, key: Named) -> Value:
        """The value in the present cycle. This builds the registers that bring it there."""
        if key not in self and key.default is not None:
            return Const(key.default)
        latest = self._latest[key]
        while latest.valid_until is not None:
            timing = self._next_register(key, latest.valid_until)
            if timing is None:
                break
            latest = _Latest(self._delayed(key, latest.value, timing), timing.valid_until)
        self._latest[key] = latest
        return latest.value

    def __setitem__(self, key: Named, value: Value | int) -> None:
        value = self.wire(key.name, value)
        self._notes[key] = key.note
        self._define(key, value, None if isinstance(value, Const) else self.cycle)

    def hold(self, key: Named, register: Value) -> None:
        """Let stages read a register that the form controls. It is never copied to another."""
        self._define(key, self._true_value(key, register), None)

    def wire(self, name: str, value: Value | int, shape: Shape | None = None) -> Value:
        """A named wire of the present stage, with `value` truncated or extended to `shape`."""
        value = Value.cast(value)
        if shape is None:
            shape = value.shape()
        if shape.width == 0 or len(value) == 0:
            return Const(0, shape)
        if isinstance(value, Const):
            return Const(value.value, shape)
        block = self.block
        if block and self._pipelined and self.cycle:
            block += f" (cycle {self.cycle})"
        signal = noted(self._unique(f"{self.prefix}_{name}".lstrip("_")), "", block, shape)
        self.drive(signal, value)
        return signal

    def register(self, key: Named, pattern: str, shape: Shape | int, block: str) -> Signal:
        """A new register with no reset. Its name is `pattern`, with the key's name for `{}`."""
        name = key.name
        note = key.note or self._notes.get(key, "")
        if key in self.inverted:
            name = f"not_{name}"
            note = f"{note} (stored inverted: {self.inverted[key]})"
        return noted(self._unique(pattern.format(name)), note, block, shape)

    def stored(self, key: Named, value: Value) -> Value:
        """Convert a true value to what the registers of `key` store, or the other way."""
        return ~value if key in self.inverted else value

    def load(self, register: Signal, value: Value, enable: Value | None) -> None:
        if enable is None:
            self.m.d.sync += register.eq(value)
        else:
            with self.m.If(enable):
                self.m.d.sync += register.eq(value)

    def previous_enable(self) -> Value:
        """The clock enable of the registers at the end of the previous cycle."""
        enable = self._enable(self.cycle - 1)
        return Const(1) if enable is None else enable

    def clock(self) -> None:
        """End the present cycle."""
        self.cycle += 1

    def _define(self, key: Named, value: Value, valid_until: int | None) -> None:
        self._latest[key] = _Latest(value, valid_until)
        self.origins[key] = Origin(value, self.cycle)

    def _next_register(self, key: Named, valid_until: int) -> NextRegister | None:
        """The next register that a value needs to reach the present cycle, or None if it has."""
        if valid_until >= self.cycle:
            return None
        enable = self._enable(valid_until)
        return NextRegister(valid_until, enable, valid_until + 1 if self._pipelined else None)

    def _delayed(self, key: Named, value: Value, timing: NextRegister) -> Value:
        """Pass a value through a new register."""
        if self._pipelined or timing.enable is None:
            block = f"Pipeline registers at the end of cycle {timing.load_cycle}"
        else:
            block = f"Holding registers: loaded while {timing.enable.name} is 1, for later cycles"
        register = self.register(key, f"{{}}_r{timing.load_cycle + 1}", value.shape(), block)
        self.load(register, self.stored(key, value), timing.enable)
        return self._true_value(key, register)

    def _true_value(self, key: Named, register: Value) -> Value:
        """The register itself or, if it stores its value inverted, a wire that inverts it back."""
        if key not in self.inverted:
            return register
        assert isinstance(register, Signal)
        name = self._unique(register.name.replace("not_", "", 1))
        signal = noted(name, "", register.attrs["block"], register.shape())
        self._assign(signal, ~register)
        return signal

    def _assign(self, signal: Signal, value: Value) -> None:
        self.m.d.comb += signal.eq(value)

    def _unique(self, name: str) -> str:
        if "__" not in name:  # a name with `__` never appears in the Verilog
            candidates = chain([name], (f"{name}{n}" for n in count(2)))
            name = next(n for n in candidates if n not in self._names)
        self._names.add(name)
        return name
