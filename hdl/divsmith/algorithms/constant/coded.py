"""A chain of tables that hands on its remainder in one LUT fewer.

The value t = remainder + divisor * (last quotient bit) is partly known for free: that quotient bit
is built anyway, and the low bit of t is a dividend bit. A code one bit shorter than the remainder
supplies the rest. That gives the next step one input more, so it brings down one bit fewer; or, for
a few divisors, there is a code with which each of its outputs can do without one input.
"""

from collections.abc import Callable
from itertools import pairwise, product
from typing import NamedTuple

from ...datapath import Number
from .circuit import Circuit
from .facts import Claims
from .problem import Solution
from .word import ZERO, Word


class Coding(NamedTuple):
    step_bits: int
    """Dividend bits that each step brings down."""
    codes: tuple[int, ...]
    """For each t."""


CODINGS = {
    (3, 6): Coding(3, (0, 0, 1, 1, 1, 0)),
    (5, 4): Coding(1, (1, 3, 2, 0, 0, 2, 2, 0, 1, 3)),
    (9, 6): Coding(2, (6, 7, 0, 3, 5, 1, 3, 4, 7, 2, 1, 6, 4, 0, 6, 5, 2, 3)),
    (11, 6): Coding(2, (6, 1, 2, 6, 4, 3, 7, 5, 0, 7, 5, 2, 6, 1, 2, 6, 4, 3, 7, 5, 0, 7)),
}
"""By divisor and LUT inputs. Any code will do if it tells the remainder, and lets each output of a
step fit one LUT; the tests check both."""


def coded_division(circuit: Circuit, x: Word, divisor: int) -> Solution:
    """For a divisor in `CODINGS`."""
    lut_inputs = circuit.target.lut_inputs
    step_bits, codes = CODINGS[divisor, lut_inputs]
    remainders = {(code, t // divisor, t % 2): t % divisor for t, code in enumerate(codes)}

    def decoded(*state: Number) -> Number:
        """The remainder that a code and its two bits stand for; the divisor if there is none."""
        if not state:
            return 0
        return divisor - sum(
            ((state[0] == code) & (state[1] == q) & (state[2] == bit)) * (divisor - remainder)
            for (code, q, bit), remainder in remainders.items()
        )

    def divides(dividend: Number, quotient: Number, *state: Number) -> list[Number]:
        return [dividend == quotient * divisor + decoded(*state), decoded(*state) < divisor]

    def step(name: str, state: list[Word], brought: Word, size: int, last: bool) -> list[Word]:
        """The quotient digit, then the next state or, if `last`, the plain remainder."""
        inputs = [*state, brought]
        keys = product(remainders if state else [()], range(brought.greatest + 1))
        totals = {(*key, bits): (decoded(*key) << size) + bits for key, bits in keys}

        def table(what: str, entry: Callable[[int], int]) -> Word:
            rows = {row: entry(total) for row, total in totals.items()}
            return circuit.table(f"{name}_{what}", inputs, rows, spare=1)

        def claim(made: list[Word], claims: Claims) -> None:
            held = len(state)
            circuit.claim(
                inputs,
                made,
                lambda *n: claims((decoded(*n[:held]) << size) + n[held], *n[held + 1 :]),
                provided=lambda *n: [decoded(*n[:held]) < divisor] * bool(held),
            )

        digit = table("digit", lambda total: total // divisor)
        if last:
            remainder = table("remainder", lambda total: total % divisor)
            claim([digit], lambda total, digit: [digit == total // divisor])
            claim([remainder], lambda total, remainder: [remainder == total % divisor])
            return [digit, remainder]
        code = table("code", lambda total: codes[total % len(codes)])
        following = [code, digit.low(1), brought.low(1)]
        claim([*following, digit], lambda total, *made: divides(total, made[3], *made[:3]))
        return [digit, *following]

    edges = [len(x), *range(len(x) - lut_inputs, 0, -step_bits), 0]
    quotient, state = ZERO, list[Word]()
    for index, (top, bottom) in enumerate(pairwise(edges), 1):
        size = top - bottom
        digit, *state = step(f"step{index}", state, x.low(top) >> bottom, size, last=not bottom)
        quotient = circuit.join(f"step{index}_quotient", quotient, digit, size)
        if bottom and index > 1:
            circuit.lemma(
                [x >> bottom, state[2]],
                [quotient, *state[:2]],
                lambda x, bit, q, code, q_bit: divides(x, q, code, q_bit, bit),
            )
    return Solution(quotient, state[0], f"long division by {step_bits}-bit tables")
