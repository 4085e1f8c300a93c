"""Measures one circuit: synthesize it, pack it for area, then route it in a wrapper for timing."""

from dataclasses import replace
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any

from divsmith import Design
from divsmith.errors import require_integer
from divsmith.targets import FAMILIES, CellTiming, Device, Target
from divsmith_host.yowasp import tool_version

from .asic.library import CellLibrary, check_liberty
from .asic.measure import measure_gates
from .cache import cached
from .flow import nextpnr, sta, yosys
from .flow.netlist import Netlist
from .flow.workspace import Rejected, Workspace, workspace
from .flow.wrapper import wrap
from .jobs import submitted
from .measurement import Measurement
from .sources import File, Subject, Verilog, verilog_of

SEEDS = 3
MAX_SEEDS = 100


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
        if target.standard_cells:
            gates = measure_gates(space, verilog, CellLibrary.read(liberty), timed=seeds > 0)
            design = subject if isinstance(subject, Design) else None
            return replace(gates, name=name or verilog.top, design=design)
        chip = target.device.arguments if target.device else None
        inputs = ["area", yosys.inputs_of(verilog), tools, chip]
        area = cached(inputs, partial(_area, space, verilog, target), refresh=space.kept)
        netlist = Netlist(area["module"], target)
        depth = netlist.longest_path(lambda cell: 1)
        counts: dict[str, Any] = netlist.counts
        packed = area["usage"].get(target.unit)
        latency, interval = verilog.latency, verilog.interval
        if netlist.combinational:
            latency, interval = latency or 0, interval or 1
        result = Measurement(
            name=name or verilog.top,
            module=verilog.top,
            design=subject if isinstance(subject, Design) else None,
            target=target.name,
            cells=packed["used"] if packed else counts["luts"],
            **counts,
            cell_types=netlist.types,
            depth=None if depth is None else int(depth),
            latency=latency,
            interval=interval,
            script=area["script"],
            tools=tools,
            _mhz_ceiling=_mhz_ceiling(netlist),
        )
        if area["script"] != f"{target.name}.ys":
            result = _with_note(
                result, "ABC ran out of stack, so -noabc was used: the result is larger and slower"
            )
        if not (target.device or target.cell_timing):
            note = f"{target.name} has no routed timing, only area and logic depth"
            return _with_note(result, note)
        try:
            if target.device:
                _check_fit(area["usage"], target.device)
            result = _with_timing(result, space, verilog, netlist, seeds)
        except Rejected as error:
            return _with_note(result, f"no timing: {error}")
    if not result.interval:
        return _with_note(result, "no time per division: give --interval")
    return result


def tools_for(target: Target) -> dict[str, str]:
    """The version of each tool. Raises `ToolError` if one is missing."""
    tools = ["yosys", target.device.tool] if target.device else ["yosys"]
    return {tool: tool_version(tool) for tool in tools}


def _area(space: Workspace, verilog: Verilog, target: Target) -> dict[str, Any]:
    script = yosys.synthesize(space, verilog, ["write_json netlist.json"])
    module = yosys.top_module(space, verilog)
    usage = nextpnr.pack(space, target.device, "netlist.json") if target.device else {}
    return {"script": script, "module": module, "usage": usage}


def _check_fit(usage: dict[str, dict[str, int]], device: Device) -> None:
    for resource, use in usage.items():
        if use["used"] > use["available"]:
            raise Rejected(
                f"it needs {use['used']} {resource}, and the {device.name} has {use['available']}"
            )


def _with_timing(
    result: Measurement, space: Workspace, verilog: Verilog, netlist: Netlist, seeds: int
) -> Measurement:
    """Raises `Rejected` with the reason if the circuit gets no timing."""
    if not seeds:
        raise Rejected("only area was asked for")
    timing = netlist.target.device or netlist.target.cell_timing
    assert timing is not None
    wrapped = wrap(netlist, timing.register, verilog.sources.values())
    space.write("wrapped.json", wrapped)
    digest = sha256(wrapped.encode()).hexdigest()
    if isinstance(timing, Device):
        return _routed(result, space, digest, timing, seeds)
    if result.depth is None:
        raise Rejected("the logic has a combinational loop")
    return _estimated(result, space, digest, timing)


def _estimated(
    result: Measurement, space: Workspace, digest: str, timing: CellTiming
) -> Measurement:
    compute = partial(sta.longest_path, space, timing, "wrapped.json")
    run = cached(["sta", digest, result.tools, timing.library], compute, refresh=space.kept)
    path = run["start"], run["end"]
    result = replace(result, estimated_mhz=round(run["mhz"], 2), critical_path=path)
    return _with_note(result, "timing is an estimate without routing: a real chip is slower")


def _routed(
    result: Measurement, space: Workspace, digest: str, device: Device, seeds: int
) -> Measurement:
    def route(seed: int) -> Any:
        inputs = ["timing", digest, result.tools, device.arguments, nextpnr.TIMING, seed]
        compute = partial(nextpnr.route, space, device, "wrapped.json", seed)
        return cached(inputs, compute, refresh=space.kept)

    with submitted(partial(route, seed + 1) for seed in range(seeds)) as futures:
        runs = [future.result() for future in futures]
    median_run = sorted(runs, key=lambda run: run["mhz"])[(seeds - 1) // 2]
    return replace(
        result,
        seed_mhz=tuple(round(run["mhz"], 2) for run in runs),
        critical_path=(median_run["start"], median_run["end"]),
    )


def _mhz_ceiling(netlist: Netlist) -> float | None:
    """An upper bound on the clock rate, from the cell delays and the shortest possible wires."""
    if netlist.target.device is None:
        return None
    delays = netlist.target.device.least_delays
    logic = netlist.longest_path(lambda cell: delays.get(netlist.kind(cell), 0))
    return 1000 / (delays["flip_flops"] + (logic or 0))


def _with_note(result: Measurement, note: str) -> Measurement:
    return replace(result, notes=(*result.notes, note))
