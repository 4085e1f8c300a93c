"""Child processes that end when their caller does."""

import atexit
import os
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from divsmith.errors import ToolError

from . import warden

_running: set[subprocess.Popen[str]] = set()
_stopping = threading.Event()
_telling = threading.Lock()


@contextmanager
def started(
    command: Sequence[str | Path], *, env: Mapping[str, str] | None = None, **options: Any
) -> Iterator[subprocess.Popen[str]]:
    """Start a program with piped text streams; leaving the block kills it and all it started.

    `env` adds to this process's environment.
    """
    streams: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    _tell_warden(0)  # so that it is there before the child is
    try:
        child = subprocess.Popen(
            command,
            env={**os.environ, **(env or {})},
            encoding="utf-8",
            errors="replace",
            start_new_session=True,
            **streams | options,
        )
    except OSError as error:
        raise ToolError(f"cannot start {command[0]} ({error.strerror}): install it") from None
    _running.add(child)
    try:
        _tell_warden(child.pid)
        check_not_stopping()
        yield child
    finally:
        kill(child)
        _running.discard(child)
        _tell_warden(-child.pid)
        for stream in filter(None, (child.stdin, child.stdout, child.stderr)):
            with suppress(OSError):  # what it had not read yet
                stream.close()
        child.wait()


def run(
    command: Sequence[str | Path],
    *,
    cwd: Path | None = None,
    env: Mapping[str, str] | None = None,
    stdin: str = "",
    timeout: float | None = None,
) -> subprocess.CompletedProcess[str]:
    """Run a program to its end. Raises `subprocess.TimeoutExpired` after `timeout` seconds."""
    with started(command, cwd=cwd, env=env) as child:
        stdout, stderr = child.communicate(stdin, timeout)
    check_not_stopping()
    return subprocess.CompletedProcess(command, child.returncode, stdout, stderr)


@contextmanager
def stopping_all() -> Iterator[None]:
    """Kill the children of every thread, and refuse new ones until the block ends.

    Only the main thread sees an interrupt. It waits for its workers inside this block.
    """
    _stopping.set()
    try:
        _kill_all()
        yield
    finally:
        _stopping.clear()


def check_not_stopping() -> None:
    """Pass the main thread's interrupt on to this one."""
    if _stopping.is_set():
        raise KeyboardInterrupt


def kill(child: subprocess.Popen[str]) -> None:
    """End a child, and all that it started."""
    if sys.platform != "win32" or child.poll() is None:  # there, a family is found by its head
        warden.kill_family(child.pid)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@atexit.register
def _kill_all() -> None:
    for child in list(_running):
        kill(child)


def _tell_warden(pid: int) -> None:
    with _telling, suppress(OSError):  # work goes on without one
        os.write(_warden()[1], b"%+d\n" % pid)


@cache
def _warden() -> tuple[subprocess.Popen[bytes], int]:
    """The process, and a pipe to it that stays open for as long as we live."""
    source, sink = os.pipe()
    try:
        command, nowhere = [sys.executable, "-I", "-S", warden.__file__], subprocess.DEVNULL
        return subprocess.Popen(
            command, stdin=source, stdout=nowhere, stderr=nowhere, start_new_session=True
        ), sink
    finally:
        os.close(source)
