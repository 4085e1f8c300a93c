"""Runs Yosys, to turn the user's sources into a flat netlist of word-level cells.

Yosys unrolls loops, folds constant expressions, and removes logic that drives nothing. So the
divisions that remain are those that become hardware.
"""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from divsmith import UsageError
from divsmith_host.files import scratch
from divsmith_host.ghdl import Project
from divsmith_host.ghdl_verilog import repaired
from divsmith_host.sources import Module
from divsmith_host.sources.reader import read_files

from ..flow.netlist import Cell
from ..flow.workspace import Rejected, Workspace, workspace
from ..sources import Verilog
from .finding import Place
from .vendor import lpm_divide

_SCRIPT = (
    "proc -noopt",
    "setattr -unset keep_hierarchy",
    "setattr -mod -unset keep_hierarchy",
    "flatten",
    "delete t:$print t:$check",  # $display and assertions are not hardware
    "opt_clean",
    "json -o written.json t:$div t:$mod",  # `opt` turns a division by a power of two into wires
    "opt -fast -mux_undef -nosdff",
    "wreduce",
    "opt_clean",
    "write_json optimized.json",
)
_SLANG = (
    "read_slang -j 1 --single-unit --best-effort-hierarchy --ignore-assertions --ignore-timing "
    "--allow-use-before-declare --relax-enum-conversions"
)
_OPERATORS = {"$div": "/", "$mod": "%"}
_VHDL_OPERATORS = {"div": "/", "mod": "mod", "rem": "rem"}
# GHDL puts a comment with the place in the VHDL before each division and each instance.
_GHDL_STATEMENT = re.compile(
    r"(?m)^ */\* (\S+):(\d+):\d+ +\*/\n(?=.*// [su](div|mod|rem)$| *\w+ (?:#|\w+ )\($)"
)
_EMPTY_MODULE = re.compile(r"(?m)^module [^;]*;\nendmodule\n")

Locator = Callable[[str, int], tuple[str, int, str | None]]
"""From a file and line that Yosys read, to the user's file and line, and the operator of VHDL."""


@dataclass(frozen=True)
class Elaborated:
    top: str
    module: dict[str, Any]
    """The optimized module, in Yosys's JSON format."""
    written_divisions: dict[str, Cell]
    """The division cells before the optimization."""
    locate: Locator

    def place(self, name: str, cell: Cell) -> Place:
        file, line, _ = self._origin(cell)
        # The name of a cell is its instance path, and then a name that starts with $ or a label.
        path = name.removeprefix("$flatten").replace("\\", "").partition("$")[0].strip(".")
        return Place(file, line, f"{self.top}.{path}" if path else self.top)

    def operator(self, cell: Cell) -> str:
        """The operator of a division cell, as the user wrote it."""
        _, _, vhdl_operator = self._origin(cell)
        return vhdl_operator or _OPERATORS[cell["type"]]

    def _origin(self, cell: Cell) -> tuple[str, int, str | None]:
        found = re.search(r"([\w.]+):(\d+)", cell["attributes"].get("src", ""))
        return self.locate(found[1], int(found[2])) if found else ("", 0, None)


def elaborate_verilog(verilog: Verilog) -> Elaborated:
    return _elaborate(verilog, lambda file, line: (verilog.with_origins(file), line, None))


def elaborate_vhdl(entity: Module) -> Elaborated:
    """GHDL converts the VHDL to Verilog first."""
    with scratch() as folder:
        project = Project(entity.named_texts, folder)
        (folder / "lpm.vhd").write_text(lpm_divide.VHDL_PACKAGE, encoding="utf-8")
        generics = [f"-g{name}={value}" for name, value in entity.parameters.items()]
        files = ["--work=lpm", "lpm.vhd", "--work=work", *project.files]
        arguments = ["--no-formal", *generics, *files, "-e", entity.name]
        text = project.run_in_any_dialect("--synth", "--out=verilog", *arguments)
        netlist = project.run("--synth", "--out=raw-vhdl", *arguments) if "endcase" in text else ""
    # `repaired` would remove GHDL's own comments. An empty module is a component with no entity.
    text = repaired(_EMPTY_MODULE.sub("", _GHDL_STATEMENT.sub(r"// at \1 \2 \3\n", text)), netlist)
    lines = text.splitlines()

    def locate(_file: str, line: int) -> tuple[str, int, str | None]:
        comment = next((each for each in reversed(lines[:line]) if each.startswith("// at ")), None)
        if comment is None:
            return "", 0, None
        file, number, operator = comment.removeprefix("// at ").split(" ")
        return project.files.get(file, file), int(number), _VHDL_OPERATORS.get(operator)

    top = re.findall(r"(?m)^module (\w+)", text)[-1]  # GHDL prints the top module last
    return _elaborate(Verilog(top, {"source1.v": text}), locate)


def _elaborate(verilog: Verilog, locate: Locator) -> Elaborated:
    errors = []
    with workspace() as space:
        for name, text in {**verilog.sources, **verilog.included}.items():
            space.write(name, text)
        for reader in _readers(space, verilog):
            space.write("scan.ys", "\n".join([*reader, *_SCRIPT, ""]))
            try:
                space.run("yosys", "scan.ys", log="yosys.log")
            except Rejected as error:
                errors.append(verilog.with_origins(str(error)))
                continue
            written = _top_module(space.read("written.json")).get("cells", {})
            module = _top_module(space.read("optimized.json"))
            return Elaborated(verilog.top, module, written, locate)
    raise UsageError(f"cannot read module {verilog.top}: {errors[0]}")


def _readers(space: Workspace, verilog: Verilog) -> Iterator[list[str]]:
    """The commands of two ways to read the files. Both accept a module that has no source."""
    names, top = " ".join(verilog.sources), verilog.top
    values = {name: str(value) for name, value in verilog.parameters.items()}
    select = f"hierarchy -top {top}" + "".join(f" -chparam {n} {v}" for n, v in values.items())
    is_system_verilog = any(name.endswith(".sv") for name in verilog.sources)
    if not is_system_verilog:
        yield [f"read_verilog -defer {names}", select]

    from divsmith_host.sources.black_boxes import black_boxes  # imports pyslang

    copies = read_files([space.folder / name for name in verilog.sources])
    boxes = black_boxes(copies, top, values)
    if "lpm_divide" in boxes:  # `defparam` needs the real names of its parameters
        boxes["lpm_divide"] = lpm_divide.VERILOG_BLACK_BOX
    space.write("black_boxes.sv", "".join(boxes.values()))
    options = "".join(f" -G {name}={value}" for name, value in values.items())
    yield [f"{_SLANG} --top {top}{options} {names} black_boxes.sv", f"hierarchy -top {top}"]
    if is_system_verilog:
        yield [f"read_verilog -defer -sv {names}", select]


def _top_module(netlist: str) -> dict[str, Any]:
    modules = json.loads(netlist)["modules"].values()
    return next((module for module in modules if "top" in module["attributes"]), {})
