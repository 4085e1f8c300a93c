"""Child processes. Each ends when its caller ends, and a crash is reported as `ToolCrashed`."""

import atexit
import errno
import os
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from divsmith.errors import ToolError

from . import reaper
from .files import check_free_space

# How C++, Python, Rust, Ada and the compilers report that they cannot get memory. "Killed" comes
# from a compiler driver, when the system has killed one of its programs to free memory.
_OUT_OF_MEMORY = re.compile(
    r"[Oo]ut of memory|bad_alloc|MemoryError|STORAGE_ERROR|Cannot allocate memory|memory exhausted"
    r"|memory allocation of \d+ bytes failed|mmap failed|failed to map segment"
    r"|can't start new thread|^Killed$|Killed signal terminated|execute command: Killed"
)
_QUOTED_SOURCE_LINE = re.compile(r"\s*\d+ \|")
_FIRST_WINDOWS_CRASH_STATUS = 0xC0000000

_running: set[subprocess.Popen[str]] = set()
_stopping = threading.Event()
_reaper_lock = threading.Lock()


class ToolCrashed(ToolError):
    """A tool ran out of memory or was killed. This says nothing about the design it worked on."""


@contextmanager
def started(
    command: Sequence[str | Path], *, env: Mapping[str, str] | None = None, **options: Any
) -> Iterator[subprocess.Popen[str]]:
    """Start a program with piped text streams. The end of the block kills it and its children.

    `env` is added to the environment of this process. `options` go to `subprocess.Popen`.
    """
    streams: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    _tell_reaper("")  # starts the reaper, which must be there before the child is
    try:
        child = subprocess.Popen(
            command,
            env={**os.environ, **(env or {})},
            encoding="utf-8",
            errors="replace",
            start_new_session=True,
            **streams | options,
        )
    except FileNotFoundError as error:
        raise ToolError(f"cannot start {command[0]} ({error.strerror}): install it") from None
    except OSError as error:
        raise ToolCrashed(f"cannot start {command[0]}: {error.strerror}") from None
    _running.add(child)
    try:
        _tell_reaper(f"+{child.pid}\n")
        check_not_stopping()
        yield child
    finally:
        kill(child)
        _running.discard(child)
        _tell_reaper(f"-{child.pid}\n")
        for stream in filter(None, (child.stdin, child.stdout, child.stderr)):
            with suppress(OSError):  # closing fails if the child has not read all its input
                stream.close()
        child.wait()


def run(
    command: Sequence[str | Path],
    *,
    cwd: Path | None = None,
    env: Mapping[str, str] | None = None,
    stdin: str = "",
    timeout: float | None = None,
    name: str | None = None,
) -> subprocess.CompletedProcess[str]:
    """Run a program to its end. `name` is what an error message calls it.

    Raises `subprocess.TimeoutExpired` after `timeout` seconds, and what `check_no_crash` raises.
    """
    with started(command, cwd=cwd, env=env) as child:
        stdout, stderr = child.communicate(stdin, timeout)
    check_not_stopping()
    check_no_crash(name or Path(command[0]).name, child.returncode, stderr, cwd)
    return subprocess.CompletedProcess(command, child.returncode, stdout, stderr)


def check_no_crash(name: str, status: int, log: str, folder: Path | None) -> None:
    """Raise an error if a program that has ended failed because of the machine.

    A full disk in `folder` is an `OSError`. A signal or a lack of memory is `ToolCrashed`.
    """
    if folder:
        # Many tools do not notice a failed write: they leave a short file, and exit with 0.
        check_free_space(folder)
    if status == 0:
        return
    for line in log.splitlines():
        if _QUOTED_SOURCE_LINE.match(line):
            continue
        if "No space left on device" in line:  # the tool has removed its files again
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), folder and str(folder))
        if _OUT_OF_MEMORY.search(line):
            raise ToolCrashed(f"{name} ran out of memory: {line.strip()}")
    if status < 0:
        raise ToolCrashed(f"{name} was ended by signal {-status} ({signal.strsignal(-status)})")
    if _FIRST_WINDOWS_CRASH_STATUS <= status < _FIRST_WINDOWS_CRASH_STATUS + 0x10000:
        raise ToolCrashed(f"{name} crashed with status {status:#x}")


@contextmanager
def stopping_all() -> Iterator[None]:
    """Kill the children of every thread, and refuse to start new ones until the block ends.

    Only the main thread receives Ctrl-C. It waits for its worker threads inside this block.
    """
    _stopping.set()
    try:
        _kill_all()
        yield
    finally:
        _stopping.clear()


def check_not_stopping() -> None:
    """Raise `KeyboardInterrupt` in a worker thread if the main thread was interrupted."""
    if _stopping.is_set():
        raise KeyboardInterrupt


def kill(child: subprocess.Popen[str]) -> None:
    """Kill a child, and all the processes that it started."""
    if sys.platform == "win32" and child.poll() is not None:
        return  # Windows finds a process tree only while its root is alive
    reaper.kill_process_tree(child.pid)


def cores() -> int:
    """The number of CPU cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@atexit.register
def _kill_all() -> None:
    for child in list(_running):
        kill(child)


def _tell_reaper(text: str) -> None:
    with _reaper_lock, suppress(OSError):  # the work can go on without a reaper
        _, pipe = _start_reaper()
        os.write(pipe, text.encode())


@cache
def _start_reaper() -> tuple[subprocess.Popen[bytes], int]:
    """The reaper, and a pipe to it that stays open until this process ends."""
    read_end, write_end = os.pipe()
    try:
        child = subprocess.Popen(
            [sys.executable, "-I", "-S", reaper.__file__],
            stdin=read_end,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
    finally:
        os.close(read_end)
    return child, write_end
