"""Compiles and runs a circuit in each simulator. Nothing here knows about division.

No step uses a shell or make, so paths may contain any character.
"""

import re
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from divsmith import ToolError
from divsmith_host import process
from divsmith_host.progress import waiting

WAVEFORM = "dump.vcd"
"""The name of the waveform file that a simulator writes in its folder."""


class Sources(NamedTuple):
    files: Sequence[Path]
    """Absolute paths."""
    top: str
    options: Sequence[str] = ()
    """More arguments for `verilator` or `iverilog`."""


class Interface(NamedTuple):
    """The width of each port of a module, in declaration order if the tool reports it."""

    inputs: dict[str, int]
    outputs: dict[str, int]


class CompileError(ToolError):
    """The simulator rejected the sources. `log` is its complete output."""

    def __init__(self, tool: str, log: str) -> None:
        super().__init__(f"{tool} failed: {telling_line(log)}")
        self.log = log


def find_tool(name: str, package: str) -> str:
    if path := shutil.which(name):
        return path
    raise ToolError(f"{name} is missing: install {package}")


def compile_with(
    command: Sequence[str | Path], folder: Path, env: Mapping[str, str] | None = None
) -> str:
    """Run a compiler in `folder`, and return its warnings."""
    # A killed compiler leaves its temporary files, so they go in `folder`, which is removed later.
    scratch = dict.fromkeys(("TMPDIR", "TMP"), ".")
    with waiting(f"compiling with {Path(command[0]).name}"):
        done = process.run(command, cwd=folder, env={**scratch, **(env or {})})
    if done.returncode:
        raise CompileError(Path(command[0]).name, done.stderr + done.stdout)
    return done.stderr


def telling_line(log: str) -> str:
    """The first line of a log that reports an error, or else its last line."""
    lines = [line.strip() for line in log.splitlines() if line.strip()]
    for line in lines:
        if re.search("(?i)error|sorry|fatal|not found", line):
            return line
    return lines[-1] if lines else "it gave no reason"
