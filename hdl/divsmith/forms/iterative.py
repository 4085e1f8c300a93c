"""The iterative form: one operation at a time, on logic that is used again every cycle."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from amaranth.hdl import Cat, Const, Module, Mux, Signal, Value

from ..datapath import Datapath, Named, Stage, View, run, wire
from ..targets import Chain, ChainRegister, Target
from .counters import fixed_counter, loaded_counter
from .form import Cycles, Streams
from .phases import Phases

_LOOP = "The loop's registers: they load their first values, and then the results of each pass"


class Control(View):
    """What a loop and its stages tell each other."""

    # The set-up may give these.
    no_pass = Named("the loop is skipped", default=0)
    more_passes = Named("passes after the first")
    # The body finds the flags of the phases.
    lead_in1 = Named()
    running = Named()
    last_pass = Named()
    lead_out1 = Named()
    lead_out2 = Named()
    done = Named()


class Register(NamedTuple):
    width: int
    takes: Chain | None = None
    """If it is fed by a carry chain, so that the target's packing rules apply."""
    carry_in: bool = False


@dataclass(frozen=True)
class Loop:
    """Stages that run `passes` times, unless the set-up says otherwise in `Control`."""

    registers: Mapping[Named, Register]
    """The values that go from pass to pass. One that the set-up does not give starts unknown."""
    body: Sequence[Stage]
    passes: int
    leads: tuple[int, int] = (0, 0)
    """Extra cycles before and after the passes, in which the body puts its logic to other use.

    It says in `path.enables` when each register is to load.
    """


@dataclass(frozen=True)
class Iterative:
    """Set-up cycles, a loop, then finishing cycles. The first set-up cycle is that of the accept.

    Results are read from the working registers, so the next operands enter as a result leaves.
    """

    target: Target
    setup: Cycles
    loop: Loop
    finish: Cycles = ()
    output: Sequence[Stage] = ()
    """Logic between the last registers and the outputs."""

    @property
    def latency(self) -> int:
        return len(self.setup) + sum(self.loop.leads) + self.loop.passes + len(self.finish)

    @property
    def interval(self) -> int:
        return self.latency

    def connect(self, streams: Streams) -> Datapath:
        m = Module()
        phases = Phases(len(self.setup), *self.loop.leads, len(self.finish))
        enables = [*phases.setup, phases.running, *phases.finish]
        path = Datapath(m, streams.operands(), enables.__getitem__, pipelined=False)
        for cycle, stages in enumerate(self.setup):
            path.cycle = cycle
            run(path, stages)

        control, count_from = Control(path), [*phases.setup, *phases.lead_in][-1]
        skip = control.no_pass
        if Control.more_passes in path and self.loop.passes > 1:
            last = loaded_counter(m, count_from, control.more_passes, self.loop.passes)
        else:
            last = fixed_counter(m, count_from, self.loop.passes)
        self._loop(path, phases, last)
        for stages in (*self.finish, self.output):
            path.clock()
            run(path, stages)
        streams.drive_results(path)
        path.facts[:] = [replace(f, cycle=c) for f in path.facts for c in self._cycles(f.cycle)]
        phases.connect(m, streams, last, skip)
        return path

    def _cycles(self, phase: int) -> range:
        """The cycles after the accept in which a phase is at work; the loop is one phase."""
        loop, extra = len(self.setup), sum(self.loop.leads) + self.loop.passes - 1
        return range(phase + extra * (phase > loop), phase + extra * (phase >= loop) + 1)

    def _loop(self, path: Datapath, phases: Phases, last: Value) -> None:
        wanted, start = self.loop.registers, phases.setup[-1]
        first = {key: path.stored(key, path[key]) for key in wanted if key in path}
        registers = {
            key: path.register(key, "loop_{}", r.width, _LOOP) for key, r in wanted.items()
        }
        clears, path.clears = {key: start & when for key, when in path.clears.items()}, {}
        path.clock()
        flags = [*phases.lead_in, phases.running, *phases.lead_out, phases.done]
        for key, signal in (registers | {Named(name=flag.name): flag for flag in flags}).items():
            path.hold(key, signal)
        path.hold(Control.last_pass, last)
        run(path, self.loop.body)

        enable = wire(path.m, "loop_enable", start | phases.running, _LOOP)
        for key, register in registers.items():
            value, own = path.stored(key, path[key]), path.enables.get(key)
            if key in first:
                value = restarted(start, first[key], value, self._gated(path, key, first[key]))
            if key in clears:  # outermost, so that it maps to the reset pins
                half, when = len(register) // 2, clears[key] | path.clears.get(key, 0)
                zeros = Const(-(key in path.inverted), len(register) - half)
                value = Cat(value[:half], Mux(when, zeros, value[half:]))
            path.load(register, value, enable if own is None else start | own)
        for key, register in registers.items():
            path.hold(key, register)

    def _gated(self, path: Datapath, key: Named, first: Value) -> Collection[int]:
        """The bits that the target would rather clear by a gate than by a reset pin."""
        registers = self.loop.registers
        width, takes, carry_in = registers[key]
        if takes is None or not (isinstance(first, Const) and first.value == 0):
            return ()
        sharing = [key] if key in path.enables else registers.keys() - path.enables.keys()
        enabled = sum(registers[other].width for other in sharing)
        return self.target.cleared_by_gate(ChainRegister(takes, width, carry_in, enabled))


def restarted(start: Signal, first: Value, following: Value, gated: Collection[int]) -> Value:
    """A register's next value. If any bits are `gated`, the first value is 0."""
    if not gated:
        return Mux(start, first, following)
    edges = sorted({0, len(following), *gated, *(bit + 1 for bit in gated)})
    return Cat(
        following[low] & ~start if low in gated else Mux(start, 0, following[low:high])
        for low, high in pairwise(edges)
    )
