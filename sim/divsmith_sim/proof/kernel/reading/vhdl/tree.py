"""GHDL's syntax tree of a design, as XML. In it, each name refers to its declaration."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

from divsmith import ToolError
from divsmith_host.files import scratch
from divsmith_host.ghdl import Project
from divsmith_host.sources import Module

from ..errors import UnsupportedError

Node = Element

SIGNALS = ("signal_declaration", "interface_signal_declaration")
_SUBPROGRAMS = ("function_declaration", "procedure_declaration")
# These have an effect only if something names them.
_PASSIVE = (*_SUBPROGRAMS, "function_body", "procedure_body", "component_declaration")
_LINKS = ("named_entity", "implementation", "subprogram_body", "deferred_declaration")
_SELECTIONS = ("indexed_name", "slice_name", "selected_element")


def kind(node: Node | None) -> str:
    return "" if node is None else node.get("kind", "")


def line(node: Node) -> int:
    return int(node.get("line", 0))


def children(node: Node) -> Iterator[Node]:
    """The nodes directly below this one. A list of nodes is no node itself."""
    for child in node:
        if kind(child):
            yield child
        elif len(child):
            yield from children(child)


class Tree:
    def __init__(self, entity: Module) -> None:
        self.top = entity.name
        texts = entity.named_texts
        with scratch() as folder:
            project = Project(texts, folder)
            project.make(entity.name)
            order = project.run("--elab-order", entity.name).split()
            xml = project.run("--file-to-xml", *dict.fromkeys(order))
        self.texts = {copy: texts[name] for copy, name in project.files.items()}
        """The user's texts, by the value of a node's `file` attribute."""
        self._file_names = {copy: Path(name).name for copy, name in project.files.items()}
        root = fromstring(xml)
        self._by_id = {node.get("id"): node for node in root.iter() if kind(node)}
        self._parents = {child: node for node in self._by_id.values() for child in children(node)}
        self.nodes = self._used_nodes()
        """All that the top entity uses in the user's files, in the order of the source."""
        if not any(kind(node) == "architecture_body" for node in self.nodes):
            raise ToolError("divsmith cannot read this GHDL's syntax tree: GHDL 2.0 is tested")

    def field(self, node: Node | None, name: str) -> Node | None:
        """A child of the node, or the node that it refers to under this name."""
        child = None if node is None else node.find(name)
        return None if child is None else self._resolved(child)

    def members(self, node: Node | None, name: str) -> list[Node]:
        """The nodes of a list, such as `port_chain`."""
        members = None if node is None else node.find(name)
        return [] if members is None else [self._resolved(each) for each in members]

    def ancestors(self, node: Node) -> Iterator[Node]:
        while node in self._parents:
            node = self._parents[node]
            yield node

    def unit_of(self, node: Node) -> Node:
        """The entity, architecture, package or package body that holds the node."""
        return next(each for each in (node, *self.ancestors(node)) if each.tag == "library_unit")

    def object_of(self, name: Node | None) -> Node | None:
        """The declaration of the signal or variable that a name such as `a(1).b` is a part of."""
        while kind(name) in _SELECTIONS:
            name = self.field(name, "prefix")
        declaration = self.field(name, "named_entity")
        if kind(declaration) == "object_alias_declaration":
            return self.object_of(self.field(declaration, "name"))
        return declaration

    def targets(self, statement: Node) -> list[Node]:
        """The names that a statement assigns to, also through a port or a procedure's output."""
        target = self.field(statement, "target")
        if kind(target) == "aggregate":
            choices = self.members(target, "association_choices_chain")
            found = [self.field(choice, "associated_expr") for choice in choices]
        else:
            found = [target]
        found += [a for formal, a in self.associations(statement) if formal.get("mode") != "in"]
        return [name for name in found if name is not None]

    def associations(self, node: Node) -> Iterator[tuple[Node, Node]]:
        """For a call or an instance: each parameter or port, with what is connected to it."""
        unit = self.field(node, "instantiated_unit")
        if unit is None:
            callee = self.field(node, "implementation")
            formals = self.members(callee, "interface_declaration_chain")
            given = self.members(node, "parameter_association_chain")
        else:
            name = self.field(unit, "entity_name") if kind(unit) == "entity_aspect_entity" else unit
            formals = self.members(self.field(name, "named_entity"), "port_chain")
            given = self.members(node, "port_map_aspect_chain")
        for position, association in enumerate(given):
            formal = self.object_of(self.field(association, "formal"))
            if formal is None and position < len(formals):
                formal = formals[position]
            actual = self.field(association, "actual")
            if formal is not None and actual is not None:
                yield formal, actual

    def is_users(self, node: Node | None) -> bool:
        return node is not None and node.get("file") in self.texts

    def unsupported(self, node: Node, reason: str) -> UnsupportedError:
        return UnsupportedError(f"{self._file_names[node.attrib['file']]}:{line(node)}", reason)

    def _resolved(self, element: Element) -> Node:
        return self._by_id.get(element.get("ref"), element) if "ref" in element.attrib else element

    def _used_nodes(self) -> list[Node]:
        units = [n for n in self._by_id.values() if n.tag == "library_unit" and self.is_users(n)]

        def units_of(entity: str | None) -> list[Node]:
            """An entity, with its architectures and its configurations."""
            return [
                unit
                for unit in units
                if any(
                    name is not None and name.get("identifier") == entity
                    for name in (unit, self.field(unit, "entity_name"))
                )
            ]

        used: set[Node] = set()
        pending = units_of(self.top.lower())
        while pending:
            node = pending.pop()
            if node in used or kind(node) in ("package_declaration", "library_declaration"):
                continue
            used.add(node)
            pending += [child for child in children(node) if kind(child) not in _PASSIVE]
            linked = (self.field(node, link) for link in _LINKS)
            pending += [each for each in linked if each is not None and self.is_users(each)]
            if kind(node) in ("entity_declaration", "component_declaration"):
                pending += units_of(node.get("identifier"))
        return [node for node in self._by_id.values() if node in used and self.is_users(node)]
