"""The rules of each handshake, as a circuit that drives a divider in every legal way."""

from .induction import System
from .watch import Bit, Landmarks, Watch

Watched = tuple[System, Landmarks]

ON_TIME = "one result for each operation, on time"
ONE_AT_A_TIME = "one operation at a time"
_READY = "ready when there is room"


def valid_ready(w: Watch) -> Watched:
    """One operation at a time. An offer, which then stays, may come as the last result leaves."""
    terms = w.terms
    offering, busy, shown = w.flag(), w.flag(), w.flag()
    used = w.flag() if terms.once else ~w.true
    in_valid = (w.choice("in_valid") & ~used | offering) & (~w.clear | terms.ours)
    out_ready = w.optional("out_ready", True)
    if terms.protocol.acknowledged and "out_ready" in w.pins:
        out_ready &= shown
    w.connect(in_valid, out_ready, hold=offering)
    ready, valid = w.output("in_ready", w.true), w.output("out_valid", ~w.true)

    room = ~busy | valid & out_ready
    begin, accept = in_valid & ~offering & room & ~w.clear, in_valid & ready & ~w.clear
    w.begin(begin & w.enabled)
    w.load(offering, (begin | offering) & ~accept)
    w.load(busy, accept | ~room)
    w.load(shown, busy & valid & ~out_ready)
    if terms.once:
        w.load(used, used | begin)

    waiting = busy & ~shown
    _keep_time(w, accept, waiting, valid, idling=offering & ~accept)
    w.claim(ON_TIME, w.reading & valid, busy)
    w.claim("a stalled result holds", w.reading & shown, valid)
    w.claim(ONE_AT_A_TIME, w.reading & accept, room)
    w.show(w.reading & busy & valid)
    if terms.ours:
        w.claim(_READY, w.reading & ~w.flush, ready.equals(room))
        w.stays(w.reading & ~w.clear & busy & valid & ~(out_ready & w.enabled))
    return w.finish(waiting=waiting, active=offering | busy)


def start_done(w: Watch) -> Watched:
    """Also a fixed latency with no overlap, where the count of cycles stands in for a done."""
    terms, protocol, never = w.terms, w.terms.protocol, ~w.true
    counted, has_done = protocol.handshake == "fixed-latency", "out_valid" in w.pins
    pulse = has_done and protocol.done == "pulse" and not counted
    busy, shown, lingering, barred, used = (w.flag() for _ in range(5))
    allowed = w.true if counted else w.flag()
    cooling, resting = w.counter(protocol.interval - 1), w.counter(protocol.rest)
    # The cycles in which a done may still be that of the last operation, or may not come yet.
    young = w.counter(0 if pulse else max((protocol.latency if counted else protocol.lag) - 1, 0))
    mature, cool = w.bit(young == 0), w.bit(cooling == 0)

    room = ~busy | mature & counted
    start = w.choice("in_valid") & allowed & room & cool & w.bit(resting == 0) & ~barred & ~w.clear
    held_start = (~cool if counted else busy) & (protocol.hold == "start") & ~w.clear
    out_ready = w.choice("out_ready") & shown if "out_ready" in w.pins else w.true
    w.connect(start | held_start, out_ready, hold=used & ~start)
    ready = w.true if counted else w.output("in_ready", w.true)
    done = w.true if counted else w.output("out_valid", ready)

    finished, waiting = busy & mature & done, busy & ~shown
    w.begin(start)
    w.load(busy, start | busy & ~(finished & out_ready))
    w.load(shown, finished & ~out_ready)
    w.load(used, (used | start) & (protocol.hold != "none"))
    w.load(barred, (barred | start) & terms.once)
    if not counted:
        w.load(allowed, ready & ~held_start)
    first = protocol.latency if counted else protocol.lag
    waits = (cooling, start, protocol.interval - 1), (young, start, max(first - 1, 0))
    for counter, event, cycles in (*waits, (resting, finished & out_ready, protocol.rest)):
        w.load(counter, w.number(event).choose(cycles, counter - (counter != 0)))
    # A done that is a level goes on showing the result.
    stays = lingering & done & ~start
    w.load(lingering, (finished & out_ready | stays) & (has_done and not (pulse or counted)))

    _keep_time(w, start, waiting, finished, idling=~busy & ~ready & ~start)
    w.claim("a stalled result holds", w.reading & shown, done)
    if pulse:
        w.claim(ON_TIME, w.reading & done, busy)
    late = waiting & mature & ready & ~done if has_done and "in_ready" in w.pins else never
    for _ in range(protocol.lead):
        w.load(earlier := w.flag(), late)
        late = earlier & ~done
    w.claim("ready only with the result", w.reading, ~late)
    w.show(w.reading & (finished | stays & ~w.holds_zero_divisor))
    return w.finish(waiting=waiting, active=busy | lingering)


def pipeline(w: Watch) -> Watched:
    """All stages move together. The monitor may pick any one operation, and follows that."""
    terms, latency = w.terms, w.terms.latency
    occupied = [w.flag(phase=False) for _ in range(latency)]
    busy, used = w.flag(), w.flag()
    age, turn = w.counter(latency), w.counter(terms.protocol.interval - 1)
    counted, its_turn = terms.protocol.handshake == "fixed-latency", w.bit(turn == 0)
    in_valid = w.choice("in_valid") & (~w.clear & (its_turn | (not counted)) | terms.ours)
    out_ready = w.optional("out_ready", True)
    w.connect(in_valid, out_ready, hold=~w.true)
    valid = occupied[-1] if counted else w.output("out_valid", occupied[-1])
    ready = w.true if counted else w.output("in_ready", w.true)

    # Ours moves unless its result is held back. Another's `in_ready` tells whether it moves.
    moves = ~occupied[-1] | out_ready if terms.ours else ready
    accept = in_valid & moves & its_turn & ~w.clear
    begin = accept & w.choice("pick") & ~busy & ~used
    due = busy & w.bit(age == latency)
    w.begin(begin & w.enabled)
    for register, before in zip(occupied, [accept, *occupied], strict=False):
        w.load(register, before, moves)
    w.load(busy, begin | busy & ~due, moves)
    w.load(used, (used | accept) & terms.once)
    w.load(age, w.number(begin | busy & ~due).choose(age + 1, 0), moves)
    wraps = (turn == terms.protocol.interval - 1) | w.number(its_turn & ~accept & counted)
    w.load(turn, wraps.choose(0, turn + 1), moves)

    w.claim(ON_TIME, w.reading, valid.equals(occupied[-1]))
    w.show(w.reading & due)
    if terms.ours:
        w.claim(_READY, w.reading & ~w.flush, ready.equals(moves & its_turn))
        w.stays(w.reading & ~w.clear & due & ~(out_ready & w.enabled))
    elif not counted:
        w.claim(_READY, w.reading, (~out_ready | ready) & (~valid | ~ready | out_ready))
    w.marks.overlapping, w.marks.interval = True, terms.protocol.interval
    return w.finish(waiting=busy, active=busy, last=occupied[-1])


def combinational(w: Watch) -> Watched:
    """The monitor takes operands in one cycle, and shows them to the divider in the next."""
    busy = w.flag()
    w.connect(w.true, w.true, hold=w.true)
    w.begin(~busy)
    w.load(busy, ~busy)
    w.show(busy)
    return w.finish(waiting=busy, active=busy)


def outside(w: Watch) -> Watched:
    """The little that can be asked of a clocked divider whose operations are not followed."""
    working, never = w.flag(), ~w.true
    w.connect(w.choice("in_valid"), w.optional("out_ready", True), hold=never)
    w.begin(never)
    w.load(working, w.true)
    valid = w.output("out_valid", never, when=~working)
    w.claim("no result after a reset or flush", w.reading & ~working, ~valid)
    return w.finish(waiting=never, active=never, due=never)


def _keep_time(w: Watch, accept: Bit, waiting: Bit, finished: Bit, idling: Bit) -> None:
    """Neither the wait for a result nor that for readiness lasts longer than the latency."""
    latency = w.terms.latency
    age = w.counter(latency, phase=False)
    w.marks.age = age.bits[:-1]
    ticking = w.number(waiting & ~finished | idling & (not w.terms.ours))
    fresh = w.number(accept | waiting & finished)
    w.load(age, fresh.choose(w.number(accept), ticking.choose(age + 1, 0)))
    w.claim(ON_TIME, w.reading & w.bit(ticking) & ~accept, w.bit(age < latency))
    if w.terms.exact:
        w.claim(ON_TIME, w.reading & waiting & finished, w.bit(age == latency))
