"""Yosys and nextpnr, from their WebAssembly packages."""

import logging
import subprocess
import sys
import threading
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from tempfile import TemporaryDirectory

from divsmith.errors import ToolError

from . import process

log = logging.getLogger("divsmith")

_PACKAGES = {"icepack": "nextpnr-ice40", "ecppack": "nextpnr-ecp5"}
_first_use: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)


def tool_version(tool: str) -> str:
    package = f"yowasp-{_PACKAGES.get(tool, tool)}"
    try:
        return version(package)
    except PackageNotFoundError:
        raise ToolError(f"{tool} is missing: pip install {package}") from None


def run(
    tool: str, arguments: Sequence[str], *, cwd: Path, timeout: float | None = None
) -> subprocess.CompletedProcess[str]:
    """Run `yosys`, `nextpnr-ice40`, `nextpnr-ecp5`, `icepack` or `ecppack`.

    The tools have a private /tmp, so paths in `arguments` must be relative to `cwd`.
    """
    with _first_use[tool]:
        _compile(tool)
    with TemporaryDirectory(prefix="divsmith-") as scratch:  # a killed tool leaves its own behind
        command = [*_command(tool), *arguments]
        return process.run(command, cwd=cwd, env={"TMPDIR": scratch}, timeout=timeout)


def _command(tool: str) -> list[str]:
    tool_version(tool)
    module = f"yowasp_{_PACKAGES.get(tool, tool)}".replace("-", "_")
    entry = f"run_{tool}".replace("-", "_")
    launcher = Path(__file__).with_name("deep_stack.py")
    return [sys.executable, "-P", str(launcher), f"{module}:{entry}"]


@cache
def _compile(tool: str) -> None:
    """Let one call alone fill the tool's machine-code cache, and explain the wait."""
    with process.started([*_command(tool), "--version"], stdout=subprocess.DEVNULL) as child:
        for line in child.stderr or ():
            if line.startswith("Preparing to run"):
                log.info("first use of %s: compiling it, which can take a minute", tool)
        child.wait()
