"""Operands that find faults: corners, random ones of several kinds, or all of them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from random import Random
from typing import Any, NamedTuple, Self

from amaranth.hdl import Shape

from divsmith import Division

from .golden import fits, limits, number_shapes, sign_modes, wrap


class Vector(NamedTuple):
    """One operation, in numbers. A result given here is checked beside the golden model's.

    With a constant numerator, `dividend` is `division.constant_numerator`.
    """

    dividend: int
    divisor: int | None = None
    quotient: int | None = None
    remainder: int | None = None
    is_signed: bool = False
    origin: str = ""
    """Where it came from, such as a line of a file, for messages."""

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
        """The results that it gives, by port."""
        results = {"quotient": self.quotient, "remainder": self.remainder}
        return {name: value for name, value in results.items() if value is not None}


class FlaggedVector(Vector):
    """One that gives flags too. They are no fields, since programs unpack a vector into six."""

    _flags: Mapping[str, int] = {}

    def with_flags(self, flags: Mapping[str, int]) -> Self:
        self._flags = flags
        return self

    @property
    def given(self) -> dict[str, int]:
        return {**super().given, **self._flags}


class WordVector(FlaggedVector):
    """One on the low halves of its operands."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, WordVector) and tuple(self) == tuple(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = Vector.__hash__


_KNOWN_TRAPS = (
    # Operands on which published dividers went wrong. The order matters to a stale result.
    *((6, 2), (0, 2), (-15, 4), (-15, -4), (-1, 1), (-17, 0)),
    *((0xA36566C8, 1), (0x13F3D00, 0x1C2000), (0xFF700FDF, 0xACDF), (-(2**63), -77158673929)),
    (0x7FFF800000000000, 0x800000000001),  # needs Algorithm D's rare add-back
)


def operand_bits(division: Division) -> int:
    return sum(shape.width for shape in division.operands.values())


def all_vectors(division: Division) -> Iterator[Vector]:
    for kind, is_signed in product(
        (Vector, WordVector)[: 1 + division.word_ops], sign_modes(division)
    ):
        shapes, n = number_shapes(division, is_signed), division.constant_numerator
        for divisor in [None] if division.by else _values(shapes["divisor"]):
            for dividend in [n] if n else _values(shapes["dividend"]):
                yield kind(dividend, divisor, is_signed=is_signed)


def vector_of_bits(division: Division, bits: Mapping[str, int]) -> Vector:
    """The operation that these bits on the operand ports ask for."""
    shapes = number_shapes(division, is_signed := bool(bits.get("is_signed")))
    dividend = division.constant_numerator or wrap(bits["dividend"], shapes["dividend"])
    divisor = None if division.by else wrap(bits["divisor"], shapes["divisor"])
    return (WordVector if bits.get("is_word") else Vector)(dividend, divisor, is_signed=is_signed)


def port_values(division: Division, vector: Vector) -> dict[str, int]:
    """The number on each operand port."""
    modes = {"is_signed": int(vector.is_signed), "is_word": int(vector.is_word)}
    values = vector._asdict() | modes
    return {name: values[name] for name in division.operands}


def corner_vectors(division: Division, most: int, random: Random) -> list[Vector]:
    """The extremes and known traps, then other corners while there are fewer than `most`."""
    vital: list[Vector] = []
    others: list[Vector] = []
    for space in _spaces(division, random):
        vital += space.vectors(space.extremes())
        others += space.vectors(space.corners())
    random.shuffle(others)
    return list(dict.fromkeys(vital + others))[: max(most, len(vital))]


def random_vectors(division: Division, random: Random) -> Iterator[Vector]:
    """Without end. Uniform operands alone would nearly always give a quotient of 0 or 1."""
    spaces = _spaces(division, random)
    while True:
        space = random.choice(spaces)
        yield from space.vectors([space.draw(random)])


class _Space:
    """The operand pairs of one setting of `is_signed`. A constant stands in its pairs as n or d."""

    def __init__(self, division: Division, is_signed: bool) -> None:
        self._division, self._is_signed = division, is_signed
        self._shapes = number_shapes(division, is_signed)
        self._n, self._d = division.constant_numerator, division.constant_divisor
        self._shift = 0 if self._d else division.divisor_shift

    def vectors(self, pairs: list[tuple[int, int]]) -> list[Vector]:
        """Those pairs that the ports can carry."""
        n, d, shapes = self._n, self._d, self._shapes
        return [
            Vector(n or dividend, None if d else divisor, is_signed=self._is_signed)
            for dividend, divisor in pairs
            if (n or fits(dividend, shapes["dividend"])) and (d or fits(divisor, shapes["divisor"]))
        ]

    def extremes(self) -> list[tuple[int, int]]:
        divisors = [self._d] if self._d else [1, -1, 0, limits(self._shapes["divisor"])[1]]
        dividends = [self._n] if self._n else limits(self._shapes["dividend"])
        return [*product(dividends, divisors), *_KNOWN_TRAPS]

    def corners(self) -> list[tuple[int, int]]:
        """Edge values crossed, and the operands at which a quotient steps or stops fitting."""
        divisors = [self._d] if self._d else _edges(self._shapes["divisor"])
        least, greatest = limits(self._shapes["quotient"])
        if n := self._n:
            turns = (n // quotient >> self._shift for quotient in (1, -1, least or 1, greatest + 1))
            divisors += [turn + step for turn in turns for step in (-1, 0, 1)]
            return [(n, divisor) for divisor in divisors]
        pairs = list(product(_edges(self._shapes["dividend"]), divisors))
        ends = [end * self._division.gain for end in limits(self._shapes["dividend"])]
        for divisor in filter(None, divisors):
            d = divisor << self._shift
            for quotient in (1, least, greatest + 1, *(end // d for end in ends)):
                pairs += [(self._near(quotient, d, 0) + step, divisor) for step in (-1, 0, 1)]
        return pairs

    def draw(self, random: Random) -> tuple[int, int]:
        shapes = self._shapes
        divisor = self._d or _number(shapes["divisor"], random)
        if self._n or random.random() < 0.4:
            return self._n or _number(shapes["dividend"], random), divisor
        # From the quotient, so that a narrow one mostly fits, and with a telling remainder.
        d = divisor << self._shift
        size, room = abs(d), self._division.numerator_width - d.bit_length() + 1
        width = max(min(shapes["quotient"].width, room), 1)
        quotient = _number(Shape(width, shapes["quotient"].signed), random)
        offset = random.choice((0, 0, size // 2, -size // 2, random.randint(0, size)))
        dividend = self._near(quotient, d, offset) + random.choice((-1, 0, 0, 1))
        return wrap(dividend, shapes["dividend"]), divisor

    def _near(self, quotient: int, d: int, remainder: int) -> int:
        return (quotient * d + remainder) // self._division.gain


class _WordSpace(_Space):
    """Those of `is_word`: pairs of half the width, under high halves that must not matter."""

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


def _spaces(division: Division, random: Random) -> list[_Space]:
    modes = sign_modes(division)
    words = [_WordSpace(division, mode, random) for mode in modes if division.word_ops]
    return [*(_Space(division, mode) for mode in modes), *words]


def _values(shape: Shape) -> range:
    least, greatest = limits(shape)
    return range(least, greatest + 1)


def _edges(shape: Shape) -> list[int]:
    top, middle = 1 << shape.width - 1, 1 << shape.width // 2
    alternating = (4 << shape.width) // 3
    patterns = [base + step for base in (0, middle, top) for step in (-1, 0, 1)]
    patterns += [2, 3, -2, alternating, ~alternating]
    return sorted({wrap(bits, shape) for bits in patterns})


def _number(shape: Shape, random: Random) -> int:
    """Of full or random length; of random bits, or of long runs, which exercise the carries."""
    length = shape.width if random.random() < 0.3 else random.randint(1, shape.width)
    bits = random.getrandbits(length)
    if random.random() < 0.3:
        bits = (1 << length) - 1
        for _ in range(random.randint(0, 5)):
            bits ^= (1 << random.randrange(length)) - 1
    return wrap(-bits if shape.signed and random.random() < 0.5 else bits, shape)
