"""Division by a variable, a digit at a time: everything that lies around an algorithm's step."""

from .algorithm import Algorithm
from .divider import RecurrenceDivider
from .state import State

__all__ = ["Algorithm", "RecurrenceDivider", "State"]
