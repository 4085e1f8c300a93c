"""A line on standard error now and then, during a long run."""

import logging
from time import monotonic

log = logging.getLogger("divsmith")

_SECONDS_BETWEEN = 5


class Progress:
    def __init__(self, total: int | None = None, verb: str = "passed") -> None:
        self._total, self._verb = total, verb
        self._start = self._shown = monotonic()

    def show(self, vectors: int) -> None:
        now = monotonic()
        if now - self._shown < _SECONDS_BETWEEN:
            return
        self._shown, outlook = now, ""
        if self._total and vectors:
            left = (now - self._start) * (self._total - vectors) / vectors
            outlook = f" ({vectors / self._total:.0%}, about {left:.0f} s to go)"
        log.info("%s vectors %s%s", f"{vectors:,}", self._verb, outlook)
