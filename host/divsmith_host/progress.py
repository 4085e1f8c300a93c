"""Progress lines on standard error, so that a long run is never silent."""

import logging
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import NamedTuple

log = logging.getLogger("divsmith")

_SECONDS_BETWEEN = 5
_HAS_THREADS = sys.platform != "emscripten"  # Python in a browser


class Progress:
    """Progress of work that can count its steps. At most one line is logged every few seconds."""

    def __init__(self, total: int | None = None, verb: str = "passed") -> None:
        self._total = total
        self._verb = verb
        self._start = self._last_line_time = monotonic()

    def tell(self, line: str) -> None:
        """Log this line, unless the previous line is too recent."""
        if monotonic() - self._last_line_time >= _SECONDS_BETWEEN:
            self._last_line_time = monotonic()
            log.info("%s", line)

    def show(self, vectors: int) -> None:
        """Log how many vectors are done, with an estimate of the remaining time."""
        estimate = ""
        if self._total and vectors:
            seconds_left = (monotonic() - self._start) * (self._total - vectors) / vectors
            estimate = f" ({vectors / self._total:.0%}, about {seconds_left:.0f} s left)"
        self.tell(f"{vectors:,} vectors {self._verb}{estimate}")


class _Task(NamedTuple):
    description: str
    start: float


class _Heartbeat(logging.Filter):
    """Logs the newest running task whenever the log has been silent for some seconds."""

    def __init__(self) -> None:
        super().__init__()
        self._tasks: list[_Task] = []
        self._last_line_time = 0.0
        self._lock = threading.Lock()
        self._idle = threading.Event()

    def filter(self, record: logging.LogRecord) -> bool:
        self._last_line_time = monotonic()
        return True

    @contextmanager
    def waiting(self, doing: str) -> Iterator[None]:
        task = _Task(doing, monotonic())
        with self._lock:
            if not self._tasks and _HAS_THREADS:
                self._last_line_time = monotonic()
                self._idle = threading.Event()
                threading.Thread(target=self._beat, args=[self._idle], daemon=True).start()
            self._tasks.append(task)
        try:
            yield
        finally:
            with self._lock:
                self._tasks.remove(task)
                if not self._tasks:
                    self._idle.set()

    def _beat(self, idle: threading.Event) -> None:
        start = monotonic()
        while not idle.wait(_SECONDS_BETWEEN / 10):
            with self._lock:
                now = monotonic()
                # The pause is longer than that of `Progress`, whose lines say more. It grows as
                # the run gets longer, up to a limit.
                pause = max(1.2 * _SECONDS_BETWEEN, (now - start) / 5)
                pause = min(pause, 6 * _SECONDS_BETWEEN)
                if self._tasks and now - self._last_line_time > pause:
                    task = self._tasks[-1]
                    self._last_line_time = now
                    log.info("%s (%.0f s)", task.description, now - task.start)


_heartbeat = _Heartbeat()
log.addFilter(_heartbeat)

waiting = _heartbeat.waiting
"""Wraps work that cannot report its own progress: `with waiting("running yosys"):`."""
