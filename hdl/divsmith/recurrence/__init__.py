"""Digit-recurrence division: everything that surrounds the step of an algorithm.

| Files | Hold |
|---|---|
| `algorithm`, `state`, `divider` | The classes that an algorithm extends |
| `frame` | The order of the stages before the steps and after them |
| `signs`, `signs_in_loop`, `rounding`, `flags`, `early_exit` | Those stages |
| `steps`, `adders`, `carry_chain`, `divisor_length`, `words` | The parts of a step |
| `schedule_*` | Which stages go in which clock cycle, for each form |
"""

from .algorithm import Algorithm
from .divider import RecurrenceDivider
from .state import State

__all__ = ["Algorithm", "RecurrenceDivider", "State"]
