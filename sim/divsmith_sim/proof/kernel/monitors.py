"""The rules of each handshake, as a monitor. `dut/protocol.py` gives the same rules in words."""

from collections.abc import Callable

from ...dut import Operation
from .monitor_builder import STALLED_RESULT, Monitor, MonitorBuilder, Signal
from .start_done import start_done
from .timing import ON_TIME, claim_timing

ONE_AT_A_TIME = "one operation at a time"
_READY = "ready when there is room"


def monitor_for(operation: Operation) -> Callable[[MonitorBuilder], Monitor]:
    protocol = operation.protocol
    match protocol.handshake:
        case "combinational":
            return combinational
        case "valid-ready" if protocol.immediate or "divisor_valid" in operation.wiring.pins:
            return valid_ready_in_advance
        case "valid-ready":
            return pipeline if protocol.pipelined else valid_ready
        case "start-done":
            return start_done
        case "fixed-latency":
            return pipeline if protocol.interval < protocol.longest_latency else start_done
    raise ValueError(f"there is no monitor for the handshake {protocol.handshake!r}")


def valid_ready(m: MonitorBuilder) -> Monitor:
    """One operation at a time. The next one may be accepted in the cycle that a result leaves."""
    protocol = m.protocol
    pending = m.register()  # in_valid is high for the tracked operation, which is not yet accepted
    busy = m.register()
    stalled = m.register()
    has_begun = m.register() if m.first_only else m.false
    in_valid = (m.free_input("in_valid") & ~has_begun | pending) & m.may_start
    out_ready = _receiver(m, stalled)
    m.connect(in_valid, out_ready, hold=pending)
    ready = m.output("in_ready", m.true)
    valid = m.output("out_valid", m.false)

    has_room = ~busy | valid & out_ready
    begin = in_valid & ~pending & has_room & ~m.clear
    accept = in_valid & ready & ~m.clear
    m.track(begin & m.enabled)
    m.load(pending, (begin | pending) & ~accept)
    m.load(busy, accept | ~has_room)
    m.load(stalled, busy & valid & ~out_ready)
    if m.first_only:
        m.load(has_begun, has_begun | begin)

    waiting = busy & ~stalled
    claim_timing(m, accept, waiting, valid, pending & ~accept, out_ready)
    m.claim(ON_TIME, m.checking & valid, busy)
    m.claim(STALLED_RESULT, m.checking & stalled, valid)
    m.claim(ONE_AT_A_TIME, m.checking & accept, has_room)
    m.claim_results(m.checking & busy & valid)
    if protocol.guarantees.ready_when_free:
        m.claim(_READY, m.checking & ~m.flush, ready.equals(has_room))
    if protocol.guarantees.stable_outputs:
        m.claim_stable_outputs(m.checking & ~m.clear & busy & valid & ~(out_ready & m.enabled))
    return m.finish(waiting=waiting, active=pending | busy)


def valid_ready_in_advance(m: MonitorBuilder) -> Monitor:
    """Like `valid_ready`, but the operands are chosen at least one cycle before they are valid.

    So the result may be valid in the cycle of the accept, and each operand may come by itself.
    """
    protocol = m.protocol
    chosen = m.register()  # the tracked operation is not yet accepted
    busy = m.register()
    stalled = m.register()
    has_begun = m.register() if m.first_only else m.false
    out_ready = _receiver(m, stalled)
    is_split = "divisor_valid" in m.pins
    first = _Channel(m, "in_valid", "in_ready", chosen, busy, may_wait=is_split)
    channels = [first]
    if is_split:
        second = _Channel(m, "divisor_valid", "divisor_ready", chosen, busy, may_wait=True)
        channels.append(second)
        m.connect(first.valid, out_ready, first.is_tracked, (second.valid, second.is_tracked))
    else:
        m.connect(first.valid, out_ready, first.is_tracked)
    valid = m.output("out_valid", m.false)

    accept, all_are_valid = chosen & ~m.clear, chosen
    for channel in channels:
        accept &= channel.is_sent | channel.transfer()
        all_are_valid &= channel.is_sent | channel.is_tracked
    for channel in channels:
        channel.finish(accept)
    in_flight = busy | accept & protocol.immediate
    next_busy = (busy | accept) & ~(in_flight & valid & out_ready)
    begin = m.free_input("in_valid") & (~chosen | accept) & ~next_busy & ~has_begun & ~m.clear
    m.track(begin & m.enabled)
    m.load(chosen, begin | chosen & ~accept)
    m.load(busy, next_busy)
    m.load(stalled, in_flight & valid & ~out_ready)
    if m.first_only:
        m.load(has_begun, has_begun | begin)

    waiting = busy & ~stalled
    awaits_ready = all_are_valid & ~accept
    claim_timing(m, accept & ~(in_flight & valid), waiting, valid, awaits_ready, out_ready)
    m.claim(ON_TIME, m.checking & valid, in_flight)
    m.claim(STALLED_RESULT, m.checking & stalled, valid)
    m.claim_results(m.checking & in_flight & valid)
    return m.finish(waiting=waiting | chosen & protocol.immediate, active=chosen | busy)


class _Channel:
    """The valid and the ready of one operand, or of both, for `valid_ready_in_advance`."""

    def __init__(
        self,
        m: MonitorBuilder,
        valid: str,
        ready: str,
        chosen: Signal,
        busy: Signal,
        may_wait: bool,
    ) -> None:
        self._m = m
        self._ready_role = ready
        self._stays_valid = m.register()
        self.is_sent = m.register()
        free = m.free_input(f"{valid} level")
        self.is_tracked = chosen & ~self.is_sent & (self._stays_valid | free | (not may_wait))
        """High while the channel offers an operand of the tracked operation."""
        self._is_next = free & (self.is_sent | busy)
        is_ignored = m.clear | ~m.enabled
        offered = self.is_tracked & ~m.clear | self._is_next | free & is_ignored
        self.valid = offered & m.may_start

    def transfer(self) -> Signal:
        """Whether the tracked operand is accepted. Call this once, after `connect`."""
        m = self._m
        ready = m.output(self._ready_role, m.true)
        m.claim(ONE_AT_A_TIME, m.checking & self._is_next, ~ready)
        self._transfers = self.is_tracked & ready
        return self._transfers

    def finish(self, accept: Signal) -> None:
        self._m.load(self._stays_valid, self.is_tracked & ~self._transfers)
        self._m.load(self.is_sent, (self.is_sent | self._transfers) & ~accept)


def pipeline(m: MonitorBuilder) -> Monitor:
    """All stages move together. The monitor may pick any one operation, and tracks that one."""
    protocol, guarantees = m.protocol, m.protocol.guarantees
    latency = protocol.longest_latency
    is_counted = protocol.handshake == "fixed-latency"
    occupied = [m.register(is_phase=False) for _ in range(latency)]  # a valid bit for each stage
    busy = m.register()  # the tracked operation is in flight
    is_stopped = m.register()  # with `first_only`, the one operation has begun
    age = m.counter(latency)
    slot = m.counter(protocol.interval - 1)  # operations are accepted only in slot 0
    is_first_slot = m.signal(slot == 0)

    in_valid = m.free_input("in_valid") & m.may_start
    if is_counted:
        in_valid &= is_first_slot
    out_ready = m.optional_input("out_ready", True)
    m.connect(in_valid, out_ready, hold=m.false)
    valid = occupied[-1] if is_counted else m.output("out_valid", occupied[-1])
    ready = m.true if is_counted else m.output("in_ready", m.true)

    # With the guarantee, only a stalled result stops the stages. Otherwise `in_ready` tells.
    moves = ~occupied[-1] | out_ready if guarantees.ready_when_free else ready
    accept = in_valid & moves & is_first_slot & ~m.clear
    begin = accept & m.free_input("pick") & ~busy & ~is_stopped
    due = busy & m.signal(age == latency)
    m.track(begin & m.enabled)
    for stage, previous_stage in zip(occupied, [accept, *occupied], strict=False):
        m.load(stage, previous_stage, moves)
    m.load(busy, begin | busy & ~due, moves)
    m.load(is_stopped, (is_stopped | accept) & m.first_only)
    m.load(age, m.number(begin | busy & ~due).mux(age + 1, 0), moves)
    waits_for_start = m.number(is_first_slot & ~accept & is_counted)
    m.load(slot, ((slot == protocol.interval - 1) | waits_for_start).mux(0, slot + 1), moves)

    m.claim(ON_TIME, m.checking, valid.equals(occupied[-1]))
    m.claim_results(m.checking & due)
    if guarantees.ready_when_free:
        m.claim(_READY, m.checking & ~m.flush, ready.equals(moves & is_first_slot))
    elif not is_counted:
        m.claim(_READY, m.checking, (~out_ready | ready) & (~valid | ~ready | out_ready))
        if protocol.rules.wait_for_valid:  # with no result to stall, the stages must move
            m.claim(_READY, m.checking & ~valid, ready)
    if guarantees.stable_outputs:
        m.claim_stable_outputs(m.checking & ~m.clear & due & ~(out_ready & m.enabled))
    m.hints.overlapping = True
    m.hints.interval = protocol.interval
    return m.finish(waiting=busy, active=busy, last=occupied[-1])


def combinational(m: MonitorBuilder) -> Monitor:
    """The monitor stores the operands in one cycle, and gives them to the divider in the next."""
    busy = m.register()
    m.connect(m.true, m.true, hold=m.true)
    m.track(~busy)
    m.load(busy, ~busy)
    m.claim_results(busy)
    return m.finish(waiting=busy, active=busy)


def reset_only(m: MonitorBuilder) -> Monitor:
    """The little that can be claimed about a clocked divider whose operations are not tracked."""
    is_running = m.register()
    m.connect(m.free_input("in_valid"), m.optional_input("out_ready", True), hold=m.false)
    m.track(m.false)
    m.load(is_running, m.true)
    valid = m.output("out_valid", m.false, when=~is_running)
    m.claim("no result after a reset or flush", m.checking & ~is_running, ~valid)
    return m.finish(waiting=m.false, active=m.false, due=m.false)


def _receiver(m: MonitorBuilder, stalled: Signal) -> Signal:
    """`out_ready` in a stream. An acknowledge comes only for a result that was already valid."""
    out_ready = m.optional_input("out_ready", True)
    return out_ready & stalled if m.protocol.acknowledged and "out_ready" in m.pins else out_ready
