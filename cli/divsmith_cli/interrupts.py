"""Handles Ctrl-C, SIGTERM and SIGHUP, so that the command stops cleanly and only once."""

import atexit
import os
import signal
from contextlib import suppress
from time import monotonic

INTERRUPTED = 130
"""The exit status after an interrupt."""

_CLEANUP_SECONDS = 3
_SIGNALS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]


class _Handler:
    """The first signal raises `KeyboardInterrupt`, which kills the tools and removes their files.

    A second exception would break into that cleanup and print a traceback. So further signals are
    ignored for a few seconds. A later signal exits at once, in case the cleanup hangs.
    """

    def __init__(self) -> None:
        self._first_signal_time: float | None = None

    def __call__(self, *_: object) -> None:
        if self._first_signal_time is None:
            self._first_signal_time = monotonic()
            raise KeyboardInterrupt
        if monotonic() - self._first_signal_time > _CLEANUP_SECONDS:
            with suppress(OSError):
                os.write(2, b"divsmith: interrupted\n")
            os._exit(INTERRUPTED)  # the reaper process kills the tools


def handle_interrupts() -> None:
    handler = _Handler()
    for number in _SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:  # `nohup` ignores SIGHUP on purpose
            signal.signal(number, handler)


@atexit.register
def _ignore_interrupts() -> None:
    """The work is over. A signal during Python's own shutdown must not change the exit status."""
    for number in _SIGNALS:
        signal.signal(number, signal.SIG_IGN)
