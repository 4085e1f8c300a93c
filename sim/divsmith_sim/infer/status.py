"""Finds the status outputs, done and busy, in a recording; and measures how promptly they react."""

from collections import Counter
from collections.abc import Mapping
from statistics import median_low
from typing import NamedTuple

from ..dut import Pin
from ..dut.roles import STATUS
from .ports import names
from .ports.port_map import PortMap
from .trials.recording import Recording, Waveform
from .trials.samples import POSITIVE_SAMPLES
from .trials.search import Trial

MOST_LAG = 4
"""The cycles after a start in which busy may still be low, or the previous done still high."""
MOST_LEAD = 2
"""The cycles by which busy may fall before the result."""


class _Behaviour(NamedTuple):
    """The role that a one-bit output seems to have."""

    role: str
    pin: Pin
    cycle: int
    """The cycle in which it says that the first operation is over."""
    has_result: bool
    """Whether the results are right by then."""


class _Pulse(NamedTuple):
    sample: int
    begin: int
    end: int


def status_pins(port_map: PortMap, trial: Trial) -> dict[str, Pin]:
    """`out_valid` and `in_ready`. A conventional name keeps its role, however the port behaves."""
    pins = {role: pin for role, pin in port_map.fixed_pins.items() if role in STATUS}
    if "in_valid" not in trial.input_map.pins:
        return pins
    found = {port: _behaviour(trial, port) for port in trial.recording.pulsing}
    behaviours = {port: behaviour for port, behaviour in found.items() if behaviour}
    free = [port for port, width in port_map.free_ports.outputs.items() if width == 1]
    constant = constant_bits(port_map, trial.recording)
    open_roles = {role for role in STATUS if role not in port_map.fixed_roles}

    def is_missing(role: str) -> bool:
        return role in open_roles and role not in pins

    if "in_ready" not in port_map.user_roles:
        # Authors call a port `ready` when the divider is idle, and also when it has a result.
        ready = pins.get("in_ready")
        if ready and _is_done_named_ready(ready, behaviours.get(ready.port), trial):
            open_roles.add("in_ready")
            del pins["in_ready"]
            if "out_valid" in open_roles:
                pins["out_valid"] = ready
        # A port that is named as a busy or a done keeps that role even if it is dead.
        for port in free:
            is_dead_busy = port in constant and names.contains(port, "busy")
            if is_dead_busy or (is_missing("in_ready") and names.has_word(port, "busy bsy")):
                pins["in_ready"] = Pin(port, 1, inverted=not names.is_active_low(port))
    for port in constant:
        if is_missing("out_valid") and names.contains(port, "done"):
            pins["out_valid"] = Pin(port, 1, inverted=names.is_active_low(port))

    taken = {pin.port for pin in pins.values()}
    unnamed = [behaviours[port] for port in free if port in behaviours and port not in taken]
    for role in ("out_valid", "in_ready"):
        matches = [each for each in unnamed if each.role == role]
        if role == "in_ready" and "out_valid" in pins and pins["out_valid"].port in behaviours:
            done_cycle = behaviours[pins["out_valid"].port].cycle
            matches = [each for each in matches if each.cycle >= done_cycle - MOST_LEAD]
        if matches and is_missing(role):
            pins[role] = max(matches, key=lambda each: each.has_result).pin
    return pins


def constant_bits(port_map: PortMap, recording: Recording) -> list[str]:
    """The one-bit outputs that have no conventional name and never change."""
    return [
        port
        for port, width in port_map.free_ports.outputs.items()
        if width == 1 and not any(waveform.edges(port) for waveform in recording.waveforms)
    ]


def resembles_done(port: str, recording: Recording) -> bool:
    """By its name, or because it rises with the first result and never falls again."""
    first, *later = recording.waveforms
    is_stuck = len(first.edges(port)) == 1 and not any(each.edges(port) for each in later)
    return (is_stuck and first.before[port] is not None) or names.suggests_done(port)


def lag(recording: Recording, pins: list[Pin]) -> int:
    """The cycles that these outputs take to fall after a start."""
    waveforms = recording.waveforms[:POSITIVE_SAMPLES]
    falls = (waveform.first_cycle(pin, 0) for pin in pins for waveform in waveforms)
    return max([1, *(cycle for cycle in falls if cycle is not None and cycle <= MOST_LAG)])


def lead(recording: Recording, pins: Mapping[str, Pin]) -> int | None:
    """The cycles by which `in_ready` returns before the result. None if it never falls."""
    ready, done = pins["in_ready"], pins["out_valid"]
    leads = []
    for waveform in recording.waveforms:
        ready_falls = waveform.first_cycle(ready, 0)
        if ready_falls is None:
            continue
        ready_returns = waveform.first_cycle(ready, 1, since=ready_falls)
        done_rises = waveform.first_cycle(done, 1, since=waveform.first_cycle(done, 0) or 0)
        if ready_returns is None or done_rises is None:
            leads.append(0)
        else:
            leads.append(max(done_rises - ready_returns, 0))
    return max(leads, default=None)


def pulse_length(waveform: Waveform, pin: Pin) -> int:
    """The cycles for which the pin stays high the first time."""
    rise = waveform.first_cycle(pin, 1)
    if rise is None:
        return 0
    return (waveform.first_cycle(pin, 0, since=rise) or waveform.cycles) - rise


def _is_done_named_ready(ready: Pin, behaviour: _Behaviour | None, trial: Trial) -> bool:
    if behaviour is None or "out_ready" in trial.input_map.pins:
        return False
    acts_as_done = behaviour.role == "out_valid" and behaviour.pin == ready
    return acts_as_done and names.has_word(ready.port, names.READY)


def _behaviour(trial: Trial, port: str) -> _Behaviour | None:
    waveforms = trial.recording.waveforms[:POSITIVE_SAMPLES]
    holds_start = trial.input_map.holds_start
    [(idle_level, votes)] = Counter(each.last[port] for each in waveforms).most_common(1)
    if idle_level is None or votes < len(waveforms) - 1:
        return None
    active = Pin(port, 1, inverted=bool(idle_level))
    pulses = []
    for sample, waveform in enumerate(waveforms):
        begin = waveform.first_cycle(active, 1)
        end = waveform.first_cycle(active, 0, since=begin or 0)
        is_single = holds_start or len(waveform.edges(port)) <= 3
        if begin is not None and end is not None and is_single:
            pulses.append(_Pulse(sample, begin, end))
    if 2 * len(pulses) <= len(waveforms):
        return None

    def has_result_at(cycles: list[int]) -> bool:
        right = [
            trial.result_ports.hold_result(pulse.sample, waveforms[pulse.sample].at(cycle))
            for pulse, cycle in zip(pulses, cycles, strict=True)
        ]
        return 2 * sum(right) > len(pulses)

    has_result_at_begin = has_result_at([pulse.begin for pulse in pulses])
    delay = median_low(pulse.begin for pulse in pulses)
    length = median_low(pulse.end - pulse.begin for pulse in pulses)
    if has_result_at_begin:
        # A busy begins at once and lasts. The result may be there already.
        is_busy = delay <= 2 < length and not holds_start
    else:
        is_busy = delay <= min(max(length, 1), MOST_LAG)
    if not is_busy:
        return _Behaviour("out_valid", active, pulses[0].begin, has_result_at_begin)
    # Unlike an idle flag, a done that stays high is low until the first result.
    role = "out_valid" if waveforms[0].before[port] == idle_level ^ 1 else "in_ready"
    finished = active._replace(inverted=not idle_level)
    return _Behaviour(role, finished, pulses[0].end, has_result_at([each.end for each in pulses]))
