"""Refuses VHDL whose timing in a simulator is not that of its gates.

Synthesis ignores sensitivity lists, `after`, and the delta delay of a signal assignment.
"""

from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element

from divsmith_host.sources.vhdl_wrapper import SIGNAL_PREFIX

from .tree import SIGNALS, Node, Tree, children, kind

_SELECTIONS = ("indexed_name", "slice_name", "selected_element")
_NAMES = ("simple_name", "selected_name", *_SELECTIONS)
_EDGE_FUNCTIONS = ("rising_edge", "falling_edge")
_BRANCHES = ("if_statement", "elsif", "conditional_waveform")
_SHORT_DELAY = "a delay of 1 ns or less is shorter than half a clock cycle"
_FEMTOSECONDS = {"fs": 1, "ps": 10**3, "ns": 10**6}


def refuse_timing_hazards(tree: Tree) -> list[str]:
    """Raise `UnsupportedError` for the first hazard, or return the assumptions."""
    assumptions = []
    for node in tree.nodes:
        origin = tree.field(
            node, "process_origin"
        )  # GHDL makes a process of a concurrent statement
        if origin is not None or kind(node).startswith("concurrent_"):
            _check_hidden_reads(tree, node)
        elif kind(node) == "sensitized_process_statement":
            _check_sensitivity_list(tree, node)
        elif kind(node) == "wait_statement":
            _check_wait(tree, node)
        elif kind(node) == "waveform_element" and node.find("time") is not None:
            _check_delay(tree, node)
            assumptions = [_SHORT_DELAY]
    _check_clocks(tree)
    return assumptions


def names_read(
    tree: Tree, node: Node, skip: Callable[[Node], bool] = lambda _: False
) -> Iterator[Node]:
    """The names whose value is read in a node, but not below the nodes that `skip` chooses."""
    if skip(node) or kind(node).endswith(("_array_attribute", "subtype_attribute", "_body")):
        return  # `x'length` does not read x, and a subprogram reads only when it is called
    if kind(node) in _NAMES:
        yield node
        parts = list(_operands_of_name(tree, node))
    else:
        targets = tree.targets(node)
        parts = [part for target in targets for part in _operands_of_name(tree, target)]
        parts += [child for child in children(node) if child.tag not in ("target", "formal")]
        outer_skip = skip

        def skip(part: Node) -> bool:
            return part in targets or outer_skip(part)

        if not targets:
            skip = outer_skip
    for part in parts:
        yield from names_read(tree, part, skip)


def _operands_of_name(tree: Tree, name: Node | None) -> Iterator[Node]:
    """The indices in a name, and the function call that it may start with."""
    while name is not None and kind(name) in _SELECTIONS:
        yield from (child for child in children(name) if child.tag != "prefix")
        name = tree.field(name, "prefix")
    if name is not None and kind(name) not in _NAMES:
        yield name


def _signals_read(tree: Tree, node: Node, skip: Callable[[Node], bool]) -> Iterator[Node]:
    return (n for n in names_read(tree, node, skip) if kind(tree.object_of(n)) in SIGNALS)


def _read_in_subprograms(tree: Tree, node: Node, skip: Callable[[Node], bool]) -> Iterator[Node]:
    """The signals that the called subprograms read, other than through their parameters."""
    pending, seen = [node], set()
    while pending:
        part = pending.pop()
        if skip(part):
            continue
        pending += [child for child in children(part) if not kind(child).endswith("_body")]
        body = tree.field(tree.field(part, "implementation"), "subprogram_body")
        if body is not None and tree.is_users(body) and body not in seen:
            seen.add(body)
            pending.append(body)
            for statement in children(body):
                for name in _signals_read(tree, statement, skip):
                    if not _is_parameter(tree, name):
                        yield name


def _is_parameter(tree: Tree, name: Node) -> bool:
    owner = tree.field(tree.object_of(name), "parent")
    return kind(owner) in ("function_declaration", "procedure_declaration")


def _check_sensitivity_list(tree: Tree, process: Node) -> None:
    entries = process.find("sensitivity_list")
    if entries is not None and entries.get("list-id") == "all":
        return
    listed = [_path(tree, name) for name in tree.members(process, "sensitivity_list")]

    def runs_without_list(node: Node) -> bool:
        """Code that waits for a clock edge, or that has no effect on the logic."""
        is_message = kind(node) in ("assertion_statement", "report_statement")
        return is_message or _is_clocked(tree, node)

    needed = [name for node in process.iter() for name in _edge_signals(tree, node)]
    for statement in tree.members(process, "sequential_statement_chain"):
        needed += _signals_read(tree, statement, runs_without_list)
        needed += _read_in_subprograms(tree, statement, runs_without_list)
    for name in needed:
        path = _path(tree, name)
        if not any(path[: len(entry)] == entry for entry in listed):
            raise tree.unsupported(
                name,
                f"{_identifier(tree.object_of(name))} is missing from the sensitivity list, "
                "so a simulator uses its old value",
            )


def _check_hidden_reads(tree: Tree, statement: Node) -> None:
    for name in _read_in_subprograms(tree, statement, lambda _: False):
        raise tree.unsupported(
            name,
            f"this subprogram reads {_identifier(tree.object_of(name))}, which is not an "
            "argument, so a simulator misses its changes",
        )


def _check_wait(tree: Tree, wait: Node) -> None:
    """Only `wait until` is the same in hardware. A process that drives nothing may do anything."""
    is_plain = wait.find("condition_clause") is not None and wait.find("timeout_clause") is None
    listed = tree.members(wait, "sensitivity_list")
    condition = list(_signals_read(tree, wait, lambda node: node in listed))
    # GHDL fills the list in from the condition, if the source gives none.
    paths = [_path(tree, name) for name in listed]
    if is_plain and (not listed or all(_path(tree, name) in paths for name in condition)):
        return
    owner = next(
        each for each in tree.ancestors(wait) if kind(each).endswith(("process_statement", "_body"))
    )
    targets = (name for node in owner.iter() for name in tree.targets(node))
    if kind(owner) != "process_statement" or any(
        kind(tree.object_of(n)) in SIGNALS for n in targets
    ):
        raise tree.unsupported(wait, "a simulator waits here, but synthesis does not")


def _check_delay(tree: Tree, element: Node) -> None:
    """A register may have a short delay, which only makes a waveform easier to read."""
    time = element.find("time")
    unit = _FEMTOSECONDS.get(_identifier(tree.field(time, "unit_name")))
    is_short = False
    if time is not None and kind(time) == "physical_int_literal" and unit:
        is_short = int(time.attrib["value"]) * unit <= _FEMTOSECONDS["ns"]
    is_register = any(_is_clocked(tree, each) for each in (element, *tree.ancestors(element)))
    if not (is_short and is_register):
        raise tree.unsupported(element, "this logic has a delay, which synthesis ignores")


def _check_clocks(tree: Tree) -> None:
    """A clock must reach every register through ports alone. Signals are compared by name."""
    clocks = {_identifier(name) for node in tree.nodes for name in _edge_signals(tree, node)}
    connections = [pair for node in tree.nodes for pair in tree.associations(node)]
    connections += [
        (node, name)
        for node in tree.nodes
        if kind(node) == "object_alias_declaration"
        for name in node.findall("name")
    ]
    while (
        new := {_identifier(a) for port, a in connections if _identifier(port) in clocks} - clocks
    ):
        clocks |= new
    for node in tree.nodes:
        for name in tree.targets(node):
            # Our wrapper delays all inputs alike.
            is_ours = _identifier(tree.object_of(name)).startswith(SIGNAL_PREFIX)
            if _identifier(name) in clocks and not is_ours:
                raise tree.unsupported(
                    name,
                    "a clock passes through an assignment here, so in simulation it arrives "
                    "after the data: connect it directly, or use an alias",
                )


def _edge_signals(tree: Tree, node: Node) -> list[Node]:
    """The clock, if the node is `rising_edge(clock)`, `clock'event` or `wait until clock = '1'`."""
    if kind(node) in ("event_attribute", "stable_attribute"):
        return node.findall("prefix")
    if kind(node) == "wait_statement":
        conditions = node.findall("condition_clause[@kind='equality_operator']")
        return [name for each in conditions for name in each.findall("left")]
    function = tree.field(node, "implementation")
    if _identifier(function) in _EDGE_FUNCTIONS and not tree.is_users(function):
        return [actual for _, actual in tree.associations(node)]
    return []


def _is_clocked(tree: Tree, node: Node) -> bool:
    """Whether the node is the condition or a statement of a branch that needs a clock edge."""
    branch = next(tree.ancestors(node), None)
    if kind(branch) not in _BRANCHES or kind(node) == "elsif":
        return False
    return _needs_edge(tree, tree.field(branch, "condition"))


def _needs_edge(tree: Tree, condition: Node | None) -> bool:
    if condition is None:
        return False
    if kind(condition) == "parenthesis_expression":
        return _needs_edge(tree, tree.field(condition, "expression"))
    if kind(condition) == "and_operator":
        return any(_needs_edge(tree, tree.field(condition, side)) for side in ("left", "right"))
    if kind(condition) == "not_operator":  # as in `not clock'stable`
        return kind(tree.field(condition, "operand")) == "stable_attribute"
    return kind(condition) != "stable_attribute" and bool(_edge_signals(tree, condition))


def _path(tree: Tree, name: Node | None) -> list[object]:
    """A signal, and then each field or index of the name, in a form that can be compared."""
    if name is not None and kind(name) in _SELECTIONS:
        selectors = [part for part in children(name) if part.tag != "prefix"]
        return [
            *_path(tree, tree.field(name, "prefix")),
            (name.get("identifier"), *map(_shape, selectors)),
        ]
    declaration = tree.field(name, "named_entity")
    if kind(declaration) == "object_alias_declaration":
        whole = _path(tree, tree.field(declaration, "name"))
        # An alias may number its elements differently, so it is never equal to an index.
        return whole if name is None or name.tag != "prefix" else [*whole, declaration]
    return [declaration]


def _shape(expression: Element) -> tuple[object, ...]:
    """Equal for two expressions that are written alike."""
    own = (kind(expression), expression.get("identifier"), expression.get("value"))
    return (*own, *map(_shape, children(expression)))


def _identifier(node: Node | None) -> str:
    """For an element of an array, that of the array."""
    while node is not None and kind(node) in ("indexed_name", "slice_name"):
        node = node.find("prefix")
    return "" if node is None else node.get("identifier", "")
