"""The named values of one operation, on their way through a circuit."""

from collections.abc import Callable, Mapping
from itertools import chain, count

from amaranth.hdl import Const, Module, Shape, Signal, Value

from .facts import Fact
from .named import Named, noted, wire


class Datapath:
    """Stages read `path[key]` and assign `path[key] = value`; forms call `clock` between them.

    A value gets a register only when a later cycle reads it, so what is unused is never built.

    Parameters
    ----------
    enable
        When the registers at the end of a given cycle load; `None` for always.
    pipelined
        Whether a value needs a register in every cycle that it crosses, or one that holds it.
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
        self.prefix = self.block = ""
        """The name and the note of the stage at work."""
        self.facts: list[Fact] = []
        self.inverted: set[Named] = set()
        """The values whose registers hold their complements. Stages see no difference."""
        self.enables: dict[Named, Value] = {}
        """When a register of a loop loads, if not in every pass."""
        self.clears: dict[Named, Value] = {}
        """When the high half of such a register loads zeros: by the set-up, then by the body."""
        self.origins = {key: (value, 0) for key, value in operands.items()}
        """Each value before any register, and its cycle."""
        self.drive: Callable[[Signal, Value], None] = self._assign
        """Gives a wire its value."""
        self._enable = enable
        self._pipelined = pipelined
        self._names: set[str] = set()
        self._notes = {key: key.note for key in operands}
        # Each value, with the last cycle in which it is valid; None if it stays valid.
        self._values: dict[Named, tuple[Value, int | None]] = {**self.origins}

    def __contains__(self, key: Named) -> bool:
        return key in self._values

    def __getitem__(self, key: Named) -> Value:
        if key not in self and key.default is not None:
            return Const(key.default)
        value, cycle = self._values[key]
        while cycle is not None and (needed := self._next_register(key, cycle)):
            cycle, enable, lasts = needed
            if self._pipelined or enable is None:
                block = f"Pipeline registers after cycle {cycle}"
            else:
                block = f"Loaded while {enable.name} is high, and held for later cycles"
            register = self.register(key, f"{{}}_r{cycle + 1}", value.shape(), block)
            self.load(register, self.stored(key, value), enable)
            value, cycle = self._held(key, register), lasts
        self._values[key] = value, cycle
        return value

    def __setitem__(self, key: Named, value: Value | int) -> None:
        value, self._notes[key] = self.wire(key.name, value), key.note
        self._values[key] = value, None if isinstance(value, Const) else self.cycle
        self.origins[key] = value, self.cycle

    def hold(self, key: Named, register: Value) -> None:
        """Give a name to a register that the form itself keeps steady."""
        self._values[key] = self._held(key, register), None
        self.origins[key] = self._values[key][0], self.cycle

    def wire(self, name: str, value: Value | int, shape: Shape | None = None) -> Value:
        """A named signal for `value`, cut or extended to `shape`."""
        value = Value.cast(value)
        shape = value.shape() if shape is None else shape
        if shape.width == 0 or len(value) == 0:
            return Const(0, shape)
        if isinstance(value, Const):
            return Const(value.value, shape)
        numbered = bool(self.block and self._pipelined and self.cycle)
        block = self.block + f" (cycle {self.cycle})" * numbered
        signal = noted(self._unique(f"{self.prefix}_{name}".lstrip("_")), "", block, shape)
        self.drive(signal, value)
        return signal

    def register(self, key: Named, pattern: str, shape: Shape | int, block: str) -> Signal:
        """A signal with no reset, named after `key` by `pattern`."""
        name, note = key.name, key.note or self._notes.get(key, "")
        if key in self.inverted:
            name, note = f"not_{name}", f"inverted: {note}"
        return noted(self._unique(pattern.format(name)), note, block, shape)

    def stored(self, key: Named, value: Value) -> Value:
        """Convert to or from what the registers of `key` hold."""
        return ~value if key in self.inverted else value

    def load(self, register: Signal, value: Value, enable: Value | None) -> None:
        if enable is None:
            self.m.d.sync += register.eq(value)
        else:
            with self.m.If(enable):
                self.m.d.sync += register.eq(value)

    def enable_before(self) -> Value:
        """That of the registers at the end of the cycle before this one."""
        return Const(1) if (enable := self._enable(self.cycle - 1)) is None else enable

    def clock(self) -> None:
        self.cycle += 1

    def _next_register(self, key: Named, last: int) -> tuple[int, Signal | None, int | None] | None:
        """What keeps a value beyond its `last` cycle, if it is wanted there.

        That is the cycle in which a register loads it, the enable, and the register's last cycle.
        """
        if last >= self.cycle:
            return None
        return last, self._enable(last), last + 1 if self._pipelined else None

    def _held(self, key: Named, register: Value) -> Value:
        if key not in self.inverted:
            return register
        assert isinstance(register, Signal)
        name = self._unique(register.name.replace("not_", "", 1))
        return wire(self.m, name, ~register, register.attrs["block"])

    def _assign(self, signal: Signal, value: Value) -> None:
        self.m.d.comb += signal.eq(value)

    def _unique(self, name: str) -> str:
        if "__" not in name:  # such a name stays out of the Verilog
            candidates = chain([name], (f"{name}{n}" for n in count(2)))
            name = next(n for n in candidates if n not in self._names)
        self._names.add(name)
        return name
