"""Test stimulus: corner cases, constrained random operands, or all possible operands."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from random import Random
from typing import Any, NamedTuple, Self

from amaranth.hdl import Shape

from divsmith import Division

from .golden import fits, limits, number_shapes, sign_modes, wrap


class Vector(NamedTuple):
    """One test vector. A result given here is checked in addition to the golden model's.

    With a constant numerator, `dividend` is `division.constant_numerator`.
    """

    dividend: int
    divisor: int | None = None
    quotient: int | None = None
    remainder: int | None = None
    is_signed: bool = False
    origin: str = ""
    """Where the vector came from, such as a line of a file. Messages quote it."""

    @classmethod
    def of(cls, row: Sequence[Any]) -> "Vector":
        return row if isinstance(row, Vector) else cls(*row)

    def on_words(self) -> "Vector":
        """The same operation with `is_word` set, for a division with `word_ops`."""
        return WordVector(*self)

    @property
    def is_word(self) -> bool:
        return isinstance(self, WordVector)

    @property
    def operands(self) -> tuple[int, int | None, bool, bool]:
        """The arguments of `evaluate`."""
        return self.dividend, self.divisor, self.is_signed, self.is_word

    @property
    def given(self) -> dict[str, int]:
        """The expected results that the vector states, by port name."""
        results = {"quotient": self.quotient, "remainder": self.remainder}
        return {name: value for name, value in results.items() if value is not None}


class FlaggedVector(Vector):
    """A vector that states expected flags too.

    The flags are not tuple fields, because users' programs unpack a vector into six values.
    """

    _flags: Mapping[str, int] = {}

    def with_flags(self, flags: Mapping[str, int]) -> Self:
        self._flags = flags
        return self

    @property
    def given(self) -> dict[str, int]:
        return {**super().given, **self._flags}


class WordVector(FlaggedVector):
    """A vector with `is_word` set: only the low halves of its operands are divided."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, WordVector) and tuple(self) == tuple(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = Vector.__hash__


_KNOWN_BUGS = (
    # Operands on which published dividers were wrong. The first two expose a stale result.
    *((6, 2), (0, 2), (-15, 4), (-15, -4), (-1, 1), (-17, 0)),
    *((0xA36566C8, 1), (0x13F3D00, 0x1C2000), (0xFF700FDF, 0xACDF), (-(2**63), -77158673929)),
    (0x7FFF800000000000, 0x800000000001),  # needs Algorithm D's rare add-back
)


def operand_bits(division: Division) -> int:
    return sum(shape.width for shape in division.operands.values())


def all_vectors(division: Division) -> Iterator[Vector]:
    kinds = [Vector, WordVector] if division.word_ops else [Vector]
    n = division.constant_numerator
    for kind, is_signed in product(kinds, sign_modes(division)):
        shapes = number_shapes(division, is_signed)
        divisors = [None] if division.by else _values(shapes["divisor"])
        dividends = [n] if n else _values(shapes["dividend"])
        for divisor in divisors:  # not by `product`, which would store a range of 2 ** 32 values
            for dividend in dividends:
                yield kind(dividend, divisor, is_signed=is_signed)


def vector_of_bits(division: Division, bits: Mapping[str, int]) -> Vector:
    """The vector that these bits on the operand ports stand for."""
    is_signed = bool(bits.get("is_signed"))
    shapes = number_shapes(division, is_signed)
    dividend = division.constant_numerator or wrap(bits["dividend"], shapes["dividend"])
    divisor = None if division.by else wrap(bits["divisor"], shapes["divisor"])
    kind = WordVector if bits.get("is_word") else Vector
    return kind(dividend, divisor, is_signed=is_signed)


def port_values(division: Division, vector: Vector) -> dict[str, int]:
    """The number on each operand port."""
    modes = {"is_signed": int(vector.is_signed), "is_word": int(vector.is_word)}
    values = vector._asdict() | modes
    return {name: values[name] for name in division.operands}


def corner_vectors(division: Division, most: int, random: Random) -> list[Vector]:
    """All extreme values and known bugs, then other corner cases up to `most` vectors in all."""
    essential: list[Vector] = []
    others: list[Vector] = []
    for space in _spaces(division, random):
        essential += space.vectors(space.extremes())
        others += space.vectors(space.corners())
    random.shuffle(others)
    return list(dict.fromkeys(essential + others))[: max(most, len(essential))]


def random_vectors(division: Division, random: Random) -> Iterator[Vector]:
    """An endless stream. It is not uniform, or nearly every quotient would be 0 or 1."""
    spaces = _spaces(division, random)
    while True:
        space = random.choice(spaces)
        yield from space.vectors([space.draw(random)])


class _OperandSpace:
    """Generates (dividend, divisor) pairs for one value of `is_signed`. A constant is n or d."""

    def __init__(self, division: Division, is_signed: bool) -> None:
        self._division, self._is_signed = division, is_signed
        self._shapes = number_shapes(division, is_signed)
        self._n, self._d = division.constant_numerator, division.constant_divisor
        self._shift = 0 if self._d else division.divisor_shift

    def vectors(self, pairs: list[tuple[int, int]]) -> list[Vector]:
        """A vector for each pair that fits the ports."""
        n, d, shapes = self._n, self._d, self._shapes
        return [
            Vector(n or dividend, None if d else divisor, is_signed=self._is_signed)
            for dividend, divisor in pairs
            if (n or fits(dividend, shapes["dividend"])) and (d or fits(divisor, shapes["divisor"]))
        ]

    def extremes(self) -> list[tuple[int, int]]:
        divisors = [self._d] if self._d else [1, -1, 0, limits(self._shapes["divisor"])[1]]
        dividends = [self._n] if self._n else limits(self._shapes["dividend"])
        return [*product(dividends, divisors), *_KNOWN_BUGS]

    def corners(self) -> list[tuple[int, int]]:
        """All pairs of edge values, and the operands at which a quotient changes or overflows."""
        divisors = [self._d] if self._d else _edges(self._shapes["divisor"])
        least, greatest = limits(self._shapes["quotient"])
        n = self._n
        if n:
            quotients = (1, -1, least or 1, greatest + 1)
            thresholds = ((n // quotient) >> self._shift for quotient in quotients)
            divisors += [threshold + step for threshold in thresholds for step in (-1, 0, 1)]
            return [(n, divisor) for divisor in divisors]
        pairs = list(product(_edges(self._shapes["dividend"]), divisors))
        ends = [end * self._division.gain for end in limits(self._shapes["dividend"])]
        for divisor in filter(None, divisors):
            d = divisor << self._shift
            for quotient in (1, least, greatest + 1, *(end // d for end in ends)):
                dividend = self._dividend_for(quotient, d, 0)
                pairs += [(dividend + step, divisor) for step in (-1, 0, 1)]
        return pairs

    def draw(self, random: Random) -> tuple[int, int]:
        shapes = self._shapes
        divisor = self._d or _random_number(shapes["divisor"], random)
        if self._n or random.random() < 0.4:
            return self._n or _random_number(shapes["dividend"], random), divisor
        # Start from the quotient, so that a narrow one usually fits. Prefer the remainders near 0
        # and near half the divisor, where the rounding changes.
        d = divisor << self._shift
        size, room = abs(d), self._division.numerator_width - d.bit_length() + 1
        width = max(min(shapes["quotient"].width, room), 1)
        quotient = _random_number(Shape(width, shapes["quotient"].signed), random)
        offset = random.choice((0, 0, size // 2, -size // 2, random.randint(0, size)))
        dividend = self._dividend_for(quotient, d, offset) + random.choice((-1, 0, 0, 1))
        return wrap(dividend, shapes["dividend"]), divisor

    def _dividend_for(self, quotient: int, d: int, remainder: int) -> int:
        return (quotient * d + remainder) // self._division.gain


class _WordOperandSpace(_OperandSpace):
    """The pairs for `is_word`. They have half the width, and random high halves to be ignored."""

    def __init__(self, division: Division, is_signed: bool, random: Random) -> None:
        super().__init__(division.word, is_signed)
        self._whole, self._random = division, random

    def vectors(self, pairs: list[tuple[int, int]]) -> list[Vector]:
        half = self._division.dividend_width

        def widened(vector: Vector) -> Vector:
            bits = port_values(self._division, vector) | {"is_word": 1}
            for name in ("dividend", "divisor"):
                bits[name] ^= self._random.getrandbits(half) << half
            return vector_of_bits(self._whole, bits)

        return [widened(vector) for vector in super().vectors(pairs)]


def _spaces(division: Division, random: Random) -> list[_OperandSpace]:
    modes = sign_modes(division)
    spaces = [_OperandSpace(division, mode) for mode in modes]
    if division.word_ops:
        spaces += [_WordOperandSpace(division, mode, random) for mode in modes]
    return spaces


def _values(shape: Shape) -> range:
    least, greatest = limits(shape)
    return range(least, greatest + 1)


def _edges(shape: Shape) -> list[int]:
    """The values next to 0 and to the top and middle powers of two, and alternating bits."""
    top, middle = 1 << (shape.width - 1), 1 << (shape.width // 2)
    alternating = (4 << shape.width) // 3
    patterns = [base + step for base in (0, middle, top) for step in (-1, 0, 1)]
    patterns += [2, 3, -2, alternating, ~alternating]
    return sorted({wrap(bits, shape) for bits in patterns})


def _random_number(shape: Shape, random: Random) -> int:
    """A number of full or random length. Some have long runs of ones, to test the carry chains."""
    length = shape.width if random.random() < 0.3 else random.randint(1, shape.width)
    bits = random.getrandbits(length)
    if random.random() < 0.3:
        bits = (1 << length) - 1
        for _ in range(random.randint(0, 5)):
            bits ^= (1 << random.randrange(length)) - 1
    return wrap(-bits if shape.signed and random.random() < 0.5 else bits, shape)
