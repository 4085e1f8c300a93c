"""Runs nextpnr: packing gives the area, and place and route gives the timing."""

import json
from typing import Any

from divsmith.targets import Device

from .workspace import Rejected, Workspace
from .wrapper import signal_of

TIMING = ("--freq", "100", "--timing-allow-fail")

Usage = dict[str, dict[str, int]]
"""How many of each resource are `used` and `available`."""


def run(space: Workspace, device: Device, netlist: str, name: str, *options: str) -> dict[str, Any]:
    """Return nextpnr's report, which stays in the workspace as NAME.json beside NAME.log."""
    for file, text in device.files.items():
        space.write(file, text)
    files = "--json", netlist, "--report", f"{name}.json"
    space.run(device.tool, *device.arguments, *files, *options, log=f"{name}.log")
    return json.loads(space.read(f"{name}.json"))


def pack(space: Workspace, device: Device, netlist: str) -> Usage:
    """The resources that the netlist uses. Pins do not count for a module."""
    usage = run(space, device, netlist, "pack", "--pack-only")["utilization"]
    return {name: use for name, use in usage.items() if use["used"] and not name.endswith("_IO")}


def route(space: Workspace, device: Device, netlist: str, seed: int) -> dict[str, Any]:
    """The clock rate in `mhz`, and the signals at the critical path's `start` and `end`."""
    report = run(space, device, netlist, f"seed{seed}", *TIMING, "--seed", str(seed))
    if not report["fmax"]:
        raise Rejected("no path leads from one register to another")
    clock = min(report["fmax"], key=lambda name: report["fmax"][name]["achieved"])
    paths = [
        path["path"]
        for path in report["critical_paths"]
        if path["from"].endswith(f" {clock}") and path["to"].endswith(f" {clock}")
    ]
    path = max(paths, key=lambda path: sum(step["delay"] for step in path))
    return {
        "mhz": report["fmax"][clock]["achieved"],
        "start": signal_of(path[0]["to"]["cell"]),
        "end": signal_of(path[-1]["to"]["cell"]),
    }
