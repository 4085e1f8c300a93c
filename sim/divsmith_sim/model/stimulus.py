"""Operands that find faults: corners, random ones of several kinds, or all of them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from random import Random
from typing import Any, NamedTuple, Self

from amaranth.hdl import Shape

from divsmith import Division

from .golden import fits, limits, number_shapes, sign_modes, wrap


class Vector(NamedTuple):
    """One operation, in numbers. A result given here is checked beside the golden model's."""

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


_KNOWN_TRAPS = (
    # Operands on which published dividers went wrong. The order matters to a stale result.
    *((6, 2), (0, 2), (-15, 4), (-15, -4), (-1, 1), (-17, 0)),
    *((0xA36566C8, 1), (0x13F3D00, 0x1C2000), (0xFF700FDF, 0xACDF), (-(2**63), -77158673929)),
    (0x7FFF800000000000, 0x800000000001),  # needs Algorithm D's rare add-back
)


def operand_bits(division: Division) -> int:
    return sum(shape.width for shape in division.operands.values())


def all_vectors(division: Division) -> Iterator[Vector]:
    for is_signed in sign_modes(division):
        shapes = number_shapes(division, is_signed)
        for divisor in [None] if division.by else _values(shapes["divisor"]):
            for dividend in _values(shapes["dividend"]):
                yield Vector(dividend, divisor, is_signed=is_signed)


def corner_vectors(division: Division, most: int, random: Random) -> list[Vector]:
    """The extremes and known traps, then other corners while there are fewer than `most`."""
    vital: list[Vector] = []
    others: list[Vector] = []
    for is_signed in sign_modes(division):
        space = _Space(division, is_signed)
        vital += space.vectors(space.extremes())
        others += space.vectors(space.corners())
    random.shuffle(others)
    return list(dict.fromkeys(vital + others))[: max(most, len(vital))]


def random_vectors(division: Division, random: Random) -> Iterator[Vector]:
    """Without end. Uniform operands alone would nearly always give a quotient of 0 or 1."""
    spaces = [_Space(division, is_signed) for is_signed in sign_modes(division)]
    while True:
        space = random.choice(spaces)
        yield from space.vectors([space.draw(random)])


class _Space:
    """The operand pairs of one setting of `is_signed`. A constant divisor stands in its pairs."""

    def __init__(self, division: Division, is_signed: bool) -> None:
        self._division, self._is_signed = division, is_signed
        self._shapes = number_shapes(division, is_signed)

    def vectors(self, pairs: list[tuple[int, int]]) -> list[Vector]:
        """Those pairs that the ports can carry."""
        by, shapes = self._division.by, self._shapes
        return [
            Vector(dividend, None if by else divisor, is_signed=self._is_signed)
            for dividend, divisor in pairs
            if fits(dividend, shapes["dividend"]) and (by or fits(divisor, shapes["divisor"]))
        ]

    def extremes(self) -> list[tuple[int, int]]:
        by = self._division.by
        divisors = [by] if by else [1, -1, 0, limits(self._shapes["divisor"])[1]]
        return [*product(limits(self._shapes["dividend"]), divisors), *_KNOWN_TRAPS]

    def corners(self) -> list[tuple[int, int]]:
        """Edge values crossed, and the dividends at which a quotient steps or stops fitting."""
        by = self._division.by
        divisors = [by] if by else _edges(self._shapes["divisor"])
        pairs = list(product(_edges(self._shapes["dividend"]), divisors))
        for divisor in filter(None, divisors):
            ends = [end << self._division.fraction_bits for end in limits(self._shapes["dividend"])]
            least, greatest = limits(self._shapes["quotient"])
            for quotient in (1, least, greatest + 1, *(end // divisor for end in ends)):
                pairs += [(self._near(quotient, divisor, 0) + step, divisor) for step in (-1, 0, 1)]
        return pairs

    def draw(self, random: Random) -> tuple[int, int]:
        shapes = self._shapes
        divisor = self._division.by or _number(shapes["divisor"], random)
        if random.random() < 0.4:
            return _number(shapes["dividend"], random), divisor
        # From the quotient, so that a narrow one mostly fits, and with a telling remainder.
        size, room = abs(divisor), self._division.numerator_width - divisor.bit_length() + 1
        width = max(min(shapes["quotient"].width, room), 1)
        quotient = _number(Shape(width, shapes["quotient"].signed), random)
        offset = random.choice((0, 0, size // 2, -size // 2, random.randint(0, size)))
        dividend = self._near(quotient, divisor, offset) + random.choice((-1, 0, 0, 1))
        return wrap(dividend, shapes["dividend"]), divisor

    def _near(self, quotient: int, divisor: int, remainder: int) -> int:
        return quotient * divisor + remainder >> self._division.fraction_bits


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
