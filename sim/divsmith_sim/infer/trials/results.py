"""Finds the outputs that hold the quotient and the remainder, from the positive samples."""

from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from divsmith.division import ROUNDINGS

from ...dut import Pin
from ...dut.roles import OPERANDS, RESULTS
from ...model.golden import rounded_quotient
from ...simulators.bench import Outputs
from ..options import Scale, has_formats
from ..ports.port_map import PortMap
from .recording import Evidence, Recording
from .samples import POSITIVE_SAMPLES, first_operand, samples

_MOST_FRACTION_BITS = 128


class Score(IntEnum):
    """How many samples came out right."""

    NONE = 0
    SOME = 1
    MOST = 2
    ALL = 3


class ResultPorts(NamedTuple):
    score: Score
    pins: Mapping[str, Pin]
    fraction_bits: int
    results: Sequence[Mapping[str, int]] = ()
    """The quotient and the remainder of each positive sample."""

    def hold_result(self, sample: int, outputs: Outputs) -> bool:
        """Whether the first of the pins has its result for this sample."""
        if not self.score:  # no result was ever right, so none can show when a division ends
            return True
        role, pin = next(iter(self.pins.items()))
        bits = outputs[pin.port]
        return bits is not None and pin.read(bits) == self.results[sample][role] % 2**pin.width


class _PinScore(NamedTuple):
    score: Score
    evidence: Evidence
    right_samples: int


def find_results(
    recording: Recording, port_map: PortMap, operands: Mapping[str, Pin]
) -> ResultPorts:
    """The pins and the number of fraction bits that best explain the recording."""
    options = port_map.options
    positive = samples(operands, options)[: min(POSITIVE_SAMPLES, len(recording.waveforms))]
    fractions = [Scale.of(options).fraction(sample) for sample in positive]
    dividends = [sample.get("dividend") for sample in positive]
    usual_bits = options.get("fraction_bits", 0)
    usual_rounding = options.get("rounding", ROUNDINGS[0])

    @cache
    def results(bits: int, rounding: str) -> list[dict[str, int]]:
        found = []
        for n, d in fractions:
            n <<= bits - usual_bits
            quotient = rounded_quotient(n, d, rounding)
            found.append({"quotient": quotient, "remainder": n - quotient * d})
        return found

    @cache
    def pin_score(role: str, pin: Pin, room: int, bits: int, rounding: str) -> _PinScore:
        # A quotient must fit with a bit to spare for a sign, unless the port is very narrow.
        most_bits = room if room < 4 else room - 1
        wanted = {
            sample: both[role]
            for sample, both in enumerate(results(bits, rounding))
            if abs(both["quotient"]).bit_length() <= most_bits
        }
        match = recording.match(pin, wanted)
        # A dead output is 0, and a register that is only loaded has the dividend.
        distinctive = {wanted[s] for s in wanted if wanted[s] not in (0, dividends[s])}
        seen = distinctive & {wanted[s] for s in match.samples if wanted[s] != dividends[s]}
        is_majority = 2 * len(match.samples) > len(wanted)
        if (bits, rounding) == (usual_bits, usual_rounding):
            is_convincing = bool(match.samples) and len(seen) >= min(3, len(distinctive))
        else:
            is_convincing = is_majority and len(seen) >= (2 if bits == usual_bits else 3)
        if not is_convincing:
            score = Score.NONE
        elif len(match.samples) == len(wanted):
            score = Score.ALL
        else:
            score = Score.MOST if is_majority else Score.SOME
        return _PinScore(score, match.evidence, len(match.samples))

    best = ResultPorts(Score.NONE, {}, usual_bits)
    best_rank = (Score.NONE, Evidence.AT_FIXED_CYCLE, 0)
    for layout in _layouts(port_map, operands):
        if "quotient" in layout:
            room = layout["quotient"].width
        else:
            room = _full_quotient_width(options, operands)
        for bits, rounding in product(_fraction_bits(port_map, operands, layout), ROUNDINGS):
            scores = [pin_score(role, pin, room, bits, rounding) for role, pin in layout.items()]
            worst = min(each.score for each in scores)
            capped = min(max(each.score for each in scores), Score.MOST)
            evidence = max(each.evidence for each in scores)
            rank = (capped, evidence, sum(each.right_samples for each in scores))
            if worst > Score.NONE and rank > best_rank:
                score = Score.ALL if worst == Score.ALL else capped
                best, best_rank = ResultPorts(score, layout, bits, results(bits, rounding)), rank
    return best


def _full_quotient_width(options: Mapping[str, Any], operands: Mapping[str, Pin]) -> int:
    scale = Scale.of(options)
    return (scale.numerator or (scale.gain << operands["dividend"].width) - 1).bit_length()


def _layouts(port_map: PortMap, operands: Mapping[str, Pin]) -> Iterator[dict[str, Pin]]:
    """Where the results may be, with the most likely layout first."""
    free = [Pin(port, width) for port, width in port_map.free_ports.outputs.items()]
    # Beside wide operands, a narrow output would hold some right results only by chance.
    least_width = 4 if min(operands[role].width for role in OPERANDS if role in operands) > 8 else 2

    def places(role: str) -> list[Pin | None]:
        if role in port_map.excluded_roles:
            return [None]
        pins = [port_map.pins[role]] if role in port_map.pins else []
        if role not in port_map.fixed_roles:
            pins += [pin for pin in free if pin.width >= least_width]
        return [*dict.fromkeys(pins), None]

    for quotient, remainder in product(places("quotient"), places("remainder")):
        if quotient != remainder:
            layout = {"quotient": quotient, "remainder": remainder}
            yield {role: pin for role, pin in layout.items() if pin}

    # Both results in one port.
    if set(RESULTS) & (port_map.fixed_roles | port_map.excluded_roles):
        return
    widths = [operands[role].width for role in OPERANDS if role in operands]
    for whole in free:
        for cut in dict.fromkeys([*widths, whole.width // 2]):
            if whole.width >= 2 * min(widths) and cut < whole.width:
                low, high = Pin(whole.port, cut, 0), Pin(whole.port, whole.width - cut, cut)
                yield {"quotient": low, "remainder": high}
                yield {"quotient": high, "remainder": low}


def _fraction_bits(
    port_map: PortMap, operands: Mapping[str, Pin], layout: Mapping[str, Pin]
) -> list[int]:
    """The numbers of fraction bits that are worth a try."""
    options = port_map.options
    if "fraction_bits" in options or has_formats(options) or "quotient" not in layout:
        return [options.get("fraction_bits", 0)]
    width = layout["quotient"].width
    # A doubled quotient in a port with no room for it is one step too many, not a format.
    has_room = port_map.ignores_names or width > first_operand(operands).width
    return [bits for bits in range(min(width, _MOST_FRACTION_BITS) + 1) if bits != 1 or has_room]
