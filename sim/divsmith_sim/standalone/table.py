"""The vectors of a testbench, as a table of constants that does not depend on the language."""

from collections.abc import Iterable, Iterator
from random import Random
from typing import NamedTuple

from amaranth.hdl import Shape

from divsmith import Design, UsageError
from divsmith.formats import real_text
from divsmith.verilog import ports

from ..driving.expected import Expected
from ..dut import describe
from ..dut.roles import CONTROLS, SIDEBANDS, STATUS
from ..model.golden import OPERANDS, RESULTS, Results, show, wrap
from ..model.stimulus import Vector

CONTROL_SIGNALS = ("clk", *CONTROLS, *STATUS)
_MAX_COMMENT_LENGTH = 83  # enough for "n / d" with two numbers of 128 bits


class VectorRow(NamedTuple):
    bits: dict[str, int]
    """The bit pattern in each column."""
    comment: str
    """One line of ASCII text, or nothing."""


class ReportLine(NamedTuple):
    """One line of the failure message. It prints the signal `prefix + name` for each name."""

    label: str
    prefix: str
    names: Iterable[str]


class VectorTable:
    """The columns are the operands, the expected results, and a check bit for each result.

    The check bit is 0 if the result is unspecified, as after some overflows. Most attributes map
    names to widths in bits.
    """

    def __init__(self, design: Design) -> None:
        division = design.division
        self.operation = describe(design)
        self._expected = Expected(self.operation.arithmetic)
        self.ports = ports(design)
        fields = {field.name: field for port in self.ports for field in port.fields}
        self.signal_widths = {
            name: field.shape.width + field.padding for name, field in fields.items()
        }
        """Each signal of the divider, with its padding. One port may hold several signals."""
        self.inputs = self._data_signals("input")
        self.outputs = self._data_signals("output")
        self._sideband = {name: output for name, output in SIDEBANDS.items() if name in fields}
        self._shapes = division.operands | division.results

        self.operands = self._column_widths(*division.operands, *self._sideband)
        self.results = self._column_widths(*division.results, *self._sideband.values())
        self.checks = {f"check_{name}": 1 for name in RESULTS if name in self.results}
        self.columns = self.operands | self.results | self.checks
        self.digits_in = self._digit_counts(OPERANDS)
        self.digits_out = self._digit_counts(RESULTS)

    def report_lines(self, operand_prefix: str) -> list[ReportLine]:
        return [
            ReportLine("operands", operand_prefix, self.operands),
            ReportLine("got", "", self.outputs),
            ReportLine("wanted", "expected_", self.outputs),
        ]

    def rows(self, vectors: Iterable[Vector], random: Random) -> Iterator[VectorRow]:
        for vector in vectors:
            results = self._expected_results(vector)
            values = self._expected.operands(vector)
            values = values | {name: value or 0 for name, value in results.items()}
            values |= {f"check_{name}": results.get(name) is not None for name in RESULTS}
            for name, output in self._sideband.items():
                values[name] = values[output] = random.getrandbits(self.signal_widths[name])
            bits = {name: self._bit_pattern(name, values[name]) for name in self.columns}
            yield VectorRow(bits, self._comment(vector))

    def _data_signals(self, direction: str) -> dict[str, int]:
        return {
            field.name: self.signal_widths[field.name]
            for port in self.ports
            for field in port.fields
            if port.direction == direction and field.name not in CONTROL_SIGNALS
        }

    def _column_widths(self, *names: str) -> dict[str, int]:
        widths = {}
        for name in names:
            if name in self.signal_widths:
                widths[name] = self.signal_widths[name]
            else:  # the number is sent digit-serially, so round its width up to whole digits
                width = self._shapes[name].width
                widths[name] = width + -width % self.signal_widths["in_digit"]
        return widths

    def _digit_counts(self, names: Iterable[str]) -> dict[str, int]:
        """The number of digits in each of these numbers, if it is sent digit-serially."""
        return {
            name: self.columns[name] // self.signal_widths["in_digit"]
            for name in names
            if name in self.columns and name not in self.signal_widths
        }

    def _expected_results(self, vector: Vector) -> Results:
        """The golden model's results. The vector's own fill in any that are unspecified."""
        results = self._expected.results(vector)
        for name, given in vector.given.items():
            if name not in results:
                continue
            correct = results[name]
            if correct is not None and correct != given:
                raise UsageError(
                    f"{vector.origin or 'a vector'}: the {name} is {show(correct)}, not "
                    f"{show(given)}: correct it, or check --rounding and --signedness"
                )
            results[name] = given
        return results

    def _bit_pattern(self, name: str, value: int) -> int:
        width = self.columns[name]
        return wrap(value, self._shapes.get(name, Shape(width))) % (1 << width)

    def _comment(self, vector: Vector) -> str:
        division = self.operation.division
        numbers = self._expected.operands(vector)
        operands = []
        for name, constant in (("dividend", division.numerator), ("divisor", division.by)):
            if name in division.formats:
                operands.append(division.formats[name].text(numbers[name]))
            else:
                operands.append(real_text(constant or numbers[name]))
        operation = " / ".join(operands)

        parts = []
        if len(operation) <= _MAX_COMMENT_LENGTH:
            parts.append(operation)
        if vector.is_word:
            parts.append("a word operation")
        if vector.origin:
            parts.append(f"from {vector.origin!a}")  # !a escapes line breaks, so it stays a comment
        return ", ".join(parts)
