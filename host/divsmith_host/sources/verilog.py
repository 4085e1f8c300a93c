"""The front end for Verilog and SystemVerilog, on slang's syntax tree and elaborated types."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pyslang.syntax import SyntaxKind

from divsmith.errors import UsageError

from .hierarchy import Definition, FileSummary
from .module import Port, SourceFiles, is_expression, verilog_literal
from .slang import Parser, elaborate
from .verilog_ports import ports_of

_DESIGN_UNITS = (
    SyntaxKind.ModuleDeclaration,
    SyntaxKind.InterfaceDeclaration,
    SyntaxKind.ProgramDeclaration,
    SyntaxKind.PackageDeclaration,
)
_NEGATIONS = (SyntaxKind.UnaryLogicalNotExpression, SyntaxKind.UnaryBitwiseNotExpression)

# These look at the raw text, because they must also see the `ifdef branches of other tools.
_MACRO_DEFINITION = re.compile(r"`(?:define|undef)\s+([\w$]+)")
_COMMENT_OR_NAME = re.compile(r'(?s)//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\n])*"|([A-Za-z_][\w$]*)')


class VerilogFrontEnd:
    def __init__(self, sources: SourceFiles) -> None:
        self._sources = sources
        self._parser = Parser(sources)
        self._members = list(self._parser.tree.root.members)
        self._modules = [m for m in self._members if m.kind == SyntaxKind.ModuleDeclaration]
        self._texts = {**self._parser.headers, **sources.texts}
        self._includes = self._parser.includes()
        self._instantiated = [_instantiated_in(module) for module in self._modules]

    def syntax_error(self) -> str | None:
        error = self._parser.first_error(self._parser.tree.diagnostics)
        return str(error) if error else None

    def definitions(self) -> list[Definition]:
        return [
            Definition(module.header.name.valueText, _has_ports(module), instantiated)
            for module, instantiated in zip(self._modules, self._instantiated, strict=True)
        ]

    def declared_name(self, name: str) -> str:
        """An escaped name may be given with its backslash or without."""
        return name.removeprefix("\\").rstrip()

    def summaries(self) -> dict[Path, FileSummary]:
        names = {path: set(_COMMENT_OR_NAME.findall(text)) for path, text in self._texts.items()}
        macros = {path: _MACRO_DEFINITION.findall(text) for path, text in self._texts.items()}
        summaries = {path: FileSummary() for path in self._sources.texts}
        for path, summary in summaries.items():
            for part in self._with_headers([path]):
                summary.mentions |= names[part]
                summary.macros |= {(name, part) for name in macros[part]}

        def summary_of(node: Any) -> FileSummary:
            path = self._parser.source_file(node.getFirstToken().location)
            return summaries[path] if path else FileSummary()

        for member in self._members:
            if member.kind in _DESIGN_UNITS:
                name = member.header.name.valueText
                summary_of(member).declares.add(name)
                if member.kind == SyntaxKind.PackageDeclaration:
                    summary_of(member).packages.add(name)
            elif member.kind != SyntaxKind.EmptyMember:
                summary_of(member).always_needed = True
        for module, instantiated in zip(self._modules, self._instantiated, strict=True):
            summary_of(module).mentions |= instantiated  # escaped, or put together by a macro
        for summary in summaries.values():
            # Its content may be hidden by an `ifdef that another tool takes.
            summary.always_needed |= not summary.declares
        return summaries

    def headers(self, files: list[Path]) -> dict[Path, str]:
        """The files that these source files include."""
        headers = self._with_headers(files).difference(files)
        return {header: self._texts[header] for header in sorted(headers)}

    def ports(self, top: str, parameters: Mapping[str, int | str]) -> tuple[Port, ...]:
        literals = {name: verilog_literal(value) for name, value in parameters.items()}
        compilation, instance = elaborate(self._parser.tree, top, literals)
        if instance is None:
            return ()
        known = [each.name for each in instance.body.parameters if not each.isLocalParam]
        for name in parameters:
            if name not in known:
                others = f"the parameters {', '.join(known)}" if known else "no parameters"
                raise UsageError(f"parameter {name} not found: module {top} has {others}")
        for parameter in instance.body.parameters:
            value = parameters.get(parameter.name, 0)
            if is_expression(value) and parameter.isValue and not parameter.value:
                error = self._parser.first_error(compilation.getAllDiagnostics())
                reason = error.message if error else "it is not a constant of that type"
                raise UsageError(f"parameter {parameter.name} cannot be {value}: {reason}")
        return ports_of(instance)

    def clock_hints(self, files: list[Path]) -> tuple[set[str], set[str]]:
        """In these files: the signals whose edge is used, and those that an `if` tests."""
        edges: set[str] = set()
        conditions: set[str] = set()

        def on_event(event: Any) -> None:
            if event.edge:
                edges.add(_first_signal(event.expr))

        def on_if(statement: Any) -> None:
            conditions.add(_first_signal(statement.predicate.conditions[0].expr))

        handlers = {
            SyntaxKind.SignalEventExpression: on_event,
            SyntaxKind.ConditionalStatement: on_if,
        }
        wanted = set(files)
        for module in self._modules:
            if self._parser.source_file(module.getFirstToken().location) in wanted:
                module.visit(lookup_table=handlers)
        return edges, conditions

    def _with_headers(self, files: list[Path]) -> set[Path]:
        """These files, and all that they include directly or through other headers."""
        found, pending = set(files), list(files)
        while pending:
            new = self._includes.get(pending.pop(), set()) - found
            found |= new
            pending += new
        return found


def _instantiated_in(module: Any) -> set[str]:
    """In every branch of a generate block, whatever the parameters are."""
    names: set[str] = set()

    def on_instance(instantiation: Any) -> None:
        names.add(instantiation.type.valueText)

    module.visit(lookup_table={SyntaxKind.HierarchyInstantiation: on_instance})
    return names


def _has_ports(module: Any) -> bool:
    port_list = module.header.ports
    if port_list is None:
        return False
    return port_list.kind == SyntaxKind.WildcardPortList or len(port_list.ports) > 0


def _first_signal(expression: Any) -> str:
    """In lower case: `rst_n` for `(!rst_n)`, and for `!rst_n || clear`."""
    while True:
        if expression.kind in _NEGATIONS:
            expression = expression.operand
        elif expression.kind == SyntaxKind.ParenthesizedExpression:
            expression = expression.expression
        elif hasattr(expression, "left"):
            expression = expression.left
        else:
            return str(expression.getFirstToken().valueText).lower()
