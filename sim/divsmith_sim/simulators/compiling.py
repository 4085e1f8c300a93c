"""Finds a simulator that can compile the user's module."""

import logging
import re
import shutil
from collections.abc import Callable
from pathlib import Path
from tempfile import mkdtemp
from typing import NamedTuple

from divsmith import ToolError, UsageError
from divsmith.errors import require_choice
from divsmith_host.files import scratch, write_text
from divsmith_host.sources import Module, plain_verilog
from divsmith_host.sources.copies import Copies, flat_copies
from divsmith_host.sources.vhdl_overloads import with_x_for_zero_divisors
from divsmith_host.sources.vhdl_wrapper import UnsupportedPort, wrapped_entity

from . import CompileError, Interface, Sources, telling_line
from .cocotb import COMPILERS
from .selection import why_unavailable

log = logging.getLogger("divsmith")

SIMULATORS = (*COMPILERS, "ghdl")

_OPTIONS = {"icarus": ["-grelative-include"], "verilator": ["--relative-includes", "--no-assert"]}
_VERILOG_2005 = {"icarus": ["-g2005"], "verilator": ["+1364-2005ext+v"]}


class Compiled(NamedTuple):
    """A module that `simulator` has accepted, and the sources to build it from."""

    simulator: str
    sources: Sources
    interface: Interface
    module: Module
    """The user's module, or its wrapper. VHDL stays VHDL here, whichever simulator runs it."""


def compile_module(module: Module, simulator: str | None, folder: Path) -> Compiled:
    """Compile with `simulator`, or else with the first one that accepts the module.

    VHDL runs in GHDL. For Verilog, Icarus is tried first, because it simulates X. Verilator knows
    far more SystemVerilog. The sources are copied into `folder`, which must exist while they run.
    """
    if simulator:
        require_choice("simulator", simulator, SIMULATORS)
    home = Path(mkdtemp(prefix="sources-", dir=folder)).absolute()
    if not module.is_vhdl:
        return _compile_verilog(module, simulator, home)
    try:
        entity = wrapped_entity(module)
    except UnsupportedPort as error:
        if simulator == "ghdl":
            raise
        log.warning("GHDL cannot simulate this entity, because %s", error)
        return _compile_verilog(module, simulator, home)._replace(module=module)
    if simulator in COMPILERS:
        return _compile_verilog(entity, simulator, home)._replace(module=entity)
    return _for_ghdl(entity, home)


def _for_ghdl(entity: Module, home: Path) -> Compiled:
    new_name = _file_namer()
    files = []
    for number, (path, text) in enumerate(with_x_for_zero_divisors(entity.texts).items(), 1):
        files.append(home / new_name(path, number))
        write_text(files[-1], text)
    interface = Interface({}, {})
    for port in entity.ports:
        assert port.width is not None
        widths = interface.inputs if port.direction == "input" else interface.outputs
        widths[port.name] = port.width
    return Compiled("ghdl", Sources(files, entity.name), interface, entity)


def _compile_verilog(module: Module, simulator: str | None, home: Path) -> Compiled:
    if simulator == "ghdl":
        raise UsageError(f"ghdl simulates only VHDL, and {module.name} is Verilog")
    if simulator:
        candidates = [simulator]
    elif any(port.dimensions for port in module.ports):
        candidates = ["verilator"]  # Icarus does not connect unpacked arrays to ports reliably
    else:
        candidates = list(COMPILERS)

    verilog = plain_verilog(module)
    usable = _installed(candidates)
    copies = flat_copies(verilog, _file_namer())
    for name, text in {**copies.sources, **copies.included}.items():
        write_text(home / name, text)
    files = [home / name for name in copies.sources]

    reason = None
    for candidate in usable:
        try:
            sources, interface = _compile(verilog, candidate, files)
        except CompileError as error:
            reason = _reason(error, home, copies)
        else:
            if reason:
                log.info("using Verilator, because Icarus says: %s", reason)
            return Compiled(candidate, sources, interface, verilog)
    raise UsageError(f"{module.name} does not compile: {reason}")


def copy_tables(module: Module, folder: Path) -> None:
    """Copy the files that `$readmemh` may load into the folder in which the simulator runs."""
    for name, table in module.tables().items():
        copy = (folder / name).resolve()
        if copy.is_relative_to(folder.resolve()):
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(table, copy)


def _installed(simulators: list[str]) -> list[str]:
    """Those that can run on this machine. Raises `ToolError` if none can."""
    reasons = {simulator: why_unavailable(simulator) for simulator in simulators}
    if all(reasons.values()):
        raise ToolError("; ".join(dict.fromkeys(filter(None, reasons.values()))))
    return [simulator for simulator in simulators if not reasons[simulator]]


def _compile(module: Module, simulator: str, files: list[Path]) -> tuple[Sources, Interface]:
    """A .v file may be SystemVerilog, or Verilog that uses its keywords as names: try both."""
    tool = COMPILERS[simulator]
    options = [
        *_OPTIONS[simulator],
        *(f"-I{folder}" for folder in module.search_folders),
        *tool.parameter_options(module.name, module.parameter_literals),
    ]
    system_verilog = Sources(files, module.name, options)
    verilog_2005 = Sources(files, module.name, [*options, *_VERILOG_2005[simulator]])
    if any(path.suffix != ".v" for path in module.texts):
        dialects = [system_verilog]
    elif simulator == "icarus":
        # As SystemVerilog, Icarus does not run `always @*` for an initial value, and gives X.
        dialects = [verilog_2005, system_verilog]
    else:
        dialects = [system_verilog, verilog_2005]

    errors = []
    for sources in dialects:
        try:
            with scratch() as folder:
                return sources, tool.interface(sources, folder)
        except CompileError as error:
            errors.append(error)
    raise errors[dialects.index(system_verilog)]


def _file_namer() -> Callable[[Path, int], str]:
    """Copies keep their names where possible, because a simulator prints them at run time."""
    used = set()

    def new_name(path: Path, number: int) -> str:
        name = re.sub(r"[^\w.]", "_", path.name, flags=re.ASCII)
        while name.lower() in used:
            name = f"{number}_{name}"
        used.add(name.lower())
        return name

    return new_name


def _reason(error: CompileError, home: Path, copies: Copies) -> str:
    """The line of the log that says why, with the user's file names in it."""

    def origin(copy: re.Match[str]) -> str:
        return copies.origins.get(copy[1], copy[1])

    line = re.sub(r"^%Error\S*: ", "", telling_line(error.log))
    return re.sub(rf"{re.escape(str(home))}[/\\]([\w.]+)", origin, line)
