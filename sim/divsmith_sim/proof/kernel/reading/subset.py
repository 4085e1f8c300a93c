"""Tells whether a text keeps to the small part of Verilog that generators and netlists use.

Yosys's own reader departs from the standard in constant expressions, parameter types, case labels
and moving part-selects. This subset has none of those, so it needs no second reading by slang.
"""

from typing import Any

from pyslang.syntax import SyntaxKind, SyntaxNode

from .source import Text, parts_of

_ALWAYS_ALLOWED = {
    getattr(SyntaxKind, name)
    for name in """
    CompilationUnit ModuleDeclaration ModuleHeader AnsiPortList ImplicitAnsiPort NetPortHeader
    VariablePortHeader NetDeclaration DataDeclaration Declarator EqualsValueClause ImplicitType
    RegType VariableDimension RangeDimensionSpecifier ParameterDeclarationStatement
    ContinuousAssign AlwaysBlock InitialBlock TimingControlStatement EventControlWithExpression
    SignalEventExpression BinaryEventExpression ParenthesizedEventExpression
    SequentialBlockStatement ConditionalStatement ElseClause ExpressionStatement
    StandardCaseItem DefaultCaseItem FunctionDeclaration FunctionPrototype FunctionPortList
    FunctionPort ArgumentList OrderedArgument SimplePropertyExpr SimpleSequenceExpr
    IdentifierName IdentifierSelectName SystemName ElementSelect BitSelect SimpleRangeSelect
    IntegerLiteralExpression IntegerVectorExpression ParenthesizedExpression
    ConcatenationExpression MultipleConcatenationExpression AssignmentExpression
    NonblockingAssignmentExpression ConditionalExpression ConditionalPredicate ConditionalPattern
    AddExpression SubtractExpression MultiplyExpression UnaryMinusExpression
    BinaryAndExpression BinaryOrExpression BinaryXorExpression UnaryBitwiseNotExpression
    UnaryBitwiseAndExpression UnaryBitwiseOrExpression UnaryBitwiseXorExpression
    UnaryLogicalNotExpression LogicalAndExpression LogicalOrExpression
    EqualityExpression InequalityExpression LessThanExpression LessThanEqualExpression
    GreaterThanExpression GreaterThanEqualExpression
    HierarchyInstantiation HierarchicalInstance InstanceName NamedPortConnection NonAnsiPortList
    ImplicitNonAnsiPort PortReference PortDeclaration ParameterValueAssignment NamedParamAssignment
    StringLiteralExpression LogicalShiftLeftExpression LogicalShiftRightExpression
    """.split()  # noqa: SIM905
}
_NAMES = (SyntaxKind.IdentifierName, SyntaxKind.IdentifierSelectName)


def is_in_subset(text: Text) -> bool:
    read = set(text.locations)
    nodes = [n for n in parts_of(text.root, SyntaxNode) if n.getFirstToken().location in read]
    constants = {
        declarator.name.rawText
        for node in nodes
        if node.kind == SyntaxKind.ParameterDeclaration
        for declarator in _declarators(node)
    }
    return all(_is_allowed(node, constants) for node in nodes if node.kind not in _ALWAYS_ALLOWED)


def _is_allowed(node: Any, constants: set[str]) -> bool:
    if node.kind == SyntaxKind.ParameterDeclaration:  # a table of bits
        is_unsigned = node.type.kind == SyntaxKind.ImplicitType and not node.type.signing
        values = [each.initializer for each in _declarators(node)]
        is_literal = all(value and _is_unsigned_literal(value.expr) for value in values)
        return node.keyword.rawText == "localparam" and is_unsigned and is_literal
    if node.kind == SyntaxKind.CaseStatement:  # a ROM
        items = [item for item in node.items if item.kind == SyntaxKind.StandardCaseItem]
        labels = [
            each for item in items for each in item.expressions if isinstance(each, SyntaxNode)
        ]
        is_plain = node.caseKeyword.rawText == "case" and node.expr.kind in _NAMES
        return is_plain and all(map(_is_unsigned_literal, labels))
    if node.kind == SyntaxKind.InvocationExpression:
        name = node.getFirstToken().rawText
        if name.startswith("$"):
            return name in ("$signed", "$unsigned")
        # With an argument that is a signal, Yosys does not evaluate the function itself.
        parts = parts_of(node.arguments, SyntaxNode) if node.arguments else []
        names = {part.getFirstToken().rawText for part in parts if part.kind in _NAMES}
        return bool(names - constants - {name})
    return False


def _declarators(declaration: Any) -> list[Any]:
    return [each for each in declaration.declarators if isinstance(each, SyntaxNode)]


def _is_unsigned_literal(node: Any) -> bool:
    return node.kind == SyntaxKind.IntegerVectorExpression and "s" not in node.base.rawText.lower()
