"""Both benches must catch each kind of fault, and name it."""

import pytest
from amaranth.hdl import Module, ResetSignal, Signal
from amaranth.lib import wiring

from divsmith import Design, RestoringDivider, to_verilog
from divsmith.algorithms import divider_classes
from divsmith_sim import simulate
from support.verilog import driving

OPTIONS = {"width": 8, "flush": True, "tag_width": 2}
FAULTS = {}


def fault(kind):
    """A fault overrides signals of `outer`, which otherwise passes through to `inner`."""
    return lambda inject: FAULTS.setdefault(inject.__name__, (kind, inject))


def held(m, outer, value):
    """The value at the last accept."""
    register = Signal.like(value, name="held_value")
    with m.If(outer.i.valid & outer.i.ready):
        m.d.sync += register.eq(value)
    return register


def cycles_since(m, event):
    count = Signal(9, name="cycles_since", init=256)
    with m.If(event):
        m.d.sync += count.eq(1)
    with m.Elif(~count[-1]):
        m.d.sync += count.eq(count + 1)
    return count


@fault("wrong")
def wrong_at_one_corner(m, outer, inner):
    dividend, divisor = (held(m, outer, outer.i.payload[name]) for name in ("dividend", "divisor"))
    with m.If((dividend == 255) & (divisor == 1)):
        m.d.comb += outer.o.payload.quotient.eq(127)


@fault("wrong")
def stale_quotient_for_zero(m, outer, inner):
    stale = held(m, outer, inner.o.payload.quotient)
    with m.If((held(m, outer, outer.i.payload.dividend) == 0) & ~inner.o.payload.div_by_zero):
        m.d.comb += outer.o.payload.quotient.eq(stale)


@fault("wrong")
def tag_read_after_the_accept(m, outer, inner):
    late = Signal(2)
    with m.If(cycles_since(m, outer.i.valid & outer.i.ready) == 1):
        m.d.sync += late.eq(outer.i.payload.tag)
    m.d.comb += outer.o.payload.tag.eq(late)


@fault("handshake")
def deaf_to_backpressure(m, outer, inner):
    m.d.comb += inner.o.ready.eq(1)


@fault("handshake")
def result_decays_in_a_long_stall(m, outer, inner):
    with m.If(cycles_since(m, ~outer.o.valid | outer.o.ready) == 255):
        m.d.comb += outer.o.payload.remainder.eq(~inner.o.payload.remainder)


@fault("handshake")
def flush_missed_in_one_cycle(m, outer, inner):
    with m.If(cycles_since(m, outer.i.valid & outer.i.ready) == 5):
        m.d.comb += inner.flush.eq(0)


@fault("handshake")
def state_survives_reset_in_one_cycle(m, outer, inner):
    ghost = Signal(reset_less=True)
    m.d.sync += ghost.eq(ResetSignal() & (cycles_since(m, outer.i.valid & outer.i.ready) == 7))
    m.d.comb += outer.o.valid.eq(inner.o.valid | ghost)


@fault("hang")
def stuck_on_zero(m, outer, inner):
    with m.If(inner.o.payload.div_by_zero):
        m.d.comb += [outer.o.valid.eq(0), inner.o.ready.eq(0)]


@pytest.fixture
def install(monkeypatch):
    """Make a subclass with these attributes the restoring divider, and return a design for it."""

    def run(**attributes):
        kind = type("Broken", (RestoringDivider,), attributes)
        monkeypatch.setitem(divider_classes(), "restoring", kind)
        return Design.from_options(**OPTIONS)

    return run


def wrapped(inject):
    def circuit(outer):
        m = Module()
        m.submodules.inner = inner = RestoringDivider(outer.division, flush=True, tag_width=2)
        wiring.connect(m, wiring.flipped(outer), inner)
        inject(m, outer, inner)
        return m, []

    return circuit


@pytest.mark.parametrize("simulator", ["amaranth", "icarus"])
@pytest.mark.parametrize("name", FAULTS)
def test_fault_is_caught(install, simulator, name):
    kind, inject = FAULTS[name]
    report = simulate(install(_circuit=wrapped(inject)), simulator=simulator, count=40)
    assert not report.passed
    assert report.failure.kind == kind, report


def test_the_wrapper_alone_passes(install):
    report = simulate(install(_circuit=wrapped(lambda *_: None)), simulator="amaranth", count=40)
    assert report.passed, report


def test_a_failure_says_what_was_got_and_wanted(install):
    report = simulate(install(_circuit=wrapped(FAULTS["wrong_at_one_corner"][1])), seed=3)
    failure = report.failure
    assert failure.operands == {"dividend": 255, "divisor": 1}
    assert (failure.got["quotient"], failure.wanted["quotient"]) == (127, 255)
    assert "--simulator verilator --seed 3" in report.command
    assert all(part in str(report) for part in ("dividend=255", "quotient=127", report.command))


@pytest.mark.parametrize("time", ["latency", "interval"])
@pytest.mark.parametrize("error", [-1, 1])
def test_a_misdeclared_time_is_caught(install, time, error):
    true = getattr(Design.from_options(**OPTIONS).build(), time)
    report = simulate(install(**{time: true + error}), simulator="amaranth")
    assert report.failure.reason == f"the {time} is {true}, but it must be {true + error}"


@pytest.mark.parametrize("port, value", [("out_valid", "1'bz"), ("remainder", "old ^ 8'b0x")])
def test_an_x_is_a_failure(port, value):
    design = Design.from_options(width=8)
    report = simulate(design, simulator="icarus", verilog=driving(to_verilog(design), port, value))
    assert report.failure.kind == "unknown"
    assert port in report.failure.reason


def test_an_x_is_a_failure_even_where_the_result_has_no_meaning():
    design = Design.from_options(width=4, long=True)
    verilog = driving(to_verilog(design), "quotient", "overflow ? 4'bx : old")
    assert simulate(design, simulator="icarus", verilog=verilog).failure.kind == "unknown"


def test_wrong_padding_is_a_failure():
    design = Design.from_options(width=4, interface="axis")
    verilog = driving(to_verilog(design), "m_axis_tdata", "old | 8'h80")
    assert "padded" in simulate(design, simulator="icarus", verilog=verilog).failure.reason
