"""Puts a synthesized module between registers, so that every path is timed and any width fits.

The wrapper has three pins. Every input comes from a shift register, and every output goes to a
register of its own. It is added after synthesis, so nothing is optimized across the ports.
"""

import json
import re
from collections.abc import Iterable, Mapping
from itertools import count, pairwise
from typing import Any

from .netlist import Bit, Cell, Netlist, nets

_ASSIGNED = re.compile(r"(\w+)\s*(?:\[[^]\[]*\]\s*)*<=")


def wrap(netlist: Netlist, register: Mapping[str, Any], sources: Iterable[str]) -> str:
    """The wrapped netlist, with each net and cell named after a signal in `sources`."""
    ports = netlist.module["ports"]
    names = net_names(netlist, sources)
    new_nets = count(max((bit for bit in names if isinstance(bit, int)), default=1) + 1)
    clock, serial = next(new_nets), next(new_nets)
    names |= {clock: "wrapper$clock", serial: "wrapper$input"}

    inputs = dict(_port_bits(ports, "input"))
    clocks = {bit for cell in netlist.cells.values() for bit in netlist.clocks(cell)} & {*inputs}
    chain = [serial, *(bit for bit in inputs if bit not in clocks)]
    cells = [_reclocked(cell, clocks, clock) for cell in netlist.cells.values()]
    cells += [_register(register, clock, d, q) for d, q in pairwise(chain)]
    for bit, name in _port_bits(ports, "output"):
        q = next(new_nets)
        names[q] = f"{name}$q"
        cells.append(_register(register, clock, clock if bit in clocks else bit, q))

    pins = {"clock": ("input", clock), "input": ("input", serial), "output": ("output", chain[-1])}
    module = {
        "attributes": {"top": "1"},
        "ports": {f"wrapper${n}": {"direction": d, "bits": [bit]} for n, (d, bit) in pins.items()}
        | {name: port for name, port in ports.items() if port["direction"] == "inout"},
        "cells": _named_cells(netlist, cells, names, register["pins"][1]),
        "netnames": {name: {"bits": [bit]} for bit, name in names.items() if bit not in clocks},
    }
    if netlist.target.device:
        netlist.target.device.prepare(module)
    return json.dumps({"modules": {"wrapper": module}})


def signal_of(cell: str) -> str:
    """The signal that a cell of the wrapped netlist holds, whatever nextpnr added to its name."""
    return cell.partition("$")[0] or cell


def _register(register: Mapping[str, Any], clock: Bit, d: Bit, q: Bit) -> Cell:
    pins = register["pins"]
    return {
        "type": register["type"],
        "parameters": register["parameters"],
        "attributes": {"keep": "1"},
        "port_directions": dict(zip(pins, ("input", "input", "output"), strict=True)),
        "connections": dict(zip(pins, ([clock], [d], [q]), strict=True)),
    }


def _reclocked(cell: Cell, clocks: set[Bit], clock: Bit) -> Cell:
    """The cell, with the wrapper's one clock in place of each clock of the module."""
    connections = {
        pin: [clock if bit in clocks else bit for bit in bits]
        for pin, bits in cell["connections"].items()
    }
    return cell | {"connections": connections}


def _port_bits(ports: dict[str, Any], direction: str) -> list[tuple[Bit, str]]:
    chosen = [(name, port) for name, port in ports.items() if port["direction"] == direction]
    return [pair for name, port in chosen for pair in _bits(name, port)]


def _bits(name: str, wire: dict[str, Any]) -> list[tuple[Bit, str]]:
    """The bits of a wire that are not constant, each under its own name."""
    bits = wire["bits"][:: -1 if wire.get("upto") else 1]
    return [
        (bit, f"{name}[{index}]" if len(bits) > 1 else name)
        for index, bit in enumerate(bits, wire.get("offset", 0))
        if isinstance(bit, int)
    ]


def net_names(netlist: Netlist, sources: Iterable[str]) -> dict[Bit, str]:
    """Choose one name for each net: that of an input or a register, or else the shortest."""
    ports = netlist.module["ports"]
    registers = {name for text in sources for name in _ASSIGNED.findall(text)}
    # Names that Yosys or GHDL made up mean nothing to the user.
    from_yosys = [r"\$", *(f"_{re.escape(cell_type)}_" for cell_type in netlist.types)]
    made_up = re.compile("|".join([*from_yosys, r"\bn\d+_[oq]$"]))

    def rank(name: str) -> tuple[bool, bool, int, str]:
        is_input = name in ports and ports[name]["direction"] == "input"
        return not is_input, name.rpartition(".")[2] not in registers, len(name), name

    names: dict[Bit, str] = {}
    wires = netlist.module["netnames"]
    for name in sorted(wires, key=rank):
        if name in ports or not made_up.search(name):
            for bit, label in _bits(name.replace("$", "_"), wires[name]):
                names.setdefault(bit, label)
    numbered = (bit for wire in wires.values() for bit in wire["bits"] if isinstance(bit, int))
    return {bit: f"net{bit}" for bit in numbered} | names


def _named_cells(
    netlist: Netlist, cells: list[Cell], names: dict[Bit, str], data_pin: str
) -> dict[str, Cell]:
    """Name each cell after its output, or the register that it feeds and may be packed with."""

    def output(cell: Cell) -> Bit:
        return next(nets(cell, "output"), "x")

    registers = filter(netlist.clocks, cells)
    register_fed_by = {d: output(each) for each in registers for d in nets(each, "input", data_pin)}
    named = {}
    for number, cell in enumerate(cells):
        bit = output(cell)
        if not netlist.clocks(cell):
            bit = register_fed_by.get(bit, bit)
        signal = signal_of(names.get(bit, "unused"))
        named[f"{signal}${cell['type']}.{number}"] = _without_line_numbers(cell)
    return named


def _without_line_numbers(cell: Cell) -> Cell:
    """So that the cached timing still applies after a comment is edited."""
    return cell | {"attributes": {n: v for n, v in cell["attributes"].items() if n != "src"}}
