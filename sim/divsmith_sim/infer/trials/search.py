"""Finds by trial how to make a module divide, and which inputs are its start, reset and ready."""

from collections.abc import Iterator, Mapping
from itertools import chain, islice
from math import inf
from typing import NamedTuple

from divsmith_host.progress import Progress

from ...dut import Pin
from ...dut.roles import OPERANDS
from ..ports import names
from ..ports.port_map import PortMap
from .candidates import WIDEST_MODE_INPUT, candidates, free_bits
from .input_map import InputMap
from .recorder import Recorder
from .recording import Recording, Waveform
from .results import ResultPorts, Score, find_results
from .samples import POSITIVE_SAMPLES, samples

# A search is bounded by its work and not by the clock, so that a busy machine finds the same.
# The unit is the time in which one idle cycle is simulated.
USUAL_WORK = 700_000
_RUN_WORK = 1500  # to go back to power-up
_CHANGE_WORK = 20  # to record a cycle in which an output changes
_OUTPUT_WORK = 10  # to look for the results in one bit of the outputs
_STEPS_PER_OPERATION = 5

_MOST_CANDIDATES = 500
_FIRST_CANDIDATES = 12
_MOST_PROBES = 200
_LEAST_BUSY_CYCLES = 4
_MORE_CANDIDATES = 24  # after a candidate that divides, but not perfectly
_MOST_FINISHES = 3  # each `$finish` costs a new start of the simulator
_QUICK_SAMPLES = 3  # after these, a candidate under which nothing happens is given up
_RESET_EFFECT_CYCLE = 3  # by this cycle, a reset in cycle 1 has had its effect


class Trial(NamedTuple):
    input_map: InputMap
    recording: Recording
    result_ports: ResultPorts

    @property
    def score(self) -> Score:
        return self.result_ports.score


class _Rank(NamedTuple):
    """How good a trial is. Earlier fields weigh more."""

    score: Score
    signals_results: bool = True
    settles: bool = True
    waits_for_start: bool = True


class InputSearch:
    def __init__(self, recorder: Recorder, port_map: PortMap) -> None:
        self.recorder = recorder
        self.harness = recorder.harness
        self.port_map = port_map
        self._work = 0
        self._work_limit = inf
        self._output_bits = [port for port, width in port_map.module.outputs.items() if width == 1]

    def best_trial(self, polarity_is_known: bool, most_work: int) -> Trial | None:
        """The most likely candidate that divides, or else one with some right results."""
        best, best_rank, progress = None, _Rank(Score.NONE), Progress()
        most = _MOST_CANDIDATES
        self._work_limit = self._work + most_work
        for index, input_map in enumerate(self._candidates(polarity_is_known)):
            finishes_too_often = len(self.harness.finish_messages) > _MOST_FINISHES
            if index >= most or finishes_too_often or best_rank == _Rank(Score.ALL):
                break
            progress.tell(f"tried {index} ways to drive the inputs")
            trial = self.trial(input_map, quick=index > 0 or most_work < USUAL_WORK)
            rank = self._rank(trial)
            if rank > best_rank:
                best, best_rank = trial, rank
                if rank.score >= Score.MOST:
                    most = min(most, index + _MORE_CANDIDATES)
                    self._work_limit = inf
        return best

    def _candidates(self, polarity_is_known: bool) -> Iterator[InputMap]:
        """After the first few, those that keep the module busy go before the others.

        One operation shows that for any choice of operand ports, at far less cost than a trial.
        """
        remaining = candidates(self.port_map, self.harness.clock, polarity_is_known)
        probed: dict[object, bool] = {}
        deferred = []
        for index, input_map in enumerate(remaining):
            if self._work >= self._work_limit:
                return
            if index < _FIRST_CANDIDATES or not self.harness.clock:
                yield input_map
                continue
            controls = _controls(input_map)
            if controls not in probed and len(probed) >= _MOST_PROBES:
                deferred.append(input_map)
                break
            if controls not in probed:
                probed[controls] = self._keeps_busy(input_map)
            if probed[controls]:
                yield input_map
            else:
                deferred.append(input_map)
        for input_map in chain(deferred, remaining):
            if self._work >= self._work_limit:
                return
            yield input_map

    def _keeps_busy(self, input_map: InputMap) -> bool:
        """Whether the outputs still change some cycles after the start."""
        widths = self.port_map.free_ports.inputs
        # Any wide input may be an operand, and a zero operand often ends a division at once.
        operands = {
            port: (1 << widths[port] - 1) // (3 + position)
            for position, (port, value) in enumerate(input_map.ties.items())
            if widths.get(port, 0) > WIDEST_MODE_INPUT and value == 0
        }
        waveforms = self._first_operation(input_map.with_ties(operands))
        self._count_work(waveforms)
        cycles = [change.cycle for waveform in waveforms for change in waveform.changes]
        return any(_LEAST_BUSY_CYCLES <= cycle < self.recorder.window for cycle in cycles)

    def _count_work(self, waveforms: list[Waveform], searched_bits: int = 0) -> None:
        cycles = self.recorder.window + sum(each.cycles for each in waveforms)
        changes = sum(len(each.changes) + _STEPS_PER_OPERATION for each in waveforms)
        runs = len(waveforms) if self.recorder.from_power_up else 1
        self._work += cycles + _CHANGE_WORK * changes + _RUN_WORK * runs
        self._work += _OUTPUT_WORK * searched_bits

    def trial(self, input_map: InputMap, quick: bool = False) -> Trial:
        """A `quick` trial ends as soon as it looks hopeless."""
        operands = samples(input_map.pins, self.port_map.options)
        running = self.recorder.record(input_map, operands)
        waveforms = list(islice(running, _QUICK_SAMPLES))
        found = ResultPorts(Score.NONE, {}, self.port_map.options.get("fraction_bits", 0))
        searched_bits = 0
        if not quick or _reacts(waveforms, operands):
            searched_bits = sum(self.port_map.module.outputs.values())
            waveforms += islice(running, POSITIVE_SAMPLES - _QUICK_SAMPLES)
            positive = Recording(waveforms, self._output_bits)
            found = find_results(positive, self.port_map, input_map.pins)
        if found.score or not quick:
            waveforms += running
        self._count_work(waveforms, searched_bits)
        return Trial(input_map, Recording(waveforms, self._output_bits), found)

    def other_starts(self, trial: Trial) -> Iterator[str]:
        """The other inputs that also start a division."""
        input_map, pulsing = trial.input_map, trial.recording.pulsing
        start, bits = input_map.pins.get("in_valid"), free_bits(self.port_map, input_map)
        if not start or "in_valid" in self.port_map.user_roles or not bits:
            return
        if not pulsing:
            # Only the results can show a start then, and a pipeline needs no start for them.
            pins = {role: pin for role, pin in input_map.pins.items() if role != "in_valid"}
            startless = input_map.with_ties({start.port: start.written(0, 0)})._replace(pins=pins)
            if self.trial(startless, quick=True).score:
                return
        for port in bits:
            other = self.trial(input_map.with_role("in_valid", port), quick=True)
            if other.score >= Score.MOST and len(other.recording.pulsing) >= len(pulsing):
                yield port

    def with_reset(self, trial: Trial, starts: list[str]) -> InputMap:
        """Find the reset and the flush. A reset drops an operation, or else it clears an X."""
        input_map, port_map = trial.input_map, self.port_map
        open_roles = [role for role in ("rst", "flush") if role not in port_map.fixed_roles]
        if "clk" not in input_map.pins or not open_roles:
            return input_map._replace(possible_resets=())
        named = {port_map.pins[role].port for role in ("rst", "flush") if role in port_map.pins}
        bits = [port for port in free_bits(port_map, input_map) if port not in starts]
        bits.sort(key=lambda port: port not in named)

        for port in bits:
            needs_reset = "rst" in open_roles and "rst" not in input_map.pins
            needs_flush = "flush" in open_roles and "flush" not in input_map.pins
            if not (needs_reset or (needs_flush and port in named)):
                continue
            if names.has_word(port, names.CLOCK_ENABLE) or not self._drops_operation(trial, port):
                continue
            input_map = input_map.with_role("rst" if needs_reset else "flush", port)
            if needs_reset and not self._initialises(input_map, trial):
                input_map = trial.input_map

        plain = input_map._replace(possible_resets=())
        if input_map.possible_resets and not self._initialises(plain, trial):
            for port in bits:
                if port in plain.ties and self._initialises(plain.with_role("rst", port), trial):
                    return plain.with_role("rst", port)
        return plain

    def with_out_ready(self, input_map: InputMap, done: Pin | None, starts: list[str]) -> InputMap:
        """Find `out_ready`: the input that decides whether done stays high."""
        bits = [port for port in free_bits(self.port_map, input_map) if port not in starts]
        is_open = "out_ready" not in self.port_map.fixed_roles and "in_valid" in input_map.pins
        if not (done and bits and is_open):
            return input_map
        usually_stays = self._done_stays(input_map, done)
        if usually_stays is None:
            return input_map
        for port in bits:
            toggled = input_map.with_ties(input_map.toggled(port))
            if self._done_stays(toggled, done) == (not usually_stays):
                stalling = input_map if usually_stays else toggled
                return stalling.with_role("out_ready", port)
        return input_map

    def _rank(self, trial: Trial) -> _Rank:
        # With the true start tied high, a reset or an out_ready also sets off operations.
        has_named_start = trial.input_map.pins.get("in_valid") == self.port_map.fixed_pins.get(
            "in_valid"
        )
        return _Rank(
            trial.score,
            self._signals_results(trial),
            trial.recording.settles,
            trial.recording.waits_for_start or has_named_start,
        )

    def _signals_results(self, trial: Trial) -> bool:
        """Whether one of the outputs that could be a done pulses."""
        fixed = self.port_map.fixed_pins
        if "out_valid" in fixed:
            ports = [fixed["out_valid"].port]
        else:
            other_roles = {pin.port for role, pin in fixed.items() if role != "in_ready"}
            ports = [port for port in self._output_bits if port not in other_roles]
        if not self.harness.clock or not ports or not set(ports) <= set(self._output_bits):
            return True
        return any(port in trial.recording.pulsing for port in ports)

    def _done_stays(self, input_map: InputMap, done: Pin) -> bool | None:
        """None if done never rises."""
        active = int(not done.inverted)
        levels = [
            level.value
            for waveform in self._first_operation(input_map)
            for level in waveform.levels(done.port)
        ]
        return levels[-1] == active if active in levels[1:] else None

    def _drops_operation(self, trial: Trial, port: str) -> bool:
        """Whether a pulse on this port, just after the start, ends the operation."""
        input_map, pulsing = trial.input_map, trial.recording.pulsing
        waveforms = self._first_operation(input_map, {})
        waveforms += self._first_operation(input_map, input_map.toggled(port))
        if len(waveforms) < 2:
            return False
        watched = pulsing or self.port_map.module.outputs
        usual_end, disturbed_end = (waveform.last_change(watched) for waveform in waveforms)
        if pulsing and disturbed_end == 0 < usual_end:
            return True
        return disturbed_end <= _RESET_EFFECT_CYCLE < usual_end

    def _initialises(self, input_map: InputMap, usual: Trial) -> bool:
        """Whether the first operation goes as well as it did after every input had been toggled."""
        wanted, pulsing = usual.recording.waveforms[0], usual.recording.pulsing
        ports = [*pulsing, *(pin.port for pin in usual.result_ports.pins.values())]
        for waveform in self._first_operation(input_map):
            ends_alike = all(waveform.last[port] == wanted.last[port] for port in ports)
            has_new_x = any(
                waveform.before[port] is None and wanted.before[port] is not None
                for port in pulsing
            )
            if ends_alike and not has_new_x:
                return True
        return False

    def _first_operation(
        self, input_map: InputMap, disturbance: Mapping[str, int] | None = None
    ) -> list[Waveform]:
        """One waveform, or none if the module ends the simulation."""
        first_sample = samples(input_map.pins, self.port_map.options)[:1]
        return list(self.recorder.record(input_map, first_sample, disturbance))


def _controls(input_map: InputMap) -> object:
    """All of an input map but its choice of operand ports."""
    pins = {role: pin for role, pin in input_map.pins.items() if role not in OPERANDS}
    ties = {port: value for port, value in input_map.ties.items() if value}
    return frozenset(pins.items()), frozenset(ties.items()), input_map.holds_start


def _reacts(waveforms: list[Waveform], operands: list[Mapping[str, int]]) -> bool:
    """Whether the outputs depend on the operands, other than by repeating them."""
    moves = any(each.changes[1:] or each.at(0) != each.before for each in waveforms[1:])
    if len(waveforms) < _QUICK_SAMPLES or not moves:
        return False
    if operands[0].get("dividend", 0) < 32:  # a tiny result may equal an operand by chance
        return True
    repeated = {None, *(n for sample in operands[:_QUICK_SAMPLES] for n in sample.values())}

    def new_values(waveform: Waveform) -> set[int | None]:
        changes = waveform.changes[1:] or waveform.changes
        return {value for change in changes for value in change.outputs.values()} - repeated

    return new_values(waveforms[1]) != new_values(waveforms[2])
