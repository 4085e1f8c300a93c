"""Thousands of operations side by side. A literal's signature is its value in each of them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from random import Random

from divsmith import Division

from ...model.stimulus import corner_vectors, port_values
from ..kernel.gates import AND, CHOICE, XOR, Gates
from ..kernel.trace import Theory, Trace
from ..kernel.words import Word

Operands = dict[str, int]
"""The bits of each operand port."""

_LANES_PER_BIT, _FEWEST_LANES, _MOST_LANES = 64, 2048, 8192
_MOST_BITS_KEPT = 1 << 31


def samples(division: Division) -> list[Operands]:
    """Chosen so that no two bits of long division agree on all of them unless they are equal."""
    widths = {name: shape.width for name, shape in division.operands.items()}
    if 1 << sum(widths.values()) <= _FEWEST_LANES:
        every = product(*(range(1 << width) for width in widths.values()))
        return [dict(zip(widths, values, strict=True)) for values in every]
    random = Random(0)
    count = min(max(_LANES_PER_BIT * max(widths.values()), _FEWEST_LANES), _MOST_LANES)
    drawn = [port_values(division, vector) for vector in corner_vectors(division, 256, random)]
    drawn += _longest_quotients(division, random)
    drawn += [_draw(division, random) for _ in range(count)]
    return [{name: one[name] % (1 << width) for name, width in widths.items()} for one in drawn]


def _longest_quotients(division: Division, random: Random) -> Iterator[Operands]:
    """Chance seldom gives a quotient that fills all the passes of an early exit."""
    for length, divisor in product(range(1, division.dividend_width + 1), (1, 1, 2, 3)):
        n = 1 << length - 1 | random.getrandbits(length)
        yield {"dividend": n, "divisor": divisor, "is_signed": 0, "is_word": 0}


def _draw(division: Division, random: Random) -> Operands:
    def number(most: int, longest: float) -> int:
        most = max(most, 1)
        length = most if random.random() < longest else random.randint(1, most)
        top, kind = 1 << length - 1, random.random()
        if kind < 0.8:
            return top | random.getrandbits(length)
        few = random.getrandbits(random.randint(0, length - 1) * (kind % 0.1 < 0.05))
        return top | few if kind < 0.9 else 2 * top - 1 - few

    if division.word_ops and random.random() < 0.3:
        half, word = division.dividend_width // 2, _draw(division.word, random)
        noisy = {n: word[n] ^ random.getrandbits(half) << half for n in ("dividend", "divisor")}
        return word | noisy | {"is_word": 1}
    is_signed = random.getrandbits(1) if division.signedness == "runtime" else 0
    n_signed = is_signed or (division.numerator_bounds[0] < 0 and division.signedness != "runtime")
    d_signed = is_signed or division.signedness == "signed"
    d = abs(division.constant_divisor or number(division.divisor_width - d_signed, 0.05))
    d *= random.random() > 0.03
    n = number(division.dividend_width - n_signed, 0.5)
    if division.narrow and random.random() < 0.8:
        scaled = d if division.by else d << division.divisor_shift
        exact = number(division.quotient_width, 0.5) * scaled + random.randint(0, scaled)
        n = exact // division.gain
    if random.random() < 0.1:  # short quotients, which fraction bits make rare
        n = random.getrandbits(random.randint(1, max(division.dividend_width // 4, 1)))
        d = d if division.constant_divisor else number(division.divisor_width - d_signed, 0.3)
    if n_signed and division.dividend_width and random.random() < 0.05:
        n = 1 << division.dividend_width - 1
    n, d = (x * random.choice((1, -1)) if s else x for x, s in ((n, n_signed), (d, d_signed)))
    return {"dividend": n, "divisor": d, "is_signed": is_signed, "is_word": 0}


class Lanes:
    """The theory's unknowns have their true values. Any other variable has random ones."""

    def __init__(self, theory: Theory, operands: Sequence[Operands]) -> None:
        self.gates, self.operands, self.all = theory.gates, operands, (1 << len(operands)) - 1
        self._random, self._variables = Random(0), {0: 0}
        for name, bits in theory.bits.items():
            rows = (f"{lane[name]:0{len(bits)}b}" for lane in reversed(operands))
            for bit, column in zip(reversed(bits), zip(*rows, strict=True), strict=True):
                self._variables[bit >> 1] = int("".join(column), 2)
        self._values: dict[int, int] = {}
        self._solved: list[Trace] = []
        self._theory, self._spares = theory, dict[object, list[int]]()
        digits = self.solve(theory.trace)
        self._variables |= {
            q >> 1: bit for q, bit in zip(theory.quotient.bits, digits, strict=False)
        }

    def __getitem__(self, literal: int) -> int:
        if literal >> 1 not in self._values:
            self.work_out([literal])
        value = self._values[literal >> 1]
        return value ^ self.all if literal & 1 else value

    def work_out(self, literals: Iterable[int]) -> None:
        if len(self._values) * len(self.operands) > _MOST_BITS_KEPT:
            self._values = {}
        nodes = self.gates.cone(literals, self._values)
        evaluate(self.gates, nodes, self._values, self.variable, self.all)

    def variable(self, node: int) -> int:
        if node not in self._variables:
            self._variables[node] = self.noise()
        return self._variables[node]

    def standing_for(self, name: object, literals: Sequence[int], mask: int) -> list[int]:
        """The spare variables of that name, which take the literals' values in these lanes."""
        if name not in self._spares:
            self._spares[name] = self._theory.spare(len(literals))
        spares = self._spares[name]
        for spare, value in zip(spares, [self[literal] for literal in literals], strict=True):
            self._variables[spare >> 1] = value & mask | self.variable(spare >> 1) & ~mask
        if any(spare >> 1 in self._values for spare in spares):
            self._values = {n: value for n, value in self._values.items() if n < spares[0] >> 1}
        return spares

    def noise(self) -> int:
        return self._random.getrandbits(len(self.operands))

    def number(self, word: Word, lane: int) -> int:
        return word.value(lambda bit: bool(self[bit] & 1 << lane))

    def solve(self, trace: Trace) -> list[int]:
        """Do the long division, and return the quotient's bits."""
        if trace in self._solved:
            return []
        self._solved.append(trace)
        inverse = [self[bit ^ 1] for bit in trace.divisor.low(trace.width + 1)]
        rest, digits = [0] * trace.width, []
        for left in reversed(range(trace.top)):
            rest, carry, difference = [self[trace.numerator.bits[left]], *rest], self.all, []
            for a, b in zip(rest, inverse, strict=True):
                difference.append(a ^ b ^ carry)
                carry = a & b | carry & (a | b)
            rest = [a ^ carry & (a ^ b) for a, b in zip(rest[:-1], difference, strict=False)]
            unknowns = trace.remainder(left).bits
            self._variables |= {r >> 1: bit for r, bit in zip(unknowns, rest, strict=False)}
            digits.append(carry)
        return digits[::-1]


def each_lane(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def evaluate(
    gates: Gates,
    nodes: Iterable[int],
    values: dict[int, int],
    variable: Callable[[int], int],
    ones: int,
) -> None:
    table = gates.nodes
    for node in nodes:
        if not (gate := table[node]):
            values[node] = variable(node)
            continue
        kind, a, b, c = gate[0], gate[1], gate[2], gate[-1]
        x = values[a >> 1] ^ ones if a & 1 else values[a >> 1]
        y = values[b >> 1] ^ ones if b & 1 else values[b >> 1]
        if kind == AND:
            values[node] = x & y
        elif kind == XOR:
            values[node] = x ^ y
        else:
            z = values[c >> 1] ^ ones if c & 1 else values[c >> 1]
            values[node] = z ^ x & (y ^ z) if kind == CHOICE else x & y | z & (x | y)
