"""Yosys's RTLIL as cells between numbered nets, with one kind of register and no memories.

RTLIL is read rather than JSON, since it alone keeps which side of an assignment drives the other.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from .errors import UnsupportedError

Net = int
ZERO, ONE, X = range(3)
REGISTER, INPUT_PORT = "$dff", "$input"

_OUTPUTS = ("Y", "Q", "RD_DATA")
_TOKEN = re.compile(r'"(?:\\.|[^"\\])*"|\S+')


@dataclass(eq=False)
class Cell:
    kind: str
    inputs: dict[str, list[Net]]
    output: list[Net]
    parameters: dict[str, str] = field(default_factory=dict)
    origin: str = ""

    def flag(self, name: str) -> bool:
        return self.parameters.get(name, "0").endswith("1")


class Netlist:
    def __init__(self, module: str, rtlil: str, place_of_line: Callable[[int], str]) -> None:
        self.module, self._place_of_line = module, place_of_line
        self.wires: dict[str, list[Net]] = {}
        self.ports: dict[str, str] = {}
        """The direction of each."""
        self.names: list[tuple[str, int]] = [("0", 0), ("1", 0), ("x", 0)]
        """For each net, its wire and its position there."""
        self.initial: dict[Net, Net] = {}
        self.drivers: dict[Net, list[Cell | Net]] = {}
        self.resets: dict[Cell, Cell] = {}
        """For a register with an asynchronous reset, the choice that stands for it."""
        self._origins: dict[str, str] = {}
        self._nets: dict[str, list[Net]] = {}
        self._memories: dict[str, tuple[int, int, int]] = {}
        self._parse(rtlil)
        # Yosys takes two wires that drive a third for one, even if nothing reads the third.
        for net, drivers in self.drivers.items():
            if len(drivers) > 1 and any(map(self._is_declared, drivers)):
                raise self.refusal(net, "has more than one driver")

    def source(self, net: Net) -> Net:
        """The net that this one is a copy of: an input, a cell's output, or a constant."""
        for _ in self.names:
            match self.drivers.get(net, []):
                case []:
                    return net if net <= X else self.initial.get(net, X)
                case [int(copied)]:
                    net = copied
                case [_]:
                    return net
                case _:
                    raise self.refusal(net, "has more than one driver")
        raise self.refusal(net, "is part of a combinational loop")

    def refusal(self, culprit: Cell | Net, reason: str) -> UnsupportedError:
        origin = culprit.origin if isinstance(culprit, Cell) else ""
        net = culprit.output[0] if isinstance(culprit, Cell) else culprit
        name = self.names[net][0]
        line = re.search(r"design\.v:(\d+)", origin + self._origins.get(name, ""))
        place = self._place_of_line(int(line[1])) if line else self.module
        return UnsupportedError(place, f"{'this logic' if '$' in name else name} {reason}")

    def add(self, cell: Cell) -> list[Net]:
        for net in cell.output:
            self.drivers.setdefault(net, []).append(cell)
        return cell.output

    def _is_declared(self, driver: Cell | Net) -> bool:
        return isinstance(driver, int) and driver > X and self.names[driver][0][0] != "$"

    def _parse(self, rtlil: str) -> None:
        lines = (_TOKEN.findall(row) if '"' in row else row.split() for row in rtlil.split("\n"))
        attributes: dict[str, str] = {}
        memories: dict[str, list[Cell]] = {}
        order: dict[int, tuple[str, str]] = {}
        for words in filter(None, lines):
            match words:
                case ["attribute", name, value]:
                    attributes[name] = value
                    continue
                case ["wire", *options, name]:
                    nets = self._nets[name] = self._wire(name, _option(options, "width", 1))
                    name = self.names[nets[0]][0] if nets else name
                    self._origins[name] = attributes.get("\\src", "")
                    initial = _constant(attributes.get("\\init", "0'"))
                    self.initial.update(zip(nets, initial, strict=False))
                    for direction in {"input", "output", "inout"}.intersection(options):
                        order[_option(options, direction, 0)] = name, direction
                        if direction != "output":
                            self.add(Cell(INPUT_PORT, {}, nets))
                case ["memory", *options, name]:
                    width, size = _option(options, "width", 1), _option(options, "size", 0)
                    self._memories[name] = width, _option(options, "offset", 0), size
                case ["connect", *rest]:
                    self._connect(*self._signals(rest))
                case ["cell", kind, _]:
                    cell = self._cell(kind, lines, attributes.get("\\src", ""))
                    if name := cell.parameters.get("MEMID", ""):
                        memories.setdefault(re.sub(r"\\(.)", r"\1", name[1:-1]), []).append(cell)
                    else:
                        self._lower(cell)
            attributes = {}
        self.ports = dict(order[position] for position in sorted(order))
        for name, cells in memories.items():
            self._lower_memory(name, cells)

    def _wire(self, name: str, width: int) -> list[Net]:
        name = name.removeprefix("\\")
        if name in self.wires:  # a user's escaped name can be one of Yosys's or ours
            name = f"{name}${len(self.names)}"
        self.names += [(name, index) for index in range(width)]
        self.wires[name] = list(range(len(self.names) - width, len(self.names)))
        return self.wires[name]

    def _connect(self, targets: list[Net], sources: list[Net]) -> None:
        for target, source in zip(targets, sources, strict=True):
            if target > X:
                self.drivers.setdefault(target, []).append(source)

    def _signals(self, words: list[str]) -> list[list[Net]]:
        groups: list[list[list[Net]]] = [[]]
        for word in words:
            if word == "{":
                groups.append([])
            elif word == "}":
                parts = groups.pop()
                groups[-1].append([net for part in reversed(parts) for net in part])
            elif word[0] == "[":
                high, _, low = word[1:-1].partition(":")
                groups[-1][-1] = groups[-1][-1][int(low or high) : int(high) + 1]
            else:
                groups[-1].append(self._nets[word] if word[0] in "\\$" else _constant(word))
        return groups[0]

    def _cell(self, kind: str, lines: Iterator[list[str]], origin: str) -> Cell:
        cell = Cell(kind, {}, [], {}, origin)
        while (words := next(lines)) != ["end"]:
            if words[0] == "parameter":
                cell.parameters[words[-2][1:]] = words[-1]
            elif words[1][1:] in _OUTPUTS:
                cell.output = self._signals(words[2:])[0]
            else:
                cell.inputs[words[1][1:]] = self._signals(words[2:])[0]
        return cell

    def _gate(self, kind: str, width: int, like: Cell, **inputs: list[Net]) -> list[Net]:
        return self.add(Cell(kind, inputs, self._wire("$", width), {}, like.origin))

    def _lower(self, cell: Cell) -> None:
        """Enables and asynchronous resets become logic around a plain register."""
        pins, shown = cell.inputs, cell.output

        def choice(pin: str, chosen: list[Net], other: list[Net], output: list[Net]) -> list[Net]:
            a, b = (other, chosen) if cell.flag(f"{pin}_POLARITY") else (chosen, other)
            return self.add(Cell("$mux", {"A": a, "B": b, "S": pins[pin]}, output, {}, cell.origin))

        if cell.kind == "$buf":
            self._connect(shown, pins["A"])
        elif cell.kind in ("$dffe", "$adff", "$adffe", "$aldff", "$aldffe"):
            data, held = pins["D"], shown
            register = Cell(REGISTER, {"CLK": pins["CLK"]}, held, cell.parameters, cell.origin)
            if "EN" in pins:
                data = choice("EN", data, shown, self._wire("$", len(shown)))
            for pin in pins.keys() & {"ARST", "ALOAD"}:
                value = pins.get("AD") or _constant(cell.parameters["ARST_VALUE"])
                held = register.output = self._wire("$", len(shown))
                for inner, outer in zip(held, shown, strict=True):
                    self.names[inner] = self.names[outer]
                    self.initial[inner] = self.initial.get(outer, X)
                data = choice(pin, value, data, self._wire("$", len(shown)))
                choice(pin, value, held, shown)
                self.resets[register] = Cell("", {"S": pins[pin], "B": value}, shown)
            register.inputs["D"] = data
            self.add(register)
        else:
            self.add(cell)

    def _lower_memory(self, name: str, cells: list[Cell]) -> None:
        """A word that nothing writes is a constant, and any other a register."""
        width, offset, size = self._memories[name]
        words = {offset + n: self._wire(f"{name}[{offset + n}]", width) for n in range(size)}
        reads, writes, fills = ([c for c in cells if k in c.kind] for k in ("rd", "wr", "init"))
        for cell in sorted(fills, key=lambda cell: int(cell.parameters["PRIORITY"])):
            address, data, mask = (
                [self.source(net) for net in cell.inputs[pin]] for pin in ("ADDR", "DATA", "EN")
            )
            first = sum(bit << index for index, bit in enumerate(address))
            for index, bit in enumerate(data):
                if mask[index % width] and (word := words.get(first + index // width)):
                    self.initial[word[index % width]] = min(bit, X)
        writes.sort(key=lambda cell: int(cell.parameters["PORTID"]))
        clocks = {(self.source(c.inputs["CLK"][0]), c.flag("CLK_POLARITY")) for c in writes}
        is_plain = offset >= 0 and len(clocks) < 2 and not any(c.flag("CLK_ENABLE") for c in reads)
        for index, word in words.items() if writes else ():
            data, number = word, _constant(str(index))
            for cell in writes:
                hit = self._gate("$eq", 1, cell, A=cell.inputs["ADDR"], B=number)
                mask = self._gate("$and", width, cell, A=hit * width, B=cell.inputs["EN"])
                data = self._gate("$bwmux", width, cell, A=data, B=cell.inputs["DATA"], S=mask)
            pins = {"D": data, "CLK": cell.inputs["CLK"]}
            self.add(Cell(REGISTER, pins, word, cell.parameters, cell.origin))
        table = [X] * (offset * width) + [net for word in words.values() for net in word]
        for cell in reads:
            kind, pins = "$bmux" if is_plain else "$mem", {"A": table, "S": cell.inputs["ADDR"]}
            self.add(Cell(kind, pins, cell.inputs["DATA"], {}, cell.origin))


def _option(words: list[str], name: str, default: int) -> int:
    return int(words[words.index(name) + 1]) if name in words else default


def _constant(text: str) -> list[Net]:
    if "'" not in text:
        return [int(text) >> index & 1 for index in range(32)]
    width, digits = text.split("'")
    bits = [{"0": ZERO, "1": ONE}.get(digit, X) for digit in reversed(digits.lstrip("s"))]
    return (bits + [X] * int(width))[: int(width)]
