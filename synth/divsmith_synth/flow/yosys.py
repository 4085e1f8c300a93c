"""Runs Yosys, to synthesize Verilog into a netlist of the target's cells."""

from collections.abc import Sequence
from typing import Any

from divsmith import ToolError, UsageError
from divsmith.targets import FAMILIES
from divsmith_host.process import ToolCrashed
from divsmith_host.yowasp import tool_version

from ..sources import Verilog
from .netlist import Netlist
from .workspace import StackExhausted, Workspace

_FLATTEN = ("setattr -unset keep_hierarchy", "setattr -mod -unset keep_hierarchy", "flatten")


def inputs_of(verilog: Verilog) -> list[object]:
    """Everything that the netlist depends on, as a key for the cache."""
    target = FAMILIES[verilog.target]
    texts = dict(verilog.sources), dict(verilog.included)
    return [tool_version("yosys"), target.script, target.fallback, _readers(verilog), texts]


def synthesize(space: Workspace, verilog: Verilog, then: Sequence[str]) -> str:
    """Run the target's script and then more commands. Returns the name of the script that ran."""
    for name, text in {**verilog.sources, **verilog.included}.items():
        space.write(name, text)
    target = FAMILIES[verilog.target]
    try:
        return _run(space, verilog, f"{target.name}.ys", target.script, then)
    except StackExhausted:
        if not target.fallback:
            raise
        return _run(space, verilog, f"{target.name}_noabc.ys", target.fallback, then)


def top_module(space: Workspace, verilog: Verilog) -> dict[str, Any]:
    """The synthesized module, from the file netlist.json."""
    module = Netlist.parse(space.read("netlist.json"), FAMILIES[verilog.target]).module
    if "blackbox" in module["attributes"]:
        raise UsageError(
            f"module {verilog.top} is empty or a black box: give the file with its body"
        )
    return module


def _run(space: Workspace, verilog: Verilog, script: str, command: str, then: Sequence[str]) -> str:
    space.write(script, f"{command}\n")
    refusals = []
    for reader in _readers(verilog):
        space.write("run.ys", "\n".join([*reader, f"script {script}", *_FLATTEN, *then, ""]))
        space.write("yosys.log", "")
        try:
            space.run("yosys", "run.ys", log="yosys.log")
            return script
        except ToolCrashed:
            raise
        except ToolError as error:
            log = space.read("yosys.log")
            error.args = (verilog.with_origins(str(error)),)
            if not log or "Executing SYNTH" in log:  # the error is not the reader's
                raise
            refusals.append(error)
    raise UsageError(f"cannot read module {verilog.top}: {refusals[0]}")


def _readers(verilog: Verilog) -> list[list[str]]:
    """The commands of two ways to read the files, with the more promising one first.

    Only slang knows all of SystemVerilog, and only Yosys's own reader accepts vendor cells.
    """
    names, top, values = " ".join(verilog.sources), verilog.top, verilog.parameters.items()
    select = f"hierarchy -top {top}" + "".join(f" -chparam {n} {v}" for n, v in values)
    options = "".join(f" -G {name}={value}" for name, value in values)
    slang = [f"read_slang -j 1 --single-unit --ignore-assertions --top {top}{options} {names}"]
    if any(name.endswith(".sv") for name in verilog.sources):
        return [slang, [f"read_verilog -sv {names}", select]]
    return [[f"read_verilog {names}", select], slang]
