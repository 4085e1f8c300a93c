"""Requests to a child process and its replies, sent as pickles through its standard streams."""

import pickle
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from pathlib import Path
from time import monotonic, sleep
from typing import Any

from . import process
from .files import check_free_space

_POLL_SECONDS = 0.05
_DISK_CHECK_SECONDS = 2


class Channel:
    """The child reads requests from its standard input, and replies on its standard error.

    `folder` is where the child writes its files.
    """

    def __init__(self, child: Any, folder: Path) -> None:
        self._child = child
        self._folder = folder
        self._requests = child.stdin.buffer
        self._replies = child.stderr.buffer
        self._deadline = inf
        self._next_disk_check = inf
        self._timed_out = False
        threading.Thread(target=self._watchdog, daemon=True).start()

    def request(self, message: object, timeout: float) -> Any:
        """Send a message and return the reply.

        Raises `EOFError` if the child has ended. After `timeout` seconds, kills the child and
        raises `TimeoutError`.
        """
        with self._time_limit(timeout):
            self._requests.write(pickle.dumps(message))
            self._requests.flush()
            return pickle.load(self._replies)

    def read_until(self, marker: bytes, timeout: float) -> bytes:
        """All that the child writes before `marker`, which ends a line, or before it exits."""
        text = b""
        with self._time_limit(timeout):
            for line in self._replies:
                text += line
                if text.endswith(marker):
                    break
        return text.removesuffix(marker)

    @contextmanager
    def _time_limit(self, timeout: float) -> Iterator[None]:
        self._deadline = monotonic() + timeout
        self._next_disk_check = monotonic() + _DISK_CHECK_SECONDS
        try:
            yield
        except (EOFError, OSError, pickle.UnpicklingError):
            process.check_not_stopping()
            if self._timed_out:
                raise TimeoutError from None
            raise EOFError from None
        finally:
            self._deadline = self._next_disk_check = inf

    def _watchdog(self) -> None:
        """Windows cannot read from a pipe with a time-out, so a thread enforces the deadline."""
        while self._child.returncode is None:
            if monotonic() > self._deadline:
                self._timed_out = True
                process.kill(self._child)
            elif monotonic() > self._next_disk_check:
                self._kill_if_disk_is_full()
            sleep(_POLL_SECONDS)

    def _kill_if_disk_is_full(self) -> None:
        """Verilator deadlocks when it cannot write its waveform. Do not wait for the time-out."""
        self._next_disk_check += _DISK_CHECK_SECONDS
        try:
            check_free_space(self._folder)
        except OSError:
            process.kill(self._child)
