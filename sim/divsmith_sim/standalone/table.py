"""A testbench's vectors, as rows of constants."""

from collections.abc import Iterable, Iterator
from random import Random
from typing import NamedTuple

from amaranth.hdl import Shape

from divsmith import Design, UsageError
from divsmith.formats import real_text
from divsmith.verilog import ports

from ..driving.scoreboard import PASSENGERS, Contract
from ..model.golden import OPERANDS, RESULTS, Results, show, wrap
from ..model.stimulus import Vector
from ..simulators.bench import CONTROLS, HANDSHAKE

HANDSHAKING = ("clk", *CONTROLS, *HANDSHAKE)
_LONGEST_NOTE = 83  # two numbers of 128 bits


class Row(NamedTuple):
    bits: dict[str, int]
    """Of each column."""
    note: str
    """ASCII on one line, for a comment."""


class Table:
    """A row holds the operands, the results, and for each number a bit that says to check it."""

    def __init__(self, design: Design) -> None:
        self.contract, self.ports = Contract.of(design), ports(design)
        division = design.division
        fields = {field.name: field for port in self.ports for field in port.fields}
        self.pins = {name: field.shape.width + field.padding for name, field in fields.items()}
        """The width of each of the divider's signals, with its padding."""
        self.inputs, self.outputs = self._payload("input"), self._payload("output")
        self._carried = {given: back for given, back in PASSENGERS.items() if given in fields}
        self._shapes = division.operands | division.results
        self.operands = {name: self._width(name) for name in (*division.operands, *self._carried)}
        self.results = {
            name: self._width(name) for name in (*division.results, *self._carried.values())
        }
        self.checks = {f"check_{name}": 1 for name in RESULTS if name in self.results}
        self.columns = self.operands | self.results | self.checks
        self.digits_in = self._digits(OPERANDS)
        self.digits_out = self._digits(RESULTS)

    def shown(self, given: str) -> list[tuple[str, str, Iterable[str]]]:
        """The lines of a failure: a label, and its signals' prefix and names."""
        results = [("got", "", self.outputs), ("wanted", "wanted_", self.outputs)]
        return [("operands", given, self.operands), *results]

    def rows(self, vectors: Iterable[Vector], random: Random) -> Iterator[Row]:
        for vector in vectors:
            results = self._results(vector)
            values = self.contract.operands(vector) | {n: v or 0 for n, v in results.items()}
            values |= {f"check_{name}": results.get(name) is not None for name in RESULTS}
            for given, back in self._carried.items():
                values[given] = values[back] = random.getrandbits(self.pins[given])
            yield Row({n: self._bits(n, values[n]) for n in self.columns}, self._note(vector))

    def _payload(self, direction: str) -> dict[str, int]:
        names = (f.name for port in self.ports if port.direction == direction for f in port.fields)
        return {name: self.pins[name] for name in names if name not in HANDSHAKING}

    def _digits(self, names: Iterable[str]) -> dict[str, int]:
        """The length of each of these numbers that travels as digits."""
        serial = (name for name in names if name in self.columns and name not in self.pins)
        return {name: self.columns[name] // self.pins["in_digit"] for name in serial}

    def _width(self, name: str) -> int:
        """A number that has no port of its own travels as whole digits."""
        if name in self.pins:
            return self.pins[name]
        width = self._shapes[name].width
        return width + -width % self.pins["in_digit"]

    def _results(self, vector: Vector) -> Results:
        results = self.contract.wanted(vector)
        for name, given in vector.given.items():
            if name in results:
                if (right := results[name]) not in (None, given):
                    raise UsageError(
                        f"{vector.origin or 'a vector'}: the {name} is {show(right or 0)}, not "
                        f"{show(given)}: correct it, or check --rounding and --signedness"
                    )
                results[name] = given
        return results

    def _bits(self, name: str, value: int) -> int:
        width = self.columns[name]
        return wrap(value, self._shapes.get(name, Shape(width))) % (1 << width)

    def _note(self, vector: Vector) -> str:
        division = self.contract.division
        formats, numbers = division.formats, self.contract.operands(vector)
        texts = (
            real_text(constant or numbers[n]) if n not in formats else formats[n].text(numbers[n])
            for n, constant in (("dividend", division.numerator), ("divisor", division.by))
        )
        notes = [text] if len(text := " / ".join(texts)) <= _LONGEST_NOTE else []
        notes += ["as words"] * vector.is_word
        notes += [f"from {vector.origin!a}"] * bool(vector.origin)
        return ", ".join(notes)
