"""Chooses the operands of the simulation patterns.

Two different bits of long division should differ in at least one pattern. Otherwise the search
takes them for equivalent.
"""

from collections.abc import Iterator
from itertools import product
from random import Random

from divsmith import Division

from ...model.stimulus import corner_vectors, port_values

Operands = dict[str, int]
"""The bits on each operand port."""

_PATTERNS_PER_BIT, _FEWEST_PATTERNS, _MOST_PATTERNS = 64, 2048, 8192
_CORNER_CASES = 256


def sample_operands(division: Division) -> list[Operands]:
    """All operands of a small division. Otherwise corner cases first, and then random operands."""
    widths = {name: shape.width for name, shape in division.operands.items()}
    if 1 << sum(widths.values()) <= _FEWEST_PATTERNS:
        every = product(*(range(1 << width) for width in widths.values()))
        return [dict(zip(widths, values, strict=True)) for values in every]
    random = Random(0)
    count = min(max(_PATTERNS_PER_BIT * max(widths.values()), _FEWEST_PATTERNS), _MOST_PATTERNS)
    corners = corner_vectors(division, _CORNER_CASES, random)
    drawn = [port_values(division, vector) for vector in corners]
    drawn += _longest_quotients(division, random)
    drawn += [_random_operands(division, random) for _ in range(count)]
    return [{name: one[name] % (1 << width) for name, width in widths.items()} for one in drawn]


def _longest_quotients(division: Division, random: Random) -> Iterator[Operands]:
    """Random operands seldom give a quotient that uses all the iterations of an early exit."""
    for length, divisor in product(range(1, division.dividend_width + 1), (1, 1, 2, 3)):
        dividend = (1 << (length - 1)) | random.getrandbits(length)
        yield {"dividend": dividend, "divisor": divisor, "is_signed": 0, "is_word": 0}


def _random_operands(division: Division, random: Random) -> Operands:
    if division.word_ops and random.random() < 0.3:
        return _random_word_operands(division, random)
    if division.signedness == "runtime":
        is_signed = random.getrandbits(1)
        dividend_signed = divisor_signed = bool(is_signed)
    else:
        is_signed = 0
        least_numerator, _ = division.numerator_bounds
        dividend_signed, divisor_signed = least_numerator < 0, division.signedness == "signed"
    dividend_bits = division.dividend_width - int(dividend_signed)
    divisor_bits = division.divisor_width - int(divisor_signed)

    divisor = abs(division.constant_divisor or _magnitude(random, divisor_bits, 0.05))
    if random.random() <= 0.03:
        divisor = 0
    dividend = _magnitude(random, dividend_bits, 0.5)
    if division.narrow and random.random() < 0.8:  # start from a quotient that fits
        d = divisor if division.by else divisor << division.divisor_shift
        numerator = _magnitude(random, division.quotient_width, 0.5) * d + random.randint(0, d)
        dividend = numerator // division.gain
    if random.random() < 0.1:  # a short quotient, which is rare if there are fraction bits
        dividend = random.getrandbits(random.randint(1, max(division.dividend_width // 4, 1)))
        if not division.constant_divisor:
            divisor = _magnitude(random, divisor_bits, 0.3)
    if dividend_signed and division.dividend_width and random.random() < 0.05:
        dividend = 1 << (division.dividend_width - 1)  # the most negative number
    if dividend_signed:
        dividend *= random.choice((1, -1))
    if divisor_signed:
        divisor *= random.choice((1, -1))
    return {"dividend": dividend, "divisor": divisor, "is_signed": is_signed, "is_word": 0}


def _random_word_operands(division: Division, random: Random) -> Operands:
    """The high halves get random bits, which the divider must ignore."""
    operands, half = _random_operands(division.word, random), division.dividend_width // 2
    for name in ("dividend", "divisor"):
        operands[name] ^= random.getrandbits(half) << half
    return operands | {"is_word": 1}


def _magnitude(random: Random, most_bits: int, chance_of_full_length: float) -> int:
    """A positive number: mostly random bits, but sometimes just above or below a power of two."""
    length = max(most_bits, 1)
    if random.random() >= chance_of_full_length:
        length = random.randint(1, length)
    top_bit, kind = 1 << (length - 1), random.random()
    if kind < 0.8:
        return top_bit | random.getrandbits(length)
    offset_bits = random.randint(0, length - 1)
    has_offset = kind % 0.1 < 0.05  # half of the cases
    offset = random.getrandbits(offset_bits if has_offset else 0)
    if kind < 0.9:
        return top_bit | offset
    return 2 * top_bit - 1 - offset
