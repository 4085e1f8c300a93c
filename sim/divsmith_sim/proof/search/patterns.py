"""Bit-parallel simulation of the gate graph on thousands of patterns.

A pattern is one operation's operands. The signature of a literal is an integer whose bit i is the
literal's value in pattern i. A mask is a set of patterns in the same form.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random

from ..kernel.gates import AND, MUX, XOR, Gates
from ..kernel.long_division import DivisionTheory, LongDivision
from ..kernel.words import Word
from .sampling import Operands

_MOST_CACHED_BITS = 1 << 31


class Patterns:
    """`patterns[literal]` is a signature.

    The operands, the quotient and the partial remainders have their true values. Every other
    variable has random values.
    """

    def __init__(self, theory: DivisionTheory, operands: Sequence[Operands]) -> None:
        self.gates, self.operands = theory.gates, operands
        self.all = (1 << len(operands)) - 1
        """The mask of all patterns."""
        self._theory, self._random = theory, Random(0)
        self._variables = {0: 0}
        self._cache: dict[int, int] = {}
        self._simulated_traces: list[LongDivision] = []
        self._auxiliaries: dict[object, list[int]] = {}
        for name, bits in theory.bits.items():
            # Transpose through text, which is much faster than a loop over all the bits.
            rows = (f"{pattern[name]:0{len(bits)}b}" for pattern in reversed(operands))
            for bit, column in zip(reversed(bits), zip(*rows, strict=True), strict=True):
                self._variables[bit >> 1] = int("".join(column), 2)
        self._set(theory.quotient.bits, self.long_division(theory.long_division))

    def __getitem__(self, literal: int) -> int:
        if literal >> 1 not in self._cache:
            self.simulate([literal])
        signature = self._cache[literal >> 1]
        return signature ^ self.all if literal & 1 else signature

    def simulate(self, literals: Iterable[int]) -> None:
        """Compute these signatures together, which is faster than one at a time."""
        if len(self._cache) * len(self.operands) > _MOST_CACHED_BITS:
            self._cache = {}
        nodes = self.gates.cone(literals, self._cache)
        evaluate(self.gates, nodes, self._cache, self.variable, self.all)

    def variable(self, node: int) -> int:
        if node not in self._variables:
            self._variables[node] = self.random_signature()
        return self._variables[node]

    def auxiliary_variables(self, name: object, literals: Sequence[int], mask: int) -> list[int]:
        """The auxiliary variables of this name. Within `mask`, they take the literals' values."""
        if name not in self._auxiliaries:
            self._auxiliaries[name] = self._theory.new_auxiliaries(len(literals))
        variables = self._auxiliaries[name]
        signatures = [self[literal] for literal in literals]
        for variable, signature in zip(variables, signatures, strict=True):
            node = variable >> 1
            self._variables[node] = (signature & mask) | (self.variable(node) & ~mask)
        if any(variable >> 1 in self._cache for variable in variables):
            # Only newer nodes can read these variables, so the older signatures are still right.
            first = variables[0] >> 1
            self._cache = {node: value for node, value in self._cache.items() if node < first}
        return variables

    def random_signature(self) -> int:
        return self._random.getrandbits(len(self.operands))

    def number(self, word: Word, pattern: int) -> int:
        """The value of a word in the pattern with this index."""
        return word.value(lambda bit: bool(self[bit] & (1 << pattern)))

    def long_division(self, long_division: LongDivision) -> list[int]:
        """Give the trace's partial remainders their values, and return the quotient's signatures.

        This is restoring division on all patterns at once. It is done only once for each trace.
        """
        if long_division in self._simulated_traces:
            return []
        self._simulated_traces.append(long_division)
        inverted_divisor = [
            self[bit ^ 1] for bit in long_division.divisor.low(long_division.width + 1)
        ]
        remainder, quotient = [0] * long_division.width, []
        for left in reversed(range(long_division.top)):
            shifted = [self[long_division.numerator.bits[left]], *remainder]
            carry, difference = self.all, []
            for a, b in zip(shifted, inverted_divisor, strict=True):
                difference.append(a ^ b ^ carry)
                carry = (a & b) | (carry & (a | b))
            # The carry out selects the difference, in the patterns where the divisor fits.
            pairs = zip(shifted[:-1], difference, strict=False)
            remainder = [a ^ (carry & (a ^ b)) for a, b in pairs]
            self._set(long_division.remainder(left).bits, remainder)
            quotient.append(carry)
        return quotient[::-1]

    def _set(self, variables: Sequence[int], signatures: Sequence[int]) -> None:
        for variable, signature in zip(variables, signatures, strict=False):
            self._variables[variable >> 1] = signature


def indices_of(mask: int) -> Iterator[int]:
    """The index of each pattern in a mask, lowest first."""
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def is_constant(signature: int, mask: int) -> bool:
    """Whether a signature has the same value in all patterns of a mask."""
    return signature & mask in (0, mask)


def evaluate(
    gates: Gates,
    nodes: Iterable[int],
    signatures: dict[int, int],
    variable: Callable[[int], int],
    all_patterns: int,
) -> None:
    """Add the signatures of `nodes`, which are in topological order, to `signatures`."""
    table = gates.nodes
    for node in nodes:  # the search's inner loop, so it calls no helper
        gate = table[node]
        if not gate:
            signatures[node] = variable(node)
            continue
        kind, a, b, c = gate[0], gate[1], gate[2], gate[-1]
        x = signatures[a >> 1] ^ all_patterns if a & 1 else signatures[a >> 1]
        y = signatures[b >> 1] ^ all_patterns if b & 1 else signatures[b >> 1]
        if kind == AND:
            signatures[node] = x & y
        elif kind == XOR:
            signatures[node] = x ^ y
        else:
            z = signatures[c >> 1] ^ all_patterns if c & 1 else signatures[c >> 1]
            if kind == MUX:
                signatures[node] = z ^ (x & (y ^ z))
            else:  # majority
                signatures[node] = (x & y) | (z & (x | y))
