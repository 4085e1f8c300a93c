"""The datapath: two RAMs, and a multiply-accumulate (MAC) pipeline that takes one digit a cycle."""

from typing import NamedTuple

from amaranth.hdl import Cat, Module, Mux, Signal, Value, unsigned
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from ...datapath import BLOCK_RAM, noted
from ...recurrence.rounding import truncates
from .digits import DigitLayout

MAC_STAGES = ("address", "read", "multiply", "carry", "write")
"""A command for n digits takes n + len(MAC_STAGES) cycles, until the next command starts."""

_CONTROL = "Multiply-accumulate (MAC) unit: its command, digit counters and pipeline valid bits"
_RAMS = "Block RAMs, with one digit in each word"
_ARITHMETIC = (
    "MAC pipeline: addend plus or minus multiplicand times factor, one digit per cycle. It "
    "subtracts by inverting the addend and the result, so one unsigned multiplier does both"
)
_COMMAND_NOTES = {
    "last": "the position of the last digit",
    "length": "multiplicand digits from this position up are read as 0",
    "first": "the position of the first digit",
    "offset": "added to the position, to address the work RAM",
    "factor": "the multiplicand is multiplied by this digit",
    "subtract": "subtract the product instead of adding it",
    "carry_in": "add 1 to the product",
    "accumulate": "the addend comes from the work RAM; otherwise it is 0",
    "from_input": "the multiplicand comes from the input stream",
    "from_divisor": "the multiplicand comes from the divisor RAM",
    "to_work": "write the result to the work RAM",
    "to_divisor": "write the result to the divisor RAM",
}


class MacCommand(NamedTuple):
    """Computes addend + factor * multiplicand, or addend - factor * multiplicand.

    The addend and the multiplicand have many digits, and the factor has one. The multiplicand comes
    from the work RAM unless `from_input` or `from_divisor` is set. `_COMMAND_NOTES` describes each
    field.
    """

    last: Value | int
    length: Value | int
    first: Value | int = 0
    offset: Value | int = 0
    factor: Value | int = 1
    subtract: Value | int = 0
    carry_in: Value | int = 0
    accumulate: bool = False
    from_input: bool = False
    from_divisor: Value | int = 0
    to_work: bool = False
    to_divisor: bool = False


class MacUnit(wiring.Component):
    """Runs one `MacCommand` at a time.

    Members
    -------
    start, command, busy
        The unit registers `command` in the cycle in which `start` is high.
    input, wants_input
        The next digit of the multiplicand. The parent holds the clock enable low until it has one.
    valid, last, position, digit
        One digit of the result.
    carry
        With the last digit of a subtraction: the result is negative.
    write_data
        What is written to RAM for `digit`.
    top_valid, top_addend, top_multiplicand
        The operands for the estimate of a quotient digit, valid while the last digit is read: the
        last two digits of the addend, and the second to last digit of the multiplicand.
    """

    def __init__(self, digits: DigitLayout) -> None:
        self._digits = digits
        digit = unsigned(digits.width)
        shapes = dict.fromkeys(MacCommand._fields, unsigned(1)) | {"factor": digit}
        shapes |= dict.fromkeys(("first", "last", "length", "offset"), digits.index_shape)
        if truncates(digits.division):  # only rounding needs a carry in
            del shapes["carry_in"]
        self.command_fields = list(shapes)
        super().__init__(
            {
                "start": In(1),
                "command": In(wiring.Signature({n: Out(shape) for n, shape in shapes.items()})),
                "busy": Out(1),
                "input": In(digit),
                "wants_input": Out(1),
                "valid": Out(1),
                "last": Out(1),
                "carry": Out(1),
                "position": Out(digits.index_shape),
                "digit": Out(digit),
                "write_data": In(digit),
                "top_valid": Out(1),
                "top_addend": Out(2 * digits.width),
                "top_multiplicand": Out(digit),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m, digits, width = Module(), self._digits, self._digits.width
        index = digits.index_shape

        new_command = {name: getattr(self.command, name) for name in self.command_fields}
        command = MacCommand(
            **{
                name: noted(f"cmd_{name}", _COMMAND_NOTES[name], _CONTROL, len(value))
                for name, value in new_command.items()
            }
        )
        read_position = noted("read_position", "the digit that is being read", _CONTROL, index)
        write_position = noted("write_position", "the digit that is being written", _CONTROL, index)
        valid = {
            stage: noted(f"{stage}_valid", f"the {stage} stage has a digit", _CONTROL, reset=True)
            for stage in MAC_STAGES
        }
        last = {
            stage: noted(f"{stage}_last", f"the {stage} stage has the last digit", _CONTROL)
            for stage in MAC_STAGES[1:]
        }

        m.d.sync += read_position.eq(read_position + 1)
        m.d.sync += write_position.eq(write_position + valid["write"])
        # The valid bits and the last bits are shift registers that move along with the digits.
        addresses_next = self.start | (valid["address"] & (read_position != command.last))
        m.d.sync += Cat(valid.values()).eq(Cat(addresses_next, *valid.values()))
        m.d.sync += Cat(last.values()).eq(Cat(read_position == command.last, *last.values()))
        with m.If(self.start):
            m.d.sync += [getattr(command, name).eq(value) for name, value in new_command.items()]
            m.d.sync += read_position.eq(new_command["first"])
            m.d.sync += write_position.eq(new_command["first"])

        def ram(name: str, note: str, depth: int, offset: Value | int, write: Value) -> Signal:
            """Add a RAM, and return its read data."""
            # Reads run ahead of writes, so a read that matters never collides with a write.
            attrs = BLOCK_RAM | {"note": note, "block": _RAMS}
            memory = Memory(shape=width, depth=max(depth, 2), init=[], attrs=attrs)
            m.submodules[f"{name}_ram"] = memory
            reader, writer = memory.read_port(), memory.write_port()
            read_data = noted(f"{name}_digit", f"read data of the {name} RAM", _RAMS, width)
            m.d.comb += [
                reader.addr.eq(offset + read_position),
                read_data.eq(reader.data),
                writer.addr.eq(offset + write_position),
                writer.data.eq(self.write_data),
                writer.en.eq(write & valid["write"]),
            ]
            return read_data

        note = "first the dividend; then the remainder, with the quotient above it"
        work = ram("work", note, digits.work_ram, command.offset, command.to_work)
        divisor = ram("divisor", "the divisor", digits.divisor, 0, command.to_divisor)

        def register(name: str, note: str, bits: int) -> Signal:
            return noted(name, note, _ARITHMETIC, bits)

        in_range = register("in_range", "the multiplicand has a digit at this position", 1)
        multiplicand = register("multiplicand", "one digit of the multiplicand", width)
        addend = register("addend", "one digit of the addend, inverted for a subtraction", width)
        product = register("product", "multiplicand times factor, plus addend", 2 * width)
        total = register("total", "low half: a result digit; high half: its carry", 2 * width)
        # a - p equals ~(~a + p).
        invert = Value.cast(command.subtract).replicate(width)
        source = Mux(command.from_input, self.input, Mux(command.from_divisor, divisor, work))
        m.d.sync += [
            in_range.eq(read_position < command.length),
            multiplicand.eq(Mux(in_range, source, 0)),
            addend.eq(Mux(command.accumulate, work, 0) ^ invert),
            product.eq(multiplicand * command.factor + addend),
            # Before the first digit, the high half is loaded with the carry in.
            total.eq(Mux(valid["carry"], product + total[width:], command.carry_in << width)),
        ]
        m.d.comb += [
            self.busy.eq(Cat(valid.values()).any()),
            self.wants_input.eq(valid["read"] & command.from_input),
            self.valid.eq(valid["write"]),
            self.last.eq(last["write"]),
            self.position.eq(write_position),
            self.digit.eq(total[:width] ^ invert),
            self.carry.eq(total[width]),
            self.top_valid.eq(valid["read"] & last["read"]),
            self.top_addend.eq(Cat(addend, work)),
            self.top_multiplicand.eq(multiplicand),
        ]
        return m
