"""Chooses the default simulator: the best one that works on this machine."""

import logging

from divsmith import ToolError

from . import find_tool, verilator
from .cocotb import check_cocotb

log = logging.getLogger("divsmith")


def default_simulator(
    language: str, *, has_source: bool = False, compiled_harness: bool = False
) -> str:
    """GHDL for VHDL. For Verilog, the first of Verilator, Icarus and Amaranth that can run.

    If that is not Verilator, a note in the log gives the reason.

    Parameters
    ----------
    has_source
        The DUT is a file or a netlist, which Amaranth cannot simulate.
    compiled_harness
        The run can use the C++ harness of `--exhaustive`, which needs Verilator but not cocotb.
    """
    if language == "vhdl":
        return "ghdl"
    no_verilator = why_unavailable("verilator", with_cocotb=not compiled_harness)
    if no_verilator is None:
        return "verilator"
    no_icarus = why_unavailable("icarus")
    if no_icarus is None:
        log.info("using icarus, because verilator cannot run (%s)", no_verilator)
        return "icarus"

    reasons = f"verilator cannot run ({no_verilator}), and icarus cannot run ({no_icarus})"
    if no_verilator == no_icarus:
        reasons = f"verilator and icarus cannot run ({no_icarus})"
    if has_source:
        raise ToolError(f"a Verilog simulator is needed, but {reasons}")
    log.warning("using amaranth, which tests the circuit but not its Verilog, because %s", reasons)
    return "amaranth"


def why_unavailable(simulator: str, *, with_cocotb: bool = True) -> str | None:
    """Why `verilator`, `icarus` or `ghdl` cannot run on this machine, or None if it can."""
    try:
        if with_cocotb:
            check_cocotb(simulator)
        match simulator:
            case "verilator":
                verilator.check_installed(with_cocotb=with_cocotb)
            case "icarus":
                find_tool("iverilog", "Icarus Verilog")
            case "ghdl":
                find_tool("ghdl", "GHDL")
            case _:
                raise ValueError(f"unknown simulator {simulator!r}")
    except ToolError as error:
        return str(error)
    return None
