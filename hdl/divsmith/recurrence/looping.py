"""Shares out the stages of a recurrence among the cycles of a loop."""

from dataclasses import replace
from functools import partial

from amaranth.hdl import Cat

from ..datapath import Datapath, Named, Stage, delay_of, pack
from ..datapath.splitting import split
from ..forms import Control, Iterative, Loop, Register
from . import in_place
from .algorithm import Algorithm
from .frame import after_signs, after_steps, before_steps, split_output
from .state import State
from .steps import step_width, steps_of


class _Beats(Control):
    second = Named("this is the second of a step's two cycles")


def body_of(algorithm: Algorithm) -> list[Stage]:
    count = algorithm.bits_per_pass // algorithm.digit_bits
    return steps_of(algorithm, [step_width(algorithm, 0)] * count)


def loop_of(algorithm: Algorithm, period: float | None = None, piece: int = 0) -> Iterative:
    """By default a pass sets the period. What overruns one has its carry chains split in pieces."""
    target, size, body = algorithm.design.family, algorithm.bits_per_pass, body_of(algorithm)
    loop = Loop(algorithm.registers, body, (algorithm.bits - algorithm.head_bits) // size)
    if in_place.suits(algorithm) and not piece:
        begin, loop, results = in_place.with_signs(algorithm, loop)
        early = not in_place.by_incrementers(algorithm)
        setup = [*before_steps(algorithm, negate_dividend=False, complement_divisor=early), begin]
        return Iterative(target, [setup], loop, output=[results, *after_signs(algorithm)])
    time = period or delay_of(body)
    in_pieces = partial(split, longest=piece, inverts=target.carry_inverts)

    def cycles(stages: list[Stage], *, held: bool) -> list[list[Stage]]:
        packed: list[list[Stage]] = []
        for cycle in pack(stages, time):
            if piece and delay_of(cycle) > time:
                packed += [[]] * (1 if held or packed else 2)
                cycle = [in_pieces(cycle, first=Datapath.enable_before)]
            packed.append(cycle)
        return packed

    def around(loop: Loop, after: list[Stage], *more: Stage) -> Iterative:
        finish, output = split_output(after, time)
        setup = cycles([*before_steps(algorithm), *more], held=False)
        return Iterative(target, setup, loop, cycles(finish, held=True) if finish else [], output)

    after, finish = after_steps(algorithm), algorithm.finish()
    if delay_of(body) > time:
        step = in_pieces(body, first=lambda path: _Beats(path).running & ~_Beats(path).second)
        return around(_in_two_cycles(loop, step), after, _Beats.stage(_first_beat, 0, "first"))
    form, rest = around(loop, after), algorithm.after_correcting()
    if finish and rest and size == 1 and not algorithm.design.early_exit:
        smaller = around(_correcting(loop), [rest, *after[len(finish) :]])
        if smaller.latency <= form.latency if period else smaller.latency == form.latency:
            return smaller
    return form


def _correcting(loop: Loop) -> Loop:
    """One more pass corrects the remainder, which then needs no adder of its own."""

    def lend(s: State) -> None:
        s.correcting = Control(s.path).last_pass

    body = [State.stage(lend, 0, "step", "Correction: the last pass"), *loop.body]
    return replace(loop, body=body, passes=loop.passes + 1)


def _in_two_cycles(loop: Loop, step: Stage) -> Loop:
    def alternate(s: _Beats) -> None:
        s.path.enables |= dict.fromkeys(loop.registers, s.second)
        s.second = ~s.second

    body = [step, _Beats.stage(alternate, 0, "next", "A step takes two cycles")]
    return Loop({**loop.registers, _Beats.second: Register(1)}, body, 2 * loop.passes)


def _first_beat(s: _Beats) -> None:
    s.second = 0
    if Control.more_passes in s.path:
        s.more_passes = Cat(1, s.more_passes)
