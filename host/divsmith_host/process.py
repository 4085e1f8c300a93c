"""Child processes that end when their caller does."""

import atexit
import os
import signal
import subprocess
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from divsmith.errors import ToolError

_running: set[subprocess.Popen[str]] = set()
_stopping = threading.Event()


@contextmanager
def started(
    command: Sequence[str | Path], *, env: Mapping[str, str] | None = None, **options: Any
) -> Iterator[subprocess.Popen[str]]:
    """Start a program with piped text streams; leaving the block kills it and all it started.

    `env` adds to this process's environment.
    """
    streams: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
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
    with child:
        try:
            if _stopping.is_set():
                raise KeyboardInterrupt
            yield child
        finally:
            _kill(child)
            _running.discard(child)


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
    if _stopping.is_set():
        raise KeyboardInterrupt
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


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@atexit.register
def _kill_all() -> None:
    for child in list(_running):
        _kill(child)


def _kill(child: subprocess.Popen[str]) -> None:
    with suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(child.pid, signal.SIGKILL)
        else:
            child.kill()
