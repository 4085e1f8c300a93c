"""Reads Verilog through Yosys, with no optimisation."""

import json
import re
import subprocess
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from divsmith import UsageError
from divsmith.verilog.names import check_identifier
from divsmith_host import yowasp

from .cells import KINDS, REGISTER

Net = int | str
"""A number, or one of the constants "0", "1", "x" and "z"."""


_DIRECTIVE = re.compile(rb"`(?:ifn?def|include)\b|\btranslate_off\b")


class UnsupportedError(Exception):
    """The file holds something that is not plain synchronous logic."""


@dataclass(frozen=True, eq=False)
class Cell:
    kind: str
    signed: bool
    inputs: dict[str, list[Net]]
    output: list[Net]


@dataclass(frozen=True)
class Netlist:
    module: str
    ports: dict[str, tuple[str, list[Net]]]
    """The direction and the nets of each."""
    wires: dict[str, list[Net]]
    drivers: dict[Net, Cell]


def read_netlist(verilog: bytes, top: str | None, seconds: float) -> Netlist:
    if directive := _DIRECTIVE.search(verilog):
        raise UnsupportedError(f"with {directive[0].decode()}, another tool may read other logic")
    others = " ".join(["t:*", *(f"t:{kind} %d" for kind in KINDS)])
    script = [
        "read_verilog -sv design.v",
        f"hierarchy -check {f'-top {check_identifier(top)}' if top else '-auto-top'}",
        "proc -norom -noopt",
        "flatten",
        "memory_collect",
        "memory_map",
        f"techmap {others}",
        "write_json design.json",
    ]
    with TemporaryDirectory(prefix="divsmith-") as name:
        folder = Path(name)
        (folder / "design.v").write_bytes(verilog)
        try:
            arguments = ["-q", "-l", "log", "-p", "; ".join(script)]
            done = yowasp.run("yosys", arguments, cwd=folder, timeout=seconds)
        except subprocess.TimeoutExpired:
            raise UnsupportedError("Yosys did not read it in time") from None
        if done.returncode:
            reason = re.search(r".*ERROR.*", done.stderr + done.stdout)
            text = reason[0].replace("design.v:", "line ") if reason else "it crashed"
            raise UsageError(f"Yosys cannot read the Verilog: {text}")
        log = (folder / "log").read_text(encoding="utf-8", errors="replace")
        modules = json.loads((folder / "design.json").read_bytes())["modules"]
    tops = [name for name, module in modules.items() if "top" in module["attributes"]]
    if len(tops) != 1:
        raise UsageError("the Verilog has no module with any logic")
    if not top and (spare := re.search(r"Removing unused module `\\(\S+)'", log)):
        raise UsageError(f"the Verilog has both {tops[0]} and {spare[1]}: choose one with --top")
    return _netlist(tops[0], modules[tops[0]])


def _netlist(name: str, module: dict[str, Any]) -> Netlist:
    ports = {name: (port["direction"], port["bits"]) for name, port in module["ports"].items()}
    cells = [_cell(cell) for cell in module["cells"].values() if cell["type"] != "$scopeinfo"]
    driven = [net for direction, nets in ports.values() if direction != "output" for net in nets]
    driven += [net for cell in cells for net in cell.output]
    if len(set(driven)) < len(driven) or any(isinstance(net, str) for net in driven):
        raise UnsupportedError("a wire has two drivers")
    drivers = {net: cell for cell in cells for net in cell.output}
    sources = {
        cell: {drivers[net] for nets in cell.inputs.values() for net in nets if net in drivers}
        for cell in cells
        if cell.kind != REGISTER
    }
    try:
        TopologicalSorter(sources).prepare()
    except CycleError:
        raise UnsupportedError("it has a combinational loop") from None
    wires = {name: wire["bits"] for name, wire in module["netnames"].items()}
    return Netlist(name, ports, wires, drivers)


def _cell(cell: dict[str, Any]) -> Cell:
    kind, inputs = cell["type"], dict(cell["connections"])
    set_flags = {name for name, value in cell["parameters"].items() if "1" in value}
    if kind not in KINDS:
        raise UnsupportedError(f"it has a {kind} cell, such as a latch or an asynchronous reset")
    if kind == REGISTER and "CLK_POLARITY" not in set_flags:
        raise UnsupportedError("a register loads on the falling edge")
    output = inputs.pop("Q" if kind == REGISTER else "Y")
    return Cell(kind, all(f"{port}_SIGNED" in set_flags for port in inputs), inputs, output)
