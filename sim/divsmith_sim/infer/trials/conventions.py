"""Finds the signedness and the rounding that best explain a recording."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from divsmith import Division, UsageError
from divsmith.division import ROUNDINGS

from ...driving.expected import Expected
from ...dut import Arithmetic, Pin
from ...dut.roles import RESULTS
from ...model.stimulus import Vector, vector_of_bits
from ...simulators.bench import Inputs
from ..ports.port_map import PortMap
from .recording import Evidence, Recording
from .samples import samples

CONVENTIONS: Mapping[str, Sequence[Any]] = {
    "signedness": ("unsigned", "signed", "mixed"),
    "rounding": ROUNDINGS,
}
"""The options of `Division` that are found by trial, each with its most likely value first."""


class Interpretation(NamedTuple):
    """Some options of `Division`, and how well the recording agrees with them."""

    options: Mapping[str, Any]
    right: Sequence[Vector]
    wrong: Sequence[Vector]
    evidence: Evidence
    cycle: int | None
    """The first cycle in which most results are right."""


def interpret(
    recording: Recording, port_map: PortMap, pins: Mapping[str, Pin], options: Mapping[str, Any]
) -> Interpretation:
    """Choose the conventions that `options` leave open."""
    choices = {name: values for name, values in CONVENTIONS.items() if name not in options}
    if "is_signed" in pins:
        choices.pop("signedness", None)
    operands = samples(pins, port_map.options)[: len(recording.waveforms)]
    candidates: list[Interpretation] = []
    for values in product(*choices.values()):
        chosen = {**options, **dict(zip(choices, values, strict=True))}
        try:
            candidates.append(_compare(recording, port_map, pins, chosen, operands))
        except UsageError:
            if not candidates:  # the user must learn why even the usual conventions are refused
                raise
    # A fault may look like another rounding in many samples, but hardly in nearly all.
    usual_rounding = candidates[0].options.get("rounding")
    plausible = [
        each
        for each in candidates
        if each.options["rounding"] == usual_rounding or 8 * len(each.wrong) < len(each.right)
    ]
    return max(plausible, key=lambda each: (len(each.right) - len(each.wrong), each.evidence))


def is_sign_and_magnitude(
    recording: Recording, pins: Mapping[str, Pin], options: Mapping[str, Any]
) -> bool:
    roles = ("dividend", "divisor", "quotient")
    if not all(role in pins for role in roles):
        return False
    sign_bit = {role: 1 << pins[role].width - 1 for role in roles}
    wanted = {}
    for index, sample in enumerate(samples(pins, options)[: len(recording.waveforms)]):
        n_sign, n = divmod(sample["dividend"], sign_bit["dividend"])
        d_sign, d = divmod(sample["divisor"], sign_bit["divisor"])
        magnitude = (n << options["fraction_bits"]) // d if d else 0
        if 0 < magnitude < sign_bit["quotient"]:
            wanted[index] = magnitude + sign_bit["quotient"] * (n_sign ^ d_sign)
    right = recording.match(pins["quotient"], wanted).samples
    negative = [bits for bits in wanted.values() if bits >= sign_bit["quotient"]]
    return len(right) == len(wanted) and len(negative) > 1


def _compare(
    recording: Recording,
    port_map: PortMap,
    pins: Mapping[str, Pin],
    options: Mapping[str, Any],
    operands: Sequence[Inputs],
) -> Interpretation:
    """Each sample counts once for each result, so that a right port outvotes a faulty one."""
    wiring, division = port_map.complete(pins, {}, options)
    expected = Expected(Arithmetic(division, wiring.results).at_level("skip"))
    vectors = [_vector(division, sample) for sample in operands]
    wanted = {
        index: expected.results(vector)
        for index, vector in enumerate(vectors)
        if expected.covers(vector)
    }
    matches = [
        recording.match(pins[role], {index: each[role] or 0 for index, each in wanted.items()})
        for role in RESULTS
        if role in wiring.pins
    ]
    right = [vectors[index] for match in matches for index in sorted(match.samples)]
    wrong = [vectors[index] for match in matches for index in wanted if index not in match.samples]
    cycles = [each.cycle for each in matches if each.cycle and 2 * len(each.samples) > len(wanted)]
    evidence = min(match.evidence for match in matches)
    return Interpretation(options, right, wrong, evidence, max(cycles, default=None))


def _vector(division: Division, sample: Inputs) -> Vector:
    bits = {role: sample[role] for role in division.operands if role in sample}
    return vector_of_bits(division, bits)
