"""Yosys and nextpnr, from their WebAssembly packages."""

import logging
import os
import re
import subprocess
import sys
import threading
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from divsmith.errors import ToolError

from . import process
from .cache import cache_folder, instead_of, is_writable, locked
from .files import scratch
from .progress import waiting

log = logging.getLogger("divsmith")

_PACKAGES = {"icepack": "nextpnr-ice40", "ecppack": "nextpnr-ecp5"}
_first_use: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)


def tool_version(tool: str) -> str:
    return _version(f"yowasp-{_PACKAGES.get(tool, tool)}")


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        raise ToolError(f"{package} is missing: pip install {package}") from None


def run(
    tool: str, arguments: Sequence[str], *, cwd: Path, timeout: float | None = None
) -> subprocess.CompletedProcess[str]:
    """Run `yosys`, `nextpnr-ice40`, `nextpnr-ecp5`, `icepack` or `ecppack`.

    The tools have a private /tmp, so paths in `arguments` must be relative to `cwd`.
    """
    with _first_use[tool]:
        machine_code = _compiled(tool)
    with scratch() as folder:  # a killed tool leaves its own behind
        command = [*_command(tool), *arguments]
        env = {"TMPDIR": str(folder), "YOWASP_CACHE_DIR": str(machine_code)}
        with waiting(f"running {tool}"):
            return process.run(command, cwd=cwd, env=env, timeout=timeout)


def _command(tool: str) -> list[str]:
    package = f"yowasp-{_PACKAGES.get(tool, tool)}"
    for needed in (package, "yowasp-runtime", "wasmtime"):
        _version(needed)
    entry = f"{package}:run_{tool}".replace("-", "_")
    return [sys.executable, "-P", str(Path(__file__).with_name("deep_stack.py")), entry]


@cache
def _compiled(tool: str) -> Path:
    """A folder with the tool's machine code.

    YoWASP writes it with no lock, over a file that another run may have mapped into memory.
    """
    from platformdirs import user_cache_path

    usual = os.environ.get("YOWASP_CACHE_DIR") or user_cache_path("YoWASP", appauthor=False)
    folder = Path(usual).absolute()
    if not is_writable(folder):
        if _start(tool, folder, may_compile=False):
            return folder
        folder = cache_folder("yowasp")
        folder = folder if is_writable(folder) else instead_of(folder)
    with locked(folder, tool):
        if _start(tool, folder):
            return folder
    _start(tool, spare := instead_of(folder))  # it may be full, or partly another user's
    return spare


def _start(tool: str, folder: Path, may_compile: bool = True) -> bool:
    """Whether the folder serves. Any other fault is left to the real run, which reports it."""
    command, env = [*_command(tool), "--version"], {"YOWASP_CACHE_DIR": str(folder)}
    with process.started(command, env=env, stdout=subprocess.DEVNULL) as child:
        with waiting(f"compiling {tool}"):
            for line in child.stderr or ():
                if re.match(r"\w+Error: \[(Errno|WinError)", line):
                    return False
                if line.startswith("Preparing to run"):
                    if not may_compile:
                        return False
                    log.info("first use of %s: compiling it, which can take a minute", tool)
        child.wait()
    process.check_not_stopping()
    return True
