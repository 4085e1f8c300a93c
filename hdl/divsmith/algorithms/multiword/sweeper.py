"""The datapath: two RAMs, and a multiply-accumulate pipeline that runs along them."""

from typing import NamedTuple

from amaranth.hdl import Cat, Module, Mux, Value, unsigned
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from ...datapath import noted
from ...recurrence.rounding import truncates
from .digits import Digits

STAGES = ("addressing", "reading", "multiplying", "carrying", "writing")
"""A sweep of n digits takes n + len(STAGES) cycles, from its start to that of the next."""
_CONTROL = "A sweep: its settings, its positions, and which of its stages are at work"
_RAMS = "The numbers, a digit to a word"
_ARITHMETIC = "Multiply and accumulate, a digit a clock"
_SETTINGS = {
    "last": "the last position",
    "length": "the multiplicand's digits",
    "offset": "added to the position in the work RAM",
    "factor": "what the multiplicand is multiplied by",
    "subtract": "the product is subtracted",
    "carry_in": "the product gains 1",
    "accumulate": "the addend is the work RAM",
}


class Sweep(NamedTuple):
    """addend + factor * multiplicand, or addend - factor * multiplicand, a digit a clock.

    The position runs from `first` to `last`. In the work RAM, `offset` is added to it.
    """

    last: Value | int
    length: Value | int
    """The multiplicand's digits from this position up count as 0."""
    first: Value | int = 0
    offset: Value | int = 0
    factor: Value | int = 1
    subtract: Value | int = 0
    carry_in: Value | int = 0
    """The product gains 1."""
    accumulate: bool = False
    """The addend is the work RAM, and not 0."""
    from_input: bool = False
    from_divisor: Value | int = 0
    """The multiplicand is the work RAM unless one of these two is set."""
    to_work: bool = False
    to_divisor: bool = False


class Sweeper(wiring.Component):
    """Runs one `Sweep`, which it takes from `sweep` in the cycle of `start`.

    Members
    -------
    input, wants_input
        The multiplicand's next digit. The owner stops the clock enable until it has one.
    valid, last, position, digit, carry
        A digit of the result. `carry` of the last one: a subtraction went below zero.
    stored
        What goes to RAM in place of `digit`.
    top_valid, top_addend, top_multiplicand
        While the last digit is read: the addend's last two, and the multiplicand's last but one.
    """

    def __init__(self, digits: Digits) -> None:
        self._digits = digits
        digit = unsigned(digits.width)
        shapes = dict.fromkeys(Sweep._fields, unsigned(1)) | {"factor": digit}
        shapes |= dict.fromkeys(("first", "last", "length", "offset"), digits.index)
        if truncates(digits.division):
            del shapes["carry_in"]
        self.fields = list(shapes)
        super().__init__(
            {
                "start": In(1),
                "sweep": In(wiring.Signature({n: Out(shape) for n, shape in shapes.items()})),
                "busy": Out(1),
                "input": In(digit),
                "wants_input": Out(1),
                **dict.fromkeys(("valid", "last", "carry"), Out(1)),
                "position": Out(digits.index),
                "digit": Out(digit),
                "stored": In(digit),
                "top_valid": Out(1),
                "top_addend": Out(2 * digits.width),
                "top_multiplicand": Out(digit),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m, digits, width = Module(), self._digits, self._digits.width
        given = {name: getattr(self.sweep, name) for name in self.fields}
        notes = {name: f"the digits go {name}".replace("_", " the ") for name in given} | _SETTINGS
        sweep = Sweep(**{n: noted(f"given_{n}", notes[n], _CONTROL, len(given[n])) for n in given})
        ahead = noted("read_position", "of the digit being read", _CONTROL, digits.index)
        behind = noted("write_position", "of the digit being written", _CONTROL, digits.index)
        valid = {s: noted(s, "this stage has a digit", _CONTROL, reset=True) for s in STAGES}
        last = {s: noted(f"{s}_last", "that digit is the last", _CONTROL) for s in STAGES[1:]}

        m.d.sync += [ahead.eq(ahead + 1), behind.eq(behind + valid["writing"])]
        m.d.sync += Cat(valid.values()).eq(
            Cat(self.start | valid["addressing"] & (ahead != sweep.last), *valid.values())
        )
        m.d.sync += Cat(last.values()).eq(Cat(ahead == sweep.last, *last.values()))
        with m.If(self.start):
            m.d.sync += [getattr(sweep, name).eq(value) for name, value in given.items()]
            m.d.sync += [ahead.eq(given["first"]), behind.eq(given["first"])]

        def ram(name: str, note: str, depth: int, offset: Value | int, write: Value) -> Value:
            # Reads run ahead of writes, so none that matters meets a write to its address.
            attrs = {"ram_style": "block", "ramstyle": "no_rw_check", "no_rw_check": "1"}
            about = {"note": note, "block": _RAMS}
            memory = Memory(shape=width, depth=max(depth, 2), init=[], attrs={**attrs, **about})
            m.submodules[name] = memory
            reader, writer = memory.read_port(), memory.write_port()
            data = noted(f"{name}_digit", "the digit that was read", _RAMS, width)
            m.d.comb += [reader.addr.eq(offset + ahead), data.eq(reader.data)]
            m.d.comb += [writer.addr.eq(offset + behind), writer.data.eq(self.stored)]
            m.d.comb += writer.en.eq(write & valid["writing"])
            return data

        note = "the dividend, which becomes both results"
        work = ram("work", note, digits.work, sweep.offset, sweep.to_work)
        divisor = ram("divisor", "the divisor", digits.divisor, 0, sweep.to_divisor)

        # a - p is ~(~a + p), so one unsigned multiply-accumulate serves both ways.
        invert = Value.cast(sweep.subtract).replicate(width)
        present = noted("present", "the multiplicand reaches this position", _ARITHMETIC)
        multiplicand = noted("multiplicand", "its digit", _ARITHMETIC, width)
        addend = noted("addend", "its digit, inverted to subtract", _ARITHMETIC, width)
        product = noted("product", "multiplicand times factor, plus addend", _ARITHMETIC, 2 * width)
        total = noted("total", "the result's digit, under its carry", _ARITHMETIC, 2 * width)
        source = Mux(sweep.from_input, self.input, Mux(sweep.from_divisor, divisor, work))
        m.d.sync += [
            present.eq(ahead < sweep.length),
            multiplicand.eq(Mux(present, source, 0)),
            addend.eq(Mux(sweep.accumulate, work, 0) ^ invert),
            product.eq(multiplicand * sweep.factor + addend),
            total.eq(Mux(valid["carrying"], product + total[width:], sweep.carry_in << width)),
        ]
        m.d.comb += [
            self.busy.eq(Cat(valid.values()).any()),
            self.wants_input.eq(valid["reading"] & sweep.from_input),
            self.valid.eq(valid["writing"]),
            self.last.eq(last["writing"]),
            self.position.eq(behind),
            self.digit.eq(total[:width] ^ invert),
            self.carry.eq(total[width]),
            self.top_valid.eq(valid["reading"] & last["reading"]),
            self.top_addend.eq(Cat(addend, work)),
            self.top_multiplicand.eq(multiplicand),
        ]
        return m
