"""The one-hot control FSM of the iterative form, with its valid/ready handshake."""

from itertools import pairwise

from amaranth.hdl import Cat, Module, Signal, Value

from ..datapath import noted
from .form import Streams
from .loop import Loop

_BLOCK = "Control FSM, one-hot: each state has a flip-flop, and all are 0 when idle"
_READY = "New operands can be accepted."
_LOADS_IF_READY = (
    "Data registers load whenever this is 1, even if the operands are not valid, which keeps "
    "their enable logic short."
)


class ControlFsm:
    """The states, in order: `setup`, `before`, `running`, `after`, `finish`, `waiting`, `done`.

    Each list has one state for each cycle. The first entry of `setup` is not a state: it is
    `ready` or `accept`, because the first set-up cycle is the one that accepts the operands.
    """

    def __init__(
        self, setup_cycles: int, loop: Loop, finish_cycles: int, *, waits: bool, rests: bool
    ) -> None:
        self.ready = noted("ready", _READY if rests else f"{_READY} {_LOADS_IF_READY}", _BLOCK)
        self.accept = noted("accept", "", _BLOCK)
        self.setup = [self.accept if rests else self.ready]
        for n in range(1, setup_cycles):
            self.setup.append(_state(f"setup{n}", f"set-up cycle {n}, before the iterations"))
        self.before = [_state(key.name, key.note) for key in loop.states_before]
        self.running = _state("running", "one iteration runs in each cycle")
        self.after = [_state(key.name, key.note) for key in loop.states_after]
        self.finish = [
            _state(f"finish{n}", f"finishing cycle {n}, after the iterations")
            for n in range(1, finish_cycles + 1)
        ]
        note = "the result is ready early, and waits until the latency that was asked for"
        self.waiting = [_state("waiting", note)] if waits else []
        self.done = _state("done", "the result is valid")

    def connect(
        self, m: Module, streams: Streams, last_iteration: Value, skip_loop: Value, last_wait: Value
    ) -> None:
        """Build the transitions. With `skip_loop`, an operation never enters `running`."""
        i, o = streams.i, streams.o
        ready, running, done = self.ready, self.running, self.done
        before_running = [*self.setup[1:], *self.before]
        after_running = [*self.after, *self.finish]
        working = Cat(*before_running, running, *after_running, *self.waiting)
        m.d.comb += [
            ready.eq(~working.any() & (~done | o.ready)),
            i.ready.eq(streams.unless_flushed(ready)),
            o.valid.eq(done),
        ]

        m.d.comb += self.accept.eq(i.valid & ready)
        loop_starts = _in_sequence(m, self.accept, before_running)
        loop_ends = running & last_iteration | loop_starts & skip_loop
        result_arrives = _in_sequence(m, loop_ends, after_running)
        if self.waiting:
            (waiting,) = self.waiting
            m.d.sync += waiting.eq(result_arrives | waiting & ~last_wait)
            result_arrives = waiting & last_wait
        m.d.sync += [
            running.eq(loop_starts & ~skip_loop | running & ~last_iteration),
            done.eq(result_arrives | done & ~o.ready),
        ]
        if streams.flush is not None:
            with m.If(streams.flush):
                m.d.sync += Cat(working, done).eq(0)


def _state(name: str, note: str) -> Signal:
    return noted(name, f"state: {note}", _BLOCK, reset=True)


def _in_sequence(m: Module, trigger: Value, states: list[Signal]) -> Value:
    """After `trigger`, visit each state for one cycle. Returns the trigger for what follows."""
    sequence = [trigger, *states]
    for previous, state in pairwise(sequence):
        m.d.sync += state.eq(previous)
    return sequence[-1]
