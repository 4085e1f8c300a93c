"""Connects the core to the divider's ports: as digit streams, or as whole operands and results."""

from functools import partial

from amaranth.hdl import Cat, Const, Module, Signal, Value

from ...adapter import Ends, adapt_operands, adapt_results, reshapes
from ...datapath import Datapath, Named, noted, run, wire
from ...divider import Divider
from ...division import Division
from ...recurrence.words import resized
from .core import MultiwordCore
from .digits import DigitLayout
from .status import signed_operands

_BLOCK = "Handshake, and the registers between the ports and the core"


def connect_serial(
    m: Module, divider: Divider, core: MultiwordCore, digits: DigitLayout, flush: Value
) -> None:
    """The ports are the digit streams of the core."""
    i, o = divider.i, divider.o
    m.d.comb += [core.i.valid.eq(i.valid), i.ready.eq(core.i.ready & ~flush)]
    m.d.comb += [o.valid.eq(core.o.valid), core.o.ready.eq(o.ready)]
    m.d.comb += [core.i.payload[name].eq(i.payload[name]) for name in digits.operand_fields]
    m.d.comb += [o.payload[name].eq(core.o.payload[name]) for name in digits.result_fields]


def connect_parallel(
    m: Module, divider: Divider, core: MultiwordCore, digits: DigitLayout, flush: Value
) -> None:
    """The ports carry whole numbers. One shift register turns them into digits, and back."""
    i, o, width = divider.i, divider.o, digits.width
    division, delays = divider.division, divider.design.family.delays

    accept = wire(m, "accept", i.valid & i.ready, _BLOCK)
    inputs = {
        Named(f"the accepted {name}", name=name): i.payload[name] for name in division.operands
    }
    path = Datapath(m, inputs, lambda cycle: accept, pipelined=False)
    values = Ends(path)
    if reshapes(division):
        run(path, [*adapt_operands(division, delays), Ends.stage(partial(_record_signs, division))])
    numerator = Cat(Const(0, digits.division.fraction_bits), values.dividend)
    operands = Cat(resized(numerator, digits.dividend * width), values.divisor)

    operand_bits = (digits.dividend + digits.divisor) * width
    result_bits = sum(digits.result_digits.values()) * width
    note = "operand digits leave at the bottom, and result digits enter at the top"
    shift_register = noted("shift_register", note, _BLOCK, max(operand_bits, result_bits))
    busy = noted("busy", "the core is dividing", _BLOCK, reset=True)
    done = noted("done", "the result is valid", _BLOCK, reset=True)

    last_digit = wire(m, "last_digit_out", core.o.valid & core.o.payload.last, _BLOCK)
    m.d.comb += [
        i.ready.eq(~busy & (~done | o.ready) & ~flush),
        o.valid.eq(done),
        core.i.valid.eq(busy),
        core.i.payload.digit.eq(shift_register),
        core.o.ready.eq(1),
    ]
    m.d.sync += busy.eq((accept | (busy & ~last_digit)) & ~flush)
    m.d.sync += done.eq((last_digit | (done & ~o.ready)) & ~flush)
    enable = accept | (busy & core.i.ready) | core.o.valid
    with m.If(wire(m, "shift_register_enable", enable, _BLOCK)):
        with m.If(busy):
            m.d.sync += shift_register.eq(Cat(shift_register[width:], core.o.payload.digit))
        with m.Else():
            m.d.sync += shift_register.eq(operands)

    # From here on, the datapath describes the cycles in which the result is valid.
    path.clock()
    path.prefix, path.block = "core", "Results"
    results = shift_register[-result_bits:]
    for name, count in digits.result_digits.items():
        path[Named(name=name)] = results[: digits.division.results[name].width]
        results = results[count * width :]
    for name in digits.flags:
        path[Named(name=name)] = holding_register(m, name, core.o.payload[name], last_digit)
    if "is_signed" in digits.operand_fields:
        m.d.comb += core.i.payload.is_signed.eq(values.is_signed)
    if reshapes(division):
        run(path, adapt_results(division, delays, "ones"))
    m.d.comb += [o.payload[name].eq(path[Named(name=name)]) for name in division.results]


def _record_signs(division: Division, values: Ends) -> None:
    """The result adapter needs the signs after the core has moved on, so it gets its own copy."""
    signed = signed_operands(division)
    is_signed = values.is_signed if division.signedness == "runtime" else "dividend" in signed
    values.dividend_negative = values.dividend[-1] & is_signed
    divisor_negative = values.divisor[-1] & is_signed & ("divisor" in signed)
    values.opposite = values.dividend_negative ^ divisor_negative


def holding_register(m: Module, name: str, value: Value, load: Value) -> Signal:
    """A register that holds `value` from the cycle after `load`."""
    register = noted(f"held_{name}", f"the {name} of the current operation", _BLOCK, value.shape())
    with m.If(load):
        m.d.sync += register.eq(value)
    return register
