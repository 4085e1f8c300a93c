"""Measures one circuit: synthesize it, count or pack its cells for area, and then time it."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from divsmith import Design, ToolError
from divsmith.errors import require_integer
from divsmith.targets import FAMILIES, Target
from divsmith_host.yowasp import tool_version

from .asic.library import CellLibrary, check_liberty
from .asic.mapping import GateNetlist, mapped
from .cache import cached
from .flow import nextpnr, vendor_files, yosys
from .flow.netlist import Netlist
from .flow.path_ends import with_signal_names
from .flow.workspace import Rejected, Workspace, workspace
from .measurement import Measurement
from .sources import File, Subject, Verilog, verilog_of
from .timing import with_timing

SEEDS = 3
MAX_SEEDS = 100
_UNTIMED_MHZ = 100  # for the clock constraint of --keep, if there is no goal and no result


def synthesize(
    subject: Subject,
    *,
    seeds: int = SEEDS,
    keep: File | None = None,
    name: str | None = None,
    liberty: File | None = None,
) -> Measurement:
    """Measure a design, or any `Verilog` module, on its target.

    Parameters
    ----------
    seeds
        How many times to place and route, on a target that nextpnr supports. 0 measures only area.
    keep
        A folder in which to keep the scripts, netlists and logs.
    name
        The name in reports. By default, the module name.
    liberty
        The cell library of the `asic` target. By default, Debian's osu018.
    """
    require_integer("seeds", seeds, 0, MAX_SEEDS)
    verilog = verilog_of(subject)
    target = FAMILIES[verilog.target]
    tools = tools_for(target)
    check_liberty(liberty, [target.name])
    with workspace(None if keep is None else Path(keep)) as space:
        netlist, usage, script = _synthesized(space, verilog, liberty)
        depth = netlist.longest_path(lambda cell: 1)
        counts: dict[str, Any] = netlist.counts
        latency, interval = verilog.latency, verilog.interval
        if netlist.combinational:
            latency, interval = latency or 0, interval or 1
        result = Measurement(
            name=name or verilog.top,
            module=verilog.top,
            design=subject if isinstance(subject, Design) else None,
            target=target.name,
            cells=_cells(netlist, usage),
            **counts,
            cell_types=netlist.types,
            depth=None if depth is None else int(depth),
            latency=latency,
            interval=interval,
            script=script,
            tools=tools,
            _mhz_ceiling=_mhz_ceiling(netlist),
        )
        if isinstance(netlist, GateNetlist):
            library_name = netlist.library.origin.name
            result = replace(result, area_um2=round(netlist.area, 3), liberty=library_name)
        if script != f"{target.name}.ys":
            result = result.with_note(
                "ABC ran out of stack, so -noabc was used: the result is larger and slower"
            )
        if target.area_note:
            result = result.with_note(target.area_note)
        if target.timed:
            try:
                result = with_timing(result, space, verilog, netlist, usage, seeds)
            except Rejected as error:
                result = result.with_note(f"no timing: {error}")
        else:
            note = f"{target.name} has no routed timing, only area and logic depth"
            result = result.with_note(note)
        if result.critical_path:
            path = with_signal_names(result.critical_path, netlist, verilog.sources.values())
            result = replace(result, critical_path=path)
        if space.kept and not target.standard_cells:
            goal = result.design.mhz if result.design else None
            vendor_files.write(space, verilog, netlist, goal or result.fmax_mhz or _UNTIMED_MHZ)
    if result.fmax_mhz and not result.interval:
        return result.with_note("no time per division: give --interval")
    return result


def tools_for(target: Target) -> dict[str, str]:
    """The version of each tool. Raises `ToolError` if one is missing, unless it is optional."""
    tools = {"yosys": tool_version("yosys")}
    device = target.device
    if device and device.optional:
        with suppress(ToolError):
            tools[device.tool] = tool_version(device.tool)
    elif device:
        tools[device.tool] = tool_version(device.tool)
    return tools


def _synthesized(
    space: Workspace, verilog: Verilog, liberty: File | None
) -> tuple[Netlist, nextpnr.Usage, str]:
    """The netlist, the resources that it uses after packing, and the name of the script."""
    target = FAMILIES[verilog.target]
    if target.standard_cells:
        return mapped(space, verilog, CellLibrary.read(liberty)), {}, f"{target.name}.ys"
    chip = target.device.arguments if target.device else None
    inputs = ["area", yosys.inputs_of(verilog), tools_for(target), chip]
    area = cached(inputs, partial(_area, space, verilog, target), refresh=space.kept)
    return Netlist(area["module"], target), area["usage"], area["script"]


def _area(space: Workspace, verilog: Verilog, target: Target) -> dict[str, Any]:
    script = yosys.synthesize(space, verilog, ["write_json netlist.json"])
    module = yosys.top_module(space, verilog)
    usage = {}
    if target.device and not target.device.optional:
        usage = nextpnr.pack(space, target.device, "netlist.json")
    return {"script": script, "module": module, "usage": usage}


def _cells(netlist: Netlist, usage: nextpnr.Usage) -> int:
    """The cells after packing, or the LUTs, or the area of standard cells in NAND2 gates."""
    if isinstance(netlist, GateNetlist):
        return round(netlist.area / netlist.library.area(netlist.library.nand2))
    target, counts = netlist.target, netlist.counts
    if target.unit in usage:
        return usage[target.unit]["used"]
    if target.carry_takes_cell:
        return counts["luts"] + counts["carries"]
    return counts["luts"]


def _mhz_ceiling(netlist: Netlist) -> float | None:
    """An upper bound on the clock rate, from the cell delays and the shortest possible wires."""
    if netlist.target.device is None:
        return None
    delays = netlist.target.device.least_delays
    logic = netlist.longest_path(lambda cell: delays.get(netlist.kind(cell), 0))
    return 1000 / (delays["flip_flops"] + (logic or 0))
