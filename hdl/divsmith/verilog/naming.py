"""Which nodes of a graph become wires, and under which names."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import chain, count

from amaranth.hdl import Signal

from .graph import Bit, Bits, Node, Run, live_widths, needed_inputs, runs
from .lowering import Circuit
from .names import KEYWORDS, VHDL_WORDS

_RESULTS = {
    **{"+": "sum", "-": "difference", "*": "product", "neg": "negated", "mux": "choice"},
    **{"~": "inverted", "&": "and", "|": "or", "^": "xor", "r|": "any", "r&": "all"},
    **{"r^": "parity", "==": "equal", "!=": "unequal", "table": "entry", "read": "word"},
    **{"<<": "shifted", "u>>": "shifted", "s>>": "shifted", "register": "held"},
}


def part_name(whole: str, node: Node) -> str:
    """For a node that has no name of its own: what it goes into, and what kind of result it is."""
    kind = _RESULTS.get(node.kind, "compared")
    return f"{whole}_{'wide' if whole.endswith(kind) else kind}"


@dataclass(eq=False)
class Alias:
    """A named rearrangement of other wires' bits."""

    name: str
    bits: Bits
    block: str | None


class Naming:
    """Gives nodes the names of their Amaranth signals. A node left unnamed can be inlined."""

    def __init__(self, circuit: Circuit, module: str, kept: Collection[int] = ()) -> None:
        needed = (bits for signal, bits in circuit.signals if signal.duid in kept)
        self.widths = live_widths([*circuit.outputs.values(), *needed])
        self.names = {node: name for name, node in circuit.inputs.items()}
        self.aliases: defaultdict[Bit, list[Alias]] = defaultdict(list)
        self.notes: dict[str, str] = {}
        self.blocks: dict[Node, str] = {}
        self.kept: set[str] = set()
        self._scopes = circuit.scopes
        self._taken = {module.lower(), *circuit.inputs, *circuit.outputs, *KEYWORDS, *VHDL_WORDS}

        # Amaranth makes up names with `$` or `__`; they would tell a reader nothing.
        ports = {*circuit.inputs, *circuit.outputs}
        signals = [
            (signal, bits)
            for signal, bits in circuit.signals
            if bits and signal.name.isidentifier() and "__" not in signal.name
            if signal.name not in ports
        ]
        for node in self.widths:
            if node.kind == "memory":
                self.name(node, node.detail.name, node.detail.attributes)
        explained = sorted(signals, key=lambda pair: "note" not in pair[0].attrs)
        for signal, bits in [(s, b) for s, b in explained if not self._adopt(s.name, b, s.attrs)]:
            self._alias(signal, bits)
        by_age = (run.node for _, bits in signals for run in runs(bits))
        self.order = [n for n in dict.fromkeys([*by_age, *self.widths]) if n and n in self.widths]
        self._uses = self._count_uses(circuit)
        for name, bits in circuit.outputs.items():
            if self._uses[bits[0][0]] > 1:
                self._adopt(f"{name}_now", bits, {})

    def name(self, node: Node, wanted: str, about: Mapping[str, str] | None = None) -> str:
        """`about` may give its `note` and its `block`, and say to `keep` it."""
        if node not in self.names:
            scope, about = self._scopes.get(node, ""), about or {}
            self.names[node] = self.unique(scope + wanted.removeprefix(scope))
            note = about.get("note", "")
            cut = note and self.widths.get(node, node.width) < node.width
            self.notes[self.names[node]] = f"{note} (its low bits)" if cut else note
            if "keep" in about:
                self.kept.add(self.names[node])
            if "block" in about:
                inside = f" ({scope.split('_')[-2]})" if scope else ""
                self.blocks[node] = about["block"] + inside
        return self.names[node]

    def unique(self, wanted: str) -> str:
        """A new name that VHDL takes too: it ignores case, and wants a word beside each _."""
        wanted = re.sub("^(?![A-Za-z])", "wire", re.sub("_+", "_", wanted).strip("_"))
        candidates = chain([wanted], (f"{wanted}_{n}" for n in count(2)))
        name = next(name for name in candidates if name.lower() not in self._taken)
        self._taken.add(name.lower())
        return name

    def inlines(self, run: Run) -> bool:
        """Whether this is the one use of an unnamed node, and takes all of it.

        The complement of a named bit is shorter than any name for it, however often it is used.
        """
        node = run.node
        return (
            node is not None
            and node not in self.names
            and node.kind != "register"
            and (self._uses[node] == 1 or self._negates_a_name(node))
            and (1 if run.repeated else run.length) == self.widths[node]
        )

    def is_live(self, bit: Bit) -> bool:
        return bit[0] is None or bit[1] < self.widths.get(bit[0], 0)

    def _negates_a_name(self, node: Node) -> bool:
        return (node.kind, node.width) == ("~", 1) and node.inputs[0][0][0] in self.names

    def _adopt(self, name: str, bits: Bits, about: Mapping[str, str]) -> bool:
        """Name the node whose value this signal is, if there is one."""
        node = bits[0][0]
        if node is None or node in self.names or node not in self.widths:
            return False
        width = self.widths[node]
        if bits[:width] != node.bits[:width] or any(n not in (node, None) for n, _ in bits):
            return False
        self.name(node, name, about)
        return True

    def _alias(self, signal: Signal, bits: Bits) -> None:
        name, position = signal.name, 0
        about = {key: text for key, text in signal.attrs.items() if key == "block"}
        for node, _, length, _ in runs(bits):  # a proof must be able to find every named bit
            if node is not None and node in self.widths:
                single = self.widths[node] == 1 < len(bits)
                self.name(node, f"{name}_bit{position}" if single else part_name(name, node), about)
            position += length
        live = next((n for n, bit in enumerate(bits) if not self.is_live(bit)), len(bits))
        known = any(alias.bits == bits[:live] for alias in self.aliases[bits[0]])
        # Inside a submodule, an alias goes with the first logic that reads it.
        block = None if any(self._scopes.get(n) for n, _ in bits if n) else about.get("block")
        if not known and sum(run.node is not None for run in runs(bits[:live])) > 1:
            self.aliases[bits[0]].append(Alias(name, bits[:live], block))

    def _count_uses(self, circuit: Circuit) -> Counter[Node | None]:
        operands = (bits for item in self.widths.items() for bits in needed_inputs(*item))
        return Counter(
            run.node for bits in chain(circuit.outputs.values(), operands) for run in runs(bits)
        )
