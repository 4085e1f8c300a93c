"""Division by a reciprocal from a table, for DSP blocks and block RAM."""

from .divider import ReciprocalDivider

__all__ = ["ReciprocalDivider"]
