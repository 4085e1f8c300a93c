"""The folded pipeline: it takes an operation once in so many cycles, and loops meanwhile."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from amaranth.hdl import Cat, Const, Module, Mux, Signal, Value

from ..datapath import Datapath, Named, Stage, kept, noted, run
from ..targets import Chain, ChainRegister, Target
from .form import Cycles, Streams
from .iterative import Register, restarted
from .turns import Turns

FEW_BITS = 4
"""So many first bits of a register can be loaded at no cost in time."""
_MANY = 1 << 16  # flip-flops on one enable, which is the whole pipeline's


@dataclass(frozen=True)
class Fold:
    """A loop that is done with one operation by the time the next arrives."""

    name: str
    registers: Mapping[Named, Register]
    """The values that go from pass to pass."""
    body: Cycles
    passes: int
    enter: Sequence[Stage] = ()
    """Wiring that gives the registers' first values."""
    leave: Sequence[Stage] = ()
    """Wiring that names their last ones."""
    choice: tuple[Named, Named, Named] | None = None
    """For a register that takes `Chain.CHOICE`: what decides, and its two options."""

    @property
    def duration(self) -> int:
        return self.passes * len(self.body)


Part = Sequence[Stage] | Fold
"""The stages of one cycle, or a loop of several."""


@dataclass(frozen=True)
class Folded:
    """The first part is no loop. A result that is held back stalls all parts at once."""

    target: Target
    interval: int
    parts: Sequence[Part]
    output: Sequence[Stage] = ()
    """Logic between the last registers and the outputs."""

    @property
    def latency(self) -> int:
        return sum(part.duration if isinstance(part, Fold) else 1 for part in self.parts)

    def connect(self, streams: Streams) -> Datapath:
        m = Module()
        path = _Path(m, streams.operands(), Turns(m, streams, self.interval), self.target)
        for before, part in zip([(), *self.parts], self.parts, strict=False):
            if isinstance(part, Fold):
                rests = part.duration < self.interval and not isinstance(before, Fold)
                path.loop(part, preloaded=rests)
            else:
                run(path, part)
                path.clock()
        run(path, self.output)
        streams.drive_results(path)
        path.turns.connect(self.latency)
        return path


class _Path(Datapath):
    """A register keeps its value for a whole interval, except inside a loop."""

    def __init__(
        self, m: Module, operands: Mapping[Named, Value], turns: Turns, target: Target
    ) -> None:
        super().__init__(m, operands, turns.enable, pipelined=True)
        self.turns, self._target = turns, target
        self._passes = range(0)
        """The cycles of the loop that is being built."""

    def loop(self, fold: Fold, *, preloaded: bool) -> None:
        """The registers hold the result for one cycle, so they are read as the next loop starts.

        If the loop has a cycle to spare, they then load the next operation's first values.
        Otherwise the first pass takes those in their place.
        """
        assert fold.duration <= self.turns.interval
        start, advance = self.cycle, self.turns.advance
        block = f"{fold.name.capitalize()}: {fold.passes} passes"
        self.cycle -= preloaded
        run(self, fold.enter)
        first = {key: self[key] for key in fold.registers}
        turn = (
            self.turns.flag(start - 1)
            if preloaded
            else self.turns.arrival(start, f"{fold.name}_starts")
        )
        registers = {
            key: noted(f"{fold.name}_{key.name}", key.note, block, register.width)
            for key, register in fold.registers.items()
        }

        self.cycle, self._passes = start, range(start, start + fold.duration)
        self.prefix, self.block = f"{fold.name}_pass", block
        for key, register in registers.items():
            self[key] = register if preloaded else Mux(turn, first[key], register)[: len(register)]
        for self.cycle, stages in enumerate(fold.body, start):
            run(self, stages)
        for key, register in registers.items():
            following = self._reloaded(fold, key, turn, first[key]) if preloaded else self[key]
            self.load(register, following, advance)

        self.facts += [
            replace(fact, cycle=cycle)
            for fact in self.facts
            for cycle in range(fact.cycle, self._passes.stop, len(fold.body))[1:]
            if fact.cycle >= start
        ]
        self.cycle, self._passes = self._passes.stop, range(0)
        self.prefix = self.block = ""
        for key, register in registers.items():
            self._values[key] = self.origins[key] = register, self.cycle
        run(self, fold.leave)

    def _reloaded(self, fold: Fold, key: Named, turn: Signal, first: Value) -> Value:
        """A few first bits, below zeros, join the options of a choice that comes late."""
        (width, takes, carry_in), following, few = fold.registers[key], self[key], len(first)
        if not (fold.choice and takes is Chain.CHOICE and few <= FEW_BITS and few < width):
            return Mux(turn, first, following)
        decides, *options = (self[name] for name in fold.choice)
        joined = [self.wire(f"{key.name}_option", Mux(turn, first, one[:few])) for one in options]
        low = Mux(decides, *map(kept, joined))  # or ABC puts the two choices back in their order
        # The chain goes on above the register, so its last cell has no input to spare.
        register = ChainRegister(takes, width + 1, carry_in, enabled=_MANY)
        gated = [bit for bit in self._target.cleared_by_gate(register) if bit >= few]
        return Cat(low, restarted(turn, Const(0), following, gated)[few:])

    def _next_register(self, key: Named, last: int) -> tuple[int, Signal | None, int] | None:
        if self.origins[key][1] in self._passes:
            return (last, self.turns.advance, last + 1) if last < self.cycle else None
        cycles = self._passes or range(self.cycle, self.cycle + 1)
        if last >= cycles[-1]:
            return None
        edge = min(last, cycles[0] - 1)
        return edge, self.turns.enable(edge), edge + self.turns.interval
