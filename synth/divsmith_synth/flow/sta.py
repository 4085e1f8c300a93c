"""Runs Yosys's static timing analysis, on cell delays alone, where nextpnr cannot route."""

import re
from typing import Any

from divsmith.targets import CellTiming

from .workspace import Rejected, Workspace
from .wrapper import signal_of

_LATEST = re.compile(r"Latest arrival time in .* is (\d+):\n(.*?)\n\n", re.DOTALL)
_CELL = re.compile(r"(?m)^ +\d+ (\S+) \(\w+\.")


def longest_path(space: Workspace, timing: CellTiming, netlist: str) -> dict[str, Any]:
    """The clock rate in `mhz`, and the signals at the critical path's `start` and `end`."""
    library = f"read_verilog -lib -specify {timing.library}"
    space.write("sta.ys", f"read_json {netlist}\n{library}\nhierarchy -top wrapper\nsta\n")
    space.run("yosys", "sta.ys", log="sta.log")
    log = space.read("sta.log")
    if untimed := re.search(r"'\\?(\S+)' (has no timing arcs|not recognised)", log):
        raise Rejected(f"Yosys has no delays for {untimed[1]}")
    found = _LATEST.search(log)
    if not found:
        raise Rejected("no path leads from one register to another")
    cells = _CELL.findall(found[2])  # the log lists the path from its end, in picoseconds
    return {"mhz": 1e6 / int(found[1]), "start": signal_of(cells[-1]), "end": signal_of(cells[0])}
