"""Design-space exploration: the search for the best design that meets the constraints."""

from .constraints import Constraints
from .exploration import Exploration
from .explore import explore

__all__ = ["Constraints", "Exploration", "explore"]
