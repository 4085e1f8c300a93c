"""Which one-bit outputs mark a result or tell that the divider is busy, and how promptly."""

from collections import Counter
from collections.abc import Mapping
from statistics import median_low
from typing import NamedTuple

from ..simulators.bench import HANDSHAKE
from . import names
from .arithmetic import PLAIN
from .search import Trial
from .setup import Pin
from .watching import Record, Trace
from .wiring import Guess

MOST_LAG = 4
"""The cycles after a start in which a busy may still be low, or the last done still high."""
MOST_LEAD = 2
"""The cycles by which a busy may fall before the result."""


class _Marker(NamedTuple):
    role: str
    pin: Pin
    cycle: int
    """In which it says that the first operation is over."""
    is_true: bool
    """Whether the results are there by then."""


def marking_pins(guess: Guess, trial: Trial) -> dict[str, Pin]:
    """`out_valid` and `in_ready`. A telling name keeps its role, however the port behaves."""
    pins = {role: pin for role, pin in guess.sure_pins.items() if role in HANDSHAKE}
    if "in_valid" not in trial.drive.pins:
        return pins
    seen = {port: marker for port in trial.record.moving if (marker := _marker(trial, port))}
    spare = [port for port, width in guess.spare.outputs.items() if width == 1]
    is_open = {role for role in ("out_valid", "in_ready") if role not in guess.sure}

    # Authors call a port `ready` when it is idle, and also when it has a result.
    ready = pins.get("in_ready")
    if ready and "in_ready" not in guess.given and names.says(ready.port, names.READY):
        marker = seen.get(ready.port)
        if marker and marker[:2] == ("out_valid", ready) and "out_ready" not in trial.drive.pins:
            is_open.add("in_ready")
            del pins["in_ready"]
            if "out_valid" in is_open:
                pins["out_valid"] = ready
    for port in (port for port in spare if "in_ready" not in guess.given):
        is_dead = port in still_bits(guess, trial.record) and names.hides(port, "busy")
        if is_dead or ("in_ready" in is_open - pins.keys() and names.says(port, "busy bsy")):
            pins["in_ready"] = Pin(port, 1, inverted=not names.is_active_low(port))
    for port in still_bits(guess, trial.record):
        if "out_valid" in is_open - pins.keys() and names.hides(port, "done"):
            pins["out_valid"] = Pin(port, 1, inverted=names.is_active_low(port))

    taken = {pin.port for pin in pins.values()}
    markers = [seen[port] for port in spare if port in seen and port not in taken]
    for role in (role for role in ("out_valid", "in_ready") if role in is_open - pins.keys()):
        fitting = [marker for marker in markers if marker.role == role]
        if done := role == "in_ready" and "out_valid" in pins and seen.get(pins["out_valid"].port):
            fitting = [marker for marker in fitting if marker.cycle >= done.cycle - MOST_LEAD]
        if fitting:
            pins[role] = max(fitting, key=lambda marker: marker.is_true).pin
    return pins


def still_bits(guess: Guess, record: Record) -> list[str]:
    """The one-bit outputs with no telling name that never change."""
    return [
        port
        for port, width in guess.spare.outputs.items()
        if width == 1 and not any(trace.edges(port) for trace in record.traces)
    ]


def resembles_done(port: str, record: Record) -> bool:
    """By its name, or because it rises with the first result and never falls again."""
    first, *later = record.traces
    stuck = len(first.edges(port)) == 1 and not any(trace.edges(port) for trace in later)
    return (stuck and first.before[port] is not None) or names.hints_done(port)


def lag(record: Record, pins: Mapping[str, Pin], roles: list[str]) -> int:
    """The cycles that these outputs take to fall after a start."""
    falls = (first(trace, pins[role], 0) for role in roles for trace in record.traces[:PLAIN])
    return max([1, *(cycle for cycle in falls if cycle is not None and cycle <= MOST_LAG)])


def lead(record: Record, pins: Mapping[str, Pin]) -> int | None:
    """The cycles by which in_ready returns before the result, if it ever falls."""
    leads = []
    for trace in record.traces:
        if (fall := first(trace, pins["in_ready"], 0)) is not None:
            back = first(trace, pins["in_ready"], 1, fall)
            done = first(trace, pins["out_valid"], 1, first(trace, pins["out_valid"], 0) or 0)
            leads.append(0 if back is None or done is None else max(done - back, 0))
    return max(leads, default=None)


def length(trace: Trace, pin: Pin) -> int:
    """The cycles for which it first stays high."""
    if (rise := first(trace, pin, 1)) is None:
        return 0
    return (first(trace, pin, 0, rise) or trace.cycles) - rise


def first(trace: Trace, pin: Pin, level: int, since: int = 0) -> int | None:
    """The first cycle in which the pin changes to this level, or begins with it."""
    changes = ((cycle, outputs[pin.port]) for cycle, outputs in trace.changes if cycle >= since)
    return next((c for c, bits in changes if bits is not None and pin.read(bits) == level), None)


def _marker(trial: Trial, port: str) -> _Marker | None:
    traces, held = trial.record.traces[:PLAIN], trial.drive.held
    [(rest, votes)] = Counter(trace.changes[-1][1][port] for trace in traces).most_common(1)
    if rest is None or votes < len(traces) - 1:
        return None
    away = Pin(port, 1, inverted=bool(rest))
    trips = [
        (index, leave, back)
        for index, trace in enumerate(traces)
        if (leave := first(trace, away, 1)) is not None
        and (back := first(trace, away, 0, leave)) is not None
        and (held or len(trace.edges(port)) <= 3)
    ]
    if 2 * len(trips) <= len(traces):
        return None

    def is_true(moment: int) -> bool:
        shown = (trial.sighting.shows(i, traces[i].at(cycles[moment])) for i, *cycles in trips)
        return 2 * sum(shown) > len(trips)

    leave, stay = (
        median_low(each) for each in zip(*((a, b - a) for _, a, b in trips), strict=True)
    )
    # A busy begins at once and lasts. It may do so while the result is there already.
    lasts = leave <= 2 < stay and not held
    busy = lasts if is_true(0) else leave <= min(max(stay, 1), MOST_LAG)
    if not busy:
        return _Marker("out_valid", away, trips[0][1], is_true(0))
    # Unlike an idle flag, a done that stays high is low until the first result.
    role = "out_valid" if traces[0].before[port] == rest ^ 1 else "in_ready"
    return _Marker(role, away._replace(inverted=not rest), trips[0][2], is_true(1))
