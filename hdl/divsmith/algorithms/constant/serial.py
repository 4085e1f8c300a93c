"""The table algorithm as a loop: one step of long division, used again in every cycle."""

from typing import NamedTuple

from amaranth.hdl import Cat

from ...datapath import Named, Number, Stage, View
from ...forms import Loop, Register
from .circuit import Circuit
from .facts import lemma
from .problem import Problem, Solution
from .table import by_table, long_division, step_method
from .word import ZERO, Word, widened


class State(View):
    high = Named("the partial remainder")
    low = Named("dividend bits leave at the top, and quotient bits enter at the bottom")


class Serial(NamedTuple):
    before: list[Stage]
    """For the cycle of the accept."""
    loop: Loop
    after: list[Stage]
    solution: Solution


def serial_division(circuit: Circuit, problem: Problem, bits_per_cycle: int) -> Serial:
    x, divisor = problem.x, problem.divisor
    size = min(bits_per_cycle, problem.quotient_bits)
    if not size or divisor == 1:
        return Serial([], Loop({}, [], 1), [], by_table(circuit, problem))
    circuit.note = "Step: bring down the next bits, and divide"
    passes = -(-problem.quotient_bits // size)
    bits = passes * size
    high, low = Word(State.high.name, divisor - 1), Word(State.low.name, (1 << bits) - 1)
    digits, remainder = long_division(circuit, "step", high, low >> bits - size, size, divisor)
    digits, quotient = (digits, low) if problem.wants_quotient else (ZERO, ZERO)

    def first(s: State) -> None:
        upper, lower = (x >> bits).read(s.path), x.low(bits).read(s.path)
        s.high, s.low = widened(upper, len(high)), widened(lower, bits)

    def advance(s: State) -> None:
        s.low = Cat(widened(digits.read(s.path), size), s.low[:-size])
        s.high = widened(remainder.read(s.path), len(high))

    def invariant(x: Number, r: Number, q: Number) -> list[Number]:
        return [q == x // divisor] * problem.wants_quotient + [r == x % divisor]

    body = [*circuit.stages([digits, remainder]), State.stage(advance, 0, "next", circuit.note)]
    return Serial(
        [State.stage(first, 0, "first", "The state before the first step")],
        Loop({State.high: Register(len(high)), State.low: Register(bits)}, body, passes),
        [
            lemma([x >> bits - done * size], [high, quotient.low(done * size)], invariant, done + 1)
            for done in range(1, passes + 1)
        ],
        Solution(quotient.low(problem.quotient_bits), high, step_method(circuit, divisor)),
    )
