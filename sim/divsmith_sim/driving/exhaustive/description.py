"""Generates design.h, which describes the division and the ports to the C++ harness."""

from collections.abc import Iterator

from amaranth.hdl import Shape

from divsmith import Design, Division
from divsmith.verilog import ports

from ...dut.roles import CONTROLS
from ...model.golden import number_shapes, sign_modes
from ...model.stimulus import operand_bits

MAX_NUMBER_BITS = 124
"""The widest operand or result. Sums of a few such numbers still fit `__int128`."""

_INPUTS = ("clk", *CONTROLS, "dividend", "divisor", "is_signed", "is_word")
RESULTS = ("quotient", "remainder", "digits", "div_by_zero", "overflow")
_OUTPUTS = ("in_ready", "out_valid", *RESULTS)


def number_bits(design: Design) -> int:
    division = design.division
    d = division.constant_divisor or 0
    widths = division.numerator_width, division.quotient_width, division.core.divisor_width
    digits_width = (division.digits or 0) * division.digit_bits
    return max(*widths, digits_width, d.bit_length())


def description(design: Design) -> str:
    lines = ["#pragma once", '#include "ports.h"', *_constants(design), *_accessors(design)]
    return "\n".join(lines) + "\n"


def _constants(design: Design) -> Iterator[str]:
    division, divider = design.division, design.build()
    yield f"using Number = {'int64_t' if number_bits(design) <= 60 else '__int128'};"
    numbers = {
        "BY": division.constant_divisor,
        "NUMERATOR": division.constant_numerator,
        "GAIN": division.gain,
    }
    for name, number in numbers.items():
        # C++ has no 128-bit literals.
        high, low = divmod(number or 0, 1 << 64)
        yield f"constexpr Number {name} = (__int128{{1}} << 64) * {high} + {low}u;"
    yield f"constexpr Rounding ROUNDING = Rounding::{division.rounding.replace('-', '_')};"
    yield f"constexpr Rule ON_ZERO = Rule::{division.on_zero or 'none'};"
    yield f"constexpr Rule ON_ZERO_REMAINDER = Rule::{division.on_zero_remainder};"
    yield f"constexpr Rule ON_OVERFLOW = Rule::{division.on_overflow or 'none'};"
    counts = {
        "OPERAND_BITS": operand_bits(division),
        "DIVISOR_SHIFT": division.divisor_shift,
        "DIGITS": division.digits or 0,
        "BASE": division.base if division.digits else 2,
        "DIGIT_BITS": division.digit_bits,
        "RUNTIME": division.signedness == "runtime",
        "NARROW": division.narrow,
        "TEXTBOOK": design.textbook,
        "CLOCKED": design.form != "combinational",
        "LATENCY": divider.latency,
        "INTERVAL": divider.interval,
    }
    yield from (f"constexpr int {name} = {value:d};" for name, value in counts.items())
    yield from _shapes("SHAPES", division)
    yield from _shapes("WORD_SHAPES", division.word if division.word_ops else division)


def _shapes(table: str, division: Division) -> Iterator[str]:
    yield f"constexpr Shapes {table}[] = {{"
    for is_signed in sign_modes(division):
        shapes = number_shapes(division, is_signed)
        row = (shapes.get(n, Shape(0)) for n in ("dividend", "divisor", "quotient", "remainder"))
        yield "  {" + ", ".join(f"{{{shape.width}, {shape.signed:d}}}" for shape in row) + "},"
    yield "};"


def _accessors(design: Design) -> Iterator[str]:
    """A setter for each input and a getter for each output, also for those the design lacks."""
    fields = {field.name: (port, field) for port in ports(design) for field in port.fields}
    for name in _INPUTS:
        body = ""
        if name in fields:
            port, field = fields[name]
            bits = "~bits" if field.inverted else "bits"
            body = f"set_field<{field.offset}, {field.shape.width}>(top.{port.name}, {bits});"
        yield f"inline void set_{name}(Vtop& top, uint64_t bits) {{ {body} }}"
    for name in _OUTPUTS:
        value = "fallback"
        if name in fields:
            port, field = fields[name]
            value = f"get_field<{field.offset}, {field.shape.width}>(top.{port.name})"
        yield f"inline Number get_{name}(Vtop& top, Number fallback) {{ return {value}; }}"
