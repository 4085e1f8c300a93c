"""The files as one list of tokens that every tool reads alike."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pyslang import Bag, DiagnosticEngine, LanguageVersion, SourceManager
from pyslang.ast import Compilation, CompilationFlags, CompilationOptions, VisitAction
from pyslang.parsing import LexerOptions, ParserOptions, PreprocessorOptions, Token, TokenKind
from pyslang.syntax import MemberSyntax, StatementSyntax, SyntaxKind, SyntaxTree

from divsmith import UsageError
from divsmith.verilog.names import check_identifier
from divsmith_host.files import read_bytes

from .errors import UnsupportedError

# Macros that tools define by themselves.
_SYNTHESIS = ("SYNTHESIS", "YOSYS", "ALTERA_RESERVED_QIS")
_SIMULATORS = (
    *("__ICARUS__", "VERILATOR", "verilator", "COCOTB_SIM"),
    *("XILINX_SIMULATOR", "MODEL_TECH", "QUESTA", "VCS", "INCA", "XCELIUM"),
)
_SWITCH = re.compile(r"\b(?:translate|synthesis|rtl_synthesis)[_ ](off|on)\b", re.IGNORECASE)
_LISTS = {
    SyntaxKind.CompilationUnit,
    SyntaxKind.ModuleDeclaration,
    SyntaxKind.GenerateRegion,
    SyntaxKind.GenerateBlock,
    SyntaxKind.SequentialBlockStatement,
}
_FAR_REACHING = {"defparam", "bind", "disable", "break", "continue", "return", "import"}
_QUALIFIERS = {TokenKind.UniqueKeyword, TokenKind.Unique0Keyword, TokenKind.PriorityKeyword}
_LENIENT = (
    CompilationFlags.AllowUseBeforeDeclare
    | CompilationFlags.AllowHierarchicalConst
    | CompilationFlags.AllowMergingAnsiPorts
    | CompilationFlags.IgnoreUnknownModules
    | CompilationFlags.RelaxEnumConversions
    | CompilationFlags.RelaxStringConversions
)

Spot = tuple[str, int]
"""A file, and an offset in it."""


class View(NamedTuple):
    """The design as one simulator reads it."""

    compilation: Any
    top: Any
    hidden: set[Spot]
    """The tokens that synthesis does not see."""


class Source:
    """`words` is the top module and what it needs, with no comment, attribute or directive."""

    def __init__(
        self,
        files: Sequence[Path],
        top: str | None,
        parameters: Mapping[str, str],
        defines: Mapping[str, str],
        include: Sequence[Path],
    ) -> None:
        self.folders = [*include, *(path.parent for path in files)]
        self._manager: Any = SourceManager()
        self._manager.setDisableProximatePaths(True)
        self._texts = {path.absolute(): _text(path) for path in files}
        self._buffers = [self._manager.assignText(str(p), t) for p, t in self._texts.items()]
        self._defines = [f"{name}={text}" for name, text in defines.items()]
        self._parameters = parameters
        self._trees: list[Any] = []  # a token does not keep its tree alive

        tree = self._parse_in_any_language()
        included = [d.buffer.id for d in tree.getIncludeDirectives() if d.buffer]
        paths = {Path(self._manager.getFullPath(buffer)) for buffer in included}
        text = "\n".join([*self._texts.values(), *map(_text, paths)])
        if "read_comments_as_HDL" in text:
            raise UnsupportedError(files[0].name, "with read_comments_as_HDL, comments are logic")
        tested = set(re.findall(r"`(?:ifn?def|elsif)\s+(\w+)", text))
        differs = tested & {*_SYNTHESIS, *_SIMULATORS} or _SWITCH.search(text)
        synthesized = self._synthesized() if differs else None
        trees = [tree, *(self._parse(macro) for macro in _SIMULATORS if macro in tested)]
        self.views = [self._view(each, top, synthesized) for each in trees]
        self.top: str = check_identifier(self.views[0].top.name)
        self.words, self.locations = self._needed(tree, self.views[0])

        defined = re.findall(r"`define\s+(\w+)", text)
        unset = tested - {*_SYNTHESIS, *_SIMULATORS, *defines, *defined}
        self.assumptions = [f"no tool defines {', '.join(sorted(unset))}"] if unset else []

    def spot(self, location: Any) -> Spot:
        location = self._manager.getFullyExpandedLoc(location)
        return self._manager.getRawFileName(location.buffer), location.offset

    def place(self, location: Any) -> str:
        location = self._manager.getFullyExpandedLoc(location)
        name = Path(self._manager.getFileName(location)).name
        return f"{name}:{self._manager.getLineNumber(location)}"

    def place_of_line(self, line: int) -> str:
        """Where a line came from, when `words` are written one to a line."""
        return self.place(self.locations[min(line, len(self.locations)) - 1])

    def first_error(self, diagnostics: Any) -> tuple[str, str] | None:
        for error in (each for each in diagnostics if each.isError()):
            return self.place(error.location), DiagnosticEngine(self._manager).formatMessage(error)
        return None

    def _parse_in_any_language(self) -> Any:
        """Plain Verilog may use SystemVerilog's keywords as names."""
        errors = []
        for self.is_system_verilog in (True, False):
            tree = self._parse()
            if not (error := self.first_error(tree.diagnostics)):
                return tree
            errors.append(": ".join(error))
        raise UsageError(f"the Verilog cannot be read: {errors[0]}")

    def _parse(self, *macros: str) -> Any:
        options: list[Any] = [PreprocessorOptions(), LexerOptions(), ParserOptions()]
        options[0].predefines = [*self._defines, *macros]
        options[0].undefines = ["__slang__"]
        options[0].additionalIncludePaths = [folder.absolute() for folder in self.folders]
        for each in () if self.is_system_verilog else options:
            each.languageVersion = LanguageVersion.v1364_2005
        self._trees.append(SyntaxTree.fromBuffers(self._buffers, self._manager, Bag(options)))
        return self._trees[-1]

    def _synthesized(self) -> list[Any]:
        """The tokens that synthesis reads."""
        tree, tokens, is_on = self._parse(*_SYNTHESIS), [], True
        for token in parts_of(tree.root, Token):
            for switch in _SWITCH.findall(comments_before(token)):
                is_on = switch.lower() == "on"
            if is_on or token.kind == TokenKind.EndOfFile:
                tokens.append(token)
        return tokens

    def _view(self, tree: Any, top: str | None, synthesized: list[Any] | None) -> View:
        options = CompilationOptions()
        options.flags = CompilationFlags(_LENIENT)
        options.paramOverrides = [f"{name}={text}" for name, text in self._parameters.items()]
        if top:
            options.topModules = {top}
        compilation = Compilation(Bag([options]))
        compilation.addSyntaxTree(tree)
        tops = list(compilation.getRoot().topInstances)
        if not tops:
            raise UsageError(f"the Verilog has no module {top or 'with any logic'}")
        if len(tops) > 1:
            both = f"{tops[0].name} and {tops[1].name}"
            raise UsageError(f"the Verilog has both {both}: choose one with --top")
        return View(compilation, tops[0], self._hidden(tree, synthesized) if synthesized else set())

    def _hidden(self, tree: Any, synthesized: list[Any]) -> set[Spot]:
        """A simulator may read whole statements more than synthesis does, and nothing else."""
        shared = {self.spot(token.location) for token in synthesized}
        hidden: set[Spot] = set()

        def visit(node: Any) -> Any:
            if isinstance(node, MemberSyntax | StatementSyntax) and node.parent.kind in _LISTS:
                tokens = parts_of(node, Token)
                spots = {self.spot(token.location) for token in tokens}
                is_apart = not (spots & shared or _FAR_REACHING & {t.rawText for t in tokens})
                if is_apart and not self._shadows(node, shared):
                    hidden.update(spots)
                    return VisitAction.Skip
            return VisitAction.Advance

        tree.root.visit(visit)
        rest = [
            token for token in parts_of(tree.root, Token) if self.spot(token.location) not in hidden
        ]
        for ours, theirs in zip(rest, synthesized, strict=False):  # each ends in an empty token
            if ours.rawText != theirs.rawText:
                extra = theirs if self.spot(ours.location) in shared else ours
                raise UnsupportedError(
                    self.place(extra.location),
                    "by `ifdef or translate_off, synthesis reads other logic here than a simulator",
                )
        return hidden

    def _shadows(self, node: Any, shared: set[Spot]) -> bool:
        """Whether it declares a name that the rest of its scope uses."""
        declaration = getattr(node, "parameter", node)
        declared = [node.name] if node.kind == SyntaxKind.TypedefDeclaration else []
        declared += [d.name for d in getattr(declaration, "declarators", ()) if hasattr(d, "name")]
        names = {token.rawText for token in declared}
        scope = parts_of(node.parent, Token) if names else []
        return any(t.rawText in names and self.spot(t.location) in shared for t in scope)

    def _needed(self, tree: Any, view: View) -> tuple[list[str], list[Any]]:
        parameters = {p.name: p for p in view.top.body.parameters if not p.isLocalParam}
        for name in self._parameters.keys() - parameters.keys():
            raise UsageError(f"{self.top} has no parameter {name}")
        values = {parameters[name].location: text for name, text in self._parameters.items()}
        found: list[tuple[str, Any]] = []

        def visit(node: Any) -> Any:
            if isinstance(node, Token):
                is_hidden = view.hidden and self.spot(node.location) in view.hidden
                if not is_hidden and node.kind not in _QUALIFIERS:
                    found.append((node.rawText, node.location))
            elif node.kind == SyntaxKind.AttributeInstance:
                return VisitAction.Skip
            elif node.kind == SyntaxKind.Declarator and (at := node.name.location) in values:
                found.append((f"{node.name.rawText} = {values[at]}", at))
                return VisitAction.Skip
            return VisitAction.Advance

        modules, kept = {}, []
        for member in tree.root.members:
            if member.kind == SyntaxKind.ModuleDeclaration:
                if (name := member.header.name.valueText) in modules:
                    where = self.place(member.header.name.location)
                    raise UnsupportedError(where, f"{name} is defined twice")
                modules[name] = member
            else:
                member.visit(visit)
        pending = [modules.pop(self.top)]
        while pending:
            kept += found
            found.clear()
            pending.pop().visit(visit)
            named = sorted(modules.keys() & {word.lstrip("\\") for word, _ in found})
            pending += map(modules.pop, named)
        kept += found
        return [word for word, _ in kept], [location for _, location in kept]


def comments_before(token: Any) -> str:
    """With those before the directives that precede it."""
    texts = []
    for trivia in token.trivia:
        if directive := trivia.syntax():
            texts.append(comments_before(directive.getFirstToken()))
        elif trivia.kind.name.endswith("Comment"):
            try:
                texts.append(trivia.getRawText())
            except UnicodeDecodeError as error:
                texts.append(error.object.decode(errors="replace"))
    return "\n".join(texts)


def parts_of(node: Any, kind: type) -> list[Any]:
    """Its tokens or its nodes, each before those inside it."""
    parts: list[Any] = []
    node.visit(lambda each: parts.append(each) if isinstance(each, kind) else None)
    return parts


def _text(path: Path) -> str:
    return read_bytes(path).decode("utf-8-sig", errors="replace")
