"""Requests to a child process and its replies, sent as pickles through its standard streams."""

import pickle
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic, sleep
from typing import Any

from . import process

_POLL_SECONDS = 0.05


class Channel:
    """The child reads requests from its standard input, and replies on its standard error."""

    def __init__(self, child: Any) -> None:
        self._child = child
        self._requests = child.stdin.buffer
        self._replies = child.stderr.buffer
        self._deadline = inf
        self._timed_out = False
        threading.Thread(target=self._watchdog, daemon=True).start()

    def send(self, message: object) -> None:
        self._requests.write(pickle.dumps(message))
        self._requests.flush()

    def request(self, message: object, timeout: float) -> Any:
        """Send a message and return the reply.

        Raises `EOFError` if the child has ended. After `timeout` seconds, kills the child and
        raises `TimeoutError`.
        """
        with self._time_limit(timeout):
            self.send(message)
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
        try:
            yield
        except (EOFError, OSError, pickle.UnpicklingError):
            process.check_not_stopping()
            if self._timed_out:
                raise TimeoutError from None
            raise EOFError from None
        finally:
            self._deadline = inf

    def _watchdog(self) -> None:
        """Windows cannot read from a pipe with a time-out, so a thread enforces the deadline."""
        while self._child.returncode is None:
            if monotonic() > self._deadline:
                self._timed_out = True
                process.kill(self._child)
            sleep(_POLL_SECONDS)
