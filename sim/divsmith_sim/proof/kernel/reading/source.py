"""Preprocesses a module into one list of tokens that simulation and synthesis read alike."""

import re
from typing import Any, NamedTuple

from pyslang.ast import VisitAction
from pyslang.parsing import Token, TokenKind
from pyslang.syntax import MemberSyntax, StatementSyntax, SyntaxKind

from divsmith import UsageError
from divsmith_host.sources import Module
from divsmith_host.sources.slang import Parser, SourceError, elaborate

from .errors import UnsupportedError

# Macros that tools define by themselves.
_SYNTHESIS = ("SYNTHESIS", "YOSYS", "ALTERA_RESERVED_QIS")
_SIMULATORS = (
    *("__ICARUS__", "VERILATOR", "verilator", "COCOTB_SIM"),
    *("XILINX_SIMULATOR", "MODEL_TECH", "QUESTA", "VCS", "INCA", "XCELIUM"),
)
_TRANSLATE_PRAGMA = re.compile(r"(?i)\b(?:translate|synthesis|rtl_synthesis)[_ ](off|on)\b")
# A member of one of these can be left out, and what remains is still legal.
_LISTS = {
    SyntaxKind.CompilationUnit,
    SyntaxKind.ModuleDeclaration,
    SyntaxKind.GenerateRegion,
    SyntaxKind.GenerateBlock,
    SyntaxKind.SequentialBlockStatement,
}
# A statement with one of these keywords changes what other statements do.
_NON_LOCAL_KEYWORDS = {"defparam", "bind", "disable", "break", "continue", "return", "import"}
# Yosys would optimize by these, while a simulator only warns.
_QUALIFIERS = {TokenKind.UniqueKeyword, TokenKind.Unique0Keyword, TokenKind.PriorityKeyword}

Spot = tuple[str, int]
"""A file, and an offset in it."""


class SimulatorView(NamedTuple):
    """The design as one simulator reads it."""

    compilation: Any
    top: Any
    hidden: set[Spot]
    """The tokens that synthesis does not see."""


class Source:
    """`words` is the top module and what it needs, with no comment, attribute or directive.

    `locations` has the origin of each word. `views` has one view for each simulator whose own
    macro the source tests, after the view of a simulator that defines none.
    """

    def __init__(self, module: Module) -> None:
        self.module, self.top = module, module.name
        self._parser = Parser(module)
        self.is_system_verilog = self._parser.is_system_verilog
        tree = self._parser.tree
        if error := self.first_error(tree.diagnostics):
            raise UsageError(f"the Verilog cannot be read: {error}")

        # The raw text is searched, so that the branches which slang skipped count too.
        text = "\n".join([*module.texts.values(), *self._parser.headers.values()])
        if "read_comments_as_HDL" in text:
            raise UnsupportedError(self.top, "with read_comments_as_HDL, comments are logic")
        tested = set(re.findall(r"`(?:ifn?def|elsif)\s+(\w+)", text))
        synthesized = None
        if tested & {*_SYNTHESIS, *_SIMULATORS} or _TRANSLATE_PRAGMA.search(text):
            synthesized = self._synthesized()
        trees = [tree, *(self._parser.parse(macro) for macro in _SIMULATORS if macro in tested)]
        self.views = [self._view(each, synthesized) for each in trees]
        self.words, self.locations = self._needed(tree, self.views[0])

        defined = re.findall(r"`define\s+(\w+)", text)
        unset = tested - {*_SYNTHESIS, *_SIMULATORS, *module.defines, *defined}
        self.assumptions = [f"no tool defines {', '.join(sorted(unset))}"] if unset else []

    def spot(self, location: Any) -> Spot:
        manager = self._parser.manager
        location = manager.getFullyExpandedLoc(location)
        return manager.getRawFileName(location.buffer), location.offset

    def place(self, location: Any) -> str:
        return self._parser.place(location)

    def place_of_line(self, line: int) -> str:
        """Where a line came from, when `words` are written one to a line."""
        return self.place(self.locations[min(line, len(self.locations)) - 1])

    def first_error(self, diagnostics: Any) -> SourceError | None:
        return self._parser.first_error(diagnostics)

    def _synthesized(self) -> list[Any]:
        """The tokens that synthesis reads."""
        tokens, is_on = [], True
        for token in parts_of(self._parser.parse(*_SYNTHESIS).root, Token):
            for switch in _TRANSLATE_PRAGMA.findall(comments_before(token)):
                is_on = switch.lower() == "on"
            if is_on or token.kind == TokenKind.EndOfFile:
                tokens.append(token)
        return tokens

    def _view(self, tree: Any, synthesized: list[Any] | None) -> SimulatorView:
        compilation, top = elaborate(tree, self.top, self.module.parameter_literals)
        if top is None:
            raise UsageError(
                f"module {self.top} cannot be elaborated: give --parameter for each parameter "
                "that has no default value"
            )
        hidden = self._hidden(tree, synthesized) if synthesized else set()
        return SimulatorView(compilation, top, hidden)

    def _hidden(self, tree: Any, synthesized: list[Any]) -> set[Spot]:
        """The tokens that only a simulator reads. They must be whole statements or members."""
        shared = {self.spot(token.location) for token in synthesized}
        hidden: set[Spot] = set()

        def visit(node: Any) -> Any:
            if isinstance(node, MemberSyntax | StatementSyntax) and node.parent.kind in _LISTS:
                tokens = parts_of(node, Token)
                spots = {self.spot(token.location) for token in tokens}
                is_local = _NON_LOCAL_KEYWORDS.isdisjoint(token.rawText for token in tokens)
                if is_local and spots.isdisjoint(shared) and not self._shadows(node, shared):
                    hidden.update(spots)
                    return VisitAction.Skip
            return VisitAction.Advance

        tree.root.visit(visit)
        rest = [
            token for token in parts_of(tree.root, Token) if self.spot(token.location) not in hidden
        ]
        # Both lists end in an empty token, so a difference in length is found too.
        for simulated, built in zip(rest, synthesized, strict=False):
            if simulated.rawText != built.rawText:
                extra = built if self.spot(simulated.location) in shared else simulated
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

    def _needed(self, tree: Any, view: SimulatorView) -> tuple[list[str], list[Any]]:
        """The words of the global declarations, the top module and every module that they name.

        The user's parameter values are written in place of the defaults.
        """
        declared_at = {p.name: p.location for p in view.top.body.parameters if not p.isLocalParam}
        literals = self.module.parameter_literals
        values = {declared_at[name]: text for name, text in literals.items()}
        found: list[tuple[str, Any]] = []

        def visit(node: Any) -> Any:
            if isinstance(node, Token):
                is_hidden = view.hidden and self.spot(node.location) in view.hidden
                if not is_hidden and node.kind not in _QUALIFIERS:
                    found.append((node.rawText, node.location))
            elif node.kind == SyntaxKind.AttributeInstance:
                return VisitAction.Skip
            elif node.kind == SyntaxKind.Declarator and node.name.location in values:
                location = node.name.location
                found.append((f"{node.name.rawText} = {values[location]}", location))
                return VisitAction.Skip
            return VisitAction.Advance

        modules, kept = {}, []
        for member in tree.root.members:
            if member.kind == SyntaxKind.ModuleDeclaration:
                name = member.header.name.valueText
                if name in modules:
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
    """The comments before a token, and before any directives in front of it."""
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
    """The tokens or the syntax nodes under `node`, in pre-order."""
    parts: list[Any] = []

    def collect(part: Any) -> None:
        if isinstance(part, kind):
            parts.append(part)

    node.visit(collect)
    return parts
