"""A small process that kills the children of divsmith if divsmith dies, for example by SIGKILL.

It reads lines from its parent: `+PID` when a child starts, and `-PID` when the child has ended.
The operating system closes that pipe when the parent ends, for whatever reason.

This file runs as a program, so it imports only the standard library.
"""

import os
import signal
import sys
from contextlib import suppress


def kill_process_tree(pid: int) -> None:
    """Kill the leader of a process group, and all the processes that it started."""
    if sys.platform == "win32":
        import subprocess

        subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True)
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)


def _main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    running = set()
    for line in sys.stdin.buffer:
        pid = int(line[1:])
        if line.startswith(b"+"):
            running.add(pid)
        else:
            running.discard(pid)
    for pid in running:
        kill_process_tree(pid)


if __name__ == "__main__":
    _main()
