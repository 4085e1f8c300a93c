"""Times a netlist of standard cells."""

from dataclasses import replace
from functools import partial

from ..cache import cached
from ..flow.workspace import Rejected, Workspace
from ..flow.wrapper import wrap
from ..measurement import Measurement
from ..sources import Verilog
from . import opensta
from .mapping import GateNetlist


def with_gate_timing(
    result: Measurement, space: Workspace, verilog: Verilog, netlist: GateNetlist
) -> Measurement:
    """Raises `Rejected` with the reason if the circuit gets no timing."""
    program, library = opensta.find_opensta(), netlist.library
    if program is None:
        raise Rejected(opensta.MISSING)
    if any(map(library.is_latch, netlist.types)):
        raise Rejected("the module has a latch")
    if result.depth is None:
        raise Rejected("the logic has a combinational loop")
    tools = {**result.tools, "opensta": opensta.version(program)}
    wrapped = wrap(netlist, library.register, verilog.sources.values())
    compute = partial(opensta.longest_path, space, library, wrapped)
    inputs = ["opensta", wrapped, library.digest, tools, opensta.SCRIPT]
    path = cached(inputs, compute, refresh=space.kept)
    return (
        replace(result, tools=tools)
        .with_estimate(path)
        .with_note("timing is estimated before layout, with an ideal clock: a real chip is slower")
    )
