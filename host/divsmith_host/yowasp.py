"""Runs Yosys and nextpnr from YoWASP, their WebAssembly packages."""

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

_PACKAGE_OF_TOOL = {"icepack": "nextpnr-ice40", "ecppack": "nextpnr-ecp5"}
_first_use: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)


def tool_version(tool: str) -> str:
    return _version(_package(tool))


def _package(tool: str) -> str:
    return f"yowasp-{_PACKAGE_OF_TOOL.get(tool, tool)}"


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
    Raises `ToolCrashed` if the tool cannot start, runs out of memory or is killed.
    """
    with _first_use[tool]:
        machine_code = _machine_code_folder(tool)
    # A killed tool leaves its temporary files, so they go in a folder that is removed here.
    with scratch() as folder, waiting(f"running {tool}"):
        command = [*_command(tool), *arguments]
        env = {"TMPDIR": str(folder), "YOWASP_CACHE_DIR": str(machine_code)}
        done = process.run(command, cwd=cwd, env=env, timeout=timeout, name=tool)
    # A trap inside the tool has a "wasm backtrace". It may depend on the input, so the caller
    # decides what it means. Any other traceback is a failure of the WebAssembly runtime.
    has_traceback = "Traceback (most recent call last)" in done.stderr
    if done.returncode and has_traceback and "wasm backtrace" not in done.stderr:
        last_line = done.stderr.strip().splitlines()[-1].strip()
        raise process.ToolCrashed(f"{tool} could not run: {last_line}")
    return done


def _command(tool: str) -> list[str]:
    package = _package(tool)
    for needed in (package, "yowasp-runtime", "wasmtime"):
        _version(needed)  # raises an error that names a missing package
    entry_point = f"{package}:run_{tool}".replace("-", "_")
    return [sys.executable, "-P", str(Path(__file__).with_name("deep_stack.py")), entry_point]


@cache
def _machine_code_folder(tool: str) -> Path:
    """A cache folder that holds the tool, compiled from WebAssembly to machine code.

    YoWASP compiles a tool on first use. It writes the file without a lock, while another run may
    have that file mapped into memory. So the first use happens here, under a lock.
    """
    from platformdirs import user_cache_path

    default = os.environ.get("YOWASP_CACHE_DIR") or user_cache_path("YoWASP", appauthor=False)
    folder = Path(default).absolute()
    if not is_writable(folder):
        if _can_start(tool, folder, may_compile=False):
            return folder
        folder = cache_folder("yowasp")
        if not is_writable(folder):
            folder = instead_of(folder)
    with locked(folder, tool):
        if _can_start(tool, folder):
            return folder
    # The disk is full, or another user owns a part of the folder.
    substitute = instead_of(folder)
    _can_start(tool, substitute)
    return substitute


def _can_start(tool: str, folder: Path, may_compile: bool = True) -> bool:
    """Whether the tool starts with this cache folder. The real run reports any other failure."""
    command = [*_command(tool), "--version"]
    env = {"YOWASP_CACHE_DIR": str(folder)}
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
