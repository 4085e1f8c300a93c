"""The folded pipeline: it accepts one operation every `interval` cycles, and is made of loops."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from amaranth.hdl import Cat, Module, Mux, Signal, Value

from ..datapath import Datapath, Named, Stage, explained, kept, noted, run
from ..datapath.path import NextRegister
from ..targets import ChainOutput, ChainRegister, Target
from .clearing import cleared
from .form import Cycles, Streams
from .loop import Register
from .phase_control import PhaseControl

FEW_BITS = 4
"""A start value of at most this many bits can be loaded without slowing a loop. See `LateMux`."""
_PIPELINE_FANOUT = 1 << 16  # stands for "very many": the whole pipeline shares one clock enable


class LateMux(NamedTuple):
    """The mux before a register whose source is `ChainOutput.MUX`.

    Its select is the last signal to settle, so a short start value joins the two data inputs.
    """

    select: Named
    if_one: Named
    if_zero: Named


@dataclass(frozen=True)
class Fold:
    """A loop in a pipeline. It finishes one operation before the next one arrives."""

    name: str
    registers: Mapping[Named, Register]
    body: Cycles
    iterations: int
    enter: Sequence[Stage] = ()
    """Wiring that gives the registers their start values."""
    leave: Sequence[Stage] = ()
    """Wiring that gives new names to their final values."""
    late_mux: LateMux | None = None

    @property
    def duration(self) -> int:
        """In cycles."""
        return self.iterations * len(self.body)


Part = Sequence[Stage] | Fold
"""The stages of one cycle, or a loop of several cycles."""


@dataclass(frozen=True)
class Folded:
    """A sequence of parts, of which the first is not a loop. Back-pressure stalls all at once."""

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
        control = PhaseControl(m, streams, self.interval)
        path = _FoldedDatapath(m, streams.operands(), control, self.target)
        for previous, part in pairwise([(), *self.parts]):
            if isinstance(part, Fold):
                has_spare_cycle = part.duration < self.interval
                path.build_loop(part, preloaded=has_spare_cycle and not isinstance(previous, Fold))
            else:
                run(path, part)
                path.clock()
        run(path, self.output)
        streams.drive_results(path)
        control.connect(self.latency)
        return path


class _FoldedDatapath(Datapath):
    """A datapath whose registers keep their values for a whole interval, except inside a loop."""

    def __init__(
        self, m: Module, operands: Mapping[Named, Value], control: PhaseControl, target: Target
    ) -> None:
        super().__init__(m, operands, control.enable, pipelined=True)
        self._control = control
        self._target = target
        self._loop_cycles = range(0)
        """The cycles of the loop that is being built. Empty outside a loop."""

    def build_loop(self, fold: Fold, *, preloaded: bool) -> None:
        """Build a loop. Its registers hold the result for only one cycle after it ends.

        A `preloaded` loop uses its spare cycle to load the start values into its registers. In any
        other loop, the first iteration reads the start values in place of the registers.
        """
        control = self._control
        assert fold.duration <= control.interval
        start = self.cycle
        block = f"{fold.name}: {fold.iterations} iterations for each operation"
        if preloaded:
            self.cycle -= 1
        run(self, fold.enter)
        start_values = {key: self[key] for key in fold.registers}
        if preloaded:
            restart = control.phase_of(start - 1)
        else:
            restart = control.valid_in(start, f"{fold.name}_starts")
        registers = {
            key: noted(f"{fold.name}_{key.name}", key.note, block, register.width)
            for key, register in fold.registers.items()
        }

        self.cycle = start
        self._loop_cycles = range(start, start + fold.duration)
        self.prefix = f"{fold.name}_input"
        self.block = f"{fold.name}: muxes that bring in the start values of a new operation"
        for key, register in registers.items():
            if preloaded:
                self[key] = register
            else:
                self[key] = Mux(restart, start_values[key], register)[: len(register)]
        for cycle, stages in enumerate(fold.body, start):
            self.cycle = cycle
            run(self, stages)
        for key, register in registers.items():
            if preloaded:
                next_value = self._with_start_value(fold, key, restart, start_values[key])
            else:
                next_value = self[key]
            self.load(register, next_value, control.data_enable)
        self._repeat_facts(len(fold.body))

        self.cycle = self._loop_cycles.stop
        self._loop_cycles = range(0)
        self.prefix = self.block = ""
        for key, register in registers.items():
            self._define(key, register, valid_until=self.cycle)
        run(self, fold.leave)

    def _repeat_facts(self, cycles_per_iteration: int) -> None:
        """The body has stated its facts for the first iteration. They hold in the others too."""
        cycles = self._loop_cycles
        for fact in [fact for fact in self.facts if fact.cycle >= cycles.start]:
            later = range(fact.cycle + cycles_per_iteration, cycles.stop, cycles_per_iteration)
            self.facts += [replace(fact, cycle=cycle) for cycle in later]

    def _with_start_value(self, fold: Fold, key: Named, restart: Signal, start: Value) -> Value:
        """The next value of a register in a preloaded loop: `start` while `restart` is 1."""
        register, mux, next_value = fold.registers[key], fold.late_mux, self[key]
        bits = len(start)
        is_short = bits <= FEW_BITS and bits < register.width
        if not (mux and register.source is ChainOutput.MUX and is_short):
            return Mux(restart, start, next_value)

        def merged(name: str, data: Named) -> Value:
            value = self.wire(f"{key.name}_{name}", Mux(restart, start, self[data][:bits]))
            note = (
                f"The start value enters before the mux that {mux.select.name} selects, because "
                "that select settles last. The keep attribute stops synthesis from undoing this."
            )
            return kept(explained(value, note))

        low = Mux(self[mux.select], merged("if1", mux.if_one), merged("if0", mux.if_zero))
        # The carry chain goes on above the register, so the top bit's cell has no free input.
        on_chain = ChainRegister(
            register.source, register.width + 1, register.carry_in, _PIPELINE_FANOUT
        )
        gated = self._target.cleared_by_gate(on_chain)
        gated = gated._replace(bits=[bit for bit in gated.bits if bit >= bits])
        high = cleared(self.m, f"{fold.name}_{key.name}", restart, next_value, gated)[bits:]
        return Cat(low, high)

    def _next_register(self, key: Named, valid_until: int) -> NextRegister | None:
        control = self._control
        if self.origins[key].cycle in self._loop_cycles:  # the value changes in every iteration
            if valid_until >= self.cycle:
                return None
            return NextRegister(valid_until, control.data_enable, valid_until + 1)
        # A value from outside a loop must be stable in all cycles of the loop.
        needed_in = self._loop_cycles or range(self.cycle, self.cycle + 1)
        if valid_until >= needed_in[-1]:
            return None
        load_cycle = min(valid_until, needed_in[0] - 1)
        return NextRegister(load_cycle, control.enable(load_cycle), load_cycle + control.interval)
