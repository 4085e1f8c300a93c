"""Times a synthesized netlist, in the way that its target allows."""

from dataclasses import replace
from functools import partial
from hashlib import sha256
from typing import Any

from divsmith.targets import CellTiming, Device, PathTiming

from .asic.mapping import GateNetlist
from .asic.timing import with_gate_timing
from .cache import cached
from .flow import estimate, nextpnr, sta
from .flow.netlist import Netlist
from .flow.workspace import Rejected, Workspace
from .flow.wrapper import wrap
from .jobs import submitted
from .measurement import Measurement
from .sources import Verilog


def with_timing(
    result: Measurement,
    space: Workspace,
    verilog: Verilog,
    netlist: Netlist,
    usage: nextpnr.Usage,
    seeds: int,
) -> Measurement:
    """Raises `Rejected` with the reason if the circuit gets no timing."""
    target = netlist.target
    timing = target.device or target.path_timing or target.cell_timing
    if isinstance(timing, Device):
        _check_fit(usage, timing)
    if not seeds:
        raise Rejected("only area was asked for")
    if isinstance(netlist, GateNetlist):
        return with_gate_timing(result, space, verilog, netlist)
    assert timing is not None
    wrapped = wrap(netlist, timing.register, verilog.sources.values())
    space.write("wrapped.json", wrapped)
    digest = sha256(wrapped.encode()).hexdigest()
    if isinstance(timing, Device):
        return _routed(result, space, digest, timing, seeds)
    if result.depth is None:
        raise Rejected("the logic has a combinational loop")
    if isinstance(timing, PathTiming):
        return _estimated_with_wires(result, Netlist.parse(wrapped, target), timing)
    return _estimated_without_wires(result, space, digest, timing)


def _check_fit(usage: nextpnr.Usage, device: Device) -> None:
    for resource, use in usage.items():
        if use["used"] > use["available"]:
            raise Rejected(
                f"it needs {use['used']} {resource}, and the {device.name} has {use['available']}"
            )


def _routed(
    result: Measurement, space: Workspace, digest: str, device: Device, seeds: int
) -> Measurement:
    if device.tool not in result.tools:
        raise Rejected(f"{device.tool} is missing: pip install yowasp-{device.tool}")
    if result.dsps and not device.times_dsps:
        raise Rejected(f"{device.tool} has no delays for DSP blocks")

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


def _estimated_with_wires(result: Measurement, wrapped: Netlist, timing: PathTiming) -> Measurement:
    note = f"timing is estimated, not routed: a model of cells and wires on {timing.chip}"
    return result.with_estimate(estimate.longest_path(wrapped, timing)).with_note(note)


def _estimated_without_wires(
    result: Measurement, space: Workspace, digest: str, timing: CellTiming
) -> Measurement:
    compute = partial(sta.longest_path, space, timing, "wrapped.json")
    path = cached(["sta", digest, result.tools, timing.library], compute, refresh=space.kept)
    return result.with_estimate(path).with_note(
        "timing is an estimate without routing: a real chip is slower, as --target artix7 shows"
    )
