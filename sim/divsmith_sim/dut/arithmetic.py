"""What a divider must compute."""

from collections.abc import Mapping
from typing import NamedTuple

from divsmith import Division

CHECK_LEVELS = ("skip", "flag", "exact")
"""How far a special case (a zero divisor, or an overflow) is checked.

skip:  the case never occurs.
flag:  the divider finishes, and raises the flag of the case if it has one.
exact: the results are right too, where the division defines them.
"""

OPTION_OF_FLAG = {"div_by_zero": "zero_divisor", "overflow": "overflow"}
"""The option, and the field below, that sets the check level of each flag's special case."""


class Arithmetic(NamedTuple):
    """An ordinary operation gives the results of `division`, with both flags low."""

    division: Division
    widths: Mapping[str, int]
    """The width of each result and flag that is checked. A port may be wider than its result."""
    zero_divisor: str = "exact"
    overflow: str = "exact"
    refused: tuple[str, ...] = ()
    """Any of `dividend`, `divisor` and `quotient`. If such a number is signed and has its most
    negative value, the divider raises `overflow`, and its results are not checked."""
    textbook: bool = False
    """Whether x / 0 gives what the classic 2N/N divider gives."""
    fully_specified: bool = False
    """Whether a special case also keeps the other flag low, and puts no X on any result."""

    def check_level(self, flag: str) -> str:
        """The check level of the special case that raises this flag."""
        level: str = getattr(self, OPTION_OF_FLAG[flag])
        return level

    def checks_results(self, flag: str) -> bool:
        """Whether the quotient and the remainder are checked in this flag's special case."""
        rule = self.division.on_overflow if flag == "overflow" else self.division.on_zero
        is_defined = bool(rule) or not self.division.narrow
        return self.check_level(flag) == "exact" and is_defined

    def at_level(self, level: str) -> "Arithmetic":
        """The same, with both special cases at this check level."""
        return self._replace(zero_divisor=level, overflow=level)

    @property
    def skipped(self) -> tuple[str, ...]:
        """The options of the special cases that can occur in this division and are skipped."""
        possible = self.division.complete.results
        return tuple(
            option
            for flag, option in OPTION_OF_FLAG.items()
            if flag in possible and self.check_level(flag) == "skip"
        )
