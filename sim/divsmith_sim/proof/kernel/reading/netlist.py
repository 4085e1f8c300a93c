"""Reads Yosys's RTLIL into cells and nets. Every register and memory is lowered to D flip-flops.

Yosys's JSON would be simpler to read, but it does not say which side of an `assign` is the driver.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from .errors import UnsupportedError
from .rtlil import ONE, ZERO, Net, X, constant, option, tokenize, unquote

REGISTER = "$dff"
INPUT_PORT = "$input"  # not a cell of Yosys: it marks the nets that an input port drives

_OUTPUT_PINS = ("Y", "Q", "RD_DATA")
_REGISTERS_TO_LOWER = ("$dffe", "$adff", "$adffe", "$aldff", "$aldffe")


@dataclass(eq=False)
class Cell:
    kind: str
    inputs: dict[str, list[Net]]
    output: list[Net]
    parameters: dict[str, str] = field(default_factory=dict)
    origin: str = ""
    """Yosys's `src` attribute: where the cell is in the file that Yosys read."""

    def flag(self, name: str) -> bool:
        """The value of a 1-bit parameter."""
        return self.parameters.get(name, "0").endswith("1")


class AsyncReset(NamedTuple):
    signal: Net
    is_active_high: bool
    value: list[Net]


class _Memory(NamedTuple):
    width: int
    first_address: int
    size: int


class RtlilNetlist:
    def __init__(self, module: str, rtlil: str, place_of_line: Callable[[int], str]) -> None:
        """`place_of_line` maps a line of the file that Yosys read to the user's file and line."""
        self.module = module
        self.wires: dict[str, list[Net]] = {}
        self.ports: dict[str, str] = {}
        """The direction of each port."""
        self.names: list[tuple[str, int]] = [("0", 0), ("1", 0), ("x", 0)]
        """For each net, the name of its wire and its index in that wire."""
        self.initial: dict[Net, Net] = {}
        """The initial value of each net that has one."""
        self.drivers: dict[Net, list[Cell | Net]] = {}
        self.async_resets: dict[Cell, AsyncReset] = {}
        """The asynchronous reset of each register that had one before it was lowered."""
        self.after_async_reset: dict[Net, Net] = {}
        """For each bit of those registers, the net that has its value after the reset has acted."""
        self._place_of_line = place_of_line
        self._wire_origins: dict[str, str] = {}
        self._nets_by_rtlil_name: dict[str, list[Net]] = {}
        self._parse(rtlil)
        # If two wires drive a third, Yosys shorts them together, even if nothing reads the third.
        for net, drivers in self.drivers.items():
            if len(drivers) > 1 and any(map(self._is_user_wire, drivers)):
                raise self.unsupported(net, "has more than one driver")

    def source(self, net: Net) -> Net:
        """Follow assignments back to an input, a cell's output or a constant."""
        for _ in self.names:  # a chain that is longer than the number of nets is a loop
            match self.drivers.get(net, []):
                case [] if net <= X:
                    return net
                case []:  # an undriven net keeps its initial value
                    return self.initial.get(net, X)
                case [int(driver)]:
                    net = driver
                case [_]:
                    return net
                case _:
                    raise self.unsupported(net, "has more than one driver")
        raise self.unsupported(net, "is part of a combinational loop")

    def unsupported(self, culprit: Cell | Net, reason: str) -> UnsupportedError:
        """An error that names the signal, and its line in the user's source."""
        if isinstance(culprit, Cell):
            net, origin = culprit.output[0], culprit.origin
        else:
            net, origin = culprit, ""
        name, _ = self.names[net]
        line = re.search(r"design\.v:(\d+)", origin + self._wire_origins.get(name, ""))
        place = self._place_of_line(int(line[1])) if line else self.module
        subject = "this logic" if "$" in name else name  # Yosys's own names mean nothing to a user
        return UnsupportedError(place, f"{subject} {reason}")

    def add(self, cell: Cell) -> list[Net]:
        """Add a cell, and return its output."""
        for net in cell.output:
            self.drivers.setdefault(net, []).append(cell)
        return cell.output

    def _is_user_wire(self, driver: Cell | Net) -> bool:
        if isinstance(driver, Cell) or driver <= X:
            return False
        name, _ = self.names[driver]
        return not name.startswith("$")

    def _parse(self, rtlil: str) -> None:
        lines = tokenize(rtlil)
        attributes: dict[str, str] = {}  # of the next statement
        memories: dict[str, _Memory] = {}
        memory_ports: dict[str, list[Cell]] = {}
        ports_by_position: dict[int, tuple[str, str]] = {}
        for tokens in lines:
            match tokens:
                case ["attribute", name, value]:
                    attributes[name] = value
                    continue
                case ["wire", *options, name]:
                    nets = self._new_wire(name, option(options, "width", 1))
                    self._nets_by_rtlil_name[name] = nets
                    if nets:
                        name, _ = self.names[nets[0]]
                    self._wire_origins[name] = attributes.get("\\src", "")
                    if "\\init" in attributes:
                        self.initial.update(zip(nets, constant(attributes["\\init"]), strict=False))
                    for direction in {"input", "output", "inout"}.intersection(options):
                        ports_by_position[option(options, direction, 0)] = name, direction
                        if direction != "output":
                            self.add(Cell(INPUT_PORT, {}, nets))
                case ["memory", *options, name]:
                    memories[name] = _Memory(
                        width=option(options, "width", 1),
                        first_address=option(options, "offset", 0),
                        size=option(options, "size", 0),
                    )
                case ["connect", *signals]:
                    self._connect(*self._parse_signals(signals))
                case ["cell", kind, _]:
                    cell = self._parse_cell(kind, lines, attributes.get("\\src", ""))
                    if "MEMID" in cell.parameters:
                        memory_ports.setdefault(unquote(cell.parameters["MEMID"]), []).append(cell)
                    elif kind == "$buf":
                        self._connect(cell.output, cell.inputs["A"])
                    elif kind in _REGISTERS_TO_LOWER:
                        self._lower_register(cell)
                    else:
                        self.add(cell)
            attributes = {}
        self.ports = dict(ports_by_position[position] for position in sorted(ports_by_position))
        for name, cells in memory_ports.items():
            self._lower_memory(name, memories[name], cells)

    def _parse_signals(self, tokens: list[str]) -> list[list[Net]]:
        """The signals on one line. Each is a wire, a slice, a constant or a concatenation."""
        stack: list[list[list[Net]]] = [[]]  # one level for each open brace
        for token in tokens:
            if token == "{":
                stack.append([])
            elif token == "}":
                parts = stack.pop()
                stack[-1].append([net for part in reversed(parts) for net in part])
            elif token[0] == "[":  # a slice of the signal before it
                high, _, low = token[1:-1].partition(":")
                signal = stack[-1].pop()
                stack[-1].append(signal[int(low or high) : int(high) + 1])
            elif token[0] in "\\$":
                stack[-1].append(self._nets_by_rtlil_name[token])
            else:
                stack[-1].append(constant(token))
        return stack[0]

    def _parse_cell(self, kind: str, lines: Iterator[list[str]], origin: str) -> Cell:
        cell = Cell(kind, {}, [], origin=origin)
        for tokens in lines:
            match tokens:
                case ["end"]:
                    return cell
                case ["parameter", *_, name, value]:
                    cell.parameters[name[1:]] = value  # without the name's backslash
                case ["connect", pin, *signal] if pin[1:] in _OUTPUT_PINS:
                    (cell.output,) = self._parse_signals(signal)
                case ["connect", pin, *signal]:
                    (cell.inputs[pin[1:]],) = self._parse_signals(signal)
                case _:
                    raise ValueError(f"unknown RTLIL statement in a cell: {' '.join(tokens)}")
        raise ValueError("the RTLIL ends inside a cell")

    def _new_wire(self, name: str, width: int) -> list[Net]:
        name = name.removeprefix("\\")
        first = len(self.names)
        if name in self.wires:  # a user's escaped name can equal a generated one
            name = f"{name}${first}"
        self.names += [(name, index) for index in range(width)]
        self.wires[name] = list(range(first, first + width))
        return self.wires[name]

    def _connect(self, targets: list[Net], sources: list[Net]) -> None:
        for target, source in zip(targets, sources, strict=True):
            if target > X:
                self.drivers.setdefault(target, []).append(source)

    def _new_cell(self, kind: str, width: int, origin: str, **inputs: list[Net]) -> list[Net]:
        return self.add(Cell(kind, inputs, self._new_wire("$", width), origin=origin))

    def _lower_register(self, cell: Cell) -> None:
        """Replace an enable or an asynchronous reset by muxes around a D flip-flop."""
        pins, q, width = cell.inputs, cell.output, len(cell.output)

        def add_mux(pin: str, active: list[Net], inactive: list[Net], y: list[Net]) -> list[Net]:
            if cell.flag(f"{pin}_POLARITY"):
                inputs = {"A": inactive, "B": active, "S": pins[pin]}
            else:
                inputs = {"A": active, "B": inactive, "S": pins[pin]}
            return self.add(Cell("$mux", inputs, y, origin=cell.origin))

        register = Cell(REGISTER, {"CLK": pins["CLK"]}, q, cell.parameters, cell.origin)
        d = pins["D"]
        if "EN" in pins:
            d = add_mux("EN", d, q, self._new_wire("$", width))
        if "ARST" in pins or "ALOAD" in pins:
            if "ARST" in pins:
                pin, value = "ARST", constant(cell.parameters["ARST_VALUE"])
            else:
                pin, value = "ALOAD", pins["AD"]
            # As in Yosys's async2sync: one mux before the flip-flop, and one after it.
            register.output = self._new_wire("$", width)
            for stored, visible in zip(register.output, q, strict=True):
                self.after_async_reset[stored] = visible
                self.names[stored] = self.names[visible]
                self.initial[stored] = self.initial.get(visible, X)
            d = add_mux(pin, value, d, self._new_wire("$", width))
            add_mux(pin, value, register.output, q)
            is_active_high = cell.flag(f"{pin}_POLARITY")
            self.async_resets[register] = AsyncReset(pins[pin][0], is_active_high, value)
        register.inputs["D"] = d
        self.add(register)

    def _lower_memory(self, name: str, memory: _Memory, cells: list[Cell]) -> None:
        """Make each word a register, or a constant in a ROM. A read port becomes a wide mux."""
        addresses = range(memory.first_address, memory.first_address + memory.size)
        words = {n: self._new_wire(f"{name}[{n}]", memory.width) for n in addresses}
        reads = [cell for cell in cells if cell.kind.startswith("$memrd")]
        writes = [cell for cell in cells if cell.kind.startswith("$memwr")]
        initializers = [cell for cell in cells if cell.kind.startswith("$meminit")]

        # In both lists, a later cell overrides an earlier one.
        initializers.sort(key=lambda cell: int(cell.parameters["PRIORITY"]))
        writes.sort(key=lambda cell: int(cell.parameters["PORTID"]))
        for cell in initializers:
            self._initialize_words(cell, words, memory.width)
        if writes:
            address_bits = max(addresses[-1].bit_length(), 1)
            for address, word in words.items():
                self._add_word_register(address, address_bits, word, writes)

        clocks = {(self.source(c.inputs["CLK"][0]), c.flag("CLK_POLARITY")) for c in writes}
        has_clocked_read = any(cell.flag("CLK_ENABLE") for cell in reads)
        is_supported = memory.first_address >= 0 and len(clocks) <= 1 and not has_clocked_read
        # $mem has no model, so an unsupported memory is refused if an output depends on it.
        kind = "$bmux" if is_supported else "$mem"
        table = [X] * (memory.first_address * memory.width)
        table += [net for word in words.values() for net in word]
        for cell in reads:
            pins = {"A": table, "S": cell.inputs["ADDR"]}
            self.add(Cell(kind, pins, cell.inputs["DATA"], origin=cell.origin))

    def _initialize_words(self, cell: Cell, words: dict[int, list[Net]], width: int) -> None:
        cell.inputs.setdefault("EN", [ONE] * width)  # the ROM of a `case` has no enable bits
        address, data, enables = (
            [self.source(net) for net in cell.inputs[pin]] for pin in ("ADDR", "DATA", "EN")
        )
        first_address = sum(bit << index for index, bit in enumerate(address))
        for position, bit in enumerate(data):
            offset, index = divmod(position, width)
            word = words.get(first_address + offset)
            if word and enables[index] != ZERO:
                self.initial[word[index]] = bit if bit in (ZERO, ONE) else X

    def _add_word_register(
        self, address: int, address_bits: int, word: list[Net], writes: list[Cell]
    ) -> None:
        width, d = len(word), word
        for port in writes:
            pins, origin = port.inputs, port.origin
            is_selected = self._new_cell("$eq", 1, origin, A=pins["ADDR"], B=constant(str(address)))
            enables = self._new_cell("$and", width, origin, A=is_selected * width, B=pins["EN"])
            d = self._new_cell("$bwmux", width, origin, A=d, B=pins["DATA"], S=enables)
            if len(pins["ADDR"]) > address_bits:
                # A simulator ignores a write beyond the end. Synthesis may drop the high address
                # bits, and so write this word.
                low, high = pins["ADDR"][:address_bits], pins["ADDR"][address_bits:]
                is_alias = self._new_cell("$eq", 1, origin, A=low, B=constant(str(address)))
                is_beyond = self._new_cell("$logic_and", 1, origin, A=is_alias, B=high)
                enables = self._new_cell("$and", width, origin, A=is_beyond * width, B=pins["EN"])
                d = self._new_cell("$bwmux", width, origin, A=d, B=[X] * width, S=enables)
        last = writes[-1]  # in a supported memory, all write ports have the same clock
        inputs = {"D": d, "CLK": last.inputs["CLK"]}
        self.add(Cell(REGISTER, inputs, word, last.parameters, last.origin))
