"""Decides which nodes of a graph become wires, and names them."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import chain, count, takewhile

from amaranth.hdl import Signal

from .graph import Bit, BitRun, Bits, Graph, Node, live_widths, needed_inputs, runs
from .names import KEYWORDS, VHDL_WORDS

_SUFFIXES = {
    "+": "sum",
    "-": "difference",
    "*": "product",
    "neg": "negated",
    "mux": "mux",
    "~": "inverted",
    "&": "and",
    "|": "or",
    "^": "xor",
    "r|": "any",
    "r&": "all",
    "r^": "parity",
    "==": "equal",
    "!=": "unequal",
    "table": "entry",
    "read": "word",
    "<<": "shifted",
    "u>>": "shifted",
    "s>>": "shifted",
    "register": "reg",
}


def derived_name(owner: str, node: Node) -> str:
    """A name for an unnamed node: the signal that it feeds, and the kind of its result."""
    suffix = _SUFFIXES.get(node.kind, "compared")
    if owner.rpartition("_")[2] == suffix:  # avoid `x_sum_sum`
        suffix = "wide"
    return f"{owner}_{suffix}"


@dataclass(eq=False)
class Alias:
    """A named signal that only concatenates bits of other wires."""

    name: str
    bits: Bits
    block: str | None


class WireNames:
    """Gives nodes the names of their Amaranth signals. A node without a name can be inlined."""

    def __init__(self, graph: Graph, module: str, observed: Collection[int] = ()) -> None:
        observed_bits = (bits for signal, bits in graph.signals if signal.duid in observed)
        self.widths = live_widths([*graph.outputs.values(), *observed_bits])
        self.names = {node: name for name, node in graph.inputs.items()}
        self.aliases: defaultdict[Bit, list[Alias]] = defaultdict(list)
        """By their least significant bit."""
        self.notes: dict[str, str] = {}
        self.blocks: dict[Node, str] = {}
        self.kept: set[str] = set()
        self.in_ram: set[str] = set()
        self._scopes = graph.scopes
        self._taken = {module.lower(), *graph.inputs, *graph.outputs, *KEYWORDS, *VHDL_WORDS}

        for node in self.widths:
            if node.kind == "memory":
                self.assign(node, node.detail.name, node.detail.attributes)
        signals = _internal_signals(graph)
        # If several signals are the same node, one with a note gives the node its name.
        noted_first = sorted(signals, key=lambda pair: "note" not in pair[0].attrs)
        remaining = []
        for signal, bits in noted_first:
            if not self._name_whole_node(signal.name, bits, signal.attrs):
                remaining.append((signal, bits))
        for signal, bits in remaining:
            self._name_parts(signal, bits)
            self._add_alias(signal, bits)

        oldest_first = (run.node for _, bits in signals for run in runs(bits))
        nodes = dict.fromkeys([*oldest_first, *self.widths])
        self.order = [node for node in nodes if node is not None and node in self.widths]
        self._uses = self._count_uses(graph)
        for name, bits in graph.outputs.items():
            driver, _ = bits[0]
            if self._uses[driver] > 1:  # VHDL-93 cannot read an output port
                self._name_whole_node(f"{name}_internal", bits, {})

    def assign(self, node: Node, wanted: str, attributes: Mapping[str, str] | None = None) -> str:
        """Name the node, unless it has a name.

        `attributes` may have `note`, `block`, `keep` and `in_ram`.
        """
        if node in self.names:
            return self.names[node]
        attributes = attributes or {}
        scope = self._scopes.get(node, "")
        name = self.names[node] = self.unique(scope + wanted.removeprefix(scope))
        note = attributes.get("note", "")
        if note and node.kind == "register" and self.widths.get(node, node.width) < node.width:
            note += " (low bits only)"
        self.notes[name] = note
        if "keep" in attributes:
            self.kept.add(name)
        if "in_ram" in attributes:
            self.in_ram.add(name)
        if "block" in attributes:
            submodule = f" ({scope.split('_')[-2]})" if scope else ""
            self.blocks[node] = attributes["block"] + submodule
        return name

    def unique(self, wanted: str) -> str:
        """A new name that is also legal in VHDL, which ignores case and restricts underscores."""
        wanted = re.sub("_+", "_", wanted).strip("_")
        if not re.match("[A-Za-z]", wanted):
            wanted = f"wire{wanted}"
        candidates = chain([wanted], (f"{wanted}_{n}" for n in count(2)))
        name = next(name for name in candidates if name.lower() not in self._taken)
        self._taken.add(name.lower())
        return name

    def can_inline(self, run: BitRun) -> bool:
        """Whether this is the only use of an unnamed node, and uses all of its bits.

        An inverted named bit is always inlined, because `~name` is shorter than a new name.
        """
        node = run.node
        return (
            node is not None
            and node not in self.names
            and node.kind != "register"
            and (self._uses[node] == 1 or self._inverts_a_named_bit(node))
            and run.distinct_bits == self.widths[node]
        )

    def is_live(self, bit: Bit) -> bool:
        node, index = bit
        return node is None or index < self.widths.get(node, 0)

    def _inverts_a_named_bit(self, node: Node) -> bool:
        if (node.kind, node.width) != ("~", 1):
            return False
        source, _ = node.inputs[0][0]
        return source in self.names

    def _name_whole_node(self, name: str, bits: Bits, attributes: Mapping[str, str]) -> bool:
        """If the bits are exactly one unnamed node, name that node and return True."""
        node, _ = bits[0]
        if node is None or node in self.names or node not in self.widths:
            return False
        width = self.widths[node]
        if bits[:width] != node.bits[:width] or any(n not in (node, None) for n, _ in bits):
            return False
        self.assign(node, name, attributes)
        return True

    def _name_parts(self, signal: Signal, bits: Bits) -> None:
        """Name each node in the signal, so that a proof can find every bit of a named signal."""
        attributes = {key: text for key, text in signal.attrs.items() if key == "block"}
        position = 0
        for run in runs(bits):
            if run.node is not None and run.node in self.widths:
                if self.widths[run.node] == 1 and len(bits) > 1:
                    name = f"{signal.name}_bit{position}"
                else:
                    name = derived_name(signal.name, run.node)
                self.assign(run.node, name, attributes)
            position += run.length

    def _add_alias(self, signal: Signal, bits: Bits) -> None:
        live = tuple(takewhile(self.is_live, bits))
        known = any(alias.bits == live for alias in self.aliases[bits[0]])
        if known or sum(run.node is not None for run in runs(live)) < 2:
            return
        # Inside a submodule, an alias goes into the block of the first logic that reads it.
        in_submodule = any(self._scopes.get(node) for node, _ in bits if node)
        block = None if in_submodule else signal.attrs.get("block")
        self.aliases[bits[0]].append(Alias(signal.name, live, block))

    def _count_uses(self, graph: Graph) -> Counter[Node | None]:
        operands = (bits for item in self.widths.items() for bits in needed_inputs(*item))
        return Counter(
            run.node for bits in chain(graph.outputs.values(), operands) for run in runs(bits)
        )


def _internal_signals(graph: Graph) -> list[tuple[Signal, Bits]]:
    """Without the ports, and without the names with `$` or `__` that Amaranth makes up."""
    ports = {*graph.inputs, *graph.outputs}
    return [
        (signal, bits)
        for signal, bits in graph.signals
        if bits and signal.name.isidentifier() and "__" not in signal.name
        if signal.name not in ports
    ]
