"""Long division by tables with an encoded partial remainder, which saves one LUT in each step.

Let t = remainder + divisor * (the lowest quotient bit of the step). Two bits of information about t
cost nothing: that quotient bit is built anyway, and bit 0 of t is a bit of the dividend. A code
that is one bit shorter than the remainder supplies the rest.

The next step then has one more input, so it brings down one dividend bit fewer. For a few divisors
it need not, because there is a code with which each output is independent of one input.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from ...datapath import Number
from .bounded import ZERO, BoundedValue
from .dataflow import DataflowGraph
from .facts import Claims
from .odd_division import OddDivisionResult
from .wording import count_text


class Encoding(NamedTuple):
    step_bits: int
    """The number of dividend bits that each step brings down."""
    codes: tuple[int, ...]
    """The code for each value of t."""


ENCODINGS = {
    (3, 6): Encoding(3, (0, 0, 1, 1, 1, 0)),
    (5, 4): Encoding(1, (1, 3, 2, 0, 0, 2, 2, 0, 1, 3)),
    (9, 6): Encoding(2, (6, 7, 0, 3, 5, 1, 3, 4, 7, 2, 1, 6, 4, 0, 6, 5, 2, 3)),
    (11, 6): Encoding(2, (6, 1, 2, 6, 4, 3, 7, 5, 0, 7, 5, 2, 6, 1, 2, 6, 4, 3, 7, 5, 0, 7)),
}
"""The key is (divisor, LUT inputs). An encoding must identify the remainder, and must let each
output bit of a step fit one LUT. The tests check both conditions."""

_EXPLANATION = (
    "Each step of the long division looks up a quotient digit from the partial remainder and the "
    "next dividend bits. To save one LUT per step, the partial remainder is encoded: stepN_code, "
    "bit 0 of the step's digit and the step's lowest dividend bit together identify it. Only the "
    "last step gives a remainder in binary."
)


class _EncodedRemainder(NamedTuple):
    code: BoundedValue
    quotient_bit: BoundedValue
    dividend_bit: BoundedValue


def divide_by_encoded_tables(
    graph: DataflowGraph, dividend: BoundedValue, divisor: int
) -> OddDivisionResult:
    """The divisor must have an entry in `ENCODINGS`."""
    lut_inputs = graph.target.lut_inputs
    encoding = ENCODINGS[divisor, lut_inputs]
    # The first step has no partial remainder, so dividend bits take all of its LUT inputs.
    edges = [len(dividend), *range(len(dividend) - lut_inputs, 0, -encoding.step_bits), 0]
    decoder = _Decoder(divisor, encoding.codes)

    def invariant(x: Number, x_bit: Number, q: Number, code: Number, q_bit: Number) -> list[Number]:
        return decoder.is_division(x, q, (code, q_bit, x_bit))

    quotient = remainder = ZERO
    encoded: _EncodedRemainder | None = None
    for number, (top, bottom) in enumerate(pairwise(edges), 1):
        name, bits = f"step{number}", top - bottom
        step = _EncodedStep(graph, name, decoder, encoded, dividend.low(top) >> bottom, bits)
        if bottom == 0:
            digit, remainder = step.with_binary_remainder()
        else:
            digit, encoded = step.with_encoded_remainder()
        quotient = graph.concatenate(f"{name}_quotient", quotient, digit, bits)
        if encoded and number > 1 and bottom > 0:
            inputs = [dividend >> bottom, encoded.dividend_bit]
            graph.add_lemma(inputs, [quotient, encoded.code, encoded.quotient_bit], invariant)
    summary = f"long division, {count_text(encoding.step_bits, 'bit')} per step"
    return OddDivisionResult(quotient, remainder, summary, _EXPLANATION)


class _Decoder:
    """The meaning of an encoded remainder, for plain integers and for the prover's numbers."""

    def __init__(self, divisor: int, codes: tuple[int, ...]) -> None:
        self.divisor, self.codes = divisor, codes
        self.remainders = {(code, t // divisor, t % 2): t % divisor for t, code in enumerate(codes)}

    def decode(self, encoded: Sequence[Number]) -> Number:
        """The remainder; the divisor for an invalid code; and 0 if `encoded` is empty."""
        if not encoded:
            return 0
        code, quotient_bit, dividend_bit = encoded
        # At most one row matches, so the sum acts as a mux.
        return self.divisor - sum(
            ((code == c) & (quotient_bit == q) & (dividend_bit == x)) * (self.divisor - remainder)
            for (c, q, x), remainder in self.remainders.items()
        )

    def is_division(
        self, dividend: Number, quotient: Number, encoded: Sequence[Number]
    ) -> list[Number]:
        """The claims that `quotient` and the encoded remainder are those of `dividend`."""
        return [
            dividend == quotient * self.divisor + self.decode(encoded),
            self.decode(encoded) < self.divisor,
        ]


class _EncodedStep:
    """Builds the tables of one step. Its partial dividend is {previous remainder, new_bits}."""

    def __init__(
        self,
        graph: DataflowGraph,
        name: str,
        decoder: _Decoder,
        previous: _EncodedRemainder | None,
        new_bits: BoundedValue,
        width: int,
    ) -> None:
        self._graph, self._name, self._decoder = graph, name, decoder
        self._previous = list(previous or ())
        self._new_bits, self._width = new_bits, width

    def with_binary_remainder(self) -> tuple[BoundedValue, BoundedValue]:
        """The quotient digit and the remainder."""
        divisor = self._decoder.divisor
        digit = self._table("digit", lambda x: x // divisor)
        remainder = self._table("remainder", lambda x: x % divisor)
        self._add_fact([digit], lambda x, digit: [digit == x // divisor])
        self._add_fact([remainder], lambda x, remainder: [remainder == x % divisor])
        return digit, remainder

    def with_encoded_remainder(self) -> tuple[BoundedValue, _EncodedRemainder]:
        """The quotient digit and the encoded remainder."""
        divisor, codes = self._decoder.divisor, self._decoder.codes
        digit = self._table("digit", lambda x: x // divisor)
        code = self._table("code", lambda x: codes[x % (2 * divisor)])
        encoded = _EncodedRemainder(code, digit.low(1), self._new_bits.low(1))

        def claims(
            x: Number, code: Number, q_bit: Number, x_bit: Number, q: Number
        ) -> list[Number]:
            return self._decoder.is_division(x, q, (code, q_bit, x_bit))

        self._add_fact([*encoded, digit], claims)
        return digit, encoded

    def _partial_dividend(self, previous: Sequence[Number], new_bits: Number) -> Number:
        return (self._decoder.decode(previous) << self._width) + new_bits

    def _table(self, suffix: str, function: Callable[[int], int]) -> BoundedValue:
        """A table of `function` of the partial dividend."""
        valid_codes = list(self._decoder.remainders) if self._previous else [()]
        rows = {
            (*previous, new_bits): function(self._partial_dividend(previous, new_bits))
            for previous, new_bits in product(valid_codes, range(self._new_bits.maximum + 1))
        }
        inputs = [*self._previous, self._new_bits]
        return self._graph.table(f"{self._name}_{suffix}", inputs, rows, unused_inputs=1)

    def _add_fact(self, outputs: list[BoundedValue], claims: Claims) -> None:
        """`claims` takes the partial dividend, and then the outputs."""
        count = len(self._previous)

        def claims_on_inputs(*numbers: Number) -> list[Number]:
            partial_dividend = self._partial_dividend(numbers[:count], numbers[count])
            return list(claims(partial_dividend, *numbers[count + 1 :]))

        def code_is_valid(*numbers: Number) -> list[Number]:
            if not self._previous:
                return []
            return [self._decoder.decode(numbers[:count]) < self._decoder.divisor]

        inputs = [*self._previous, self._new_bits]
        self._graph.add_fact(inputs, outputs, claims_on_inputs, code_is_valid)
