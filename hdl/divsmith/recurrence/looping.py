"""The name under which bench/fit.py imports `iteration_steps`."""

from .steps import iteration_steps as body_of

__all__ = ["body_of"]
