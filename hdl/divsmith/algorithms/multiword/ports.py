"""The two ways to reach the core: its own digit streams, or whole operands and results."""

from functools import partial

from amaranth.hdl import Cat, Const, Module, Signal, Value

from ...adapter import Ends, adapt_operands, adapt_results, reshapes
from ...datapath import Datapath, Named, noted, run, wire
from ...divider import Divider
from ...division import Division
from ...recurrence.words import resized
from .core import Core
from .digits import Digits

_BLOCK = "Handshake, and what is kept from the accept to the result"


def connect_serial(m: Module, divider: Divider, core: Core, digits: Digits, flush: Value) -> None:
    i, o = divider.i, divider.o
    m.d.comb += [core.i.valid.eq(i.valid), i.ready.eq(core.i.ready & ~flush)]
    m.d.comb += [o.valid.eq(core.o.valid), core.o.ready.eq(o.ready)]
    m.d.comb += [core.i.payload[name].eq(i.payload[name]) for name in digits.operand_fields]
    m.d.comb += [o.payload[name].eq(core.o.payload[name]) for name in digits.result_fields]


def connect_wide(m: Module, divider: Divider, core: Core, digits: Digits, flush: Value) -> None:
    """One shift register: the operands leave at its bottom, and the results enter at its top."""
    i, o, width = divider.i, divider.o, digits.width
    division, delays = divider.division, divider.design.family.delays
    accept = wire(m, "accept", i.valid & i.ready, _BLOCK)
    given = {Named(f"this operation's {n}", name=n): i.payload[n] for n in division.operands}
    s = Ends(path := Datapath(m, given, lambda cycle: accept, pipelined=False))
    if adapted := reshapes(division):
        run(path, [*adapt_operands(division, delays), Ends.stage(partial(_signs, division))])
    numerator = Cat(Const(0, digits.division.fraction_bits), s.dividend)
    operands = Cat(resized(numerator, digits.dividend * width), s.divisor)
    result_bits = sum(digits.numbers.values()) * width
    length = max((digits.dividend + digits.divisor) * width, result_bits)
    row = noted("row", "operands leave at the bottom, and results enter at the top", _BLOCK, length)
    busy = noted("busy", "the core is at work", _BLOCK, reset=True)
    done = noted("done", "a result is shown", _BLOCK, reset=True)

    finish = wire(m, "last_digit_out", core.o.valid & core.o.payload.last, _BLOCK)
    m.d.comb += [i.ready.eq(~busy & (~done | o.ready) & ~flush), o.valid.eq(done)]
    m.d.comb += [core.i.valid.eq(busy), core.i.payload.digit.eq(row), core.o.ready.eq(1)]
    m.d.sync += busy.eq((accept | busy & ~finish) & ~flush)
    m.d.sync += done.eq((finish | done & ~o.ready) & ~flush)
    with m.If(wire(m, "row_loads", accept | busy & core.i.ready | core.o.valid, _BLOCK)):
        with m.If(busy):
            m.d.sync += row.eq(Cat(row[width:], core.o.payload.digit))
        with m.Else():
            m.d.sync += row.eq(operands)

    path.clock()
    path.prefix, path.block, results = "core", "Results", row[-result_bits:]
    for name, count in digits.numbers.items():
        path[Named(name=name)] = results[: digits.division.results[name].width]
        results = results[count * width :]
    for name in digits.flags:
        path[Named(name=name)] = held(m, name, core.o.payload[name], finish)
    if "is_signed" in digits.operand_fields:
        m.d.comb += core.i.payload.is_signed.eq(s.is_signed)
    if adapted:
        run(path, adapt_results(division, delays, "ones"))
    m.d.comb += [o.payload[name].eq(path[Named(name=name)]) for name in division.results]


def _signs(division: Division, s: Ends) -> None:
    """The core has forgotten its own by the time that the results are shown."""
    signed = s.is_signed if division.signedness == "runtime" else division.signedness != "unsigned"
    s.dividend_negative = s.dividend[-1] & signed
    s.opposite = s.dividend_negative ^ (s.divisor[-1] & signed & (division.signedness != "mixed"))


def held(m: Module, name: str, value: Value, load: Value) -> Signal:
    register = noted(f"held_{name}", f"this operation's {name}", _BLOCK, value.shape())
    with m.If(load):
        m.d.sync += register.eq(value)
    return register
