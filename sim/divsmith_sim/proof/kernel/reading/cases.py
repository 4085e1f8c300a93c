"""Checks that a case statement is really full or parallel, if the source tells synthesis so."""

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any

from pyslang.ast import ExpressionKind

from .source import comments_before

# The directives that each SystemVerilog qualifier stands for.
_QUALIFIERS = {
    "None_": "",
    "Unique": "parallel_case full_case",
    "Unique0": "parallel_case",
    "Priority": "full_case",
}
# The digits that match anything, in `case`, `casez`, `casex` and `case ... inside`.
_WILDCARDS = {"Normal": "", "WildcardJustZ": "z", "WildcardXOrZ": "xz", "Inside": "xz"}


class Case:
    def __init__(self, statement: Any, constant: Callable[[Any], Any]) -> None:
        """`constant` gives the value of an expression, or None if it is not a constant."""
        self._statement = statement
        self.labels = [label for item in statement.items for label in item.expressions]
        wildcards = _WILDCARDS[statement.condition.name]
        self._patterns = []  # one for each label that is a constant
        for label in self.labels:
            value = constant(label) if label.type.isIntegral else None
            if value is not None:
                self._patterns.append(_pattern(value.value, label.type.bitWidth, wildcards))

    @property
    def is_full(self) -> bool:
        """Whether every value of the selector matches an item."""
        if self._statement.defaultCase is not None:
            return True
        selector = self._statement.expr
        while selector.kind == ExpressionKind.Conversion and selector.isImplicit:
            selector = selector.operand  # as it was before it was extended to the labels' width
        width = selector.type.bitWidth
        # A label counts only if its extra bits are sure to match the extension of the selector.
        extension = "?" if selector.type.isSigned else "0?"
        return _covers_all([p[:width] for p in self._patterns if not p[width:].strip(extension)])

    @property
    def is_parallel(self) -> bool:
        """Whether no value matches two labels. A label that is not a constant may match any."""
        if len(self._patterns) != len(self.labels):
            return False
        return not any(_overlap(a, b) for a, b in combinations(self._patterns, 2))

    def hazards(self) -> Iterator[str]:
        """The reasons why simulation and synthesis of this statement may differ."""
        syntax = self._statement.syntax
        tokens = [syntax.caseKeyword, syntax.openParen, syntax.items[0].getFirstToken()]
        directives = " ".join([*map(str, syntax.attributes), *map(comments_before, tokens)])
        directives += _QUALIFIERS[self._statement.check.name]
        if any("x" in pattern or "z" in pattern for pattern in self._patterns):
            yield "a case label has an X or Z, which can match in simulation but not in hardware"
        if "full_case" in directives and not self.is_full:
            yield "this case statement is marked as full, but it is not: add a default"
        if "parallel_case" in directives and not self.is_parallel:
            yield "this case statement is marked as parallel, but two of its items may both match"


def _pattern(value: Any, width: int, wildcards: str) -> str:
    """The digits of a label, least significant first, with ? for each wildcard."""
    digits = (str(value[index]).lower() for index in range(width))
    return "".join("?" if digit in wildcards else digit for digit in digits)


def _overlap(a: str, b: str) -> bool:
    return all(x == y or "?" in (x, y) for x, y in zip(a, b, strict=True))


def _covers_all(patterns: list[str]) -> bool:
    """Whether every value matches one of the patterns. It splits on one bit at a time."""
    if not patterns:
        return False
    if any(not pattern.strip("?") for pattern in patterns):
        return True
    return all(_covers_all([p[1:] for p in patterns if p[0] in (bit, "?")]) for bit in "01")
