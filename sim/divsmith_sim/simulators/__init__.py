"""Compiling Verilog for each simulator. No step uses a shell or make, so any path will do."""

import re
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from divsmith import ToolError
from divsmith_host import process
from divsmith_host.progress import waiting

WAVEFORM = "dump.vcd"
"""The file that a simulation with tracing leaves in its folder."""


class Sources(NamedTuple):
    files: Sequence[Path]
    """Absolute paths."""
    top: str
    options: Sequence[str] = ()
    """More words for `verilator` or `iverilog`."""


class Interface(NamedTuple):
    """The width of each port of a module, in the order of its header where that is known."""

    inputs: dict[str, int]
    outputs: dict[str, int]


class CompileError(ToolError):
    """The simulator refused the sources. `log` is all that it said."""

    def __init__(self, tool: str, log: str) -> None:
        super().__init__(f"{tool} failed: {telling_line(log)}")
        self.log = log


def module_names(verilog: str) -> list[str]:
    code = re.sub(r'//.*?$|/\*.*?\*/|"[^"\n]*"', " ", verilog, flags=re.DOTALL | re.MULTILINE)
    return re.findall(r"\bmodule\s+(?:automatic\s+|static\s+)?(\w+)", code)


def find_tool(name: str, package: str) -> str:
    if path := shutil.which(name):
        return path
    raise ToolError(f"{name} is missing: install {package}, or use --simulator amaranth")


def compile_with(
    command: Sequence[str | Path], folder: Path, env: Mapping[str, str] | None = None
) -> str:
    """Returns the warnings."""
    # A compiler that is killed leaves its temporary files, so they go where they will be removed.
    scratch = dict.fromkeys(("TMPDIR", "TMP"), ".")
    with waiting(f"compiling with {Path(command[0]).name}"):
        done = process.run(command, cwd=folder, env={**scratch, **(env or {})})
    if done.returncode:
        raise CompileError(Path(command[0]).name, done.stderr + done.stdout)
    return done.stderr


def telling_line(log: str) -> str:
    """The first line that speaks of an error, or else the last."""
    lines = [line.strip() for line in log.splitlines() if line.strip()] or ["it gave no reason"]
    errors = [line for line in lines if re.search("(?i)error|sorry|fatal|not found", line)]
    return errors[0] if errors else lines[-1]
