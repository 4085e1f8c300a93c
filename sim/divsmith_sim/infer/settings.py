"""From one way to make a module divide, finds what each setting of its mode inputs does.

No setting that was tried is dropped in silence: it is an operation, or an alias of one, or it is
named as left out. Only a setting under which nothing happens gets no name.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, permutations
from typing import NamedTuple

from ..dut.roles import STATUS
from .operations import Alias, FoundOperation, found_operation, riscv_result_of
from .ports import names
from .status import status_pins
from .trials.candidates import other_tie_values
from .trials.input_map import InputMap
from .trials.results import Score
from .trials.samples import first_operand
from .trials.search import InputSearch, Trial

Ties = Mapping[str, int]

_MOST_TRIALS = 100
_COMPARED_SAMPLES = 3
_MOST_OPERATIONS = 16  # beyond these, an alias is only named
_RELIABLE_WIDTH = 8  # with fewer bits, another function gives some right results by chance


class Settings(NamedTuple):
    operations: list[FoundOperation]
    """Each as it behaves, whatever the options ask for. That of the first trial comes first."""
    untested_aliases: list[str]
    not_dividing: list[str]
    """The settings under which the module finishes, but its results are not a division's."""


def find_settings(search: InputSearch, first: Trial) -> Settings:
    port_map = search.port_map
    if not first.score:
        return Settings([found_operation(port_map, first, status_pins(port_map, first))], [], [])
    first = _with_held_start_if_better(search, first)
    other_starts = list(search.other_starts(first))
    base = _repeated(search, first, search.with_reset(first, other_starts))
    done = status_pins(port_map, base).get("out_valid")
    base = _repeated(search, base, search.with_out_ready(base.input_map, done, other_starts))

    trials = [base]
    trials += [search.trial(base.input_map.with_role("in_valid", port)) for port in other_starts]
    starts = [trial.input_map.pins["in_valid"].port for trial in trials] if other_starts else []
    searches = [_ModeSearch(search, trial, starts) for trial in trials]
    for each in searches:
        each.run()
    return _named(searches, names_start=bool(other_starts))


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
    return _breaks_one_hot_code(operation.input_map, found)


def _breaks_one_hot_code(setting: InputMap, found: Sequence[FoundOperation]) -> bool:
    ports = _varying_ties([each.input_map for each in found])

    def high_bits(input_map: InputMap) -> int:
        return sum(input_map.ties[port] == 1 for port in ports)

    counts = [high_bits(each.input_map) for each in found]
    return high_bits(setting) > 1 and min(counts) == 1 and counts.count(1) > 2


class _ModeSearch:
    """Changes one tie at a time, and goes on from each setting that does something new."""

    def __init__(self, search: InputSearch, base: Trial, starts: Sequence[str]) -> None:
        self._search = search
        self._port_map = search.port_map
        self.base = base
        self._status = status_pins(self._port_map, base)
        self.found = [found_operation(self._port_map, base, self._status)]
        self.not_dividing: list[Trial] = []
        self._alike: list[tuple[FoundOperation, InputMap]] = []
        self._selectors: set[str] = set()  # the inputs whose value has made a difference
        self._tried = [base.input_map.ties]
        mode_inputs = other_tie_values(self._port_map, base.input_map)
        self._mode_inputs = [port for port in mode_inputs if port not in starts]

    def run(self) -> None:
        for known in self.found:  # the list grows while this runs
            for change in self._changes(known):
                self._try(known, change)
            self._mode_inputs = _varying_ties([each.input_map for each in self.found])

    def aliases(self, operation: FoundOperation) -> list[InputMap]:
        """An input that never makes a difference, such as a tag, gives no alias."""
        return [
            input_map
            for like, input_map in self._alike
            if like is operation
            and _differences(input_map, operation.input_map).keys() <= self._selectors
        ]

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
            may_be_address = len(values) >= 8 and not names.is_opcode(port)
            if not may_be_address or any(self._try(known, {port: values[i]}) for i in (0, 1, -1)):
                yield from ({port: value} for value in values)

    def _try(self, known: FoundOperation, change: Ties) -> bool:
        """Returns whether the change makes any difference."""
        input_map = known.input_map.with_ties(change)
        if input_map.ties in self._tried or len(self._tried) > _MOST_TRIALS:
            return False
        self._tried.append(input_map.ties)
        makes_difference = self._classify(known, input_map) is not known
        if makes_difference and len(change) == 1:
            self._selectors.update(change)
        return makes_difference

    def _classify(self, known: FoundOperation, input_map: InputMap) -> FoundOperation | None:
        """The operation that this setting behaves like, which may be a new one."""
        is_riscv = riscv_result_of(input_map) and len(known.results) == 1
        is_riscv = is_riscv and riscv_result_of(input_map) != riscv_result_of(known.input_map)
        trial = self._search.trial(input_map, quick=not is_riscv)
        if is_riscv:  # the standard says what this setting must do, whatever it does
            trial = trial._replace(result_ports=trial.result_ports._replace(pins=known.results))
        elif self.base.recording.settles and not trial.recording.settles:
            return None  # this is another start, and it is tied high
        elif not _divides(trial):
            if self._finishes(trial) and not self._is_already_named(known, trial):
                self.not_dividing.append(trial)
            return None
        new = found_operation(self._port_map, trial, self._status)
        for operation in self.found:
            if new.behaves_like(operation):
                self._alike.append((operation, input_map))
                return operation
        self.found.append(new)
        return new

    def _is_already_named(self, known: FoundOperation, trial: Trial) -> bool:
        """Whether two inputs were changed, and one of the changes alone has the same results."""
        changes = _differences(trial.input_map, known.input_map)
        ports = [pin.port for pin in known.results.values()]

        def results(each: Trial) -> list[int | None]:
            waveforms = each.recording.waveforms[:_COMPARED_SAMPLES]
            return [waveform.end[port] for waveform in waveforms for port in ports]

        return any(
            _differences(other.input_map, known.input_map).items() < changes.items()
            and results(other) == results(trial)
            for other in self.not_dividing
        )

    def _finishes(self, trial: Trial) -> bool:
        waveforms = trial.recording.waveforms
        if "out_valid" in self._status:
            done = self._status["out_valid"]
            return any(each.first_cycle(done, 1) is not None for each in waveforms[1:])
        if "in_ready" in self._status:
            return self._status["in_ready"].port in trial.recording.pulsing
        ports = [pin.port for pin in self.found[0].results.values()]
        return any(len({each.end[port] for each in waveforms}) > 1 for port in ports)


def _divides(trial: Trial) -> bool:
    is_wide = first_operand(trial.input_map.pins).width >= _RELIABLE_WIDTH
    return trial.score >= (Score.SOME if is_wide else Score.ALL)


def _with_held_start_if_better(search: InputSearch, trial: Trial) -> Trial:
    """A unit may divide on a pulse, but decode its mode or answer only while the start is high."""
    port_map, input_map = search.port_map, trial.input_map
    if input_map.holds_start or "in_valid" not in input_map.pins:
        return trial
    pulsed = found_operation(port_map, trial, {})
    has_modes = any(other_tie_values(port_map, input_map).values())
    named_status = {pin.port for role, pin in port_map.fixed_pins.items() if role in STATUS}
    silent_status = named_status - set(trial.recording.pulsing)
    if not (pulsed.interpretation.wrong or has_modes or silent_status):
        return trial
    other = search.trial(input_map._replace(holds_start=True), quick=True)
    if other.score < Score.MOST or len(other.recording.pulsing) < len(trial.recording.pulsing):
        return trial
    held = found_operation(port_map, other, {})
    if held.interpretation.wrong:
        return trial
    if silent_status.intersection(other.recording.pulsing):
        return other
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


def _named(searches: Sequence[_ModeSearch], names_start: bool) -> Settings:
    found = [operation for search in searches for operation in search.found]
    aliases = [search.aliases(operation) for search in searches for operation in search.found]
    input_maps = [each.input_map for each in found]
    ports = _varying_ties([*input_maps, *(alias for each in aliases for alias in each)])

    operations, untested = [], []
    room = _MOST_OPERATIONS - len(found)
    for operation, own_aliases in zip(found, aliases, strict=True):
        tested: list[Alias] = []
        # The codes that are in use are more often the high ones, as with RISC-V's funct3.
        for alias in reversed(own_aliases):
            if room > 0 and not _breaks_one_hot_code(alias, found):
                ties = _differences(alias, operation.input_map)
                tested.insert(0, Alias(_name(alias, ports, names_start), ties))
                room -= 1
            else:
                untested.append(_Setting.of(alias, ports, names_start))
        name = _name(operation.input_map, ports, names_start)
        operations.append(operation._replace(name=name, aliases=tuple(tested)))

    not_dividing = []
    for search in searches:
        for trial in search.not_dividing:
            input_map = trial.input_map
            changed = list(_differences(input_map, search.base.input_map))
            shown = ports if set(changed) <= set(ports) else changed
            not_dividing.append(_Setting.of(input_map, shown, names_start))
    return Settings(operations, _as_ranges(untested), _as_ranges(not_dividing))


class _Setting(NamedTuple):
    """A setting's name, split before its last value: `mode=1, op=` and 5."""

    text: str
    value: int

    @classmethod
    def of(cls, input_map: InputMap, ports: Sequence[str], names_start: bool) -> "_Setting":
        *others, last = ports
        words = filter(None, [_name(input_map, others, names_start), f"{last}="])
        return cls(", ".join(words), input_map.ties[last])


def _as_ranges(settings: Sequence[_Setting]) -> list[str]:
    """An ALU has many other functions, so a run of values gets one name: `op=0 to 18`."""

    def run_of(numbered: tuple[int, _Setting]) -> tuple[str, int]:
        position, setting = numbered
        return setting.text, setting.value - position

    texts = []
    for (text, _), run in groupby(enumerate(sorted(set(settings))), run_of):
        first, *rest = (_number_text(setting.value) for _, setting in run)
        texts.append(f"{text}{first} to {rest[-1]}" if rest else f"{text}{first}")
    return texts


def _number_text(value: int) -> str:
    return str(value) if value < 256 else hex(value)


def _name(input_map: InputMap, ports: Sequence[str], names_start: bool) -> str:
    words = [input_map.pins["in_valid"].port] if names_start else []
    riscv_result = riscv_result_of(input_map)
    for port in ports:
        if riscv_result and input_map.pins["is_signed"].port == port:
            words.append(f"{port}={'REM' if riscv_result == 'remainder' else 'DIV'}[U]")
        else:
            words.append(f"{port}={_number_text(input_map.ties[port])}")
    return ", ".join(words)


def _differences(input_map: InputMap, other: InputMap) -> dict[str, int]:
    return {port: value for port, value in input_map.ties.items() if value != other.ties[port]}


def _varying_ties(input_maps: Sequence[InputMap]) -> list[str]:
    """The ports that are tied in every input map, but not always to the same value."""
    ports = [port for port in input_maps[0].ties if all(port in each.ties for each in input_maps)]
    return [port for port in ports if len({each.ties[port] for each in input_maps}) > 1]
