"""The iterative form of the table algorithm: the same long division step runs in every cycle."""

from typing import NamedTuple

from amaranth.hdl import Cat

from ...datapath import Named, Number, Stage, View
from ...forms import Loop, Register
from .bounded import ZERO, BoundedValue, zero_extend
from .dataflow import DataflowGraph
from .facts import lemma_stage
from .odd_division import OddDivision, OddDivisionResult
from .table import divide_by_tables, long_division, long_division_result
from .wording import number_text


class _LoopState(View):
    high = Named("the partial remainder")
    low = Named("shift register: dividend bits leave at the top, quotient bits enter at the bottom")


class IterativeDivision(NamedTuple):
    setup: list[Stage]
    """The stages for the cycle in which the operands are accepted."""
    loop: Loop
    lemmas: list[Stage]
    """They tell the prover the state after each iteration."""
    result: OddDivisionResult


def iterative_division(
    graph: DataflowGraph, task: OddDivision, bits_per_cycle: int
) -> IterativeDivision:
    """`graph` receives the logic of one iteration."""
    dividend, divisor = task.dividend, task.divisor
    step_bits = min(bits_per_cycle, task.quotient_bits)
    if step_bits == 0 or divisor == 1:  # the results are only wires
        return IterativeDivision([], Loop({}, [], 1), [], divide_by_tables(graph, task))

    iterations = -(-task.quotient_bits // step_bits)
    low_bits = iterations * step_bits
    high = BoundedValue(_LoopState.high.name, divisor - 1)
    low = BoundedValue(_LoopState.low.name, (1 << low_bits) - 1)
    graph.heading = f"One iteration of the long division by {number_text(divisor)}"
    new_bits = low >> (low_bits - step_bits)
    digits, remainder = long_division(graph, "step", high, new_bits, step_bits, divisor)
    quotient = low
    if not task.needs_quotient:
        digits = quotient = ZERO

    def load(state: _LoopState) -> None:
        upper = (dividend >> low_bits).read(state.path)
        lower = dividend.low(low_bits).read(state.path)
        state.high = zero_extend(upper, len(high))
        state.low = zero_extend(lower, low_bits)

    def advance(state: _LoopState) -> None:
        state.low = Cat(zero_extend(digits.read(state.path), step_bits), state.low[:-step_bits])
        state.high = zero_extend(remainder.read(state.path), len(high))

    def invariant(x: Number, r: Number, q: Number) -> list[Number]:
        if task.needs_quotient:
            return [q == x // divisor, r == x % divisor]
        return [r == x % divisor]

    def lemma_after(iteration: int) -> Stage:
        done_bits = iteration * step_bits
        inputs, outputs = [dividend >> (low_bits - done_bits)], [high, quotient.low(done_bits)]
        return lemma_stage(inputs, outputs, invariant, output_cycle=iteration + 1)

    registers = {_LoopState.high: Register(len(high)), _LoopState.low: Register(low_bits)}
    body = [*graph.stages([digits, remainder]), _LoopState.stage(advance, 0, "next", graph.heading)]
    return IterativeDivision(
        setup=[_LoopState.stage(load, 0, "first", "Start values for the first step")],
        loop=Loop(registers, body, iterations),
        lemmas=[lemma_after(iteration) for iteration in range(1, iterations + 1)],
        result=long_division_result(quotient.low(task.quotient_bits), high, divisor, graph.target),
    )
