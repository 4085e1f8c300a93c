"""The method: synthesize, pack the bare module for area, then route it wrapped for timing."""

from dataclasses import replace
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any

from divsmith import Design, UsageError
from divsmith.errors import require_integer
from divsmith.targets import FAMILIES, CellTiming, Device, Target
from divsmith_host.yowasp import tool_version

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
    subject: Subject, *, seeds: int = SEEDS, keep: File | None = None, name: str | None = None
) -> Measurement:
    """Measure a design, or anyone's `Verilog`, on its target.

    Parameters
    ----------
    seeds
        How often to place and route, if the target can be; 0 measures area alone.
    keep
        A folder to work in, where the scripts, netlists and logs then stay.
    name
        For reports; by default the module's.
    """
    require_integer("seeds", seeds, 0, MAX_SEEDS)
    verilog = verilog_of(subject)
    target = FAMILIES[verilog.target]
    tools = tools_for(target)
    with workspace(None if keep is None else Path(keep)) as space:
        inputs = [
            "area",
            yosys.inputs_of(verilog),
            tools,
            target.device and target.device.arguments,
        ]
        area = cached(inputs, partial(_area, space, verilog, target), refresh=space.kept)
        netlist = Netlist(area["module"], target)
        depth = netlist.longest_path(lambda cell: 1)
        counts: dict[str, Any] = netlist.counts
        result = Measurement(
            name=name or verilog.top,
            module=verilog.top,
            design=subject if isinstance(subject, Design) else None,
            target=target.name,
            cells=area["usage"].get(target.unit, {"used": counts["luts"]})["used"],
            **counts,
            cell_types=netlist.types,
            depth=None if depth is None else int(depth),
            latency=0 if netlist.combinational and not verilog.latency else verilog.latency,
            interval=verilog.interval or (1 if netlist.combinational else None),
            script=area["script"],
            tools=tools,
            _mhz_ceiling=_mhz_ceiling(netlist),
        )
        if area["script"] != f"{target.name}.ys":
            result = _noted(result, "ABC ran out of stack, so -noabc was used: larger and slower")
        if (timing := target.device or target.cell_timing) is None:
            return _noted(result, f"{target.name} has no routed timing, only area and logic depth")
        try:
            if isinstance(timing, Device):
                _check_fit(area["usage"], timing)
            if not seeds:
                raise Rejected("only area was asked for")
            wrapped = wrap(netlist, timing.register, verilog.sources.values())
            space.write("wrapped.json", wrapped)
            digest = sha256(wrapped.encode()).hexdigest()
            if isinstance(timing, Device):
                result = _routed(result, space, digest, timing, seeds)
            elif depth is None:
                raise Rejected("the logic has a loop")
            else:
                result = _estimated(result, space, digest, timing)
        except Rejected as error:
            return _noted(result, f"no timing: {error}")
    return result if result.interval else _noted(result, "no time per division: give --interval")


def tools_for(target: Target) -> dict[str, str]:
    """The version of each tool. Raises `ToolError` if one is missing."""
    tools = ["yosys", target.device.tool] if target.device else ["yosys"]
    return {tool: tool_version(tool) for tool in tools}


def _area(space: Workspace, verilog: Verilog, target: Target) -> dict[str, Any]:
    script = yosys.synthesize(space, verilog, ["write_json netlist.json"])
    netlist = Netlist.parse(space.read("netlist.json"), target)
    if "blackbox" in netlist.module["attributes"]:
        raise UsageError(
            f"module {verilog.top} is empty or a black box: give the file with its body"
        )
    usage = nextpnr.pack(space, target.device, "netlist.json") if target.device else {}
    return {"script": script, "module": netlist.module, "usage": usage}


def _check_fit(usage: dict[str, dict[str, int]], device: Device) -> None:
    for resource, use in usage.items():
        if use["used"] > use["available"]:
            raise Rejected(
                f"it needs {use['used']} {resource}, and the {device.name} has {use['available']}"
            )


def _estimated(
    result: Measurement, space: Workspace, digest: str, timing: CellTiming
) -> Measurement:
    compute = partial(sta.longest_path, space, timing, "wrapped.json")
    run = cached(["sta", digest, result.tools, timing.library], compute, refresh=space.kept)
    path = run["start"], run["end"]
    result = replace(result, estimated_mhz=round(run["mhz"], 2), critical_path=path)
    return _noted(result, "timing is an estimate without routing: a real chip is slower")


def _routed(
    result: Measurement, space: Workspace, digest: str, device: Device, seeds: int
) -> Measurement:
    def route(seed: int) -> Any:
        inputs = ["timing", digest, result.tools, device.arguments, nextpnr.TIMING, seed]
        compute = partial(nextpnr.route, space, device, "wrapped.json", seed)
        return cached(inputs, compute, refresh=space.kept)

    with submitted(partial(route, seed + 1) for seed in range(seeds)) as futures:
        runs = [future.result() for future in futures]
    typical = sorted(runs, key=lambda run: run["mhz"])[(seeds - 1) // 2]
    return replace(
        result,
        seed_mhz=tuple(round(run["mhz"], 2) for run in runs),
        critical_path=(typical["start"], typical["end"]),
    )


def _mhz_ceiling(netlist: Netlist) -> float | None:
    """From the cells' own delays and the shortest wires."""
    if netlist.target.device is None:
        return None
    delays = netlist.target.device.least_delays
    logic = netlist.longest_path(lambda cell: delays.get(netlist.kind(cell), 0))
    return 1000 / (delays["flip_flops"] + (logic or 0))


def _noted(result: Measurement, note: str) -> Measurement:
    return replace(result, notes=(*result.notes, note))
