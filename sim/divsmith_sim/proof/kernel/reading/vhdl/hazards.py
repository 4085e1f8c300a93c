"""Refuses VHDL values, slices and pragmas that a simulator and synthesis read differently."""

from collections.abc import Iterator

from divsmith_host.sources.vhdl_tokens import comments_in

from ..pragmas import translate_switches
from .sensitivity import names_read
from .tree import SIGNALS, Node, Tree, children, kind, line

_WEAK_VALUES = set("HLW")
_VARIABLES = ("variable_declaration", "interface_variable_declaration")
_JUMPS = ("return_statement", "exit_statement", "next_statement")


def refuse_hazards(tree: Tree) -> None:
    """Raise `UnsupportedError` for the first hazard."""
    for hazards in (_weak_values, _moving_slices, _hidden_from_synthesis):
        for node, reason in hazards(tree):
            raise tree.unsupported(node, reason)


def _weak_values(tree: Tree) -> Iterator[tuple[Node, str]]:
    for node in tree.nodes:
        value_type = tree.field(node, "type")
        if kind(node) == "character_literal":
            text = node.get("identifier", "")
        elif kind(node) == "string_literal8":
            text = "".join(each.get("content", "") for each in node.findall("string8_id"))
            value_type = tree.field(value_type, "element_subtype")
        else:
            continue
        is_text = value_type is not None and value_type.get("file") == "*std_standard*"
        if _WEAK_VALUES.intersection(text) and not is_text:
            yield node, "synthesis reads 'H' as '1' and 'L' as '0', but a simulator does not"


def _moving_slices(tree: Tree) -> Iterator[tuple[Node, str]]:
    """GHDL computes a wrong position for some slices whose bounds change while the circuit runs."""
    changing = {node for node in tree.nodes if kind(node) in (*SIGNALS, *_VARIABLES)}

    def changes(expression: Node) -> bool:
        return any(tree.object_of(name) in changing for name in names_read(tree, expression))

    # A constant or a parameter of a function changes too, if the value that it is given does.
    sources = [pair for node in tree.nodes for pair in tree.associations(node)]
    sources += [(node, node) for node in tree.nodes if kind(node) == "constant_declaration"]
    while new := {name for name, value in sources if name not in changing and changes(value)}:
        changing |= new
    for node in tree.nodes:
        bounds = tree.field(node, "suffix") if kind(node) == "slice_name" else None
        if bounds is not None and changes(bounds):
            reason = (
                "GHDL may synthesize a slice wrongly if its bounds depend on a signal or a "
                "variable: use shift_left or shift_right"
            )
            yield node, reason


def _hidden_from_synthesis(tree: Tree) -> Iterator[tuple[Node, str]]:
    """After `translate_off` there may only be whole statements that change nothing outside."""
    hidden_lines = {file: _hidden_lines(text) for file, text in tree.texts.items()}

    def is_hidden(node: Node | None) -> bool:
        return node is not None and line(node) in hidden_lines.get(node.get("file", ""), ())

    def has_effect(node: Node) -> bool:
        if kind(node) in _JUMPS:
            is_left = ("_body",) if kind(node) == "return_statement" else ("loop_statement",)
            left = [each for each in tree.ancestors(node) if kind(each).endswith(is_left)]
            # With a label, a jump may leave any of the loops around it.
            has_label = node.find("loop_label") is not None
            return not all(map(is_hidden, left if has_label else left[:1]))
        return any(not is_hidden(tree.object_of(name)) for name in tree.targets(node))

    def is_whole(node: Node) -> bool:
        """Whether the text that is left without this node is still the same code."""
        return kind(node).endswith(("statement", "assignment", "declaration", "_body", "_clause"))

    used = set(tree.nodes)
    for node in tree.nodes:
        parts = [child for child in children(node) if child in used]
        if is_hidden(node):
            differs = has_effect(node) or not all(map(is_hidden, parts))
        else:
            named = (tree.field(node, link) for link in ("named_entity", "implementation"))
            differs = any(map(is_hidden, named))
            differs |= any(is_hidden(part) and not is_whole(part) for part in parts)
        if differs:
            yield node, "by translate_off, synthesis reads other logic here than a simulator"


def _hidden_lines(text: str) -> set[int]:
    """The lines from each `translate_off` to the next `translate_on`."""
    hidden: set[int] = set()
    first = None
    for comment in comments_in(text):
        number = text.count("\n", 0, comment.start()) + 1
        for is_on in translate_switches(comment[0]):
            if is_on and first is not None:
                hidden.update(range(first, number + 1))
                first = None
            elif not is_on and first is None:
                # A `--` comment ends its line, but code may follow a `/* */` comment.
                first = number + 1 if comment[0].startswith("--") else number
    if first is not None:
        hidden.update(range(first, text.count("\n") + 2))
    return hidden
