"""The monitor of the start/done handshake. `dut/protocol.py` gives the same rules in words.

It also serves a fixed latency with no overlap. A count of cycles then stands in for done.
"""

from .monitor_builder import STALLED_RESULT, Monitor, MonitorBuilder, Signal
from .timing import ON_TIME, claim_timing
from .words import Word


def start_done(m: MonitorBuilder) -> Monitor:
    return _StartDone(m).build()


class _StartDone:
    def __init__(self, m: MonitorBuilder) -> None:
        self._m = m
        self._protocol = protocol = m.protocol
        self._rules = protocol.rules
        self._is_counted = protocol.handshake == "fixed-latency"
        self._has_ready = "in_ready" in m.pins and not self._is_counted
        self._has_done = "out_valid" in m.pins and not self._is_counted
        self._is_pulse = self._has_done and protocol.done == "pulse"
        has_no_latency = self._is_counted and protocol.latency == 0
        self._is_immediate = has_no_latency or (protocol.immediate and self._is_pulse)
        # Until this age, a ready or a level done may still belong to the previous operation.
        first_age = protocol.longest_latency if self._is_counted else protocol.lag
        self._blind_cycles = max(first_age - 1, 0)

        self._busy = m.register()
        self._stalled = m.register()
        self._has_started = m.register()  # since the last reset or flush
        self._was_ready = m.register()
        self._start_was_held = m.register()
        self._interval_left = m.counter(protocol.interval - 1)
        self._rest_left = m.counter(protocol.rest)
        self._blind_left = m.counter(self._blind_cycles)
        self._ready_counts = m.signal(self._blind_left == 0)
        self._done_counts = self._ready_counts | self._is_pulse
        self._out_ready = m.true
        if "out_ready" in m.pins:
            self._out_ready = m.free_input("out_ready") & self._stalled

    def build(self) -> Monitor:
        m, protocol, busy, out_ready = self._m, self._protocol, self._busy, self._out_ready
        request = m.free_input("in_valid")
        # For a result in the cycle of its start, the operands are chosen one cycle in advance.
        chosen = m.register() if self._is_immediate else m.false
        start = (chosen if self._is_immediate else request) & self._may_start() & ~m.clear
        held_start = self._held_start()
        ignored_start = request & m.clear & m.may_start
        if self._is_immediate:
            ignored_start |= m.free_input("start while disabled") & ~m.enabled & ~m.clear
            hold = start | busy & (protocol.hold != "none")
        else:
            hold = self._holds_operands & ~start
        m.connect(start | held_start | ignored_start, out_ready, hold & ~m.clear)
        ready = m.output("in_ready", m.true) if self._has_ready else m.true
        done = m.output("out_valid", ready) if self._has_done else ready

        in_flight = busy | start & self._is_immediate
        finished = in_flight & self._done_counts & done
        ends = finished & out_ready
        if self._is_immediate:
            next_busy = in_flight & ~ends
            is_first = ~(self._has_started | chosen) | (not m.first_only)
            begin = request & (~chosen | start) & ~next_busy & ~m.clear & is_first
            m.load(chosen, begin | chosen & ~start)
        else:
            next_busy = start | busy & ~ends
            begin = start
        m.track(begin & m.enabled)
        m.load(busy, next_busy)
        m.load(self._stalled, finished & ~out_ready)
        self._record_history(start, held_start, ready, ends)

        waiting = busy & ~self._stalled
        accept = start & next_busy
        claim_timing(m, accept, waiting, finished, ~busy & ~ready & ~start, out_ready)
        m.claim(ON_TIME, m.checking & start & busy, finished)
        m.claim(STALLED_RESULT, m.checking & self._stalled, done)
        if self._has_done and self._has_ready:
            self._claim_busy_until_result(waiting & self._ready_counts & ready, done)
        if self._is_pulse and self._rules.read_done_when_idle:
            m.claim(ON_TIME, m.checking & done, in_flight)
        if self._is_pulse or not self._has_done:
            m.claim_results(m.checking & finished)
            return m.finish(waiting=waiting | chosen, active=busy | chosen)
        done_has_stayed = self._claim_level_done(start, done, finished, ends)
        return m.finish(waiting=waiting, active=busy | done_has_stayed)

    @property
    def _holds_operands(self) -> Signal:
        return self._has_started & (self._protocol.hold != "none")

    @property
    def _waits_a_cycle(self) -> bool:
        """Whether a start needs the cycle before it to be ready, and to be no reset."""
        if self._is_counted:
            return False
        is_late = self._has_ready and not self._rules.start_when_ready
        return is_late or not self._rules.start_after_reset

    def _may_start(self) -> Signal:
        m = self._m
        allowed = m.signal(self._interval_left == 0) & m.signal(self._rest_left == 0)
        allowed &= ~self._start_was_held & ~(self._has_started & m.first_only)
        if self._waits_a_cycle:
            allowed &= self._was_ready
        if self._is_counted:
            return allowed & (~self._busy | self._done_counts)

        # A caller decides from the outputs of this same cycle, as they are without its start.
        def status(role: str) -> Signal:
            hold = self._holds_operands & (not self._is_immediate)
            return m.output_without_start(role, self._out_ready, hold)

        ready = status("in_ready") if self._has_ready else m.true
        has_room = ~self._busy & (ready | (not self._rules.start_when_ready))
        if m.operation.may_start_with_result:
            done = status("out_valid") if self._has_done else ready
            has_room |= self._busy & self._done_counts & done & ready
        return allowed & has_room

    def _held_start(self) -> Signal:
        m = self._m
        if self._protocol.hold != "start":
            return m.false
        return (m.signal(self._interval_left != 0) if self._is_counted else self._busy) & ~m.clear

    def _record_history(
        self, start: Signal, held_start: Signal, ready: Signal, ends: Signal
    ) -> None:
        """A register that no rule reads stays low, so that the search has fewer states."""
        m, protocol, rules = self._m, self._protocol, self._rules
        ignores_first_done = self._has_done and not rules.read_done_after_reset
        needs_started = protocol.hold != "none" or m.first_only or ignores_first_done
        m.load(self._has_started, (self._has_started | start) & needs_started)
        m.load(self._was_ready, (ready | rules.start_when_ready) & self._waits_a_cycle)
        must_fall = protocol.hold == "start" and not self._is_counted
        m.load(self._start_was_held, (held_start | start & ends) & must_fall)
        self._count_down(self._interval_left, start, protocol.interval - 1)
        self._count_down(self._blind_left, start, self._blind_cycles)
        self._count_down(self._rest_left, ends, protocol.rest)

    def _count_down(self, counter: Word, restart: Signal, cycles: int) -> None:
        self._m.load(counter, self._m.number(restart).mux(cycles, counter - (counter != 0)))

    def _claim_busy_until_result(self, is_ready_early: Signal, done: Signal) -> None:
        m = self._m
        result_is_late = is_ready_early & ~done
        for _ in range(self._protocol.lead):
            was_late = m.register()
            m.load(was_late, result_is_late)
            result_is_late = was_late & ~done
        m.claim("ready only with the result", m.checking, ~result_is_late)

    def _claim_level_done(
        self, start: Signal, done: Signal, finished: Signal, ends: Signal
    ) -> Signal:
        """Returns the register that says whether done has been high since the last result."""
        m, rules = self._m, self._rules
        has_stayed = m.register()
        stays = has_stayed & done & ~start
        m.load(has_stayed, ends & ~start | stays)
        m.claim_results(m.checking & (finished | stays & ~m.holds_zero_divisor))
        if rules.read_done_when_idle:
            is_read = self._has_started | rules.read_done_after_reset
            m.claim(ON_TIME, m.checking & is_read & ~self._busy & ~start & done, has_stayed)
        return has_stayed
