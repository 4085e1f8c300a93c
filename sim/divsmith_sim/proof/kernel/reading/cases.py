"""Whether a case statement is full and parallel, and whether synthesis was told so untruly."""

from collections.abc import Callable, Iterator
from typing import Any

from pyslang.ast import ExpressionKind

from .source import comments_before

_QUALIFIERS = {
    "Unique": "parallel_case full_case",
    "Unique0": "parallel_case",
    "Priority": "full_case",
}


class Case:
    def __init__(self, statement: Any, constant: Callable[[Any], Any]) -> None:
        """`constant` gives an expression's value, or None."""
        self._statement = statement
        self.labels = [label for item in statement.items for label in item.expressions]
        wild = {"Normal": "", "WildcardJustZ": "z"}.get(statement.condition.name, "xz")
        self._patterns = [
            _pattern(value.value, label.type.bitWidth, wild)
            for label in self.labels
            if label.type.isIntegral and (value := constant(label)) is not None
        ]

    @property
    def is_full(self) -> bool:
        if self._statement.defaultCase is not None:
            return True
        selector = self._statement.expr
        while selector.kind == ExpressionKind.Conversion and selector.isImplicit:
            selector = selector.operand  # as it was before it was widened to match the labels
        width, above = selector.type.bitWidth, "?" if selector.type.isSigned else "0?"
        return _covers([p[:width] for p in self._patterns if not p[width:].strip(above)])

    @property
    def is_parallel(self) -> bool:
        return len(self._patterns) == len(self.labels) and not any(
            all("?" in pair or pair[0] == pair[1] for pair in zip(a, b, strict=True))
            for index, a in enumerate(self._patterns)
            for b in self._patterns[:index]
        )

    def faults(self) -> Iterator[str]:
        syntax = self._statement.syntax
        marked = [syntax.caseKeyword, syntax.openParen, syntax.items[0].getFirstToken()]
        told = " ".join([*map(str, syntax.attributes), *map(comments_before, marked)])
        told += _QUALIFIERS.get(self._statement.check.name, "")
        if any("x" in pattern or "z" in pattern for pattern in self._patterns):
            yield "a simulator can match this case's X or Z, and hardware cannot"
        if "full_case" in told and not self.is_full:
            yield "synthesis is told that this case is full, and it is not: give it a default"
        if "parallel_case" in told and not self.is_parallel:
            yield "synthesis is told that this case is parallel, and two of its items may match"


def _pattern(value: Any, width: int, wild: str) -> str:
    """Its bits, lowest first, with ? for one that matches both."""
    digits = (str(value[index]).lower() for index in range(width))
    return "".join("?" if digit in wild else digit for digit in digits)


def _covers(patterns: list[str]) -> bool:
    if not patterns or any(not pattern.strip("?") for pattern in patterns):
        return bool(patterns)
    return all(_covers([p[1:] for p in patterns if p[0] in (bit, "?")]) for bit in "01")
