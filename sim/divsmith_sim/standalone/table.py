"""A testbench's vectors, as rows of constants."""

from collections.abc import Iterable, Iterator
from random import Random

from amaranth.hdl import Shape

from divsmith import Design, UsageError
from divsmith.verilog import ports

from ..driving.scoreboard import PASSENGERS, Contract
from ..model.golden import Results, show, wrap
from ..model.stimulus import Vector

NUMBERS = ("quotient", "remainder")
"""The results that can be without meaning."""


class Table:
    """A row holds the operands, the results, and for each number a bit that says to check it."""

    def __init__(self, design: Design) -> None:
        self.contract = Contract.of(design)
        division = design.division
        fields = {field.name: field for port in ports(design) for field in port.fields}
        self.pins = {name: field.shape.width + field.padding for name, field in fields.items()}
        """The width of each of the divider's signals, with its padding."""
        self._carried = {given: back for given, back in PASSENGERS.items() if given in fields}
        self._shapes = division.operands | division.results
        self.operands = {name: self._width(name) for name in (*division.operands, *self._carried)}
        self.results = {
            name: self._width(name) for name in (*division.results, *self._carried.values())
        }
        self.checks = {f"check_{name}": 1 for name in NUMBERS if name in self.results}
        self.columns = self.operands | self.results | self.checks

    def rows(self, vectors: Iterable[Vector], random: Random) -> Iterator[str]:
        for index, vector in enumerate(vectors):
            results = self._results(vector)
            values = self.contract.operands(vector) | {n: v or 0 for n, v in results.items()}
            values |= {f"check_{name}": results.get(name) is not None for name in NUMBERS}
            for given, back in self._carried.items():
                values[given] = values[back] = random.getrandbits(self.pins[given])
            row = ", ".join(self._constant(name, values[name]) for name in self.columns)
            yield f"vectors[{index}] = {{{row}}};{self._comment(vector)}"

    def _width(self, name: str) -> int:
        """A number that has no port of its own travels as whole digits."""
        if name in self.pins:
            return self.pins[name]
        width = self._shapes[name].width
        return width + -width % self.pins["in_digit"]

    def _results(self, vector: Vector) -> Results:
        results = self.contract.wanted(vector)
        for name in NUMBERS:
            if name in results and (given := getattr(vector, name)) is not None:
                if (right := results[name]) not in (None, given):
                    raise UsageError(
                        f"{vector.origin or 'a vector'}: the {name} is {show(right or 0)}, not "
                        f"{show(given)}: correct it, or check --rounding and --signedness"
                    )
                results[name] = given
        return results

    def _constant(self, name: str, value: int) -> str:
        width = self.columns[name]
        bits = wrap(value, self._shapes.get(name, Shape(width))) % (1 << width)
        return f"{width}'h{bits:0{-(-width // 4)}x}"

    def _comment(self, vector: Vector) -> str:
        operands = vector.dividend, self.contract.division.by or vector.divisor or 0
        short = all(number.bit_length() <= 128 for number in operands)
        notes = [" / ".join(map(str, operands))] if short else []
        notes += [f"from {vector.origin!a}"] * bool(vector.origin)
        return f"  // {', '.join(notes)}" * bool(notes)
