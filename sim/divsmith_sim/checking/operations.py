"""From one way to make a module divide, to each operation that it has."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from ..model.golden import RESULTS
from .arithmetic import ALL, MOST, SOME, Reading, first_operand, read
from .drives import selectors
from .markers import marking_pins
from .search import Search, Trial
from .setup import Pin
from .stated import has_formats
from .watching import Drive
from .wiring import Guess, funct3_offset

_MOST_TRIALS = 100
_TELLING_WIDTH = 8  # with fewer bits, another function gives some right results by chance


class Operation(NamedTuple):
    trial: Trial
    pins: Mapping[str, Pin]
    reading: Reading
    name: str = ""

    @property
    def results(self) -> dict[str, Pin]:
        return {role: self.pins[role] for role in RESULTS if role in self.pins}

    @property
    def signedness(self) -> str | None:
        """None if a port chooses it."""
        return None if "is_signed" in self.pins else self.reading.options.get("signedness")

    def repeats(self, other: "Operation") -> bool:
        return self.pins == other.pins and self.reading[:3] == other.reading[:3]


def operations(search: Search, first: Trial) -> list[Operation]:
    """Each as it behaves, whatever the options ask for. The first is that of `first`."""
    if not first.sighting.grade:
        return [_operation(search.guess, first, marking_pins(search.guess, first))]
    first = _held_if_better(search, first)
    starts = list(search.other_starts(first))
    base = _again(search, first, search.with_reset(first, starts))
    done = marking_pins(search.guess, base).get("out_valid")
    base = _again(search, base, search.with_out_ready(base.drive, done, starts))
    trials = [base, *(search.trial(base.drive.giving("in_valid", port)) for port in starts)]
    starts = [trial.drive.pins["in_valid"].port for trial in trials if starts]
    found = [each for trial in trials for each in _Modes(search, trial, starts).find()]
    drives = [each.trial.drive for each in found]
    return [each._replace(name=_name(each.trial.drive, drives)) for each in found]


def is_accident(operation: Operation, found: Sequence[Operation]) -> bool:
    """Whether wrong results come from a setting that no one would use."""
    if not operation.reading.wrong or operation is found[0]:
        return False
    alike = (each for each in found if each.results == operation.results)
    # With a sign bit for each operand, one setting has only the divisor signed.
    if {"unsigned", "signed", "mixed"} <= {e.signedness for e in alike if not e.reading.wrong}:
        return True
    ports = _varying([each.trial.drive for each in found])
    heat = [sum(each.trial.drive.ties[p] == 1 for p in ports) for each in (operation, *found)]
    return heat[0] > 1 and min(heat) == 1 and heat.count(1) > 2  # two bits of a one-hot code


class _Modes:
    """Changes one tie at a time, and goes on from each setting that does something new."""

    def __init__(self, search: Search, base: Trial, starts: Sequence[str]) -> None:
        self._search, self._guess, self._base = search, search.guess, base
        self._marks = marking_pins(self._guess, base)
        self._found = [_operation(self._guess, base, self._marks)]
        self._tried = [base.drive.ties]
        self._ports = [port for port in selectors(self._guess, base.drive) if port not in starts]

    def find(self) -> list[Operation]:
        for known in self._found:
            for change in self._changes(known):
                self._try(known, change)
            self._ports = _varying([each.trial.drive for each in self._found])
        return self._found

    def _changes(self, known: Operation) -> Iterator[dict[str, int]]:
        ties, widths = known.trial.drive.ties, self._guess.module.inputs
        others = selectors(self._guess, known.trial.drive)
        bits = [port for port in self._ports if widths[port] == 1]
        yield from ({port: ties[port] ^ 1} for port in bits)
        for high, low in permutations(bits, 2):  # from one bit of a one-hot code to another
            if ties[high] > ties[low]:
                yield {high: 0, low: 1}
        for port in sorted(set(self._ports) - set(bits), key=lambda port: (widths[port], port)):
            # An address or a tag has many values, and none of them matters.
            samples = (others[port][index] for index in (0, 1, -1))
            if len(others[port]) < 8 or any(self._try(known, {port: n}) for n in samples):
                yield from ({port: value} for value in others[port])

    def _try(self, known: Operation, change: Mapping[str, int]) -> bool:
        """Whether the change makes any difference."""
        drive = known.trial.drive.tied(change)
        if drive.ties in self._tried or len(self._tried) > _MOST_TRIALS:
            return False
        self._tried.append(drive.ties)
        is_decoded = _riscv_result(drive) and len(known.results) == 1
        trial = self._search.trial(drive, glance=not is_decoded)
        needed = SOME if first_operand(drive.pins).width >= _TELLING_WIDTH else ALL
        if is_decoded:
            trial = trial._replace(sighting=trial.sighting._replace(pins=known.results))
        elif trial.sighting.grade < needed or trial.record.quiet < self._base.record.quiet:
            return True
        new = _operation(self._guess, trial, self._marks)
        if not any(map(new.repeats, self._found)):
            self._found.append(new)
        return not new.repeats(known)


def _held_if_better(search: Search, trial: Trial) -> Trial:
    """A unit may divide on a pulse, and yet know what is asked of it only while its start stays."""
    guess, drive = search.guess, trial.drive
    if drive.held or "in_valid" not in drive.pins:
        return trial
    pulsed = _operation(guess, trial, {})
    if not pulsed.reading.wrong and not any(selectors(guess, drive).values()):
        return trial
    other = search.trial(drive._replace(held=True), glance=True)
    if other.sighting.grade < MOST or len(other.record.moving) < len(trial.record.moving):
        return trial
    held = _operation(guess, other, {})
    gain = len(pulsed.reading.wrong) - len(held.reading.wrong)
    differs = held.results.keys() - pulsed.results.keys() or held.signedness != pulsed.signedness
    return other if not held.reading.wrong and (gain or differs) else trial


def _again(search: Search, trial: Trial, drive: Drive) -> Trial:
    if drive == trial.drive:
        return trial
    new = search.trial(drive)
    return new if new.sighting.grade else new._replace(sighting=trial.sighting)


def _operation(guess: Guess, trial: Trial, marks: Mapping[str, Pin]) -> Operation:
    drive, results = trial.drive, trial.sighting.pins
    options = {"fraction_bits": trial.sighting.fraction_bits, **guess.options}
    options.pop("outputs", None)
    is_open = not has_formats(options)
    if role := _riscv_result(drive):
        options.setdefault("rounding", "trunc")
        if len(results) == 1 and not set(RESULTS) & (guess.sure | guess.barred):
            results = dict.fromkeys([role], *results.values())
    elif "is_signed" not in drive.pins and is_open and any(selectors(guess, drive).values()):
        options.pop("signedness", None)  # a tie may choose it
    others = ("div_by_zero", "overflow", "out_tag", "out_last")
    pins = {role: pin for role, pin in guess.sure_pins.items() if role in others}
    pins |= {**drive.pins, **marks, **results}
    return Operation(trial, pins, read(trial.record, guess, pins, options))


def _riscv_result(drive: Drive) -> str | None:
    """What a RISC-V instruction asks for, if that is what the unit takes."""
    port, _, offset, _ = drive.pins.get("is_signed", Pin("", 0))
    if offset is None or offset != funct3_offset(port, 32 if offset else 3):
        return None
    return RESULTS[drive.ties[port] >> offset + 1 & 1]


def _varying(drives: Sequence[Drive]) -> list[str]:
    ports = [port for port in drives[0].ties if all(port in drive.ties for drive in drives)]
    return [port for port in ports if len({drive.ties[port] for drive in drives}) > 1]


def _name(drive: Drive, drives: Sequence[Drive]) -> str:
    def setting(port: str) -> str:
        if (result := _riscv_result(drive)) and drive.pins["is_signed"].port == port:
            return f"{port}={'REM' if result == 'remainder' else 'DIV'}[U]"
        return f"{port}={value if (value := drive.ties[port]) < 256 else hex(value)}"

    starts = {each.pins.get("in_valid") for each in drives}
    start = [drive.pins["in_valid"].port] if len(starts) > 1 else []
    return ", ".join([*start, *map(setting, _varying(drives))])
