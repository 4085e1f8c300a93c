"""Preprocesses a module into lists of tokens: one for each way in which tools may read it."""

import re
from typing import Any, NamedTuple

from pyslang.ast import VisitAction
from pyslang.parsing import Token, TokenKind
from pyslang.syntax import MemberSyntax, StatementSyntax, SyntaxKind

from divsmith import UsageError
from divsmith_host.sources import Module
from divsmith_host.sources.slang import Parser, SourceError, elaborate

from .errors import UnsupportedError
from .pragmas import translate_switches

# Macros that tools define by themselves. Every synthesis tool is taken to define SYNTHESIS too.
_SYNTHESIZERS = ("SYNTHESIS", "YOSYS", "ALTERA_RESERVED_QIS")
_SIMULATORS = (
    *("__ICARUS__", "VERILATOR", "verilator", "COCOTB_SIM"),
    *("XILINX_SIMULATOR", "MODEL_TECH", "QUESTA", "VCS", "INCA", "XCELIUM"),
)
# A member of one of these can be left out, and what remains is still legal.
_LISTS = {
    SyntaxKind.CompilationUnit,
    SyntaxKind.ModuleDeclaration,
    SyntaxKind.GenerateRegion,
    SyntaxKind.GenerateBlock,
    SyntaxKind.SequentialBlockStatement,
}
_BRANCHES = {
    SyntaxKind.IfDefDirective,
    SyntaxKind.IfNDefDirective,
    SyntaxKind.ElsIfDirective,
    SyntaxKind.ElseDirective,
}
# A statement with one of these keywords changes what other statements do.
_NON_LOCAL_KEYWORDS = {"defparam", "bind", "disable", "break", "continue", "return", "import"}
# Yosys would optimize by these, while a simulator only warns.
_QUALIFIERS = {TokenKind.UniqueKeyword, TokenKind.Unique0Keyword, TokenKind.PriorityKeyword}

Spot = tuple[str, int]
"""A file, and an offset in it."""


class View(NamedTuple):
    """The design as one tool reads it."""

    compilation: Any
    top: Any
    hidden: set[Spot]
    """The whole statements and members that some synthesis tool does not see."""


class Text(NamedTuple):
    """The top module and what it needs, with no comment, attribute, directive or hidden code."""

    words: list[str]
    locations: list[Any]
    """The origin of each word."""
    root: Any
    """The syntax tree that the words are from."""


class Source:
    """`views` has a view for each tool whose own macro or pragma the source uses.

    `texts` has the different texts of those views. In both lists, the first is that of a simulator
    which defines no macro.
    """

    def __init__(self, module: Module) -> None:
        self.module, self.top = module, module.name
        parser = self._parser = Parser(module)
        self.is_system_verilog = parser.is_system_verilog
        if error := self.first_error(parser.tree.diagnostics):
            raise UsageError(f"the Verilog cannot be read: {error}")

        # The raw text is searched, so that the branches which slang skipped count too.
        raw = "\n".join([*module.texts.values(), *parser.headers.values()])
        if "read_comments_as_HDL" in raw:
            raise UnsupportedError(self.top, "with read_comments_as_HDL, comments are logic")
        conditions = re.findall(r"`(?:ifn?def|elsif)\s*(\(.*|\w+)", raw)
        tested = set(re.findall(r"\w+", " ".join(conditions)))
        simulated = [parser.tree, *(parser.parse(each) for each in _SIMULATORS if each in tested)]
        synthesized = []
        if tested & {*_SYNTHESIZERS, *_SIMULATORS} or translate_switches(raw):
            synthesizers = [each for each in _SYNTHESIZERS if each in {"SYNTHESIS", *tested}]
            synthesized = [parser.parse(*{"SYNTHESIS", each}) for each in synthesizers]
        self._read_views(simulated, synthesized)

        defined = re.findall(r"`define\s+(\w+)", raw)
        unset = tested - {*_SYNTHESIZERS, *_SIMULATORS, *module.defines, *defined}
        self.assumptions = [f"no tool defines {', '.join(sorted(unset))}"] if unset else []
        if tested and (unread := self._unread_branches([*simulated, *synthesized], unset)):
            self.assumptions.append(f"no tool takes the `ifdef branches in {_by_file(unread)}")

    def spot(self, location: Any) -> Spot:
        manager = self._parser.manager
        location = manager.getFullyExpandedLoc(location)
        return manager.getRawFileName(location.buffer), location.offset

    def place(self, location: Any) -> str:
        return self._parser.place(location)

    def place_of_line(self, text: Text, line: int) -> str:
        """Where a line came from, when the words are written one to a line."""
        return self.place(text.locations[min(line, len(text.locations)) - 1])

    def place_of_signal(self, name: str) -> str:
        """Where a signal is first named, or else the module's name. `name` may be `u.ram[2]`."""
        text = self.texts[0]
        word = re.sub(r"\[\d+\]", "", name).split(".")[-1]
        return (
            self.place(text.locations[text.words.index(word)]) if word in text.words else self.top
        )

    def place_of_difference(self, text: Text) -> str:
        """Where this text first differs from the first of `texts`."""
        pairs = zip(self.texts[0].words, text.words, strict=False)
        line = next((n for n, (one, other) in enumerate(pairs, 1) if one != other), len(text.words))
        return self.place_of_line(text, line)

    def first_error(self, diagnostics: Any) -> SourceError | None:
        return self._parser.first_error(diagnostics)

    def _read_views(self, simulated: list[Any], synthesized: list[Any]) -> None:
        """The arguments are the syntax trees of the simulators, and of the synthesis tools."""
        switched_off = [_switched_off(tree) for tree in synthesized]
        seen = [
            {self.spot(t.location) for t in parts_of(tree.root, Token) if t.location not in off}
            for tree, off in zip(synthesized, switched_off, strict=True)
        ]
        shared = set.intersection(*seen) if seen else None
        trees = [(tree, set[Any]()) for tree in simulated]
        trees += zip(synthesized, switched_off, strict=True)

        self.views: list[View] = []
        self.texts: list[Text] = []
        for tree, off in trees:
            compilation, top = elaborate(tree, self.top, self.module.parameter_literals)
            if top is None:
                raise UsageError(
                    f"module {self.top} cannot be elaborated: give --parameter for each parameter "
                    "that has no default value"
                )
            view = View(compilation, top, self._hidden(tree, shared) if shared else set())
            self.views.append(view)
            text = self._needed(tree, view, off)
            if all(text.words != other.words for other in self.texts):
                self.texts.append(text)

    def _hidden(self, tree: Any, shared: set[Spot]) -> set[Spot]:
        """The statements and members that have no token in `shared`, and that can be left out."""
        hidden: set[Spot] = set()

        def visit(node: Any) -> Any:
            if isinstance(node, MemberSyntax | StatementSyntax) and node.parent.kind in _LISTS:
                tokens = parts_of(node, Token)
                spots = {self.spot(token.location) for token in tokens}
                is_local = _NON_LOCAL_KEYWORDS.isdisjoint(token.rawText for token in tokens)
                if is_local and spots.isdisjoint(shared) and not self._shadows(node, shared):
                    hidden.update(spots)
                    return VisitAction.Skip
            # A function may compute a parameter, where no check for hazards would see its parts.
            is_function = (
                not isinstance(node, Token) and node.kind == SyntaxKind.FunctionDeclaration
            )
            return VisitAction.Skip if is_function else VisitAction.Advance

        tree.root.visit(visit)
        return hidden

    def _unread_branches(self, trees: list[Any], unset: set[str]) -> list[str]:
        """The places of the branches that no view takes, but for those of the `unset` macros."""
        taken: set[Spot] = set()
        skipped: dict[Spot, str] = {}
        tokens = (token for tree in trees for token in parts_of(tree.root, Token))
        for directive in (each for token in tokens for each in _directives_before(token)):
            if directive.kind not in _BRANCHES:
                continue
            location = directive.directive.location
            if len(directive.disabledTokens) == 0:
                taken.add(self.spot(location))
            elif str(getattr(directive, "expr", "")).strip() not in unset:
                skipped[self.spot(location)] = self.place(location)
        return list(dict.fromkeys(skipped[spot] for spot in skipped if spot not in taken))

    def _shadows(self, node: Any, shared: set[Spot]) -> bool:
        """Whether it declares a name that the rest of its scope uses."""
        declaration = getattr(node, "parameter", node)
        declared = [node.name] if node.kind == SyntaxKind.TypedefDeclaration else []
        declared += [d.name for d in getattr(declaration, "declarators", ()) if hasattr(d, "name")]
        if hasattr(node, "prototype"):  # a function or a task
            declared.append(node.prototype.name.getLastToken())
        if node.kind == SyntaxKind.ModuleDeclaration:
            declared.append(node.header.name)
        names = {token.rawText for token in declared}
        scope = parts_of(node.parent, Token) if names else []
        return any(t.rawText in names and self.spot(t.location) in shared for t in scope)

    def _needed(self, tree: Any, view: View, switched_off: set[Any]) -> Text:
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
                is_off = switched_off and node.location in switched_off
                if not is_hidden and not is_off and node.kind not in _QUALIFIERS:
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
        return Text([word for word, _ in kept], [location for _, location in kept], tree.root)


def _by_file(places: list[str]) -> str:
    """As `a.v:3, 20 and b.vh:7`."""
    lines: dict[str, list[str]] = {}
    for place in places:
        file, _, line = place.rpartition(":")
        lines.setdefault(file, []).append(line)
    return " and ".join(f"{file}:{', '.join(numbers)}" for file, numbers in lines.items())


def _switched_off(tree: Any) -> set[Any]:
    """The locations of the tokens from each `translate_off` to the next `translate_on`."""
    locations, is_on = set(), True
    for token in parts_of(tree.root, Token):
        if switches := translate_switches(comments_before(token)):
            is_on = switches[-1]
        if not is_on and token.kind != TokenKind.EndOfFile:
            locations.add(token.location)
    return locations


def _directives_before(token: Any) -> list[Any]:
    directives = []
    for trivia in token.trivia:
        if directive := trivia.syntax():
            directives += [*_directives_before(directive.getFirstToken()), directive]
    return directives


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
