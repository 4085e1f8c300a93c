"""Respells the operations from which slang would drop an X. No known value changes.

Slang clears the high bits of a product, and settles `0 <= x` from the widths alone. A simulator
shows X for both. An added zero spreads the X again, and `x * 0` is zero unless `x` has one.
"""

from typing import Any

from pyslang.syntax import SyntaxKind, SyntaxNode

from .errors import UnsupportedError
from .source import Source, parts_of

_ORDERS = {
    SyntaxKind.LessThanExpression,
    SyntaxKind.LessThanEqualExpression,
    SyntaxKind.GreaterThanExpression,
    SyntaxKind.GreaterThanEqualExpression,
}
_CHANGES = ("crementExpression", "AssignmentExpression")


def keeping_x(source: Source, calls_change: bool) -> list[str]:
    """The source's words, as many as before. `calls_change` if a function may change a signal."""
    words = list(source.words)
    at = {location: n for n, location in enumerate(source.locations) if words[n]}
    if len(at) < sum(map(bool, words)):
        raise UnsupportedError(source.top, "its macros put two words in one place")

    def span(node: Any) -> tuple[int, int]:
        return at[node.getFirstToken().location], at[node.getLastToken().location]

    def surround(node: Any, before: str, after: str) -> None:
        first, last = span(node)
        words[first] = before + words[first]
        words[last] += f" {after}"  # a space ends an escaped name

    def copy(node: Any) -> str:
        for kind in (each.kind for each in parts_of(node, SyntaxNode)):
            is_call = kind == SyntaxKind.InvocationExpression
            if kind.name.endswith(_CHANGES) or (is_call and calls_change):
                reason = "this operand may change a signal: give that a statement of its own"
                raise UnsupportedError(source.place(node.getFirstToken().location), reason)
        first, last = span(node)
        return f"({' '.join(words[first : last + 1])} )"

    def compared(sides: list[Any], *others: Any) -> None:
        zeros = "".join(f" + {copy(operand)} * 1'sb0" for operand in (*sides, *others))
        for side in sides:
            surround(side, "((", f"){zeros})")

    root = source.views[0].compilation.getSyntaxTrees()[0].root
    for node in reversed(parts_of(root, SyntaxNode)):
        if node.getFirstToken().location not in at:
            continue
        if node.kind in _ORDERS:
            compared([node.left, node.right])
        elif node.kind in (SyntaxKind.InsideExpression, SyntaxKind.CaseStatement):
            for each in parts_of(node, SyntaxNode):
                if each.kind == SyntaxKind.ValueRangeExpression and each.parent.parent is node:
                    compared([each.left, each.right], node.expr)
        elif node.kind == SyntaxKind.MultiplyExpression or _is_logarithm(node):
            surround(node, "((", ") + 1'sb0)")
        elif node.kind == SyntaxKind.MultiplyAssignmentExpression:
            surround(node.right, f"{copy(node.left)} * (", ") + 1'sb0")
            words[at[node.operatorToken.location]] = "="
    return words


def _is_logarithm(node: Any) -> bool:
    is_call = node.kind == SyntaxKind.InvocationExpression
    return is_call and node.getFirstToken().rawText == "$clog2"
