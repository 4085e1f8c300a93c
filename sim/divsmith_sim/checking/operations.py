"""From one way to make a module divide, to each operation that it has."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from typing import Any, NamedTuple

from divsmith import UsageError

from . import names
from .arithmetic import MOST, PLAIN, Reading, read
from .drives import selectors
from .markers import marking_pins
from .search import Search, Trial
from .setup import Pin
from .watching import Drive
from .wiring import funct3_offset

_MOST_TRIALS = 80
_RESULTS = ("quotient", "remainder")


class Operation(NamedTuple):
    trial: Trial
    pins: Mapping[str, Pin]
    reading: Reading
    name: str = ""

    @property
    def results(self) -> dict[str, Pin]:
        return {role: self.pins[role] for role in _RESULTS if role in self.pins}


class Operations:
    def __init__(self, search: Search, first: Trial, declared: Sequence[str]) -> None:
        """`declared` are the ports that are declared signed."""
        self._search, self._guess, self._declared = search, search.guess, declared
        self._first = first
        self._starts = list(search.other_starts(first)) if first.sighting.grade else []
        self.left_out: list[str] = []
        """The settings that divide, but were not meant to or are not wanted."""

    def find(self) -> list[Operation]:
        base = self._base()
        trials = [self._search.trial(base.drive.giving("in_valid", port)) for port in self._starts]
        self._starts += [base.drive.pins["in_valid"].port] if self._starts else []
        found = _named([each for trial in (base, *trials) for each in self._modes(trial)])
        kept = [each for each in found if not _is_accident(each, found)]
        if (wish := self._guess.options.get("signedness")) is not None:
            kept = [each for each in kept if _signedness(each) in (wish, None)] or kept[:1]
        self.left_out = [each.name for each in found if each not in kept]
        return self._settled(kept)

    def _base(self) -> Trial:
        search, trial = self._search, self._first
        drive = search.with_reset(trial, self._starts) if trial.sighting.grade else trial.drive
        trial = trial if drive == trial.drive else search.trial(drive)
        done = marking_pins(self._guess, trial).get("out_valid")
        drive = search.with_out_ready(drive, done, self._starts)
        trial = trial if drive == trial.drive else search.trial(drive)
        if trial.sighting.grade:
            return trial
        return trial._replace(sighting=self._first.sighting)

    def _modes(self, base: Trial) -> list[Operation]:
        """Changes one tie at a time, and goes on from each setting that does something new."""
        marks = marking_pins(self._guess, base)
        found, tried = [self._operation(base, marks)], [base.drive.ties]
        choosers: set[str] | None = None
        for known in found if base.sighting.grade else ():
            for change in self._changes(known.trial.drive, choosers):
                drive = known.trial.drive.tied(change)
                if drive.ties in tried or len(tried) > _MOST_TRIALS:
                    continue
                tried.append(drive.ties)
                decoded = _riscv_result(drive) and len(known.results) == 1
                trial = self._search.trial(drive, glance=not decoded)
                if decoded:
                    trial = trial._replace(sighting=trial.sighting._replace(pins=known.results))
                elif trial.sighting.grade < MOST or trial.record.quiet < base.record.quiet:
                    continue
                new = self._operation(trial, marks)
                if not any((new.pins, *new.reading[:3]) == (f.pins, *f.reading[:3]) for f in found):
                    found.append(new)
            choosers = set(_varying([each.trial.drive for each in found]))
        return found

    def _changes(self, drive: Drive, choosers: set[str] | None) -> Iterator[dict[str, int]]:
        others = selectors(self._guess, drive)
        ports = [p for p in others if p not in self._starts and (choosers is None or p in choosers)]
        yield from ({port: value} for port in ports for value in others[port])
        bits = [port for port in ports if self._guess.module.inputs[port] == 1]
        for high, low in permutations(bits, 2):  # from one bit of a one-hot code to another
            if drive.ties[high] > drive.ties[low]:
                yield {high: 0, low: 1}

    def _operation(self, trial: Trial, marks: Mapping[str, Pin]) -> Operation:
        guess, results = self._guess, trial.sighting.pins
        options = {"fraction_bits": trial.sighting.fraction_bits, **guess.options}
        if role := _riscv_result(trial.drive):
            options = {"rounding": "trunc"} | options
            if (
                len(results) == 1
                and not set(_RESULTS) & guess.given
                and "remainder" not in guess.sure
            ):
                results = dict.fromkeys([role], *results.values())
        outputs = (
            guess.sure_pins.keys() - {*_RESULTS, "out_valid", "in_ready"} - set(trial.drive.pins)
        )
        pins = {r: guess.pins[r] for r in outputs if r != "rst"} | {
            **trial.drive.pins,
            **marks,
            **results,
        }
        free = {
            n: value for n, value in options.items() if n != "signedness" or "is_signed" in pins
        }
        if guess.options.get("outputs") == "both":
            free.pop("outputs")
        if "signedness" in options and not any(selectors(guess, trial.drive).values()):
            free["signedness"] = options["signedness"]
        return Operation(trial, pins, read(trial.record, guess, pins, free))

    def _settled(self, found: list[Operation]) -> list[Operation]:
        """With what the user, the names and the declarations demand, whatever the trials showed."""
        guess, base = self._guess, found[0]
        demands: dict[str, Any] = {}
        operands = [base.pins[role].port for role in ("dividend", "divisor") if role in base.pins]
        declared = [port in self._declared for port in operands]
        fitting = ("signed",) if all(declared) else ("signed", "mixed")
        if declared[0] and not any(_signedness(each) in (*fitting, None) for each in found):
            demands["signedness"] = fitting[-1]
        shown = [tuple(each.results) for each in found]
        both = next((each.results for each in found if len(each.results) == 2), {})
        named = {role: pin for role, pin in guess.sure_pins.items() if role in _RESULTS}
        in_turns = ("quotient",) in shown and ("remainder",) in shown
        settled = []
        for each in found:
            pins = {**({} if in_turns else both | named | self._second_result(each)), **each.pins}
            options = {**each.reading.options, **demands, **guess.options}
            if (pins, options) != (each.pins, each.reading.options):
                if (
                    options.get("signedness") != _signedness(each)
                    and "rounding" not in guess.options
                ):
                    options.pop("rounding")
                each = each._replace(
                    pins=pins, reading=read(each.trial.record, guess, pins, options)
                )
            settled.append(each)
        return settled

    def _second_result(self, operation: Operation) -> dict[str, Pin]:
        """An output that looks like the other result, and never holds it, may well be a fault."""
        guess, used = self._guess, {pin.port for pin in operation.pins.values()}
        for role, operand in zip(_RESULTS, ("dividend", "divisor"), strict=True):
            if (
                role in {*operation.pins, *guess.sure, *guess.barred}
                or operand not in operation.pins
            ):
                continue
            for port, width in guess.spare.outputs.items():
                if port in used or width == 1 or names.says(port, names.NO_RESULTS):
                    continue
                if names.says(port, role[0]) or names.hides(port, role[:3]):
                    return {role: Pin(port, width)}
                ends = {t.changes[-1][1][port] for t in operation.trial.record.traces[:PLAIN]}
                if width == operation.pins[operand].width and (
                    len(ends) > 1 or len(guess.module.outputs) - len(used) == 1
                ):
                    raise UsageError(
                        f"{port} is as wide as a {role}, but never holds it: if it should, give "
                        f"--port {role}={port}, and if not, --port {role}="
                    )
        return {}


def _signedness(operation: Operation) -> str | None:
    """None if a port chooses it."""
    return None if "is_signed" in operation.pins else operation.reading.options.get("signedness")


def _riscv_result(drive: Drive) -> str | None:
    """What a RISC-V instruction asks for, if that is what the unit takes."""
    pin = drive.pins.get("is_signed")
    if (
        pin
        and pin.offset is not None
        and funct3_offset(pin.port, 32 if pin.offset else 3) == pin.offset
    ):
        return _RESULTS[drive.ties[pin.port] >> pin.offset + 1 & 1]
    return None


def _varying(drives: Sequence[Drive]) -> list[str]:
    ports = [port for port in drives[0].ties if all(port in drive.ties for drive in drives)]
    return [port for port in ports if len({drive.ties[port] for drive in drives}) > 1]


def _named(found: list[Operation]) -> list[Operation]:
    drives = [each.trial.drive for each in found]
    starts = len({drive.pins.get("in_valid") for drive in drives}) > 1

    def setting(drive: Drive, port: str) -> str:
        value = drive.ties[port]
        if (sign := drive.pins.get("is_signed")) and sign.port == port and _riscv_result(drive):
            return f"{port}={'REM' if _riscv_result(drive) == 'remainder' else 'DIV'}[U]"
        return f"{port}={value if value < 256 else hex(value)}"

    def name(drive: Drive) -> str:
        start = [drive.pins["in_valid"].port] if starts else []
        return ", ".join([*start, *(setting(drive, port) for port in _varying(drives))])

    return [each._replace(name=name(each.trial.drive)) for each in found]


def _is_accident(operation: Operation, found: Sequence[Operation]) -> bool:
    """Whether wrong results come from a setting that no one would use."""
    if not operation.reading.wrong or operation is found[0]:
        return False
    sound = [e for e in found if not e.reading.wrong and e.results == operation.results]
    # With a sign bit for each operand, one setting has only the divisor signed.
    if {"unsigned", "signed", "mixed"} <= set(map(_signedness, sound)):
        return True
    ports = _varying([each.trial.drive for each in found])
    heat = [sum(each.trial.drive.ties[port] == 1 for port in ports) for each in (operation, *found)]
    return heat[0] > 1 and min(heat) == 1 and heat.count(1) > 2  # two bits of a one-hot code
