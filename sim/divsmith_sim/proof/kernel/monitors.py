"""The rules of each handshake, as a monitor. `dut/protocol.py` gives the same rules in words."""

from collections.abc import Callable

from ...dut import Protocol
from .monitor_builder import STALLED_RESULT, Monitor, MonitorBuilder, Signal
from .words import Word

ON_TIME = "one result for each operation, on time"
ONE_AT_A_TIME = "one operation at a time"
_READY = "ready when there is room"


def monitor_for(protocol: Protocol) -> Callable[[MonitorBuilder], Monitor]:
    match protocol.handshake:
        case "combinational":
            return combinational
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
    out_ready = m.optional_input("out_ready", True)
    if protocol.acknowledged and "out_ready" in m.pins:
        out_ready &= stalled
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
    _claim_timing(m, accept, waiting, finished=valid, awaits_ready=pending & ~accept)
    m.claim(ON_TIME, m.checking & valid, busy)
    m.claim(STALLED_RESULT, m.checking & stalled, valid)
    m.claim(ONE_AT_A_TIME, m.checking & accept, has_room)
    m.claim_results(m.checking & busy & valid)
    if protocol.guarantees.ready_when_free:
        m.claim(_READY, m.checking & ~m.flush, ready.equals(has_room))
    if protocol.guarantees.stable_outputs:
        m.claim_stable_outputs(m.checking & ~m.clear & busy & valid & ~(out_ready & m.enabled))
    return m.finish(waiting=waiting, active=pending | busy)


def start_done(m: MonitorBuilder) -> Monitor:
    """Also for a fixed latency with no overlap. A count of cycles then stands in for done."""
    protocol = m.protocol
    is_counted = protocol.handshake == "fixed-latency"
    has_done = "out_valid" in m.pins and not is_counted
    is_pulse = has_done and protocol.done == "pulse"
    # Until this age, a level done may still belong to the previous operation.
    first_age = protocol.longest_latency if is_counted else protocol.lag
    blind_cycles = 0 if is_pulse else max(first_age - 1, 0)

    busy = m.register()
    stalled = m.register()
    done_has_stayed = m.register()  # a level done has been high since the last result
    is_stopped = m.register()  # with `first_only`, the one operation has begun
    holds_operands = m.register()
    was_ready = m.true if is_counted else m.register()
    interval_left = m.counter(protocol.interval - 1)
    rest_left = m.counter(protocol.rest)
    blind_left = m.counter(blind_cycles)
    done_counts = m.signal(blind_left == 0)
    interval_is_over = m.signal(interval_left == 0)

    has_room = ~busy | done_counts & is_counted
    may_start = was_ready & has_room & interval_is_over & m.signal(rest_left == 0) & ~is_stopped
    start = m.free_input("in_valid") & may_start & ~m.clear
    held_start = m.false
    if protocol.hold == "start":
        held_start = (~interval_is_over if is_counted else busy) & ~m.clear
    out_ready = m.free_input("out_ready") & stalled if "out_ready" in m.pins else m.true
    m.connect(start | held_start, out_ready, hold=holds_operands & ~start)
    ready = m.true if is_counted else m.output("in_ready", m.true)
    done = m.true if is_counted else m.output("out_valid", ready)

    finished = busy & done_counts & done
    ends = finished & out_ready
    waiting = busy & ~stalled
    done_stays = done_has_stayed & done & ~start
    m.track(start & m.enabled)
    m.load(busy, start | busy & ~ends)
    m.load(stalled, finished & ~out_ready)
    m.load(done_has_stayed, (ends | done_stays) & (has_done and not is_pulse))
    m.load(holds_operands, (holds_operands | start) & (protocol.hold != "none"))
    m.load(is_stopped, (is_stopped | start) & m.first_only)
    if not is_counted:
        m.load(was_ready, ready & ~held_start)
    _count_down(m, interval_left, start, protocol.interval - 1)
    _count_down(m, blind_left, start, blind_cycles)
    _count_down(m, rest_left, ends, protocol.rest)

    _claim_timing(m, start, waiting, finished, awaits_ready=~busy & ~ready & ~start)
    m.claim(STALLED_RESULT, m.checking & stalled, done)
    if is_pulse:
        m.claim(ON_TIME, m.checking & done, busy)
    if has_done and "in_ready" in m.pins:
        result_is_late = waiting & done_counts & ready & ~done
        for _ in range(protocol.lead):
            was_late = m.register()
            m.load(was_late, result_is_late)
            result_is_late = was_late & ~done
        m.claim("ready only with the result", m.checking, ~result_is_late)
    m.claim_results(m.checking & (finished | done_stays & ~m.holds_zero_divisor))
    return m.finish(waiting=waiting, active=busy | done_has_stayed)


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


def _count_down(m: MonitorBuilder, counter: Word, restart: Signal, cycles: int) -> None:
    m.load(counter, m.number(restart).mux(cycles, counter - (counter != 0)))


def _claim_timing(
    m: MonitorBuilder, accept: Signal, waiting: Signal, finished: Signal, awaits_ready: Signal
) -> None:
    """Neither the wait for a result nor the wait for `in_ready` is longer than the latency."""
    latency = m.protocol.longest_latency
    age = m.counter(latency, is_phase=False)
    m.hints.age = age.bits[:-1]
    counts = waiting & ~finished
    if not m.protocol.guarantees.ready_when_free:  # which already says when `in_ready` is high
        counts |= awaits_ready
    restarts = m.number(accept | waiting & finished)
    m.load(age, restarts.mux(m.number(accept), m.number(counts).mux(age + 1, 0)))
    m.claim(ON_TIME, m.checking & counts & ~accept, m.signal(age < latency))
    if m.protocol.exact_latency:
        m.claim(ON_TIME, m.checking & waiting & finished, m.signal(age == latency))
