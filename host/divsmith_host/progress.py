"""A line on standard error now and then, during a long run."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

log = logging.getLogger("divsmith")

_SECONDS_BETWEEN = 5


class Progress:
    def __init__(self, total: int | None = None, verb: str = "passed") -> None:
        self._total, self._verb = total, verb
        self._start = self._shown = monotonic()

    def tell(self, line: str) -> None:
        if monotonic() - self._shown >= _SECONDS_BETWEEN:
            self._shown = monotonic()
            log.info("%s", line)

    def show(self, vectors: int) -> None:
        outlook = ""
        if self._total and vectors:
            left = (monotonic() - self._start) * (self._total - vectors) / vectors
            outlook = f" ({vectors / self._total:.0%}, about {left:.0f} s to go)"
        self.tell(f"{vectors:,} vectors {self._verb}{outlook}")


class _Heartbeat(logging.Filter):
    """Names the newest task whenever the log has been silent for a while."""

    def __init__(self) -> None:
        super().__init__()
        self._tasks: list[tuple[str, float]] = []
        self._heard, self._lock, self._idle = 0.0, threading.Lock(), threading.Event()

    def filter(self, record: logging.LogRecord) -> bool:
        self._heard = monotonic()
        return True

    @contextmanager
    def waiting(self, doing: str) -> Iterator[None]:
        task = doing, monotonic()
        with self._lock:
            if not self._tasks:
                self._heard, self._idle = monotonic(), threading.Event()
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
                # Longer than a `Progress` pauses, and longer still in a long run.
                now = monotonic()
                pause = min(max(1.2 * _SECONDS_BETWEEN, (now - start) / 5), 6 * _SECONDS_BETWEEN)
                if self._tasks and now - self._heard > pause:
                    doing, since = self._tasks[-1]
                    self._heard = now
                    log.info("%s (%.0f s)", doing, now - since)


log.addFilter(_heartbeat := _Heartbeat())
waiting = _heartbeat.waiting
"""A context for work that cannot report on itself, as in `with waiting("running yosys")`."""
