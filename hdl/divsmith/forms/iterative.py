"""The iterative form: one operation at a time, on logic that is reused in every cycle."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from amaranth.hdl import Cat, Const, Module, Mux, Signal, Value

from ..datapath import Datapath, Named, Stage, run, wire
from ..targets import ChainRegister, GatedBits, Target
from .clearing import cleared
from .control_fsm import ControlFsm
from .counters import FixedCounter, down_counter
from .form import Cycles, Streams
from .loop import Loop, LoopControl

_BLOCK = "Loop registers: they load their start values, and then the result of each iteration"


@dataclass(frozen=True)
class Iterative:
    """Set-up cycles, a loop, then finishing cycles. The first set-up cycle accepts the operands.

    There are no separate output registers, so the next operands can enter only in the cycle in
    which the result leaves, or later.
    """

    target: Target
    setup: Cycles
    loop: Loop
    finish: Cycles = ()
    output: Sequence[Stage] = ()
    """Logic between the last registers and the outputs."""
    wait_cycles: int = 0
    """Idle cycles before the result becomes valid, to reach an exact latency."""

    @property
    def latency(self) -> int:
        return len(self.setup) + self.loop.duration + len(self.finish) + self.wait_cycles

    @property
    def interval(self) -> int:
        return self.latency

    def connect(self, streams: Streams) -> Datapath:
        m = Module()
        waits, rests = self.wait_cycles > 0, streams.rests_when_idle
        fsm = ControlFsm(len(self.setup), self.loop, len(self.finish), waits=waits, rests=rests)
        # The datapath counts the whole loop as one cycle.
        enables = [*fsm.setup, fsm.running, *fsm.finish]
        path = Datapath(m, streams.operands(), enables.__getitem__, pipelined=False)
        for cycle, stages in enumerate(self.setup):
            path.cycle = cycle
            run(path, stages)

        skip_loop = path[LoopControl.skip_loop]
        last_iteration, last_wait = self._build_counter(path, fsm, rests=rests)
        self._build_loop(path, fsm, last_iteration)
        for stages in (*self.finish, self.output):
            path.clock()
            run(path, stages)
        streams.drive_results(path)
        path.facts[:] = [
            replace(fact, cycle=cycle)
            for fact in path.facts
            for cycle in self._clock_cycles(fact.cycle)
        ]
        fsm.connect(m, streams, last_iteration, skip_loop, last_wait)
        return path

    def _clock_cycles(self, path_cycle: int) -> Sequence[int]:
        """The clock cycles, counted from the accept, that one of the datapath's cycles covers."""
        loop_start = len(self.setup)
        if path_cycle < loop_start:
            return [path_cycle]
        if path_cycle == loop_start:
            return range(loop_start, loop_start + self.loop.duration)
        return [path_cycle + self.loop.duration - 1]

    def _build_counter(
        self, path: Datapath, fsm: ControlFsm, *, rests: bool
    ) -> tuple[Value, Value]:
        """Returns the signals that mark the last iteration, and the last of the wait cycles."""
        start = [*fsm.setup, *fsm.before][-1]
        iterations = self.loop.iterations
        last_iteration: Value = Const(1)
        last_wait: Value = Const(1)
        if LoopControl.extra_iterations in path and iterations > 1:
            extra_iterations = path[LoopControl.extra_iterations]
            enable = fsm.running if rests else None
            return down_counter(path.m, start, extra_iterations, iterations, enable), last_wait

        # To time a wait, the counter runs on after the iterations.
        cycles = iterations
        if self.wait_cycles > 1:
            cycles = self.latency - len(self.setup) - len(fsm.before)
        if rests:  # to stay in the first state needs less logic than a clock enable
            start = ~Cat(fsm.running, *fsm.after, *fsm.finish, *fsm.waiting).any()
        counter = FixedCounter(path.m, start, cycles)
        for key, iteration in self.loop.from_iteration.items():
            path.hold(key, counter.from_cycle(iteration, key.name, key.note))
        if iterations > 1:
            note = f"this is the last of {iterations} iterations (registered, for timing)"
            last_iteration = counter.mark(iterations, "last_iteration", note)
        if self.wait_cycles > 1:
            note = f"this is the last of {self.wait_cycles} wait cycles"
            last_wait = counter.mark(cycles, "last_wait", note)
        return last_iteration, last_wait

    def _build_loop(self, path: Datapath, fsm: ControlFsm, last_iteration: Value) -> None:
        m, start = path.m, fsm.setup[-1]
        start_values = {
            key: path.stored(key, path[key]) for key in self.loop.registers if key in path
        }
        registers = {
            key: path.register(key, "loop_{}", register.width, _BLOCK)
            for key, register in self.loop.registers.items()
        }

        path.clock()
        for key, register in registers.items():
            path.hold(key, register)
        for state in (*fsm.before, fsm.running, *fsm.after, fsm.done):
            path.hold(Named(name=state.name), state)
        path.hold(LoopControl.last_iteration, last_iteration)
        run(path, self.loop.body)

        shared_enable = wire(m, "loop_enable", start | fsm.running, _BLOCK)
        own_enables: dict[str, Signal] = {}
        for key, register in registers.items():
            value = path.stored(key, path[key])
            if key in start_values:
                clear_key = self.loop.registers[key].clear
                select = path[clear_key] if clear_key else start
                gated = self._gated_bits(path, key, start_values[key])
                if gated.bits:
                    value = cleared(m, register.name, select, value, gated)
                else:
                    value = Mux(select, start_values[key], value)
            if key in path.upper_half_clears:
                value = _with_upper_half_cleared(path, key, register, value)
            enable = shared_enable
            if key in path.enables:
                name, when, note = path.enables[key]
                if name not in own_enables:
                    own_enables[name] = wire(m, f"loop_{name}_enable", start | when, _BLOCK, note)
                enable = own_enables[name]
            path.load(register, value, enable)
        # The stages after the loop read the registers, not the outputs of the body.
        for key, register in registers.items():
            path.hold(key, register)

    def _gated_bits(self, path: Datapath, key: Named, start_value: Value) -> GatedBits:
        """The bits of a register that the target prefers to clear with a gate."""
        registers = self.loop.registers
        register = registers[key]
        starts_at_zero = isinstance(start_value, Const) and start_value.value == 0
        if register.source is None or not starts_at_zero:
            return GatedBits()
        enables = {other: own.name for other, own in path.enables.items()}
        sharing = [other for other in registers if enables.get(other) == enables.get(key)]
        fanout = sum(registers[other].width for other in sharing)
        on_chain = ChainRegister(register.source, register.width, register.carry_in, fanout)
        return self.target.cleared_by_gate(on_chain)


def _with_upper_half_cleared(path: Datapath, key: Named, register: Signal, value: Value) -> Value:
    clear = path.upper_half_clears[key]
    value = wire(path.m, f"{register.name}_next", value, _BLOCK)
    note = "a word operation uses the lower half only; this mux is last, to map to reset pins"
    clear = wire(path.m, f"loop_{key.name}_clear_upper", clear, _BLOCK, note)
    half = len(register) // 2
    stored_zero = Const(-1 if key in path.inverted else 0, len(register) - half)
    return Cat(value[:half], Mux(clear, stored_zero, value[half:]))
