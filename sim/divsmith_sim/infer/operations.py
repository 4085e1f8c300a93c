"""From one way to make a module divide, finds each operation that it has."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from ..dut import Pin
from ..dut.roles import FLAGS, RESULTS, SIDEBANDS
from .options import has_formats
from .ports import riscv
from .ports.port_map import PortMap
from .status import status_pins
from .trials.candidates import other_tie_values
from .trials.conventions import Interpretation, interpret
from .trials.input_map import InputMap
from .trials.results import Score
from .trials.samples import first_operand
from .trials.search import InputSearch, Trial

_MOST_TRIALS = 100
_RELIABLE_WIDTH = 8  # with fewer bits, another function gives some right results by chance


class FoundOperation(NamedTuple):
    """An operation as a trial showed it. Its protocol is not yet known."""

    trial: Trial
    pins: Mapping[str, Pin]
    interpretation: Interpretation
    name: str = ""

    @property
    def input_map(self) -> InputMap:
        return self.trial.input_map

    @property
    def results(self) -> dict[str, Pin]:
        return {role: self.pins[role] for role in RESULTS if role in self.pins}

    @property
    def signedness(self) -> str | None:
        """None if a port chooses it."""
        return None if "is_signed" in self.pins else self.interpretation.options.get("signedness")

    def behaves_like(self, other: "FoundOperation") -> bool:
        mine, theirs = self.interpretation, other.interpretation
        same_results = (mine.right, mine.wrong) == (theirs.right, theirs.wrong)
        return self.pins == other.pins and mine.options == theirs.options and same_results


def find_operations(search: InputSearch, first: Trial) -> list[FoundOperation]:
    """Each operation as it behaves, whatever the options ask for. That of `first` comes first."""
    port_map = search.port_map
    if not first.score:
        return [_found(port_map, first, status_pins(port_map, first))]
    first = _with_held_start_if_better(search, first)
    other_starts = list(search.other_starts(first))
    base = _repeated(search, first, search.with_reset(first, other_starts))
    done = status_pins(port_map, base).get("out_valid")
    base = _repeated(search, base, search.with_out_ready(base.input_map, done, other_starts))

    trials = [base]
    trials += [search.trial(base.input_map.with_role("in_valid", port)) for port in other_starts]
    starts = [trial.input_map.pins["in_valid"].port for trial in trials] if other_starts else []
    found = [each for trial in trials for each in _ModeSearch(search, trial, starts).run()]
    input_maps = [each.input_map for each in found]
    return [each._replace(name=_name(each.input_map, input_maps)) for each in found]


def is_illegal_setting(operation: FoundOperation, found: Sequence[FoundOperation]) -> bool:
    """Whether the operation's wrong results come from a setting that no caller would use."""
    if not operation.interpretation.wrong or operation is found[0]:
        return False
    # With a sign input for each operand, one setting has only the divisor signed.
    right_signednesses = {
        each.signedness
        for each in found
        if each.results == operation.results and not each.interpretation.wrong
    }
    if {"unsigned", "signed", "mixed"} <= right_signednesses:
        return True

    # Two bits of a one-hot code.
    ports = _varying_ties([each.input_map for each in found])

    def high_bits(each: FoundOperation) -> int:
        return sum(each.input_map.ties[port] == 1 for port in ports)

    counts = [high_bits(each) for each in found]
    return high_bits(operation) > 1 and min(counts) == 1 and counts.count(1) > 2


class _ModeSearch:
    """Changes one tie at a time, and goes on from each setting that does something new."""

    def __init__(self, search: InputSearch, base: Trial, starts: Sequence[str]) -> None:
        self._search = search
        self._port_map = search.port_map
        self._base = base
        self._status = status_pins(self._port_map, base)
        self._found = [_found(self._port_map, base, self._status)]
        self._tried = [base.input_map.ties]
        mode_inputs = other_tie_values(self._port_map, base.input_map)
        self._mode_inputs = [port for port in mode_inputs if port not in starts]

    def run(self) -> list[FoundOperation]:
        for known in self._found:  # the list grows while this runs
            for change in self._changes(known):
                self._try(known, change)
            self._mode_inputs = _varying_ties([each.input_map for each in self._found])
        return self._found

    def _changes(self, known: FoundOperation) -> Iterator[dict[str, int]]:
        ties, widths = known.input_map.ties, self._port_map.module.inputs
        bits = [port for port in self._mode_inputs if widths[port] == 1]
        for port in bits:
            yield known.input_map.toggled(port)
        for high, low in permutations(bits, 2):  # from one bit of a one-hot code to another
            if ties[high] > ties[low]:
                yield {high: 0, low: 1}

        other_values = other_tie_values(self._port_map, known.input_map)
        buses = sorted(set(self._mode_inputs) - set(bits), key=lambda port: (widths[port], port))
        for port in buses:
            values = other_values[port]
            # An address or a tag has many values, and none of them changes the result.
            if len(values) < 8 or any(self._try(known, {port: values[i]}) for i in (0, 1, -1)):
                yield from ({port: value} for value in values)

    def _try(self, known: FoundOperation, change: Mapping[str, int]) -> bool:
        """Returns whether the change makes any difference."""
        input_map = known.input_map.with_ties(change)
        if input_map.ties in self._tried or len(self._tried) > _MOST_TRIALS:
            return False
        self._tried.append(input_map.ties)
        is_riscv = _riscv_result(input_map) and len(known.results) == 1
        trial = self._search.trial(input_map, quick=not is_riscv)
        if is_riscv:  # the standard says what this setting must do, whatever it does
            trial = trial._replace(result_ports=trial.result_ports._replace(pins=known.results))
        elif not self._divides(trial):
            return True
        new = _found(self._port_map, trial, self._status)
        if not any(new.behaves_like(each) for each in self._found):
            self._found.append(new)
        return not new.behaves_like(known)

    def _divides(self, trial: Trial) -> bool:
        is_wide = first_operand(trial.input_map.pins).width >= _RELIABLE_WIDTH
        runs_freely = self._base.recording.settles and not trial.recording.settles
        return trial.score >= (Score.SOME if is_wide else Score.ALL) and not runs_freely


def _with_held_start_if_better(search: InputSearch, trial: Trial) -> Trial:
    """A unit may divide on a pulse, but decode its mode only while the start stays high."""
    port_map, input_map = search.port_map, trial.input_map
    if input_map.holds_start or "in_valid" not in input_map.pins:
        return trial
    pulsed = _found(port_map, trial, {})
    has_modes = any(other_tie_values(port_map, input_map).values())
    if not pulsed.interpretation.wrong and not has_modes:
        return trial
    other = search.trial(input_map._replace(holds_start=True), quick=True)
    if other.score < Score.MOST or len(other.recording.pulsing) < len(trial.recording.pulsing):
        return trial
    held = _found(port_map, other, {})
    if held.interpretation.wrong:
        return trial
    has_more_results = bool(held.results.keys() - pulsed.results.keys())
    if pulsed.interpretation.wrong or has_more_results or held.signedness != pulsed.signedness:
        return other
    return trial


def _repeated(search: InputSearch, trial: Trial, input_map: InputMap) -> Trial:
    """The trial again, with a refined input map."""
    if input_map == trial.input_map:
        return trial
    new = search.trial(input_map)
    return new if new.score else new._replace(result_ports=trial.result_ports)


def _found(port_map: PortMap, trial: Trial, status: Mapping[str, Pin]) -> FoundOperation:
    input_map, results = trial.input_map, trial.result_ports.pins
    options = {"fraction_bits": trial.result_ports.fraction_bits, **port_map.options}
    options.pop("outputs", None)
    riscv_result = _riscv_result(input_map)
    has_modes = any(other_tie_values(port_map, input_map).values())
    if riscv_result:
        options.setdefault("rounding", "trunc")
        results_are_open = not set(RESULTS) & (port_map.fixed_roles | port_map.excluded_roles)
        if len(results) == 1 and results_are_open:
            results = {riscv_result: next(iter(results.values()))}
    elif has_modes and "is_signed" not in input_map.pins and not has_formats(options):
        options.pop("signedness", None)  # a tie may choose it
    other_outputs = (*FLAGS, *SIDEBANDS.values(), "divisor_ready")
    pins = {role: pin for role, pin in port_map.fixed_pins.items() if role in other_outputs}
    pins |= {**input_map.pins, **status, **results}
    return FoundOperation(trial, pins, interpret(trial.recording, port_map, pins, options))


def _riscv_result(input_map: InputMap) -> str | None:
    """The result that the RISC-V instruction asks for, if the unit takes an instruction."""
    sign = input_map.pins.get("is_signed")
    if sign is None or sign.offset is None:
        return None
    if sign.offset != riscv.funct3_offset(sign.port, 32 if sign.offset else 3):
        return None
    return "remainder" if input_map.ties[sign.port] >> sign.offset & 2 else "quotient"


def _varying_ties(input_maps: Sequence[InputMap]) -> list[str]:
    """The ports that are tied in every input map, but not always to the same value."""
    ports = [port for port in input_maps[0].ties if all(port in each.ties for each in input_maps)]
    return [port for port in ports if len({each.ties[port] for each in input_maps}) > 1]


def _name(input_map: InputMap, input_maps: Sequence[InputMap]) -> str:
    words = []
    if len({each.pins.get("in_valid") for each in input_maps}) > 1:
        words.append(input_map.pins["in_valid"].port)
    riscv_result = _riscv_result(input_map)
    for port in _varying_ties(input_maps):
        value = input_map.ties[port]
        if riscv_result and input_map.pins["is_signed"].port == port:
            words.append(f"{port}={'REM' if riscv_result == 'remainder' else 'DIV'}[U]")
        else:
            words.append(f"{port}={value if value < 256 else hex(value)}")
    return ", ".join(words)
