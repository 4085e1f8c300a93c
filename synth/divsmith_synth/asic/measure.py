"""Measures one circuit in standard cells: its area from the library, its clock from OpenSTA."""

from dataclasses import replace
from functools import partial
from typing import Any

from divsmith_host.yowasp import tool_version

from ..cache import cached
from ..flow.workspace import Rejected, Workspace
from ..flow.wrapper import wrap
from ..measurement import Measurement
from ..sources import Verilog
from . import opensta
from .library import CellLibrary
from .mapping import GateNetlist, mapped


def measure_gates(
    space: Workspace, verilog: Verilog, library: CellLibrary, *, timed: bool
) -> Measurement:
    netlist = mapped(space, verilog, library)
    depth = netlist.longest_path(lambda cell: 1)
    counts: dict[str, Any] = netlist.counts
    latency, interval = verilog.latency, verilog.interval
    if netlist.combinational:
        latency, interval = latency or 0, interval or 1
    result = Measurement(
        name=verilog.top,
        module=verilog.top,
        design=None,
        target=verilog.target,
        cells=round(netlist.area / library.area(library.nand2)),
        area_um2=round(netlist.area, 3),
        liberty=library.origin.name,
        **counts,
        cell_types=netlist.types,
        depth=None if depth is None else int(depth),
        latency=latency,
        interval=interval,
        script=f"{verilog.target}.ys",
        tools={"yosys": tool_version("yosys")},
    )
    if not timed:
        return replace(result, notes=("no timing: only area was asked for",))
    try:
        return _with_timing(result, space, verilog, netlist)
    except Rejected as error:
        return replace(result, notes=(f"no timing: {error}",))


def _with_timing(
    result: Measurement, space: Workspace, verilog: Verilog, netlist: GateNetlist
) -> Measurement:
    """Raises `Rejected` with the reason if the circuit gets no timing."""
    program = opensta.find_opensta()
    if program is None:
        raise Rejected(opensta.MISSING)
    if result.depth is None:
        raise Rejected("the logic has a combinational loop")
    library = netlist.library
    if any(map(library.is_latch, netlist.types)):
        raise Rejected("the module has a latch")
    tools = {**result.tools, "opensta": opensta.version(program)}
    wrapped = wrap(netlist, library.register, verilog.sources.values())
    compute = partial(opensta.longest_path, space, library, wrapped)
    inputs = ["opensta", wrapped, library.digest, tools, opensta.SCRIPT]
    run = cached(inputs, compute, refresh=space.kept)
    notes = ["timing is an estimate before layout, with an ideal clock: a real chip is slower"]
    if not result.interval:
        notes.append("no time per division: give --interval")
    return replace(
        result,
        estimated_mhz=round(run["mhz"], 2),
        critical_path=(run["start"], run["end"]),
        tools=tools,
        notes=tuple(notes),
    )
