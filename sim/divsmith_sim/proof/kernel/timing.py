"""The claims about time that the monitors of iterative dividers share."""

from .monitor_builder import MonitorBuilder, Signal

ON_TIME = "one result for each operation, on time"


def claim_timing(
    m: MonitorBuilder,
    accept: Signal,
    waiting: Signal,
    finished: Signal,
    awaits_ready: Signal,
    out_ready: Signal,
) -> None:
    """Neither the wait for a result nor the wait for `in_ready` is longer than the latency."""
    latency = m.protocol.longest_latency
    age = m.counter(latency, is_phase=False)
    m.hints.age = age.bits[:-1]
    counts = waiting & ~finished
    if not m.protocol.guarantees.ready_when_free:  # which already says when `in_ready` is high
        counts |= awaits_ready
    restarts = m.number(accept | waiting & finished)
    next_age = restarts.mux(m.number(accept), m.number(counts).mux(age + 1, 0))
    if "wait_for_valid" in m.operation.relaxed_rules:  # the divider may pause with the receiver
        next_age = m.number(counts & ~out_ready & ~accept).mux(age, next_age)
    m.load(age, next_age)
    m.claim(ON_TIME, m.checking & counts & ~accept, m.signal(age < latency))
    if m.protocol.exact_latency:
        m.claim(ON_TIME, m.checking & waiting & finished, m.signal(age == latency))
