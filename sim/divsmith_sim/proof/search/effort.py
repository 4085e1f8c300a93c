"""The effort levels of the search."""

from enum import IntEnum


class Effort(IntEnum):
    """Each level includes the one before it."""

    QUICK = 0
    """Between operations, only the control registers are tracked."""
    KEEP_IDLE_STATE = 1
    """The data registers are tracked between operations too, and latencies split at the source."""
    KEEP_PATHS_APART = 2
    """Paths are joined only if nothing is lost, and each uses only its own simulation patterns."""
    NO_SWEEPING = 3
    """No equivalences are looked for, so the solver gets the whole division as one query."""
