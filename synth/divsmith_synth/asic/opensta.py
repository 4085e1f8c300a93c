"""Static timing analysis with OpenSTA: cell delays under their real loads, and an ideal clock."""

import re
import shutil
from functools import cache
from typing import Any

from divsmith import ToolError
from divsmith_host import process

from ..flow.workspace import Rejected, Workspace
from ..flow.wrapper import signal_of
from .library import FILE_NAME, CellLibrary

MISSING = "OpenSTA is not installed (on Debian and Ubuntu: apt install opensta)"

_PERIOD_NS = 1000
"""Any period will do: the shortest one that works is this period minus the slack."""
_TO_VERILOG = "read_json wrapped.json\nwrite_verilog -noattr -noexpr -nohex -nodec wrapped.v\n"
SCRIPT = f"""\
read_liberty {FILE_NAME}
read_verilog wrapped.v
link_design wrapper
set_cmd_units -time ns
create_clock -name clock -period {_PERIOD_NS} [get_ports *clock]
report_checks -path_group clock -digits 4
puts "Paths that use the falling edge:"
report_checks -fall_from [get_clocks clock] -format end
report_checks -fall_to [get_clocks clock] -format end
"""


def find_opensta() -> str | None:
    return shutil.which("sta")


@cache
def version(program: str) -> str:
    return process.run([program, "-version"], name="OpenSTA").stdout.strip()


def longest_path(space: Workspace, library: CellLibrary, wrapped: str) -> dict[str, Any]:
    """The clock rate in `mhz`, and the signals at the critical path's `start` and `end`.

    `wrapped` is the netlist between registers, in Yosys's JSON format.
    """
    program = find_opensta()
    assert program is not None
    space.write(FILE_NAME, library.text)
    space.write("wrapped.json", wrapped)
    space.write("wrapped.ys", _TO_VERILOG)
    space.run("yosys", "wrapped.ys", log="wrapped.log")
    space.write("timing.tcl", SCRIPT)
    done = space.run_installed(program, "-no_init", "-no_splash", "-exit", "timing.tcl")
    log = done.stdout + done.stderr
    space.write("timing.log", log)

    # OpenSTA goes on after an error, and its status is still 0.
    error = re.search(r"(?m)^Error\b:? *(.*)", log)
    if error:
        raise ToolError(f"OpenSTA: {error[1].replace(FILE_NAME, str(library.origin))}")
    if done.returncode:
        raise ToolError(f"OpenSTA failed with status {done.returncode}")
    report, _, falling_edge_paths = log.partition("Paths that use the falling edge:")
    if re.search("MET|VIOLATED", falling_edge_paths):
        raise Rejected("the module uses the falling edge of its clock")
    path = re.search(r"(?s)Startpoint: (\S+).*?Endpoint: (\S+).*?(-?[\d.]+) +slack", report)
    if not path:
        raise Rejected("no path leads from one register to another")
    start, end, slack = path.groups()
    period = _PERIOD_NS - float(slack)
    if period <= 0:
        raise Rejected(f"the cells of {library.origin} have no delays")
    return {"mhz": 1000 / period, "start": _signal(start), "end": _signal(end)}


def _signal(cell: str) -> str:
    return signal_of(cell.replace("\\", ""))
