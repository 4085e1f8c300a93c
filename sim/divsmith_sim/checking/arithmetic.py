"""Which outputs of a record hold the results, and by which arithmetic."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import product
from math import isqrt
from random import Random
from typing import Any, NamedTuple

from divsmith import Division, UsageError
from divsmith.division import ROUNDINGS

from ..model.golden import OPERANDS, RESULTS, rounded_quotient
from ..model.stimulus import Vector, vector_of_bits
from ..simulators.bench import Inputs, Outputs
from .promise import Promise
from .setup import Pin
from .stated import Scale, has_formats
from .watching import Record
from .wiring import Guess

CONVENTIONS: Mapping[str, Sequence[Any]] = {
    "signedness": ("unsigned", "signed", "mixed"),
    "rounding": ROUNDINGS,
}
"""The options of `Division` that are found by trial, each with its likeliest value first."""

NONE, SOME, MOST, ALL = range(4)
"""How many samples have come out right."""
PLAIN = 12
"""The first samples are positive, so that any divider gets them right."""

_MOST_FRACTION_BITS = 128


class Sighting(NamedTuple):
    grade: int
    pins: Mapping[str, Pin]
    fraction_bits: int
    results: Sequence[tuple[int, int]] = ()
    """The quotient and remainder of each plain sample."""

    def shows(self, sample: int, outputs: Outputs) -> bool:
        wanted = dict(zip(RESULTS, self.results[sample], strict=True)) if self.results else {}
        return all(
            (bits := outputs[pin.port]) is not None
            and pin.read(bits) == wanted[role] % 2**pin.width
            for role, pin in list(self.pins.items())[:1]
        )


class Reading(NamedTuple):
    options: Mapping[str, Any]
    """Of `Division`."""
    right: Sequence[Vector]
    wrong: Sequence[Vector]
    strength: int
    cycle: int | None
    """The first in which most results are right."""


def first_operand(pins: Mapping[str, Pin]) -> Pin:
    return pins.get("dividend") or pins["divisor"]


def samples(pins: Mapping[str, Pin], options: Mapping[str, Any]) -> list[Inputs]:
    """Operands that tell conventions apart. The quotients are short, as some dividers count."""
    (fixed, by, _, shift), random = Scale.of(options), Random(0)
    widths = {role: pins[role].width for role in OPERANDS if role in pins}
    top_n, top_d = (max(2 ** (widths.get(r, 1) - 1) - 1, 1) for r in OPERANDS)

    def pair(proper: bool) -> tuple[int, int]:
        if by:
            return random.randint(top_n // 4, top_n), by
        if fixed:
            d = abs(fixed) // random.randint(2, 30) >> shift or random.randint(2, 30)
            return 0, min(d, random.randint(top_d // 8 + 1, top_d))
        if proper and not shift:  # such a quotient fits beside any number of fraction bits
            d = random.randint(min(top_n, top_d) // 2 + 1, min(top_n, top_d))
            return random.randint(d // 8, d // 2), d
        q = random.randint(2, min(isqrt(top_n) + 1, 30)) << shift
        most = max(min(top_n // q, top_d), 1)
        d = random.randint(most // 2 + 1, most)
        return min(q * d + random.randrange(d), top_n), d

    pairs = [pair(index % 3 == 1) for index in range(PLAIN)]
    for index, (n_sign, d_sign) in enumerate([(-1, 1), (1, -1), (-1, -1)] * 3):
        n, d = pair(index > 5)
        pairs.append((n * n_sign, by or d * d_sign))
    pairs += [(n - n % d, d) for n, d in (pair(False), pair(False), pair(False))]
    even = by or 2 << max(min(top_n, top_d).bit_length() - 4, 0)
    halves = [(1, 1), (3, 1), (5, 1), (-1, 1), (-3, 1), (-5, 1), (-4, 1), (1, -1), (-3, -1)]
    pairs += [(n * even // 2, by or d * even) for n, d in halves]

    def bits(index: int, n: int, d: int) -> Inputs:
        signed = {"unsigned": False, "runtime": index >= PLAIN}.get(
            options.get("signedness", "runtime"), True
        )
        numbers = {"dividend": n, "divisor": d}
        operands = {role: numbers[role] % (1 << width) for role, width in widths.items()}
        return operands | {"divisor": operands.get("divisor") or 1, "is_signed": int(signed)}

    return [bits(index, *pair) for index, pair in enumerate(pairs)]


def sight(record: Record, guess: Guess, operands: Mapping[str, Pin]) -> Sighting:
    """The outputs that best follow the plain samples."""
    options, plain = guess.options, samples(operands, guess.options)[:PLAIN]
    pairs, usual = list(map(Scale.of(options).pair, plain)), options.get("fraction_bits", 0)
    loaded = [sample.get("dividend") for sample in plain]

    @cache
    def results(bits: int, rounding: str) -> list[tuple[int, int]]:
        scaled = ((n << bits - usual, d) for n, d in pairs)
        quotients = ((n, d, rounded_quotient(n, d, rounding)) for n, d in scaled)
        return [(q, n - q * d) for n, d, q in quotients][: len(record.traces)]

    @cache
    def judged(role: str, pin: Pin, room: int, bits: int, rounding: str) -> tuple[int, int, int]:
        wanted = {
            index: both[role == "remainder"]
            for index, both in enumerate(results(bits, rounding))
            if abs(both[0]).bit_length() < room + (room < 4)
        }
        match = record.match(pin, wanted)
        # A dead output shows 0, and a register that is only loaded shows the dividend.
        telling = {wanted[s] for s in wanted if wanted[s] not in (0, loaded[s])}
        shown = telling & {wanted[s] for s in match.samples if wanted[s] != loaded[s]}
        most = 2 * len(match.samples) > len(wanted)
        is_usual = bits == usual and rounding == options.get("rounding", ROUNDINGS[0])
        needed = min(3, len(telling)) if is_usual else 3 - (bits == usual)
        enough = match.samples and len(shown) >= needed and (most or is_usual)
        grade = ALL if len(match.samples) == len(wanted) else MOST if most else SOME
        return grade if enough else NONE, match.strength, len(match.samples)

    best, rank = Sighting(NONE, {}, usual), (NONE, 0, 0)
    for layout in _layouts(guess, operands):
        room = layout["quotient"].width if "quotient" in layout else _reach(options, operands)
        for bits, rounding in product(_fractions(guess, operands, layout), ROUNDINGS):
            verdicts = (judged(role, pin, room, bits, rounding) for role, pin in layout.items())
            grades, strengths, hits = zip(*verdicts, strict=True)
            if all(grades) and (new := (min(max(grades), MOST), max(strengths), sum(hits))) > rank:
                grade = ALL if min(grades) == ALL else new[0]
                best, rank = Sighting(grade, layout, bits, results(bits, rounding)), new
    return best


def read(
    record: Record, guess: Guess, pins: Mapping[str, Pin], options: Mapping[str, Any]
) -> Reading:
    """The conventions that `options` leave open, as they best explain the record."""
    choices = {name: values for name, values in CONVENTIONS.items() if name not in options}
    if "is_signed" in pins:
        choices.pop("signedness", None)
    operands = samples(pins, guess.options)[: len(record.traces)]
    readings: list[Reading] = []
    for values in product(*choices.values()):
        with suppress(*[UsageError] * bool(readings)):  # the first is refused with the reason
            chosen = {**options, **dict(zip(choices, values, strict=True))}
            readings.append(_reading(record, guess, pins, chosen, operands))
    # A fault may look like another rounding in many samples, but hardly in nearly all.
    usual = readings[0].options.get("rounding")
    readings = [
        r for r in readings if r.options["rounding"] == usual or 8 * len(r.wrong) < len(r.right)
    ]
    return max(readings, key=lambda each: (len(each.right) - len(each.wrong), each.strength))


def is_sign_and_magnitude(
    record: Record, pins: Mapping[str, Pin], options: Mapping[str, Any]
) -> bool:
    if not {"dividend", "divisor", "quotient"} <= pins.keys():
        return False
    tops = [1 << pins[role].width - 1 for role in ("dividend", "divisor", "quotient")]
    wanted = {}
    for index, sample in enumerate(samples(pins, options)[: len(record.traces)]):
        n_sign, n = divmod(sample["dividend"], tops[0])
        d_sign, d = divmod(sample["divisor"], tops[1])
        if d and 0 < (size := (n << options["fraction_bits"]) // d) < tops[2]:
            wanted[index] = size + tops[2] * (n_sign ^ d_sign)
    right = record.match(pins["quotient"], wanted).samples
    return len(right) == len(wanted) and sum(n >= tops[2] for n in wanted.values()) > 1


def _reading(
    record: Record,
    guess: Guess,
    pins: Mapping[str, Pin],
    options: Mapping[str, Any],
    operands: Sequence[Inputs],
) -> Reading:
    """Each sample counts once for each result, so that a sound port outvotes a faulty one."""
    wiring, division = guess.complete(pins, {}, options)
    promise = Promise.of_module(division, wiring.results, {}, 0)
    vectors = {index: _vector(division, sample) for index, sample in enumerate(operands)}
    wanted = {index: promise.wanted(v) for index, v in vectors.items() if promise.covers(v)}
    matches = [
        record.match(pins[role], {index: each[role] or 0 for index, each in wanted.items()})
        for role in RESULTS
        if role in wiring.pins
    ]
    right = [vectors[index] for match in matches for index in sorted(match.samples)]
    wrong = [vectors[index] for match in matches for index in wanted if index not in match.samples]
    cycle = max(
        (m.cycle for m in matches if m.cycle and 2 * len(m.samples) > len(wanted)), default=None
    )
    return Reading(options, right, wrong, min(match.strength for match in matches), cycle)


def _vector(division: Division, sample: Inputs) -> Vector:
    return vector_of_bits(division, {n: sample[n] for n in division.operands if n in sample})


def _reach(options: Mapping[str, Any], operands: Mapping[str, Pin]) -> int:
    """The bits of a full quotient."""
    scale = Scale.of(options)
    return (scale.numerator or (scale.gain << operands["dividend"].width) - 1).bit_length()


def _layouts(guess: Guess, operands: Mapping[str, Pin]) -> Iterator[dict[str, Pin]]:
    """Where the results may lie, the likeliest first."""
    spare = [Pin(port, width) for port, width in guess.spare.outputs.items()]

    def places(role: str) -> list[Pin | None]:
        named = [guess.pins[role]] if role in guess.pins else []
        others = [] if role in guess.sure else [pin for pin in spare if pin.width > 1]
        return [None] if role in guess.barred else [*dict.fromkeys(named + others), None]

    for pins in product(*map(places, RESULTS)):
        if pins[0] != pins[1]:
            yield {role: pin for role, pin in zip(RESULTS, pins, strict=True) if pin}
    if not set(RESULTS) & (guess.sure | guess.barred):
        widths = [operands[role].width for role in OPERANDS if role in operands]
        for port, width, *_ in (pin for pin in spare if pin.width >= 2 * min(widths)):
            for cut in (cut for cut in dict.fromkeys([*widths, width // 2]) if cut < width):
                low, high = Pin(port, cut, 0), Pin(port, width - cut, cut)
                yield from ({"quotient": q, "remainder": r} for q, r in ((low, high), (high, low)))


def _fractions(guess: Guess, operands: Mapping[str, Pin], layout: Mapping[str, Pin]) -> list[int]:
    if "fraction_bits" in guess.options or has_formats(guess.options) or "quotient" not in layout:
        return [guess.options.get("fraction_bits", 0)]
    width = layout["quotient"].width
    # A doubled quotient in a port with no room for it is one step too many, not a format.
    roomy = guess.is_loose or width > first_operand(operands).width
    return [bits for bits in range(min(width, _MOST_FRACTION_BITS) + 1) if bits != 1 or roomy]
