"""Rewrites the expressions in which slang's constant folding would lose an X.

slang sets the high bits of a product to 0, and decides `0 <= x` from the widths alone. If an
operand is X, a simulator gives X in both cases. Adding zero spreads the X to every bit again, and
`x * 0` is zero unless `x` has an X. So the rewrite changes no value that is known.
"""

from typing import Any

from pyslang.syntax import SyntaxKind, SyntaxNode

from .errors import UnsupportedError
from .source import Source, parts_of

_RELATIONAL_OPERATORS = {
    SyntaxKind.LessThanExpression,
    SyntaxKind.LessThanEqualExpression,
    SyntaxKind.GreaterThanExpression,
    SyntaxKind.GreaterThanEqualExpression,
}
# The endings of slang's names for ++, --, = and the compound assignments.
_SIDE_EFFECTS = ("crementExpression", "AssignmentExpression")


def with_x_preserved(source: Source, functions_have_side_effects: bool) -> list[str]:
    """The first text's tokens after the rewrite.

    New text is attached to existing tokens, so each token keeps its index and its source line.
    """
    text = source.texts[0]
    tokens = list(text.words)
    index_of = {location: n for n, location in enumerate(text.locations) if tokens[n]}
    if len(index_of) < sum(map(bool, tokens)):
        raise UnsupportedError(source.top, "its macros expand to two tokens at the same location")

    def span(node: Any) -> tuple[int, int]:
        return index_of[node.getFirstToken().location], index_of[node.getLastToken().location]

    def surround(node: Any, before: str, after: str) -> None:
        first, last = span(node)
        tokens[first] = before + tokens[first]
        tokens[last] += f" {after}"  # the space ends an escaped identifier

    def duplicate(node: Any) -> str:
        """The text of an expression that will be evaluated twice."""
        for part in parts_of(node, SyntaxNode):
            is_call = part.kind == SyntaxKind.InvocationExpression
            if part.kind.name.endswith(_SIDE_EFFECTS) or (is_call and functions_have_side_effects):
                reason = "this operand may change a signal: move the change to a separate statement"
                raise UnsupportedError(source.place(node.getFirstToken().location), reason)
        first, last = span(node)
        return f"({' '.join(tokens[first : last + 1])} )"

    def rewrite_comparison(sides: list[Any], *other_operands: Any) -> None:
        """Make each side X if any operand of the comparison has an X."""
        zeros = "".join(f" + {duplicate(each)} * 1'sb0" for each in (*sides, *other_operands))
        for side in sides:
            surround(side, "((", f"){zeros})")

    for node in reversed(parts_of(text.root, SyntaxNode)):  # inner expressions first
        if node.getFirstToken().location not in index_of:
            continue
        if node.kind in _RELATIONAL_OPERATORS:
            rewrite_comparison([node.left, node.right])
        elif node.kind in (SyntaxKind.InsideExpression, SyntaxKind.CaseStatement):
            for part in parts_of(node, SyntaxNode):
                if part.kind == SyntaxKind.ValueRangeExpression and part.parent.parent is node:
                    rewrite_comparison([part.left, part.right], node.expr)
        elif node.kind == SyntaxKind.MultiplyExpression or _is_clog2(node):
            surround(node, "((", ") + 1'sb0)")
        elif node.kind == SyntaxKind.MultiplyAssignmentExpression:  # a *= b is a = a * (b) + 0
            surround(node.right, f"{duplicate(node.left)} * (", ") + 1'sb0")
            tokens[index_of[node.operatorToken.location]] = "="
    return tokens


def _is_clog2(node: Any) -> bool:
    is_call = node.kind == SyntaxKind.InvocationExpression
    return is_call and node.getFirstToken().rawText == "$clog2"
