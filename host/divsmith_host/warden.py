"""Ends the children of a process that had no chance to, as after SIGKILL.

This file is also a program, so it imports only the standard library. It reads `+PID` and `-PID`
from its parent. Its input ends when the parent does, however that comes about.
"""

import os
import signal
import sys
from contextlib import suppress


def kill_family(pid: int) -> None:
    """Kill a process that leads a group, and all that it started."""
    if sys.platform == "win32":
        import subprocess

        subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True)
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    last_words = {abs(word): word for word in map(int, sys.stdin.buffer)}
    for ward in (word for word in last_words.values() if word > 0):
        kill_family(ward)
